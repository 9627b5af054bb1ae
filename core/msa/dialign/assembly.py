"""Accepting fragments, heaviest first, for as long as one alignment can hold them all."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.constraints.anchors import Ties
from aligndesk.core.msa.constraints.frontiers import Frontiers, is_open, is_tied, put_before
from aligndesk.core.msa.dialign.chains import heaviest_chain
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.msa.dialign.overlaps import overlap_weights
from aligndesk.core.msa.dialign.weights import FragmentScoring, scoring_for
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.family import end_to_end

_TIES_PER_CALL = 300

Chooser = Callable[[int, int, Task], Fragments]
"""Gives the chain of two sequences."""

Trim = Callable[[Fragments], Fragments]


@dataclass(eq=False)
class Assembly:
    """A family, and the ties between its residues so far."""

    codes: U8x1
    scoring: FragmentScoring
    frontiers: Frontiers
    used: Fragments
    """The accepted fragments that tied something new, with their overlap weights."""

    @classmethod
    def of(cls, sequences: Alignment, task: Task) -> Assembly:
        """Begin with the user's anchors."""
        frontiers = Frontiers.of(sequences.lengths(), Ties.of(sequences), task)
        scoring = scoring_for(sequences.alphabet)
        codes = end_to_end(sequences.sequence_codes(), np.uint8(GAP_CODE))
        return cls(codes, scoring, frontiers, Fragments.of([]))

    def chain(self, p: int, q: int, task: Task) -> Fragments:
        return heaviest_chain(self.codes, self.frontiers, p, q, self.scoring, task)

    def propose(self, choose: Chooser, task: Task) -> Fragments:
        """The chains of all pairs. Each fragment has the overlap weight of its unit."""
        pairs = combinations(range(len(self.frontiers.starts)), 2)
        chains = Fragments.of(task.part(0, 0.8).map(lambda pair: choose(*pair, task), pairs))
        weights = overlap_weights(
            chains, self.codes, self.frontiers, self.scoring, task.part(0.8, 1)
        )
        units = chains.units
        return chains._replace(weight=np.bincount(units, weights)[units].astype(float))

    def accept(self, offered: Fragments, task: Task) -> bool:
        """Take every unit that fits those before it, and tell whether that tied anything."""
        useful, done = np.zeros(offered.size, bool), 0
        while done < offered.size:
            task.report(done / offered.size)
            done = _accept(self.frontiers, offered, useful, done)
        self.used = Fragments.of([self.used, offered.take(useful)])
        return bool(useful.any())

    def grow(self, threshold: float, rounds: Sequence[Trim | None], task: Task) -> None:
        """In each round, accept the fragments above `threshold` in what is still open."""
        for done, trim in enumerate(rounds):
            part = task.round(done, 0.4, "Finding fragments")
            offered = self.propose(self.chain, part.part(0, 0.9))
            order = np.argsort(-offered.weight, kind="stable")
            ranked = offered.take(order[offered.weight[order] > threshold])
            if not ranked.size:
                break
            self.accept(trim(ranked) if trim else ranked, part.part(0.9, 1))


@kernel
def _accept(frontiers: Frontiers, offered: Fragments, useful: Boolx1, start: int) -> int:
    """Decide on the units from `start` until some work is done, and return where to go on."""
    first, second, lengths, _, joined = offered
    gaining: I64x1 = np.empty(len(frontiers.starts), np.int64)
    ties = 0
    while start < len(first) and ties < _TIES_PER_CALL:
        stop, fits = start, True
        while stop == start or (stop < len(first) and joined[stop]):
            for step in range(lengths[stop]):
                x, y = first[stop] + step, second[stop] + step
                fits = fits and (is_open(frontiers, x, y) or is_tied(frontiers, x, y))
            stop += 1
        for n in range(start, stop if fits else start):
            stride = 32  # by halving, since a tie moves the frontiers as far as the next tie
            while stride:
                for step in range(stride - 1, lengths[n], 2 * stride):
                    x, y = first[n] + step, second[n] + step
                    if is_open(frontiers, x, y):
                        for _ in range(2):
                            put_before(frontiers, x, y, gaining)
                            x, y = y, x
                        useful[n], ties = True, ties + 1
                stride //= 2
        start = stop
    return start
