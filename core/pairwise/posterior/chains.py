"""Sparse weighted matches between two sequences or profiles, and their heaviest chain.

With posterior probabilities as weights, that chain is the alignment of maximum expected accuracy
(Holmes and Durbin 1998). Finding it among k matches takes O(k log k) time.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import Boolx1, F32x1, I32x1, I64x1
from aligndesk.core.runtime.jit import kernel


class Matches(NamedTuple):
    """Position `first[k]` of one sequence matches `second[k]` of the other with `weight[k]`.

    They are in the order of `first`. Positions count from 0.
    """

    first: I32x1
    second: I32x1
    weight: F32x1

    def take(self, chosen: Boolx1 | I64x1 | slice) -> Matches:
        return Matches(self.first[chosen], self.second[chosen], self.weight[chosen])

    def chain(self) -> Matches:
        """The heaviest subset that rises strictly in both sequences."""
        return self.take(_heaviest_chain(*self))


def concatenated(parts: Sequence[Matches]) -> Matches:
    none = Matches(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0, np.float32))
    return Matches(*map(np.concatenate, zip(none, *parts, strict=True)))


def summed(parts: Sequence[Matches]) -> Matches:
    """The matches of all parts, each once, with the sum of its weights."""
    first, second, weight = concatenated(parts)
    keys, places = np.unique(first.astype(np.int64) << 32 | second, return_inverse=True)
    weights = np.bincount(places, weight, len(keys)).astype(np.float32)
    return Matches((keys >> 32).astype(np.int32), keys.astype(np.int32), weights)


@kernel
def _heaviest_chain(first: I32x1, second: I32x1, weight: F32x1) -> I64x1:
    """A Fenwick tree over `second` holds the best chain that ends before each position."""
    count, size = len(first), 1
    for k in range(count):
        size = max(size, second[k] + 2)
    tree_total, tree_last = np.zeros(size), np.full(size, -1)
    totals, previous = np.zeros(count), np.full(count, -1)
    entered, best = 0, -1
    for k in range(count):
        while first[entered] < first[k]:  # matches of one position must not see each other
            node = second[entered] + 1
            while node < size and tree_total[node] < totals[entered]:
                tree_total[node], tree_last[node] = totals[entered], entered
                node += node & -node
            entered += 1
        node = np.int64(second[k])
        while node > 0:
            if tree_total[node] > totals[k]:
                totals[k], previous[k] = tree_total[node], tree_last[node]
            node -= node & -node
        totals[k] += weight[k]
        if best < 0 or totals[k] > totals[best]:
            best = k
    chain, start = np.empty(count, np.int64), count
    while best >= 0:
        start -= 1
        chain[start], best = best, previous[best]
    return chain[start:]
