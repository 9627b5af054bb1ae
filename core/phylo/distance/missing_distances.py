"""Finite stand-ins for the distances that a model cannot give."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.distance.condensed_matrix import cell, row_start
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

_LEAST_SATURATED = 3.0
_LEAST_UNRELATED = 1.0
_GO_BETWEENS = 64
_MOST_NAMED = 8
_ROWS_PER_CALL = 128


class Undefined(NamedTuple):
    """How many of each row's distances were replaced."""

    saturated: I64x1
    unshared: I64x1  # not counting pairs with an empty row
    residues: I64x1
    ceiling: float  # what the saturated ones became

    def warnings(self, names: Sequence[str]) -> list[str]:
        said = []
        if empty := _ranked(self.residues == 0, names):
            said.append(
                f"There is no residue to compare in {listed(empty, _MOST_NAMED)}; such a row is "
                "put as far from the others as any, and its place in the tree means nothing."
            )
        if self.unshared.any():
            said.append(
                f"No column is shared {_pairs(self.unshared, names)}; such a distance is "
                "estimated through a third sequence."
            )
        if self.saturated.any():
            said.append(
                f"The distance is saturated {_pairs(self.saturated, names)}, and was set to "
                f"{self.ceiling:.3g}; the p-distance never saturates."
            )
        return said


def _ranked(tallies: I64x1, names: Sequence[str]) -> list[str]:
    """The names of the rows with a tally, highest first."""
    order = np.argsort(-tallies.astype(np.int64), kind="stable")
    return [names[row] for row in order[: np.count_nonzero(tallies)]]


def _pairs(tallies: I64x1, names: Sequence[str]) -> str:
    involved, count = _ranked(tallies, names), int(tallies.sum()) // 2
    if count > tallies.max():
        return f"in {count:,} pairs among {listed(involved, _MOST_NAMED)}"
    others = "each of " * (count > 1) + listed(involved[1:], 3)
    return f"between {involved[0]} and {others}"


def make_finite(triangle: F64x1, residues: I64x1, task: Task) -> Undefined:
    """Replace the infinite and NaN distances in place. `residues` counts those of each row.

    A saturated distance becomes the largest in the matrix. Two rows without a shared column are,
    as in an ultrametric tree, no further apart than both are from a third row; the best of the
    fullest rows is taken, or failing that the largest distance.
    """
    count = len(residues)
    saturated, unshared = np.zeros(count, np.int64), np.zeros(count, np.int64)
    largest = _survey(triangle, residues, saturated, unshared)
    ceiling = max(largest, _LEAST_SATURATED)
    if saturated.any() or unshared.any() or not residues.all():
        fullest = np.argsort(-residues, kind="stable")[:_GO_BETWEENS]
        detours = np.empty((count, len(fullest)))
        _gather(triangle, fullest, detours)
        unrelated = ceiling if saturated.any() else max(largest, _LEAST_UNRELATED)
        for start in range(0, count, _ROWS_PER_CALL):
            task.check()
            stop = min(start + _ROWS_PER_CALL, count)
            _replace(triangle, start, stop, detours, ceiling, unrelated)
    return Undefined(saturated, unshared, residues, ceiling)


@kernel
def _survey(triangle: F64x1, residues: I64x1, saturated: I64x1, unshared: I64x1) -> float:
    """Tally each row's undefined distances, and return the largest of the others."""
    largest = 0.0
    for row in range(len(residues)):
        for other in range(row):
            distance = triangle[row_start(row) + other]
            if distance <= largest:
                continue
            if distance < math.inf:
                largest = distance
            elif distance == math.inf:
                saturated[row] += 1
                saturated[other] += 1
            elif residues[row] and residues[other]:
                unshared[row] += 1
                unshared[other] += 1
    return largest


@kernel
def _gather(triangle: F64x1, go_betweens: I64x1, detours: F64x2) -> None:
    for row in range(len(detours)):
        for place in range(len(go_betweens)):
            third = go_betweens[place]
            detours[row, place] = math.nan if third == row else triangle[cell(row, third)]


@kernel
def _replace(
    triangle: F64x1, start: int, stop: int, detours: F64x2, ceiling: float, unrelated: float
) -> None:
    for row in range(start, stop):
        for other in range(row):
            pair = row_start(row) + other
            if triangle[pair] == math.inf:
                triangle[pair] = ceiling
            elif math.isnan(triangle[pair]):
                best = unrelated
                for third in range(detours.shape[1]):
                    if detours[row, third] < best and detours[other, third] < best:
                        best = max(detours[row, third], detours[other, third])
                triangle[pair] = best
