"""Guide trees, which give the order in which sequences are merged.

Up to 1,500 sequences are joined by UPGMA in O(n²) time. A larger set is first split around seed
sequences, as in PartTree (Katoh and Toh 2007), which takes about O(n log n).
"""

from __future__ import annotations

import heapq
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from aligndesk.core.msa.progressive.distances import Distances
from aligndesk.core.phylo.clustering.linkage import agglomerate
from aligndesk.core.phylo.distance.condensed_matrix import to_condensed
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1
from aligndesk.core.runtime.task import Task

MOST_COMPARED = 1_500  # a larger set is first split around seeds
_SEEDS = 96
_LEAST_WEIGHT = 0.001
_DISTANCE_NOISE = 0.1  # the largest relative change of a perturbed distance

Link = tuple[int, int, float]
"""A sequence, a longer near copy of it, and their distance."""


@dataclass
class GuideTree:
    """A rooted binary tree. Leaves are the first nodes, and a node comes after its children."""

    leaves: int
    seed: int = 0  # other than 0, it perturbs the distances by which nodes are joined
    children: dict[int, tuple[int, int]] = field(default_factory=dict)
    heights: list[float] = field(init=False)
    sizes: list[int] = field(init=False)

    def __post_init__(self) -> None:
        self.heights, self.sizes = [0.0] * self.leaves, [1] * self.leaves

    @property
    def root(self) -> int:
        return len(self.sizes) - 1

    def join(self, left: int, right: int, distance: float) -> int:
        self.children[len(self.sizes)] = left, right
        self.heights.append(max(distance, self.heights[left], self.heights[right]))
        self.sizes.append(self.sizes[left] + self.sizes[right])
        return self.root

    def join_all(self, nodes: Sequence[int], distances: F64x2, task: Task) -> int:
        """Join `nodes` by UPGMA on the lower triangle of their distances; return the top node."""
        made = list(nodes)
        if len(made) > 1:
            if self.seed:
                noise = np.random.default_rng(self.seed).uniform(-1, 1, distances.shape)
                distances = distances * (1 + _DISTANCE_NOISE * noise)
            joins = agglomerate(to_condensed(distances), "upgma", task)
            heights, lengths = [0.0] * len(made), joins.lengths.tolist()
            for left, right in (
                np.argsort(joins.parents[:-1], kind="stable").reshape(-1, 2).tolist()
            ):
                heights.append(heights[left] + lengths[left])
                made.append(self.join(made[left], made[right], 2 * heights[-1]))
        return made[-1]

    def subfamilies(self, most: int, close: float = -1.0) -> list[int]:
        """Cut the tree into up to `most` subtrees. Joins at distance `close` or less are kept."""

        def entry(node: int) -> tuple[float, int]:
            width = self.heights[node] if node in self.children else -np.inf
            return -width, -node

        heap = [entry(self.root)]
        while len(heap) < most and -heap[0][0] > close:
            for child in self.children[-heapq.heappop(heap)[1]]:
                heapq.heappush(heap, entry(child))
        return sorted(-node for _, node in heap)

    def leaf_weights(self) -> F64x1:
        """Each branch's length, shared among its leaves (Thompson et al. 1994). The mean is 1."""
        weights = np.zeros(self.root + 1)
        for node, children in reversed(self.children.items()):
            for child in children:
                branch = self.heights[node] - self.heights[child]
                weights[child] = weights[node] + branch / self.sizes[child]
        weights = weights[: self.leaves] + _LEAST_WEIGHT
        return np.asarray(weights / weights.mean())

    def below(self, top: int) -> list[int]:
        """The nodes of a subtree, depth first, each after its children."""
        order, todo = [], [top]
        while todo:
            order.append(node := todo.pop())
            todo += self.children.get(node, ())
        return order[::-1]


def build_guide_tree(
    distances: Distances, task: Task, seed: int = 0, links: Sequence[Link] = ()
) -> GuideTree:
    """A tree of all the sequences, in time and memory about linear in their number.

    The `links` are joined first, in their order. The longest sequence of each cluster then stands
    for it.
    """
    guide = GuideTree(len(distances.sizes), seed)
    leaders, nodes = np.arange(guide.leaves), np.arange(guide.leaves)
    for sequence, relative, distance in links:
        leader = relative
        while leaders[leader] != leader:
            leaders[leader] = leaders[leaders[leader]]
            leader = leaders[leader]
        leaders[sequence] = leader
        nodes[leader] = guide.join(int(nodes[leader]), int(nodes[sequence]), distance)
    rows = np.argsort(distances.sizes, kind="stable")
    _grow(guide, rows[leaders[rows] == rows], nodes, distances, task)
    return guide


def _grow(guide: GuideTree, rows: I64x1, nodes: I64x1, distances: Distances, task: Task) -> int:
    """`rows` are in order of length, so that the lanes of a comparison end together."""
    if len(rows) <= MOST_COMPARED:
        table = distances.among(rows, task.part(0, 0.9))
        return guide.join_all(nodes[rows].tolist(), table, task.part(0.9, 1))
    seeds = rows[np.linspace(0, len(rows) - 1, _SEEDS + 2).astype(int)[1:-1]]
    nearest = distances.between(seeds, rows, task.part(0, 0.3)).argmin(axis=0)
    if np.bincount(nearest).max() > 0.9 * len(rows):  # all are equally far apart
        nearest = np.arange(len(rows)) * len(seeds) // len(rows)
    used, tops, done = np.unique(nearest), [], 0.3
    for seed in used:
        members = rows[nearest == seed]
        start, done = done, done + 0.7 * len(members) / len(rows)
        tops.append(_grow(guide, members, nodes, distances, task.part(start, min(done, 1))))
    return guide.join_all(tops, distances.among(seeds[used], task.quiet()), task.quiet())
