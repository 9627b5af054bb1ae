"""The steps of the consistency method."""

from __future__ import annotations

import heapq
from itertools import combinations
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.consistency.library import Library, column_matches, library_of, relaxed
from aligndesk.core.align.probabilities.chains import Matches
from aligndesk.core.align.probabilities.comparison import compare, side_of
from aligndesk.core.align.probabilities.model import X
from aligndesk.core.align.progressive.blocks import Block
from aligndesk.core.align.progressive.engine import Family, merge_subtrees
from aligndesk.core.align.progressive.guide import Guide
from aligndesk.core.align.progressive.paths import best_path
from aligndesk.core.runtime.arrays import Boolx2, I32x1, I32x2
from aligndesk.core.runtime.task import Task


def align_consistently(
    family: Family, most: int, rounds: int, refinements: int, task: Task
) -> Boolx2:
    guide = family.guide(task.part(0, 0.05))
    blocks = merge_subtrees(family, guide, _subfamilies(guide, most), task.part(0.05, 0.1))
    if len(blocks) == 1:
        return family.occupied(blocks[0].layout, len(blocks[0].counts), task)
    sides = [side_of(b.counts, family.model) for b in blocks]
    bounds = np.cumsum([0, *(s.length for s in sides)])
    owners = np.repeat(np.arange(len(blocks), dtype=np.int32), np.diff(bounds))
    pairs = list(combinations(range(len(blocks)), 2))

    def one(p):
        m = compare(sides[p[0]], sides[p[1]], family.model, task)
        return Matches(
            m.first + int(bounds[p[0]]), m.second + int(bounds[p[1]]), m.weight
        ), m.chain().weight.sum() / min(sides[p[0]].length, sides[p[1]].length)

    parts, acc = zip(*task.map(one, pairs))
    n = len(blocks)
    A = np.zeros((n, n))
    A[np.triu_indices(n, 1)] = acc
    A += A.T
    tree = Guide(n)
    tree.join_all(range(n), 1 - A, "upgma", task)
    R = 1 - np.eye(n)
    for _ in range(rounds):
        lib = library_of(parts, owners, R, task)
        parts = relaxed(lib, bounds, 2 + 0 * R, 2 * R + R @ R, 0.01, 0.0, task)
    lib = library_of(parts, owners, R, task)
    ranks = np.concatenate([*(b.ranks for b in blocks), np.zeros(1, np.int32)])
    made = {k: np.arange(bounds[k], bounds[k + 1], dtype=np.int32)[None] for k in range(n)}
    for node, (a, b) in tree.children.items():
        made[node] = _merged(lib, made.pop(a), made.pop(b), ranks)
    grid = made[tree.root]
    layout = tuple((blocks[owners[row.max()]].layout, row >= 0) for row in grid)
    return family.occupied(layout, grid.shape[1], task)


def _merged(library: Library, first: I32x2, second: I32x2, ranks: I32x1) -> I32x2:
    if len(first) > len(second):
        first, second = second, first
    matches = Matches(*column_matches(library, first, second))
    path = best_path(matches, ranks[first].max(axis=0), ranks[second].max(axis=0))
    grid = np.full((len(first) + len(second), len(path.first)), -1, np.int32)
    grid[: len(first), path.first] = first
    grid[len(first) :, path.second] = second
    return grid


def _subfamilies(guide: Guide, most: int) -> list[int]:
    def key(node):
        return (
            -(guide.heights[node] + 1e-9) * guide.sizes[node] ** X.get("szp", 0)
            if node in guide.children
            else 1,
            -node,
        )

    heap = [key(guide.root)]
    while len(heap) < min(most, guide.leaves):
        if len(heap) >= X.get("few", 8) and guide.heights[-heap[0][1]] < X.get("close", 0):
            break
        for child in guide.children[-heapq.heappop(heap)[1]]:
            heapq.heappush(heap, key(child))
    return sorted(-node for _, node in heap)
