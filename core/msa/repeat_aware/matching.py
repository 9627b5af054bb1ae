"""Decide which copies of a repeat to align with each other, and what lies between them.

Two copies of one type, paired as in the alignment of their type, make one *unit* of fragments. Each
pair of sequences offers only its heaviest chain of units and ordinary fragments, so that a copy
cannot gain support from every other copy. The units that most sequences agree with are accepted
first, and the others are tried again in the next round.
"""

from __future__ import annotations

import heapq
from bisect import bisect_left, bisect_right
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dialign.assembly import Assembly
from aligndesk.core.msa.dialign.chains import heaviest_chain
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.msa.dialign.weights import LONGEST, FragmentScoring, weight_of
from aligndesk.core.msa.repeat_aware.spacers import Spacers
from aligndesk.core.msa.repeat_aware.types import NO_REPEAT, RepeatMap
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I32x2, I64x1, I64x2, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_MOST_ROUNDS = 8
_CELLS_AT_ONCE = 500_000
_WEIGHT_PER_POINT = 0.1  # copies belong together even if chance could explain their likeness


def match_repeats(
    assembly: Assembly,
    repeats: RepeatMap,
    spacers: Spacers,
    threshold: float,
    *,
    strict: bool,
    task: Task,
) -> None:
    """Tie copies to each other, and accept the ordinary fragments above `threshold`."""
    chains = _Chains(assembly, repeats, spacers)
    searched = [] if strict else [assembly.codes]
    for done in range(_MOST_ROUNDS):
        part = task.round(done, 0.5, "Matching repeats")
        offered = assembly.propose(partial(chains.of, searched), part.part(0, 0.9))
        columns = repeats.columns[offered.first]
        in_register = (columns != NO_REPEAT) & (columns == repeats.columns[offered.second])
        wanted = in_register | (offered.weight > threshold)
        order = np.lexsort((-offered.weight, -votes_for(offered, assembly.frontiers, part)))
        ranked = offered.take(order[wanted[order]])
        if not done:  # the disputed half waits until the chains have adapted to the rest
            ranked = ranked.take(ranked.units <= ranked.units.max(initial=0) // 2)
        if not assembly.accept(ranked, part.part(0.9, 1)) and done:
            break
        searched = searched if not done else []


@dataclass(frozen=True)
class _Chains:
    assembly: Assembly
    repeats: RepeatMap
    spacers: Spacers
    _spacer_pairs: dict[tuple[int, int], tuple[I64x1, I64x1]] = field(default_factory=dict)

    def of(self, searched: list[U8x1], p: int, q: int, task: Task) -> Fragments:
        """The chain of p and q, from their copies, their spacers and fragments of `searched`."""
        frontiers, scoring = self.assembly.frontiers, self.assembly.scoring
        parts = [heaviest_chain(codes, frontiers, p, q, scoring, task) for codes in searched]
        parts.append(self._spacer_units(p, q, task))
        for own, other in zip(self.repeats.cells[p], self.repeats.cells[q], strict=True):
            step = _CELLS_AT_ONCE // (other.size + 1) + 1
            for start in range(0, len(own) if len(other) else 0, step):
                task.check()
                parts.append(self._units(own[start : start + step], other, p, q))
        return _heaviest_units(Fragments.of(parts), task)

    def _units(self, own: I64x2, other: I64x2, p: int, q: int) -> Fragments:
        """A unit for each two copies that the frontiers still allow to be aligned."""
        shared = (own[:, None] != NO_REPEAT) & (other != NO_REPEAT)
        allowed = self._allowed(own[:, None], other, q)
        a, b, column = np.nonzero(shared & (allowed | ~shared).all(axis=2, keepdims=True))
        opens_unit = np.diff(a * len(other) + b, prepend=-1) != 0
        return self._weighed(own[a, column], other[b, column], opens_unit, p, q)

    def _spacer_units(self, p: int, q: int, task: Task) -> Fragments:
        """A unit for each gap-free run of the spacers' pairs that the frontiers still allow."""
        if (p, q) not in self._spacer_pairs:
            self._spacer_pairs[p, q] = self.spacers.pairs(p, q, task)
        x, y = self._spacer_pairs[p, q]
        allowed = self._allowed(x, y, q)
        x, y = x[allowed], y[allowed]
        return self._weighed(
            x, y, (np.diff(x, prepend=-2) != 1) | (np.diff(y, prepend=-2) != 1), p, q
        )

    def _allowed(self, own: I64x1, other: I64x1, q: int) -> Boolx1:
        """Whether residues may be tied to those of row `q`, or already are."""
        pred, succ = self.assembly.frontiers.pred[own, q], self.assembly.frontiers.succ[own, q]
        return np.asarray(((pred < other) & (other < succ)) | ((pred == other) & (succ == other)))

    def _weighed(self, x: I64x1, y: I64x1, opens_unit: Boolx1, p: int, q: int) -> Fragments:
        """Pairs of residues of rows `p` and `q`, cut into fragments."""
        frontiers = self.assembly.frontiers
        opens_run = opens_unit | (np.diff(x, prepend=0) != 1) | (np.diff(y, prepend=0) != 1)
        into_run = np.arange(len(x)) - np.flatnonzero(opens_run)[np.cumsum(opens_run) - 1]
        starts = np.flatnonzero(into_run % LONGEST == 0)
        lengths, weights = np.diff(starts, append=len(x)), np.empty(len(starts))
        log_places = float(np.log(frontiers.stops[[p, q]] - frontiers.starts[[p, q]]).sum())
        units = Fragments(x[starts], y[starts], lengths, weights, ~opens_unit[starts])
        _weigh(units, self.assembly.codes, self.assembly.scoring, log_places)
        return units


@kernel
def _weigh(units: Fragments, codes: U8x1, scoring: FragmentScoring, log_places: float) -> None:
    for n, length in enumerate(units.length):
        score = 0
        for step in range(length):
            score += scoring.scores[codes[units.first[n] + step], codes[units.second[n] + step]]
        chance = weight_of(scoring.log_rates[length, score] + log_places)
        units.weight[n] = chance + _WEIGHT_PER_POINT * (score + 1)


def _heaviest_units(offered: Fragments, task: Task) -> Fragments:
    """The heaviest chain of units that follow each other in both sequences."""
    if not offered.size:
        return offered
    firsts = np.flatnonzero(~offered.joined)
    lasts = np.append(firsts[1:], offered.size) - 1
    corners = np.column_stack([offered.first, offered.second])
    boxes = np.hstack([corners[firsts], corners[lasts] + offered.length[lasts, None]])
    chain = heaviest_boxes(boxes, np.add.reduceat(offered.weight, firsts), task)
    chosen = np.flatnonzero(np.isin(offered.units, chain))
    return offered.take(chosen[np.argsort(offered.first[chosen])])


def heaviest_boxes(boxes: I64x2, weights: F64x1, task: Task) -> I64x1:
    """The heaviest chain of boxes (top, left, bottom, right), each below and right of the last."""
    rights, totals, ends = [-1], [0.0], [-1]  # a staircase: totals rise with rights
    unfinished: list[tuple[int, int, float, int]] = []
    before, heaviest = {}, (0.0, -1)
    for box in np.argsort(boxes[:, 0], kind="stable").tolist():
        task.check()
        top, left, bottom, right = boxes[box].tolist()
        while unfinished and unfinished[0][0] <= top:
            _, edge, total, end = heapq.heappop(unfinished)
            if total > totals[bisect_right(rights, edge) - 1]:
                beaten = slice(bisect_left(rights, edge), bisect_right(totals, total))
                rights[beaten], totals[beaten], ends[beaten] = [edge], [total], [end]
        step = bisect_right(rights, left) - 1
        before[box], total = ends[step], totals[step] + weights.item(box)
        heapq.heappush(unfinished, (bottom, right, total, box))
        heaviest = max(heaviest, (total, box))
    chain = [heaviest[1]]
    while chain[-1] >= 0:
        chain.append(before[chain[-1]])
    return np.array(chain[:-1], np.int64)


_FRAGMENTS_PER_CALL = 5000


def votes_for(chains: Fragments, frontiers: Frontiers, task: Task) -> F64x1:
    """For each fragment, how many other sequences agree with an average residue pair of its unit.

    A third sequence agrees if its chains lead both residues to the same copy. Overlap weights
    cannot tell this, since any three copies of a repeat are alike.
    """
    partners, votes = np.full_like(frontiers.pred, -1), np.zeros(chains.size)
    _enter(chains, frontiers.owners, partners)
    for start in range(0, chains.size, _FRAGMENTS_PER_CALL):
        task.check()
        _count(chains, partners, votes, start, min(start + _FRAGMENTS_PER_CALL, chains.size))
    units = chains.units
    return np.asarray(np.bincount(units, votes) / np.bincount(units, chains.length))[units]


@kernel
def _enter(chains: Fragments, owners: I64x1, partners: I32x2) -> None:
    for n in range(len(chains.first)):
        for step in range(chains.length[n]):
            x, y = chains.first[n] + step, chains.second[n] + step
            partners[x, owners[y]], partners[y, owners[x]] = y, x


@kernel
def _count(chains: Fragments, partners: I32x2, votes: F64x1, start: int, stop: int) -> None:
    for n in range(start, stop):
        agreeing = 0
        for step in range(chains.length[n]):
            x, y = chains.first[n] + step, chains.second[n] + step
            for third in range(partners.shape[1]):
                agreeing += (partners[x, third] == partners[y, third]) & (partners[x, third] >= 0)
        votes[n] = agreeing
