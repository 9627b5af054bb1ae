"""A second comparison of distant groups, each enriched with the residues of its relatives.

Consistency averages the verdicts of many pairs, and each of those saw only two sequences. A profile
pools faint similarities first, and so finds matches that no single pair does. Every third group
lends its residues to the nearer of the two and never to both, or the two profiles would resemble
each other wherever they are matched already, rightly or not.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.msa.consistency.library import Library
from aligndesk.core.msa.consistency.pair_table import PairTable
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import Cut, probable_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import STARTS, column_weight, profile_of
from aligndesk.core.runtime.arrays import F32x1, F32x2, I32x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.jit.simd import load_wide, store
from aligndesk.core.runtime.task import Task

_LANES = 32  # of `load_wide`
_FAINTEST = 0.05  # a fainter match lends nothing
_SHARE = 0.6  # of the second comparison in a pair's probabilities
_RELATIVES = 1.5  # the most that they weigh together, where the group itself weighs 1


def compare_enriched(table: PairTable, beyond: float, model: PairModel, task: Task) -> None:
    """Revise the pairs of the table whose distance is `beyond` the given one."""
    pairs = [pair for pair in table.pairs if table.distances[pair] > beyond]
    if not pairs or len(table.groups) < 3:
        return
    enrichment = Enrichment(table, task.quiet())

    def match(a: int, b: int, certain: Sequence[Cut]) -> Matches:
        first = profile_of(enrichment.counts(a, b), model, table.groups[a].ranks)
        second = profile_of(enrichment.counts(b, a), model, table.groups[b].ranks)
        return probable_matches(first, second, model, task, certain)

    table.compare(pairs, match, task, _SHARE)


class Enrichment:
    """What the groups lend each other, by the table's matches and distances as they are now."""

    def __init__(self, table: PairTable, task: Task) -> None:
        self._groups, self._starts = table.groups, table.bounds.tolist()
        self._library, self._distances = table.library(task), table.distances.copy()
        self._weights = table.guide_tree(0, task).leaf_weights().astype(np.float32)
        self._owners = np.arange(len(table.groups), dtype=np.int32).repeat(np.diff(table.bounds))
        self._shares = np.zeros((len(self._owners), _LANES), np.float32)
        for group, start in zip(table.groups, self._starts, strict=False):
            shares = group.counts[:, :STARTS] / group.counts[:, STARTS].sum()
            self._shares[start : start + len(shares), : shares.shape[1]] = shares
        self._shares[:, -1] = self._shares.sum(axis=1)

    def counts(self, group: int, other: int) -> F32x2:
        """The counts of `group` for a comparison with `other`. Each column keeps its weight."""
        lent = self._weights * (self._distances[group] < self._distances[other])
        lent[group] = 0
        lent *= _RELATIVES / max(lent.sum(), 1)
        own, start = self._groups[group].counts, self._starts[group]
        return _enriched(own, start, self._library, self._owners, lent, self._shares)


@kernel
def _enriched(
    own: F32x2, start: int, library: Library, owners: I32x1, lent: F32x1, shares: F32x2
) -> F32x2:
    """`own` are the counts of the positions from `start` on, and group `g` lends with `lent[g]`.

    `shares` has the residues of each position of the library, and in its last lane their sum.
    """
    starts, partners, probabilities = library
    counts, borrowed = own.copy(), np.empty(_LANES, np.float32)
    room = len(lent) * int(1 / _FAINTEST) + 1
    sources, weights = np.empty(room, np.int32), np.empty(room, np.float32)
    for column in range(len(own)):
        found = 0
        for entry in range(starts[start + column], starts[start + column + 1]):
            partner = np.uint32(partners[np.uint64(entry)])  # unsigned: no wrap-around
            probability, weight = probabilities[np.uint64(entry)], lent[np.uint32(owners[partner])]
            sources[np.uint64(found)], weights[np.uint64(found)] = partner, probability * weight
            found += (probability > _FAINTEST) & (weight > 0)
        sums = load_wide(shares, 0) * np.float32(0)
        for k in range(found):
            sums = sums + load_wide(shares, int(sources[k]) * _LANES) * weights[k]
        store(borrowed, 0, sums)
        held, kept = column_weight(own, column), 1 / (1 + borrowed[-1])
        for symbol in range(own.shape[1] + STARTS):
            counts[column, symbol] = kept * (own[column, symbol] + held * borrowed[symbol])
    return counts
