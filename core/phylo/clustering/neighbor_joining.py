"""The kernel of neighbour joining, which also serves BIONJ and the linkage methods.

Each step joins the two clusters with the least `d(i, j) − offset(i) − offset(j)`. In neighbour
joining a cluster's offset is its total distance over `n − 2`; in the linkage methods it is zero.

Lower bounds skip most of the matrix, and the tree is the same as the standard algorithm gives.
Each row keeps a lower bound on `d(i, j) − offset(j)` over `j < i`. A join lowers that by at most
the largest rise of any offset, which is of the order of `1 / n`. So the bounds stay tight for many
steps, and a row is read only when it might hold the closest pair.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.distance.condensed_matrix import cell, row_start
from aligndesk.core.runtime.arrays import F32x1, F64x1, I64x1
from aligndesk.core.runtime.jit import inline, kernel

NJ, BIONJ, UPGMA, WPGMA, SINGLE, COMPLETE = range(6)

_CELLS_PER_CALL = 20_000_000


class Clusters(NamedTuple):
    """The clusters that are still to be joined. They fill the first slots of each array."""

    distances: F64x1  # condensed
    variances: F32x1  # condensed, for BIONJ only
    totals: F64x1  # each cluster's distances, summed
    offsets: F64x1
    bounds: F64x1
    sizes: F64x1
    heights: F64x1
    nodes: I64x1  # each cluster's node in the tree


@kernel
def join_some(clusters: Clusters, count: int, method: int, parents: I64x1, lengths: F64x1) -> int:
    """Join some of the `count` clusters, a bounded piece of work, and return how many are left.

    Leaves are the first nodes of `parents` and `lengths`, and each join adds the next.
    """
    leaves, work = len(clusters.nodes), 0
    while count > 1 and work < _CELLS_PER_CALL:
        first, second, cells_read = _closest_pair(clusters, count)
        to_first, to_second = _branch_lengths(clusters, first, second, method)
        node, left, right = 2 * leaves - count, clusters.nodes[first], clusters.nodes[second]
        parents[left] = parents[right] = node
        lengths[left], lengths[right] = to_first, to_second
        clusters.nodes[first] = node
        _merge(clusters, count, first, second, to_first, to_second, method)
        count -= 1
        _move(clusters, count, second)
        _update_bounds(clusters, count, first, second, method)
        work += cells_read + 20 * count
    return count


@kernel
def sum_rows(distances: F64x1, totals: F64x1) -> None:
    for row in range(len(totals)):
        for other in range(row):
            distance = distances[row_start(row) + other]
            totals[row] += distance
            totals[other] += distance


@inline
def _closest_pair(clusters: Clusters, count: int) -> tuple[int, int, int]:
    """The row with the lowest bound is read first, then the rest. A tie goes to the first read."""
    bounds, offsets = clusters.bounds, clusters.offsets
    lowest, least = 1, np.inf
    for row in range(1, count):
        if bounds[row] - offsets[row] < least:
            lowest, least = row, bounds[row] - offsets[row]
    first, second, best, cells_read = 0, 1, np.inf, 0
    for turn in range(count):
        row = turn if turn else lowest
        if bounds[row] - offsets[row] < best:
            partner, bounds[row] = _row_minimum(clusters.distances[row_start(row) :], offsets, row)
            cells_read += row
            if bounds[row] - offsets[row] < best:
                first, second, best = partner, row, bounds[row] - offsets[row]
    return first, second, cells_read


@inline
def _row_minimum(distances: F64x1, offsets: F64x1, width: int) -> tuple[int, float]:
    partner, least = 0, np.inf
    for other in range(width):
        value = distances[other] - offsets[other]
        if value < least:
            partner, least = other, value
    return partner, least


@inline
def _branch_lengths(
    clusters: Clusters, first: int, second: int, method: int
) -> tuple[float, float]:
    half = clusters.distances[cell(first, second)] / 2
    if method > BIONJ:
        return half - clusters.heights[first], half - clusters.heights[second]
    lead = (clusters.offsets[first] - clusters.offsets[second]) / 2
    return half + lead, half - lead


@inline
def _first_share(clusters: Clusters, count: int, first: int, second: int, method: int) -> float:
    """The weight of `first` in the distances of the joined cluster."""
    if method == UPGMA:
        return float(clusters.sizes[first] / (clusters.sizes[first] + clusters.sizes[second]))
    variances = clusters.variances
    if method != BIONJ or count < 3 or variances[cell(first, second)] <= 0:
        return 0.5
    excess = 0.0
    for other in range(count):
        if other != first and other != second:
            excess += variances[cell(second, other)] - variances[cell(first, other)]
    share: float = 0.5 + excess / (2 * (count - 2) * variances[cell(first, second)])
    return min(max(share, 0.0), 1.0)


@inline
def _merge(
    clusters: Clusters,
    count: int,
    first: int,
    second: int,
    to_first: float,
    to_second: float,
    method: int,
) -> None:
    """Put the union of two clusters in the slot of the first."""
    distances, variances, totals = clusters.distances, clusters.variances, clusters.totals
    share, between = _first_share(clusters, count, first, second, method), cell(first, second)
    stem = share * to_first + (1 - share) * to_second if method <= BIONJ else 0.0
    total = 0.0
    for other in range(count):
        if other in (first, second):
            continue
        kept, dropped = cell(first, other), cell(second, other)
        if method == SINGLE:
            merged = min(distances[kept], distances[dropped])
        elif method == COMPLETE:
            merged = max(distances[kept], distances[dropped])
        else:
            merged = share * distances[kept] + (1 - share) * distances[dropped] - stem
        if method == BIONJ:
            mean = share * variances[kept] + (1 - share) * variances[dropped]
            variances[kept] = mean - share * (1 - share) * variances[between]
        totals[other] += merged - distances[kept] - distances[dropped]
        distances[kept] = merged
        total += merged
    totals[first] = total
    clusters.sizes[first] += clusters.sizes[second]
    clusters.heights[first] = distances[between] / 2


@inline
def _move(clusters: Clusters, last: int, slot: int) -> None:
    """Fill an emptied slot with the last cluster."""
    distances, variances = clusters.distances, clusters.variances
    if slot == last:
        return
    for other in range(last):
        if other != slot:
            distances[cell(slot, other)] = distances[row_start(last) + other]
            if len(variances):
                variances[cell(slot, other)] = variances[row_start(last) + other]
    for values in (clusters.totals, clusters.offsets, clusters.sizes, clusters.heights):
        values[slot] = values[last]
    clusters.nodes[slot] = clusters.nodes[last]


@inline
def _update_bounds(clusters: Clusters, count: int, joined: int, moved: int, method: int) -> None:
    distances, offsets, bounds = clusters.distances, clusters.offsets, clusters.bounds
    if method <= BIONJ:
        rise, scale = -np.inf, 1 / (count - 2) if count > 2 else 0.0
        for row in range(count):
            offset = clusters.totals[row] * scale
            if row != joined:
                rise = max(rise, offset - offsets[row])
            offsets[row] = offset
        for row in range(count):
            bounds[row] -= rise
    for slot in (joined, moved):
        if slot < count:
            bounds[slot] = _row_minimum(distances[row_start(slot) :], offsets, slot)[1]
        for row in range(slot + 1, count):
            bounds[row] = min(bounds[row], distances[row_start(row) + slot] - offsets[slot])
