"""The sum-of-pairs cost of an alignment, column by column.

For rows p and q, a gap opens in a column where p has a residue and q has none, unless p's previous
residue came later than q's. So affine gap costs need only the order of the rows by their last
residue. Without weights, a column takes time linear in the number of rows.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, U8x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.family import Family

_STEPS_PER_CALL = 5_000_000


class GapState(NamedTuple):
    """Per-row state for affine gap costs: the position, and the columns since the last residue."""

    position: I64x1
    since: I64x1  # how many columns ago its last residue was
    by_recency: I64x1  # the rows, by rising `since`


def column_costs(family: Family, weights: F64x2 | None, columns: U8x2, task: Task) -> F64x1:
    """The net cost of each of `columns`, an array of codes with one line for each column."""
    width, rows = columns.shape
    history = GapState(family.starts.copy(), np.zeros(rows, np.int64), np.arange(rows))
    costs = np.empty(width)
    block = max(1, _STEPS_PER_CALL // steps_per_column(rows, weights))
    for start in range(0, width, block):
        task.report(start / width)
        some = np.ascontiguousarray(columns[start : start + block])
        if weights is None:
            _unweighted(family, some, history, costs[start : start + block])
        else:
            _weighted(family, weights, some, history, costs[start : start + block])
    return costs


def steps_per_column(rows: int, weights: F64x2 | None) -> int:
    return rows + CODES if weights is None else rows + rows * rows // 4


@kernel
def _unweighted(family: Family, columns: U8x2, history: GapState, costs: F64x1) -> None:
    position, since, by_recency = history
    opening, substitution = family.opening, family.substitution
    counts = np.zeros(CODES, np.int64)
    present = np.empty(CODES, np.int64)
    idle = np.empty(len(position), np.int64)
    for column in range(len(columns)):
        cost = openings = 0.0  # `openings` sums over the gapped rows that were passed
        kinds = movers = idlers = tied_movers = 0
        tie = -1
        for rank in range(len(by_recency)):
            row = by_recency[rank]
            if since[row] != tie:
                cost += tied_movers * openings
                tie, tied_movers = since[row], 0
            code = columns[column, row]
            if code == GAP_CODE:
                openings += opening[position[row]]
                since[row] += 1
                idle[idlers] = row
                idlers += 1
                continue
            if counts[code] == 0:
                present[kinds] = code
                kinds += 1
            counts[code] += 1
            position[row] += 1
            since[row] = 0
            by_recency[movers] = row
            movers += 1
            tied_movers += 1
        cost += tied_movers * openings
        for rank in range(idlers):
            by_recency[movers + rank] = idle[rank]
        for kind in range(kinds):
            a = present[kind]
            against = (counts[a] - 1) / 2 * substitution[a, a]
            for other in range(kind + 1, kinds):
                against += counts[present[other]] * substitution[a, present[other]]
            cost += counts[a] * against
            counts[a] = 0
        costs[column] = cost


@kernel
def _weighted(
    family: Family, weights: F64x2, columns: U8x2, history: GapState, costs: F64x1
) -> None:
    position, since, _ = history
    opening, substitution = family.opening, family.substitution
    rows = len(position)
    for column in range(len(columns)):
        cost = 0.0
        for p in range(rows):
            a = columns[column, p]
            if a == GAP_CODE:
                continue
            for q in range(rows):
                b = columns[column, q]
                if b == GAP_CODE:
                    if since[q] <= since[p]:
                        cost += weights[p, q] * opening[position[q]]
                elif q > p:
                    cost += weights[p, q] * substitution[a, b]
        for p in range(rows):
            moved = columns[column, p] != GAP_CODE
            position[p] += moved
            since[p] = 0 if moved else since[p] + 1
        costs[column] = cost
