"""Replacing distances that are saturated or have no data with finite ones, and saying so."""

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
_THIRD_ROWS = 64
_MOST_NAMED = 8
_ROWS_PER_CALL = 128


class MissingDistances(NamedTuple):
    """How many of each row's distances were replaced."""

    saturated: I64x1
    unshared: I64x1  # not counting pairs with an empty row
    residues: I64x1
    ceiling: float  # what the saturated ones became

    def warnings(self, names: Sequence[str]) -> list[str]:
        warnings = []
        if empty := _ranked(self.residues == 0, names):
            warnings.append(
                f"There is no residue to compare in {listed(empty, _MOST_NAMED)}; such a row gets "
                "the largest distance, so its place in the tree means nothing."
            )
        if self.unshared.any():
            warnings.append(
                f"No column is shared {_pairs(self.unshared, names)}; such a distance is "
                "estimated through a third sequence."
            )
        if self.saturated.any():
            warnings.append(
                f"The distance is saturated {_pairs(self.saturated, names)}, and was set to "
                f"{self.ceiling:.3g}; the ml distance saturates later, and the p-distance never."
            )
        return warnings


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


def make_finite(condensed: F64x1, residues: I64x1, task: Task) -> MissingDistances:
    """Replace the infinite and NaN distances in place. `residues` counts those of each row.

    A saturated distance becomes the largest in the matrix. Two rows without a shared column are,
    as in an ultrametric tree, no further apart than both are from a third row. The 64 rows with
    most residues are tried as that third row; if none serves, the largest distance is used.
    """
    count = len(residues)
    saturated, unshared = np.zeros(count, np.int64), np.zeros(count, np.int64)
    largest = _survey(condensed, residues, saturated, unshared)
    ceiling = max(largest, _LEAST_SATURATED)
    if saturated.any() or unshared.any() or not residues.all():
        fullest = np.argsort(-residues, kind="stable")[:_THIRD_ROWS]
        to_third_rows = np.empty((count, len(fullest)))
        _gather(condensed, fullest, to_third_rows)
        unrelated = ceiling if saturated.any() else max(largest, _LEAST_UNRELATED)
        for start in range(0, count, _ROWS_PER_CALL):
            task.check()
            stop = min(start + _ROWS_PER_CALL, count)
            _replace(condensed, start, stop, to_third_rows, ceiling, unrelated)
    return MissingDistances(saturated, unshared, residues, ceiling)


@kernel
def _survey(condensed: F64x1, residues: I64x1, saturated: I64x1, unshared: I64x1) -> float:
    """Count each row's saturated and unshared pairs, and return the largest finite distance."""
    largest = 0.0
    for row in range(len(residues)):
        for other in range(row):
            distance = condensed[row_start(row) + other]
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
def _gather(condensed: F64x1, third_rows: I64x1, to_third_rows: F64x2) -> None:
    for row in range(len(to_third_rows)):
        for place in range(len(third_rows)):
            third = third_rows[place]
            to_third_rows[row, place] = math.nan if third == row else condensed[cell(row, third)]


@kernel
def _replace(
    condensed: F64x1, start: int, stop: int, to_third_rows: F64x2, ceiling: float, unrelated: float
) -> None:
    for row in range(start, stop):
        for other in range(row):
            pair = row_start(row) + other
            if condensed[pair] == math.inf:
                condensed[pair] = ceiling
            elif math.isnan(condensed[pair]):
                best = unrelated
                for third in range(to_third_rows.shape[1]):
                    if to_third_rows[row, third] < best and to_third_rows[other, third] < best:
                        best = max(to_third_rows[row, third], to_third_rows[other, third])
                condensed[pair] = best
