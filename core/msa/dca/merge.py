"""Align two groups of aligned rows with each other, keeping the columns of each.

Substitutions are counted exactly. Gap openings are estimated, since each depends on the whole path
so far, so the caller must compute the true cost of the result. Time grows with the area of the
corridor.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE
from aligndesk.core.msa.dca.groups import RowGroup
from aligndesk.core.msa.dca.problem import Problem
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_BOTH, _FIRST_ALONE, _SECOND_ALONE = 0, 1, 2
_FIRST_GOES_ON, _SECOND_GOES_ON = 4, 8  # beside a cell's best state, in the traceback
_CELLS_PER_CALL = 2_000_000


class Corridor(NamedTuple):
    """Where each column of the first group may go. Both arrays rise.

    Column i, numbered from 1, comes after the second group's column `low[i]`, and before its
    column `high[i] + 1`. The first and last entries stand for the two ends. Where those two
    are one and the same column, it is tied to column i.
    """

    low: I64x1
    high: I64x1

    @classmethod
    def of(cls, low: I64x1, high: I64x1, second_width: int) -> Corridor:
        return cls(*(np.concatenate([[0], edge, [second_width]]) for edge in (low, high)))

    def within(self, low: I64x1, high: I64x1) -> Corridor:
        other = Corridor.of(low, high, self.high[-1])
        return Corridor(np.maximum(self.low, other.low), np.minimum(self.high, other.high))


class _Profile(NamedTuple):
    """Weights of a group's rows by column, numbered from 1; and by boundary, numbered from 0."""

    residues: F64x2  # [column, code]
    filled: F64x1
    gap_edges: F64x1  # half the opening cost of each gap that starts here, or ends here
    splitting: F64x1  # the opening cost of a column of gaps at this boundary
    zones: I64x1  # only columns of one zone may be paired; empty if there are none


class _Grid(NamedTuple):
    best: F64x2  # even and odd rows
    first_alone: F64x1
    paid: F64x1  # the fullest column in the gap that `first_alone` ends with
    row_starts: I64x1  # where each row begins in `trace`, less its first column
    trace: U8x1


def merge(
    problem: Problem, first: RowGroup, second: RowGroup, corridor: Corridor, task: Task
) -> RowGroup:
    """Align two groups within a corridor. It is faster with the smaller group first."""
    weights = problem.weights[np.ix_(first.rows, second.rows)]
    # Weights of rows stand in for those of pairs; that is exact if a group is a single row.
    a = _profile(problem, first, weights.mean(axis=1) / (weights.mean() or 1))
    b = _profile(problem, second, weights.mean(axis=0))
    against_b = np.zeros((CODES, len(b.filled)))
    _multiply(problem.family.substitution, b.residues, against_b)
    ends = np.cumsum(corridor.high[1:] - corridor.low[:-1] + 1)
    size = len(second.columns) + 1
    grid = _Grid(
        best=np.full((2, size), np.inf),
        first_alone=np.full(size, np.inf),
        paid=np.zeros(size),
        row_starts=ends - corridor.high[1:] - 1,
        trace=np.empty(ends[-1], np.uint8),
    )
    row = 0
    while row < len(ends):
        task.check()
        stop = int(np.searchsorted(ends, ends[row] + _CELLS_PER_CALL))
        _fill(a, b, against_b, corridor, grid, row, stop)
        row = stop
    steps = np.empty(len(first.columns) + len(second.columns), np.uint8)
    steps = steps[_trace(grid, steps) :]
    columns = np.full((len(steps), len(first.rows) + len(second.rows)), GAP_CODE, np.uint8)
    columns[steps != _SECOND_ALONE, : len(first.rows)] = first.columns
    columns[steps != _FIRST_ALONE, len(first.rows) :] = second.columns
    return RowGroup(np.concatenate([first.rows, second.rows]), columns)


def _profile(problem: Problem, group: RowGroup, weights: F64x1) -> _Profile:
    family, size = problem.family, len(group.columns) + 1
    zones = problem.limits.zones_of(group) if problem.limits else problem.band.zones
    profile = _Profile(
        np.zeros((size, CODES)), np.zeros(size), np.zeros(size), np.zeros(size), zones
    )
    positions = family.starts[group.rows]
    _count(np.ascontiguousarray(group.columns), weights, positions, family.opening, profile)
    return profile


@kernel
def _count(
    columns: U8x2, weights: F64x1, positions: I64x1, opening: F64x1, profile: _Profile
) -> None:
    residues, filled, gap_edges, splitting, _ = profile
    width = len(columns)
    for boundary in range(width + 1):
        for row in range(len(weights)):
            before = boundary == 0 or columns[boundary - 1, row] != GAP_CODE
            after = boundary == width or columns[boundary, row] != GAP_CODE
            if not (before or after):
                continue
            cost = weights[row] * opening[positions[row]]
            if before and after:
                splitting[boundary] += cost
            else:
                gap_edges[boundary + before] += cost / 2
            if after and boundary < width:
                residues[boundary + 1, columns[boundary, row]] += weights[row]
                filled[boundary + 1] += weights[row]
                positions[row] += 1


@kernel
def _multiply(substitution: F64x2, residues: F64x2, against: F64x2) -> None:
    """Each code's cost against each column. NumPy's product would wake BLAS's spinning threads."""
    for column in range(len(residues)):
        for present in range(CODES):
            if residues[column, present] > 0:
                for code in range(CODES):
                    against[code, column] += residues[column, present] * substitution[present, code]


@kernel
def _fill(
    a: _Profile,
    b: _Profile,
    against_b: F64x2,
    corridor: Corridor,
    grid: _Grid,
    first_row: int,
    stop_row: int,
) -> None:
    """Fill the table. A new gap pays one opening for each row of the fullest column it spans."""
    best, first_alone, paid, row_starts, trace = grid
    pairing = np.empty(len(paid) + 1)
    for i in range(first_row, stop_row):
        this, above = i & 1, ~i & 1
        low, stop = np.uint64(corridor.low[i]), np.uint64(corridor.high[i + 1] + 1)
        filled, gap_edges, splitting = a.filled[i], a.gap_edges[i], a.splitting[i]
        for j in range(low, stop):
            pairing[j] = filled * b.gap_edges[j] + gap_edges * b.filled[j]
        for code in range(CODES):
            share = a.residues[i, code]
            if share > 0:
                for j in range(low, stop):
                    pairing[j] += share * against_b[code, j]
        if len(a.zones):
            for j in range(low, stop):
                pairing[j] = pairing[j] if a.zones[i] == b.zones[j] else np.inf
        if corridor.low[i] > corridor.high[i]:
            diagonal = best[above, corridor.high[i]]
        else:
            pairing[corridor.high[i] + 1] = np.inf
            diagonal = np.inf if i else 0.0
        left = second_alone = np.inf
        second_paid = 0.0
        for j in range(low, stop):
            opened = best[above, j] + filled * b.splitting[j]
            extended = first_alone[j] + max(filled - paid[j], 0.0) * b.splitting[j]
            first_goes_on = extended <= opened
            first_alone[j] = alone = extended if first_goes_on else opened
            paid[j] = max(paid[j] * first_goes_on, filled)

            opened = left + b.filled[j] * splitting
            extended = second_alone + max(b.filled[j] - second_paid, 0.0) * splitting
            second_goes_on = extended <= opened
            second_alone = extended if second_goes_on else opened
            second_paid = max(second_paid * second_goes_on, b.filled[j])

            left, state = diagonal + pairing[j], _BOTH
            if alone < left:
                left, state = alone, _FIRST_ALONE
            if second_alone < left:
                left, state = second_alone, _SECOND_ALONE
            diagonal, best[this, j] = best[above, j], left
            trace[row_starts[i] + np.int64(j)] = (
                state + _FIRST_GOES_ON * first_goes_on + _SECOND_GOES_ON * second_goes_on
            )


@kernel
def _trace(grid: _Grid, steps: U8x1) -> int:
    """Write the path at the end of `steps`, and return where it starts."""
    i, j, start = len(grid.row_starts) - 1, len(grid.paid) - 1, len(steps)
    state, goes_on = _BOTH, False
    while i > 0 or j > 0:
        cell = grid.trace[grid.row_starts[i] + j]
        if not goes_on:
            state = cell & 3
        goes_on = (cell & 4 * state) != 0
        start -= 1
        steps[start] = state
        i -= state != _SECOND_ALONE
        j -= state != _FIRST_ALONE
    return start
