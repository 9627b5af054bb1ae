"""The match probabilities of every two groups, and the distances that follow from them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from itertools import combinations

import numpy as np

from aligndesk.core.msa.consistency.library import RELAXED_CUTOFF, Library, library_of
from aligndesk.core.msa.progressive.guide_tree import GuideTree
from aligndesk.core.msa.progressive.paths import anchored_pairs
from aligndesk.core.msa.progressive.subalignment import Subalignment
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.pairwise.posterior.matching import Cut
from aligndesk.core.pairwise.posterior.profiles import STARTS
from aligndesk.core.runtime.arrays import F32x1, I32x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

PairMatcher = Callable[[int, int, Sequence[Cut]], Matches]
"""Gives the match probabilities of two groups' columns, of which some are anchored together."""

_PAST_THE_END = 1 << 62


class PairTable:
    """A distance is 1 less the expected accuracy of the pair's own best alignment.

    In the library, group `g` has the positions `bounds[g]` to `bounds[g + 1]`.
    """

    def __init__(self, groups: list[Subalignment]) -> None:
        self.groups, self.pairs = groups, list(combinations(range(len(groups)), 2))
        self.bounds = np.cumsum([0, *(len(group.counts) for group in groups)])
        self.distances = np.zeros((len(groups), len(groups)))
        self._filled = [
            group.counts[:, :STARTS].sum(axis=1) / group.counts[:, STARTS].sum() for group in groups
        ]
        self._lengths = [float(each.sum()) for each in self._filled]
        self._matches = dict.fromkeys(self.pairs, concatenated([]))

    def compare(
        self, pairs: Iterable[tuple[int, int]], match: PairMatcher, task: Task, share: float = 1.0
    ) -> None:
        """Compare some pairs. The result has that `share` beside what the table holds already."""
        filled, offsets = self._filled, self.bounds.tolist()

        def enter(pair: tuple[int, int]) -> None:
            a, b = pair
            found = match(a, b, anchored_pairs(self.groups[a].ranks, self.groups[b].ranks))
            placed = Matches(found.first + offsets[a], found.second + offsets[b], found.weight)
            self._matches[pair] = Matches(*_blended(self._matches[pair], placed, share))
            best = found.chain()
            correct = best.weight * np.minimum(filled[a][best.first], filled[b][best.second])
            distance = 1 - correct.sum() / min(self._lengths[a], self._lengths[b])
            distance = share * distance + (1 - share) * self.distances[pair]
            self.distances[a, b] = self.distances[b, a] = distance

        task.map(enter, pairs)

    def library(self, task: Task) -> Library:
        return library_of(list(self._matches.values()), int(self.bounds[-1]), task)

    def guide_tree(self, seed: int, task: Task) -> GuideTree:
        tree = GuideTree(len(self.groups), seed)
        tree.join_all(range(len(self.groups)), self.distances, task.serial())
        return tree


@kernel
def _blended(old: Matches, new: Matches, share: float) -> tuple[I32x1, I32x1, F32x1]:
    """The weighted mean of two sets of matches, each ordered by `first` and then by `second`."""
    room = len(old.first) + len(new.first) + 1
    first, second = np.empty(room, np.int32), np.empty(room, np.int32)
    weights, i, j, found = np.empty(room, np.float32), 0, 0, 0
    while i < len(old.first) or j < len(new.first):
        in_old = int(old.first[i]) << 32 | old.second[i] if i < len(old.first) else _PAST_THE_END
        in_new = int(new.first[j]) << 32 | new.second[j] if j < len(new.first) else _PAST_THE_END
        key, weight = min(in_old, in_new), 0.0
        if in_old == key:
            weight, i = (1 - share) * old.weight[i], i + 1
        if in_new == key:
            weight, j = weight + share * new.weight[j], j + 1
        first[found], second[found], weights[found] = key >> 32, key & 0xFFFFFFFF, weight
        found += weight > RELAXED_CUTOFF
    return first[:found].copy(), second[:found].copy(), weights[:found].copy()
