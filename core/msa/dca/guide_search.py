"""Search the cut positions of the guide sequences together (Stoye §5)."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.dca import cut_search
from aligndesk.core.msa.dca.additional import (
    Candidates,
    against_all_positions,
    between_candidates,
)
from aligndesk.core.msa.dca.problem import TOLERANCE, Piece, Problem
from aligndesk.core.pairwise.pair_costs import marks_of
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1
from aligndesk.core.runtime.task import Task

_FIRST_CANDIDATES = 24  # positions in each sequence among which the estimate is sought
_MOST_CANDIDATES = 1400  # positions in all sequences together that the search may compare
_SEARCH_STEPS = 10_000_000


class GuideSearch:
    """The search for one cut.

    A quick estimate bounds the additional cost. That rules out most positions, and branch and bound
    searches the rest.
    """

    def __init__(
        self, problem: Problem, piece: Piece, guides: I64x1, relax: int, task: Task
    ) -> None:
        self._problem, self._piece, self._guides, self._task = problem, piece, guides, task
        self._leader = leader = int(piece.lengths.argmax())
        length = int(piece.lengths[leader])
        middle = piece.starts[leader] + (length + 1) // 2
        reach = min(relax, length // 4)
        self._middles = np.arange(middle - reach, middle + reach + 1)
        self._against_leader: dict[int, F64x1] = {}
        self._first = PartialCut(problem, piece)
        self._first.lock(leader, middle)
        fixed, others = {leader: self._middles}, guides[guides != leader]
        for q, costs in against_all_positions(problem, piece, fixed, others, task):
            self._against_leader[q] = costs.min(axis=0)
            self._first.lock_cheapest(q, costs[reach])

    def run(self, kind: str) -> tuple[I64x1, float, bool]:
        """The guides' positions, their additional cost, and whether it is proven the least."""
        chosen = self._first.positions[self._guides]
        candidates = self._candidates(chosen, np.inf, _FIRST_CANDIDATES)
        table = self._table(candidates)
        chosen = table.positions[
            cut_search.estimate(table.between, table.bounds, table.find(chosen))
        ]
        optima = self._weighted_optima()
        table.subtract(optima)
        limit = cut_search.additional_cost(table.between, table.find(chosen))
        if kind == "approximate" or limit < TOLERANCE:
            return chosen, limit, kind != "approximate"
        if not self._covers(candidates, limit):
            room = (_MOST_CANDIDATES - len(self._middles)) // (len(self._guides) - 1)
            candidates = self._candidates(chosen, limit, room)
            table = self._table(candidates)
            table.subtract(optima)
        known = cut_search.estimate(table.between, table.bounds, table.find(chosen))
        # Sequences that cost most are fixed first, so that branches end early.
        shares = table.between[np.ix_(known, known)].sum(axis=0)
        shares[self._guides == self._leader] = np.inf
        order = np.argsort(-shares, kind="stable")
        best, complete = cut_search.search(table.between, table.bounds, order, known, _SEARCH_STEPS)
        limit = cut_search.additional_cost(table.between, best)
        return table.positions[best], limit, complete and self._covers(candidates, limit)

    def _candidates(self, chosen: I64x1, limit: float, most: int) -> Candidates:
        """The chosen positions, and up to `most` that cost less than `limit` with the leader."""
        candidates = {self._leader: self._middles}
        for q, position in zip(self._guides.tolist(), chosen, strict=True):
            if q != self._leader:
                costs = self._against_leader[q]
                best = ranked(costs)[: min(most, np.count_nonzero(costs < limit))]
                candidates[q] = np.union1d(self._piece.starts[q] + best, position)
        return candidates

    def _covers(self, candidates: Candidates, limit: float) -> bool:
        """Whether every position of a cut below `limit` must be among the candidates."""
        return all(
            np.delete(costs, candidates[q] - self._piece.starts[q]).min(initial=np.inf) >= limit
            for q, costs in self._against_leader.items()
        )

    def _table(self, candidates: Candidates) -> _CandidateTable:
        marks = marks_of(candidates, self._problem.count)
        between = between_candidates(self._problem, self._piece, marks, self._task)
        return _CandidateTable(
            marks.positions, np.append(marks.bounds[self._guides], len(between)), between
        )

    def _weighted_optima(self) -> F64x2:
        starts = self._piece.starts
        return self._table({p: starts[[p]] for p in self._guides.tolist()}).between


class _CandidateTable(NamedTuple):
    """The candidates of all guides and their costs, as `cut_search` takes them."""

    positions: I64x1
    bounds: I64x1
    between: F64x2

    def find(self, positions: I64x1) -> I64x1:
        return np.searchsorted(self.positions, positions)

    def subtract(self, optima: F64x2) -> None:
        counts = np.diff(self.bounds)
        for p, least in enumerate(optima):
            self.between[self.bounds[p] : self.bounds[p + 1]] -= np.repeat(least, counts)


class PartialCut:
    """A cut whose positions are fixed one by one, each where the constraints still allow it.

    This is Sammeth's locking loop (§3.2). The frontiers are transitively closed, so every sequence
    always has an allowed position.
    """

    def __init__(self, problem: Problem, piece: Piece) -> None:
        self._limits, self._starts = problem.limits, piece.starts
        self._low, self._high = piece.starts, piece.stops
        self.positions = piece.starts.copy()

    def lock(self, p: int, position: int) -> None:
        self.positions[p] = position
        if self._limits:
            low, high = self._limits.beside(position)
            self._low, self._high = np.maximum(self._low, low), np.minimum(self._high, high)

    def lock_cheapest(self, p: int, costs: F64x1) -> None:
        """`costs` are those of all the positions of p in the piece."""
        skipped = self._low[p] - self._starts[p]
        self.lock(p, self._low[p] + ranked(costs[skipped : self._high[p] - self._starts[p] + 1])[0])


def ranked(costs: F64x1) -> I64x1:
    """The offsets sorted by cost. Among equal costs, the one nearest the middle comes first."""
    off_centre = np.abs(2 * np.arange(len(costs)) - (len(costs) - 1))
    return np.lexsort((off_centre, costs.round(6)))
