"""Dividing a family: the longest sequence in the middle, the others where it costs least."""

from __future__ import annotations

from functools import partial
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.dca import cut_search
from aligndesk.core.align.dca.additional import (
    Candidates,
    against_all_positions,
    between_candidates,
    gaps_through,
)
from aligndesk.core.align.dca.options import DcaOptions
from aligndesk.core.align.dca.problem import TOLERANCE, Piece, Problem
from aligndesk.core.align.pair_costs import marks_of
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1
from aligndesk.core.runtime.task import Task

LONGEST_PIECE = 1000
"""A longer piece is cut whatever L and D say, since its draft takes quadratic memory."""

_MOST_GUIDES = 24  # sequences whose positions are searched together; any others follow them
_FIRST_CANDIDATES = 24  # positions in each sequence among which the estimate is sought
_MOST_CANDIDATES = 1400  # positions in all sequences together that the search may compare
_SEARCH_STEPS = 10_000_000
_COLUMN_CELLS = 1_000_000


class Cut(NamedTuple):
    positions: I64x1
    gaps: I64x1  # which sequences are in a gap that spans the cut, as `Piece` ranks them
    depth: int
    proven: bool  # whether no other cut through the middle has a lower additional cost


def divide(problem: Problem, options: DcaOptions, task: Task) -> list[Cut]:
    """Cut until every piece is short enough. The cuts come in order from left to right."""
    pieces = [Piece.whole(problem.family)]
    cuts: list[Cut] = []
    depth = 0
    while pieces := [piece for piece in pieces if _is_too_long(piece, depth, options)]:
        part = task.round(depth, 0.6)
        each = part.serial() if len(pieces) > 1 else part.quiet()
        depth += 1
        cut_piece = partial(find_cut, problem, depth=depth, options=options, task=each)
        cuts += (found := part.map(cut_piece, pieces))
        pieces = [
            half
            for piece, cut in zip(pieces, found, strict=True)
            for half in piece.halves(cut.positions, cut.gaps)
        ]
    return sorted(cuts, key=lambda cut: problem.level(cut.positions))


def _is_too_long(piece: Piece, depth: int, options: DcaOptions) -> bool:
    may_cut = options.depth is None or depth < options.depth
    longest = options.stop_size if may_cut else LONGEST_PIECE
    return int(piece.lengths.max()) > min(longest, LONGEST_PIECE)


def find_cut(problem: Problem, piece: Piece, depth: int, options: DcaOptions, task: Task) -> Cut:
    guides = _guides(piece)
    chosen, proven = _GuideSearch(problem, piece, guides, options.relax, task).run(options.cuts)
    locks = _Locks(problem, piece)
    for p, position in zip(guides.tolist(), chosen.tolist(), strict=True):
        locks.lock(p, position)
    positions = locks.positions
    followers = np.setdiff1d(np.flatnonzero(piece.lengths), guides)
    fixed = {p: positions[p : p + 1] for p in guides.tolist()}
    for batch in _batches(piece, followers, len(guides)):
        for q, costs in against_all_positions(problem, piece, fixed, batch, task).items():
            locks.lock_cheapest(q, costs.sum(axis=0))
    gaps = gaps_through(problem, piece, positions, int(piece.lengths.argmax()), task)
    return Cut(positions, gaps, depth, proven and not len(followers))


def _guides(piece: Piece) -> I64x1:
    """The longest sequence, and an even sample of the others that leaves out short fragments."""
    lengths = piece.lengths
    leader = int(lengths.argmax())
    guides = np.arange(len(lengths))
    if len(guides) > _MOST_GUIDES:
        enough = min(np.sort(lengths)[-_MOST_GUIDES], np.median(lengths) / 2)
        eligible = np.setdiff1d(np.flatnonzero(lengths >= enough), leader)
        sample = np.linspace(0, len(eligible) - 1, _MOST_GUIDES - 1).astype(np.int64)
        guides = np.union1d(eligible[sample], leader)
    return guides


def _batches(piece: Piece, sequences: I64x1, rows: int) -> list[I64x1]:
    """Groups of sequences whose additional costs against `rows` positions fit in memory."""
    cells = np.cumsum(rows * (piece.lengths[sequences] + 1))
    groups = np.split(sequences, np.flatnonzero(np.diff(cells // _COLUMN_CELLS)) + 1)
    return [group for group in groups if len(group)]


def _ranked(costs: F64x1) -> I64x1:
    """Offsets by rising cost. Of equals, the midmost comes first."""
    off_centre = np.abs(2 * np.arange(len(costs)) - (len(costs) - 1))
    return np.lexsort((off_centre, costs.round(6)))


class _Locks:
    """A cut whose positions are fixed one by one, each within what the constraints have left.

    This is Sammeth's locking loop (§3.2). The frontiers being closed, there is always a place.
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
        self.lock(
            p, self._low[p] + _ranked(costs[skipped : self._high[p] - self._starts[p] + 1])[0]
        )


class _GuideSearch:
    """The search for one cut: an estimate, the relevant parts it leaves, then branch and bound."""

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
        self._first = _Locks(problem, piece)
        self._first.lock(leader, middle)
        for batch in _batches(piece, guides[guides != leader], len(self._middles)):
            found = against_all_positions(problem, piece, {leader: self._middles}, batch, task)
            for q, costs in found.items():
                self._against_leader[q] = costs.min(axis=0)
                self._first.lock_cheapest(q, costs[reach])

    def run(self, kind: str) -> tuple[I64x1, bool]:
        """The guides' positions, and whether they are proven."""
        chosen = self._first.positions[self._guides]
        candidates = self._candidates(chosen, np.inf, _FIRST_CANDIDATES)
        table = self._table(candidates)
        chosen = table.positions[
            cut_search.estimate(table.between, table.bounds, table.find(chosen))
        ]
        if kind == "approximate":
            return chosen, False

        optima = self._weighted_optima()
        table.subtract(optima)
        limit = cut_search.additional_cost(table.between, table.find(chosen))
        if limit < TOLERANCE:
            return chosen, True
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
        return table.positions[best], complete and self._covers(candidates, limit)

    def _candidates(self, chosen: I64x1, limit: float, most: int) -> Candidates:
        """The chosen positions, and up to `most` that cost less than `limit` with the leader."""
        candidates = {self._leader: self._middles}
        for q, position in zip(self._guides.tolist(), chosen, strict=True):
            if q != self._leader:
                costs = self._against_leader[q]
                best = _ranked(costs)[: min(most, np.count_nonzero(costs < limit))]
                candidates[q] = np.union1d(self._piece.starts[q] + best, position)
        return candidates

    def _covers(self, candidates: Candidates, limit: float) -> bool:
        """Whether every position of a cut below `limit` must be among the candidates."""
        return all(
            np.delete(costs, candidates[q] - self._piece.starts[q]).min(initial=np.inf) >= limit
            for q, costs in self._against_leader.items()
        )

    def _table(self, candidates: Candidates) -> _Table:
        marks = marks_of(candidates, self._problem.count)
        between = between_candidates(self._problem, self._piece, marks, self._task)
        return _Table(marks.positions, np.append(marks.bounds[self._guides], len(between)), between)

    def _weighted_optima(self) -> F64x2:
        starts = self._piece.starts
        return self._table({p: starts[[p]] for p in self._guides.tolist()}).between


class _Table(NamedTuple):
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
