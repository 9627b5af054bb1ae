"""Symmetric matrices kept as their lower triangle, row after row, in half the memory."""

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


def row_count(triangle: F64x1) -> int:
    return (1 + math.isqrt(1 + 8 * len(triangle))) // 2


def triangle_row(triangle: F64x1, row: int) -> F64x1:
    """A view of the entries between `row` and the rows before it."""
    return triangle[pair_count(row) : pair_count(row + 1)]


def to_triangle(square: F64x2) -> F64x1:
    return np.asarray(square[np.tri(len(square), k=-1, dtype=bool)], np.float64)


def to_square(triangle: F64x1) -> F64x2:
    count = row_count(triangle)
    square = np.zeros((count, count))
    for row in range(count):
        square[row, :row] = square[:row, row] = triangle_row(triangle, row)
    return square
