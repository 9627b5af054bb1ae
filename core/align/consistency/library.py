"""The match probabilities between all blocks, as one sparse symmetric matrix.

Its rows and columns are positions: the columns of all blocks, numbered through. Relaxing the
probabilities through third blocks is then a matrix square.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.align.probabilities.chains import Matches, concatenated
from aligndesk.core.align.probabilities.lanes import any_above, load, spread, store
from aligndesk.core.runtime.arrays import F32x1, F64x2, I32x1, I32x2, I64x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

_STEPS_PER_CALL = 20_000_000


class Library(NamedTuple):
    """Position `p` matches `partners[starts[p]:starts[p + 1]]`, in rising order."""

    starts: I64x1
    partners: I32x1
    weights: F32x1


def library_of(parts: list[Matches], owners: I32x1, factors: F64x2, task: Task) -> Library:
    """The library of matches with later positions, each weighted by the factor of its two blocks.

    `owners` has the block of each position. Read in turn, the parts must name the partners of any
    one position in rising order.
    """
    starts = np.zeros(len(owners) + 2, np.int64)
    for part in parts:
        task.check()
        _count(part, starts)
    np.cumsum(starts, out=starts)
    library = Library(starts, np.empty(starts[-1], np.int32), np.empty(starts[-1], np.float32))
    for part in parts:
        task.check()
        _enter(part, owners, factors, library)
    return library._replace(starts=starts[:-1])


@kernel
def _count(matches: Matches, starts: I64x1) -> None:
    for k in range(len(matches.first)):
        starts[matches.first[k] + 2] += 1
        starts[matches.second[k] + 2] += 1


@kernel
def _enter(matches: Matches, owners: I32x1, factors: F64x2, library: Library) -> None:
    """`starts[p + 1]` is the next free entry of `p`, and so ends up as the start of `p + 1`."""
    starts, partners, weights = library
    for k in range(len(matches.first)):
        first, second = matches.first[k], matches.second[k]
        weight = matches.weight[k] * factors[owners[first], owners[second]]
        partners[starts[first + 1]], weights[starts[first + 1]] = second, weight
        partners[starts[second + 1]], weights[starts[second + 1]] = first, weight
        starts[first + 1] += 1
        starts[second + 1] += 1


def relaxed(
    library: Library,
    bounds: I64x1,
    direct: F64x2,
    totals: F64x2,
    cutoff: float,
    least: float,
    task: Task,
) -> list[Matches]:
    """(`direct` ∘ L + L²) / `totals`, where above `cutoff`, as parts for `library_of`.

    Block `b` has the positions `bounds[b]` to `bounds[b + 1]`, and the factors are by block.
    """
    steps = (len(library.partners) / bounds[-1]) ** 2 + bounds[-1] / 4
    stride = int(_STEPS_PER_CALL / steps) + 1
    jobs = [
        (block, start, min(start + stride, bounds[block + 1]))
        for block in range(len(bounds) - 2)
        for start in range(bounds[block], bounds[block + 1], stride)
    ]
    return task.map(
        lambda job: Matches(*_relax(library, bounds, direct, totals, cutoff, least, *job)), jobs
    )


@kernel
def _relax(
    library: Library,
    bounds: I64x1,
    direct: F64x2,
    totals: F64x2,
    cutoff: float,
    least: float,
    block: int,
    start: int,
    stop: int,
) -> tuple[I32x1, I32x1, F32x1]:
    starts, partners, weights = library
    later = bounds[block + 1]
    sums = np.zeros(bounds[-1] + 4)
    room = (stop - start) * (len(bounds) - block) * int(1 / cutoff + 1)
    first, second = np.empty(room, np.int32), np.empty(room, np.int32)
    probabilities, found = np.empty(room, np.float32), 0
    lowest = np.inf
    for other in range(block + 1, len(bounds) - 1):
        lowest = min(lowest, cutoff * totals[block, other])
    for position in range(start, stop):
        other = 0
        for entry in range(starts[position], starts[position + 1]):
            third, weight = partners[entry], weights[entry]
            if third >= later:
                while third >= bounds[other + 1]:
                    other += 1
                sums[third] += weight * direct[block, other]
            if weight < least:
                continue
            onward, last = starts[third + 1] - 1, starts[third]
            while onward >= last and partners[np.uint64(onward)] >= later:
                at = np.uint64(onward)
                sums[np.uint32(partners[at])] += weight * weights[at]
                onward -= 1
        other = block + 1
        for group in range(later, bounds[-1], 4):
            if any_above(load(sums, group), lowest):
                for partner in range(group, min(group + 4, bounds[-1])):
                    while partner >= bounds[other + 1]:
                        other += 1
                    if sums[partner] > cutoff * totals[block, other] and found < room:
                        first[found], second[found] = position, partner
                        probabilities[found] = sums[partner] / totals[block, other]
                        found += 1
            store(sums, group, spread(0.0))
    return first[:found].copy(), second[:found].copy(), probabilities[:found].copy()


@kernel
def column_matches(library: Library, first: I32x2, second: I32x2) -> tuple[I32x1, I32x1, F32x1]:
    """The summed weight between the columns of two alignments of positions, with -1 for gaps."""
    starts, partners, weights = library
    width = second.shape[1]
    column_of = np.full(len(starts) - 1, width, np.int32)  # one past the last takes the rest
    for row in range(len(second)):
        for column in range(width):
            if second[row, column] >= 0:
                column_of[second[row, column]] = column
    room = 1
    for position in first.ravel():
        if position >= 0:
            room += starts[position + 1] - starts[position]
    own, theirs = np.empty(room, np.int32), np.empty(room, np.int32)
    summed, sums, found = np.empty(room, np.float32), np.zeros(width + 1, np.float32), 0
    for column in range(first.shape[1]):
        earliest, sums[width] = found, 1
        for position in first[:, column]:
            if position >= 0:
                for entry in range(np.uint64(starts[position]), np.uint64(starts[position + 1])):
                    target = np.uint32(column_of[np.uint32(partners[entry])])
                    if target < width:
                        theirs[found] = target
                        found += sums[target] == 0
                        sums[target] += weights[entry]
        for k in range(earliest, found):
            own[k], summed[k] = column, sums[theirs[k]]
            sums[theirs[k]] = 0
    return own[:found], theirs[:found], summed[:found]
