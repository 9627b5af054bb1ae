"""Merging groups along a tree by the library, for the highest expected number of correct pairs.

A grid is an alignment of groups. It has a row for each group, which holds the group's positions in
the library, and -1 for a gap. A merge takes time linear in the library entries of its smaller part.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aligndesk.core.msa.consistency.library import Library
from aligndesk.core.msa.progressive.guide_tree import GuideTree
from aligndesk.core.msa.progressive.paths import best_path
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.runtime.arrays import F32x1, I32x1, I32x2, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_ENTRIES_PER_CALL = 4_000_000


@dataclass(frozen=True)
class Assembler:
    """Group `b` has the positions `bounds[b]` to `bounds[b + 1]`, and is leaf `b` of `tree`."""

    library: Library
    bounds: I64x1
    ranks: I32x1  # of each position, and a last 0 for gaps
    weights: F32x1  # of each position
    tree: GuideTree

    def assemble(self, task: Task) -> I32x2:
        """The grid of all groups, in their order."""
        grids = {
            group: np.arange(*self.bounds[group : group + 2], dtype=np.int32)[None]
            for group in range(self.tree.leaves)
        }
        for done, (node, (left, right)) in enumerate(self.tree.children.items()):
            task.report(done / self.tree.leaves)
            grids[node] = self._merged(grids.pop(left), grids.pop(right), task)
        return grids[self.tree.root]

    def refine(self, grid: I32x2, task: Task) -> I32x2:
        """Realign each subtree with the rest. No step can lower the expected accuracy."""
        for node in range(self.tree.root - 1):  # the root's two children make the same split
            task.report(node / self.tree.root)
            inside = np.zeros(len(grid), bool)
            inside[[leaf for leaf in self.tree.below(node) if leaf < len(grid)]] = True
            first, second = (
                part.compress(part.max(axis=0) >= 0, axis=1)
                for part in (grid[inside], grid[~inside])
            )
            grid = self._merged(first, second, task)
        return grid

    def _merged(self, first: I32x2, second: I32x2, task: Task) -> I32x2:
        if len(first) > len(second):  # only the entries of the first are read
            first, second = second, first
        ranks = (self.ranks.take(grid).max(axis=0) for grid in (first, second))
        path = best_path(self._matches(first, second, task), *ranks)
        grid = np.full((len(first) + len(second), len(path.first)), -1, np.int32)
        grid[: len(first), path.first] = first
        grid[len(first) :, path.second] = second
        return grid[np.argsort(grid.max(axis=1))]

    def _matches(self, first: I32x2, second: I32x2, task: Task) -> Matches:
        """The library's weight between each column of one grid and each of the other."""
        width = second.shape[1]
        column_of = np.full(len(self.ranks), -1, np.int32)
        column_of[second] = np.arange(width, dtype=np.int32)
        entries = len(first) * len(self.library.partners) / len(self.ranks)
        stride, parts = int(_ENTRIES_PER_CALL / (entries + 1)) + 1, []
        for start in range(0, first.shape[1], stride):
            task.check()
            parts.append(
                Matches(
                    *_gather(self.library, self.weights, first, start, stride, column_of, width)
                )
            )
        return concatenated(parts)


@kernel
def _gather(
    library: Library,
    importance: F32x1,
    grid: I32x2,
    start: int,
    count: int,
    column_of: I32x1,
    width: int,
) -> tuple[I32x1, I32x1, F32x1]:
    starts, partners, weights = library
    stop, room = min(start + count, grid.shape[1]), 1
    for row in range(len(grid)):
        for column in range(start, stop):
            position = grid[row, column]
            if position >= 0:
                room += starts[position + 1] - starts[position]
    own, theirs = np.empty(room, np.int32), np.empty(room, np.int32)
    summed, sums, found = np.empty(room, np.float32), np.zeros(width, np.float32), 0
    for column in range(start, stop):
        earliest = found
        for row in range(len(grid)):
            position = grid[row, column]
            if position >= 0:
                for entry in range(starts[position], starts[position + 1]):
                    target = column_of[partners[entry]]
                    if target >= 0:
                        theirs[found] = target
                        found += sums[target] == 0
                        sums[target] += (
                            weights[entry] * importance[position] * importance[partners[entry]]
                        )
        for k in range(earliest, found):
            own[k], summed[k] = column, sums[theirs[k]]
            sums[theirs[k]] = 0
    return own[:found].copy(), theirs[:found].copy(), summed[:found].copy()
