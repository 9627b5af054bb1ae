"""Condensed matrices: the lower triangle of a symmetric matrix, row after row in a flat array."""

from __future__ import annotations

import math

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, F64x2
from aligndesk.core.runtime.jit import inline


@inline
def row_start(row: int) -> int:
    return row * (row - 1) >> 1


@inline
def cell(first: int, second: int) -> int:
    return row_start(max(first, second)) + min(first, second)


def pair_count(rows: int) -> int:
    return rows * (rows - 1) // 2


def row_count(condensed: F64x1) -> int:
    return (1 + math.isqrt(1 + 8 * len(condensed))) // 2


def condensed_row(condensed: F64x1, row: int) -> F64x1:
    """A view of the entries between `row` and the rows before it."""
    return condensed[pair_count(row) : pair_count(row + 1)]


def to_condensed(square: F64x2) -> F64x1:
    return np.asarray(square[np.tri(len(square), k=-1, dtype=bool)], np.float64)


def to_square(condensed: F64x1) -> F64x2:
    count = row_count(condensed)
    square = np.zeros((count, count))
    for row in range(count):
        square[row, :row] = square[:row, row] = condensed_row(condensed, row)
    return square
