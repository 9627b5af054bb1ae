"""Trim fragments to the part that is certain enough to become a constraint.

A fragment that runs a few residues past a gap still has a high weight. As a constraint it would fix
the gap in the wrong place, and exclude true fragments.
"""

from __future__ import annotations

from itertools import combinations
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.pairwise.posterior.pairs import match_probabilities
from aligndesk.core.runtime.arrays import I32x2, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_SURE = 0.8  # a match probability
_PAIRS_AT_ONCE = 500


class SureMatches(NamedTuple):
    partners: I32x2  # [x, q]: the residue of a later sequence q that x surely goes with, or -1
    owners: I64x1

    @classmethod
    def of(cls, sequences: Alignment, frontiers: Frontiers, task: Task) -> SureMatches:
        codes, starts = sequences.sequence_codes(), frontiers.starts
        pairs, partners = list(combinations(range(len(codes)), 2)), np.full_like(frontiers.pred, -1)
        for done in range(0, len(pairs), _PAIRS_AT_ONCE):
            some = pairs[done : done + _PAIRS_AT_ONCE]
            part = task.part(done / len(pairs), (done + len(some)) / len(pairs))
            found = match_probabilities(codes, some, sequences.alphabet, part)
            for (p, q), matches in zip(some, found, strict=True):
                sure = matches.weight > _SURE
                partners[starts[p] + matches.first[sure], q] = starts[q] + matches.second[sure]
        return cls(partners, frontiers.owners)

    def cores(self, fragments: Fragments) -> Fragments:
        """Each fragment from its first sure match to its last, if it has one."""
        trimmed = Fragments.of([fragments])
        _trim(self, trimmed)
        return trimmed.take(trimmed.length > 0)


@kernel
def _trim(sure: SureMatches, fragments: Fragments) -> None:
    for n in range(len(fragments.first)):
        x, y, start, stop = fragments.first[n], fragments.second[n], 0, fragments.length[n]
        q = sure.owners[y]
        while start < stop and sure.partners[x + start, q] != y + start:
            start += 1
        while start < stop and sure.partners[x + stop - 1, q] != y + stop - 1:
            stop -= 1
        fragments.first[n], fragments.second[n] = x + start, y + start
        fragments.length[n] = stop - start
