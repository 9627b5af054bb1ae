"""The match probabilities between all groups, as one sparse symmetric matrix.

Its rows and columns are positions: the columns of all groups, numbered consecutively. The
consistency transformation (Do et al. 2005) is then a sparse matrix square, which takes O(n³L) time
for n groups of length L.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import CUTOFF
from aligndesk.core.runtime.arrays import F32x1, F32x2, I32x1, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.jit.simd import any_above, broadcast, load, store
from aligndesk.core.runtime.task import Task

RELAXED_CUTOFF = 0.025
"""Before a round of consistency, fainter matches are dropped. They cost time and add nothing."""

_STEPS_PER_CALL = 10_000_000
_DIRECT = 4.0  # what a pair's own probabilities weigh, where those through a third group weigh 1
_FAINTEST = 0.05  # a fainter match is not followed through its third group


class Library(NamedTuple):
    """Position `p` matches `partners[starts[p]:starts[p + 1]]`, in rising order."""

    starts: I64x1
    partners: I32x1
    weights: F32x1

    def between(self, own: I64x1, theirs: I64x1) -> Matches:
        """The matches of two groups, each given by its start and stop, counted from its start."""
        starts = self.starts[own[0] : own[1] + 1]
        first = np.repeat(np.arange(len(starts) - 1, dtype=np.int32), np.diff(starts))
        second = self.partners[starts[0] : starts[-1]] - int(theirs[0])
        found = Matches(first, second, self.weights[starts[0] : starts[-1]])
        return found.take((second >= 0) & (second < theirs[1] - theirs[0]))


def library_of(parts: list[Matches], positions: int, task: Task) -> Library:
    """The library of these matches with later positions.

    Read in turn, the parts must name the partners of any one position in rising order.
    """
    size = len(parts) // task.threads + 1
    shares = [parts[first : first + size] for first in range(0, len(parts) + 1, size)]

    def count(share: list[Matches]) -> I64x1:
        counts = np.zeros(positions, np.int64)
        for part in share:
            task.check()
            _count(part.first, part.second, counts)
        return counts

    counts = np.array(task.quiet().map(count, shares))
    starts = np.append(0, counts.sum(axis=0).cumsum())
    free = starts[:-1] + counts.cumsum(axis=0) - counts  # each share has its own room in each row
    partners, weights = np.empty(starts[-1], np.int32), np.empty(starts[-1], np.float32)

    def enter(index: int) -> None:
        for part in shares[index]:
            task.check()
            _enter(*part, free[index], partners, weights)

    task.quiet().map(enter, range(len(shares)))
    return Library(starts, partners, weights)


@kernel
def _count(first: I32x1, second: I32x1, counts: I64x1) -> None:
    for k in range(len(first)):
        counts[first[k]] += 1
        counts[second[k]] += 1


@kernel
def _enter(
    first: I32x1, second: I32x1, weight: F32x1, free: I64x1, partners: I32x1, weights: F32x1
) -> None:
    """`free[p]` is the next entry that position `p` may take."""
    for k in range(len(first)):
        for position, partner in ((first[k], second[k]), (second[k], first[k])):
            entry = free[position]
            partners[entry], weights[entry], free[position] = partner, weight[k], entry + 1


def relaxed(
    library: Library, bounds: I64x1, thirds: F32x2, task: Task, cutoff: float = CUTOFF
) -> Library:
    """Average each probability with those that the paths through third groups give it.

    Group `b` has the positions `bounds[b]` to `bounds[b + 1]`. Its matches are followed through
    group `c` with the weight `thirds[b, c]`, and not at all if that is 0. Only results above
    `cutoff` are kept.
    """
    owners = np.repeat(np.arange(len(thirds), dtype=np.int32), np.diff(bounds))
    groups, positions = len(bounds) - 1, int(bounds[-1])
    page_bits = max(3, (positions // groups).bit_length() // 2)
    steps = (len(library.partners) / positions) ** 2 + (groups << page_bits)
    stride = int(_STEPS_PER_CALL / steps) + 1

    def relax(span: tuple[int, int, int]) -> Matches:
        return Matches(*_relax(library, *span, owners, thirds[owners[span[0]]], page_bits, cutoff))

    spans = [
        (start, min(start + stride, later), later)
        for first, later in pairwise(bounds[:-1].tolist())
        for start in range(first, later, stride)
    ]
    return library_of(task.map(relax, spans), positions, task)


@kernel
def _relax(
    library: Library,
    start: int,
    stop: int,
    later: int,
    owners: I32x1,
    thirds: F32x1,
    page_bits: int,
    cutoff: float,
) -> tuple[I32x1, I32x1, F32x1]:
    """The relaxed matches of positions `start` to `stop` with those from `later` on.

    The sums of a position are dense, but only the pages of them that it touched are read.
    """
    (starts, partners, weights), groups = library, len(thirds)
    touched = np.zeros((len(starts) >> page_bits) + 1, np.bool_)
    sums, whole = np.zeros(len(touched) << page_bits), _DIRECT + groups - 2
    room = (stop - start) * groups * int(1 / cutoff) + 4
    first, second = np.empty(room, np.int32), np.empty(room, np.int32)
    probabilities, found = np.empty(room, np.float32), 0
    for position in range(start, stop):
        for entry in range(starts[position], starts[position + 1]):
            third, weight = partners[entry], weights[entry]
            if third >= later:
                sums[third] += _DIRECT * weight
                touched[third >> page_bits] = True
            if weight >= _FAINTEST and thirds[owners[third]] > 0:
                weight *= thirds[owners[third]]
                for onward in range(starts[third + 1] - 1, starts[third] - 1, -1):
                    partner = np.uint32(partners[np.uint64(onward)])  # unsigned: no wrap-around
                    if partner < later:
                        break
                    sums[partner] += weight * weights[np.uint64(onward)]
                    touched[np.uint64(partner >> page_bits)] = True
        for page in range(later >> page_bits, len(touched)):
            if touched[page]:
                touched[page] = False
                for at in range(page << page_bits, page + 1 << page_bits, 4):
                    if any_above(load(sums, at), cutoff * whole) and found + 4 <= room:
                        for lane in range(at, at + 4):
                            first[found], second[found] = position, lane
                            probabilities[found] = sums[lane] / whole
                            found += sums[lane] > cutoff * whole
                    store(sums, at, broadcast(0.0))
    return first[:found].copy(), second[:found].copy(), probabilities[:found].copy()
