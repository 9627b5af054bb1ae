"""Additional costs (Stoye §4.2).

The additional cost of two positions is how much the optimal cost of their two sequences rises if
the alignment must pass through them. It comes from one forward and one backward pass of Gotoh's
recurrence, in time proportional to the product of the lengths.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping

import numpy as np

from aligndesk.core.msa.dca.problem import Piece, Problem, pairs_beside
from aligndesk.core.pairwise.gotoh import P_ALONE, Q_ALONE, Marks
from aligndesk.core.pairwise.pair_costs import marks_of, pairs_of, prefix_costs, suffix_costs
from aligndesk.core.runtime.arrays import F64x2, F64x3, I64x1, I64x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_CELLS_AT_ONCE = 1_000_000

Candidates = Mapping[int, I64x1]
"""Rising positions in some of the sequences."""


def against_all_positions(
    problem: Problem, piece: Piece, fixed: Candidates, others: I64x1, task: Task
) -> Iterator[tuple[int, F64x2]]:
    """Yield (sequence, costs) for each of `others`.

    `costs[i, j]` is the weighted additional cost of cutting at fixed position i and at that
    sequence's position j. A few sequences are computed at a time, so that memory stays bounded.
    """
    rows = marks_of(fixed, problem.count)
    cells = np.cumsum(len(rows.positions) * (piece.lengths[others] + 1))
    for some in filter(len, np.split(others, np.flatnonzero(np.diff(cells // _CELLS_AT_ONCE)) + 1)):
        everywhere = {q: np.arange(piece.starts[q], piece.stops[q] + 1) for q in some.tolist()}
        columns = marks_of(everywhere, problem.count)
        p, q = np.tile(list(fixed), len(some)), np.repeat(some, len(fixed))
        costs = _costs_through(problem, piece, p, q, rows, columns, task)
        blocks = np.split(costs, columns.bounds[some[1:]], axis=1)
        for other, block in zip(everywhere, blocks, strict=True):
            # Every alignment passes through each row somewhere, so a row's least is the optimum.
            yield other, block - block.min(axis=1, keepdims=True)


def between_candidates(problem: Problem, piece: Piece, marks: Marks, task: Task) -> F64x2:
    """A symmetric matrix of the weighted net cost of the best alignment through any two marks."""
    members = np.flatnonzero(np.diff(marks.bounds))
    later, earlier = np.tril_indices(len(members), -1)
    costs = _costs_through(problem, piece, members[earlier], members[later], marks, marks, task)
    if problem.limits:
        # A search cannot subtract infinities, so forbid by more than any allowed cut can cost.
        allowed = costs[np.isfinite(costs)]
        costs = np.minimum(costs, allowed.max() + (np.ptp(allowed) + 1) * len(earlier))
    return costs + costs.T


def gaps_through(problem: Problem, piece: Piece, cut: I64x1, leader: int, task: Task) -> I64x1:
    """Say which sequences have a gap against the leader that spans a cut, as `Piece` ranks them."""
    others = np.delete(np.arange(problem.count), leader)
    row = marks_of({leader: cut[[leader]]}, problem.count)
    columns = Marks(cut, np.arange(problem.count + 1))
    before, after = _both_ways(
        problem, piece, np.full_like(others, leader), others, row, columns, task
    )
    states = (before + after)[0].round(6).argmin(axis=1)
    return np.select([states == P_ALONE, states == Q_ALONE], [1, -1])


def _both_ways(
    problem: Problem, piece: Piece, p: I64x1, q: I64x1, rows: Marks, columns: Marks, task: Task
) -> tuple[F64x3, F64x3]:
    family, band = problem.family, problem.band
    behind, ahead = pairs_beside(piece.behind, p, q), pairs_beside(piece.ahead, p, q)
    return (
        prefix_costs(family, behind, piece.starts, rows, columns, task, band),
        suffix_costs(family, ahead, piece.stops, rows, columns, task, band),
    )


def _costs_through(
    problem: Problem, piece: Piece, p: I64x1, q: I64x1, rows: Marks, columns: Marks, task: Task
) -> F64x2:
    before, after = _both_ways(problem, piece, p, q, rows, columns, task)
    costs = np.zeros(before.shape[:2])
    _join(before, after, pairs_of(p, q), problem.weights, rows, columns, costs)
    return costs


@kernel
def _join(
    before: F64x3,
    after: F64x3,
    pairs: I64x2,
    weights: F64x2,
    rows: Marks,
    columns: Marks,
    costs: F64x2,
) -> None:
    for pair in range(len(pairs)):
        p, q = pairs[pair, 0], pairs[pair, 1]
        for i in range(rows.bounds[p], rows.bounds[p + 1]):
            for j in range(columns.bounds[q], columns.bounds[q + 1]):
                least = np.inf
                for state in range(3):
                    least = min(least, before[i, j, state] + after[i, j, state])
                costs[i, j] = weights[p, q] * least
