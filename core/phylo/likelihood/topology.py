"""Unrooted binary trees as tables of neighbours, in which a rearrangement changes a few entries."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.splits import id_keys
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1, I64x2, U64x1
from aligndesk.core.runtime.jit import kernel


class Topology(NamedTuple):
    """A tree of n ≥ 3 leaves, which are nodes 0 to n − 1, with its branch lengths.

    Each node has a row of three neighbours. A leaf's row ends in two entries of −1.
    """

    neighbors: I64x2
    lengths: F64x2

    @classmethod
    def from_parents(cls, parents: I64x1, lengths: F64x1, leaves: int) -> Topology:
        """From a rooted tree of any shape whose first nodes are the leaves.

        Branches without a leaf are dropped, and multifurcations get branches of length 0.
        """
        links: list[dict[int, float]] = [{} for _ in parents]
        for node, (parent, length) in enumerate(
            zip(parents.tolist(), lengths.tolist(), strict=True)
        ):
            if parent >= 0:
                links[node][parent] = links[parent][node] = length
        waiting = list(range(leaves, len(links)))
        while waiting:
            if len(ends := links[node := waiting.pop()]) in (0, 3):
                continue
            moved = [ends.popitem() for _ in range(min(len(ends), 2))]
            for other, _ in moved:
                del links[other][node]
            if ends:  # two of the many neighbours move to a new node
                ends[len(links)] = 0.0
                for other, length in moved:
                    links[other][len(links)] = length
                links.append({**dict(moved), node: 0.0})
                waiting.append(node)
            elif len(moved) == 2:
                (first, there), (second, back) = moved
                links[first][second] = links[second][first] = there + back
            elif moved[0][0] >= leaves:
                waiting.append(moved[0][0])
        kept = [node for node, ends in enumerate(links) if ends]
        number = {node: place for place, node in enumerate(kept)}
        rows = [[*(number[other] for other in links[node]), -1, -1][:3] for node in kept]
        return cls(
            np.array(rows), np.array([[*links[node].values(), 0, 0][:3] for node in kept], float)
        )

    @property
    def leaf_count(self) -> int:
        return len(self.neighbors) // 2 + 1

    def copy(self) -> Topology:
        return Topology(self.neighbors.copy(), self.lengths.copy())

    def branches(self, within: Boolx1 | None = None) -> I64x2:
        """The branches in depth-first order: the near node, the far node, and each one's place.

        `within` marks a connected set of inner nodes, and keeps to their branches.
        """
        if within is None:
            within = self.neighbors[:, 1] >= 0
        found = np.empty((2 * int(np.count_nonzero(within)) + 1, 4), np.int64)
        _walk(self.neighbors, within, int(within.argmax()), found, found.copy())
        return found

    def lengths_of(self, branches: I64x2) -> F64x1:
        return self.lengths[branches[:, 0], branches[:, 2]]

    def with_lengths(self, branches: I64x2, lengths: F64x1) -> Topology:
        table = self.lengths.copy()
        table[branches[:, 0], branches[:, 2]] = table[branches[:, 1], branches[:, 3]] = lengths
        return Topology(self.neighbors, table)

    def splits(self, branches: I64x2) -> U64x1:
        """The key of each of all `branches`, which is equal for equal splits of the leaves."""
        keys = np.zeros(len(self.neighbors), np.uint64)
        keys[: self.leaf_count] = id_keys(np.arange(self.leaf_count))
        _gather_keys(branches, keys)
        clades = keys[branches[:, 1]]
        splits: U64x1 = np.minimum(clades, clades ^ keys[branches[0, 0]])
        return splits

    def interchange(self, node: int, other: int, ours: int, theirs: int) -> None:
        """An NNI: swap a subtree, given as 0 or 1, of each of two neighbouring inner nodes."""
        table, lengths = self.neighbors, self.lengths
        here = [place for place in range(3) if table[node, place] != other][ours]
        there = [place for place in range(3) if table[other, place] != node][theirs]
        out, back = table[node, here], table[other, there]
        table[node, here], table[other, there] = back, out
        lengths[node, here], lengths[other, there] = lengths[other, there], lengths[node, here]
        table[out, table[out].tolist().index(node)] = other
        table[back, table[back].tolist().index(other)] = node


def rooted(branches: I64x2) -> I64x2:
    """For each branch the two that follow it, or its leaf and −1.

    Two branches of length 0 come before `branches`: one above the root, and one that resolves it.
    """
    index_of = np.ones(len(branches) + 1, np.int64)
    index_of[branches[:, 1]] = np.arange(2, len(branches) + 2)
    above = np.append([0, 0], index_of[branches[1:, 0]])
    below = np.full((len(branches) + 2, 2), -1)
    below[2:, 0] = branches[:, 1]
    below[np.unique(above)] = np.argsort(above, kind="stable").reshape(-1, 2) + 1
    return below


@kernel
def _walk(neighbors: I64x2, within: Boolx1, start: int, found: I64x2, stack: I64x2) -> None:
    top, node, behind = 0, start, -1
    for row in range(len(found)):
        for place in range(3 if within[node] else 0):
            if neighbors[node, place] != behind:
                stack[top, 0], stack[top, 1] = node, place
                top += 1
        top -= 1
        behind, place = stack[top, 0], stack[top, 1]
        node = neighbors[behind, place]
        back = 0 if neighbors[node, 0] == behind else 1 if neighbors[node, 1] == behind else 2
        found[row, 0], found[row, 1], found[row, 2], found[row, 3] = behind, node, place, back


@kernel
def _gather_keys(branches: I64x2, keys: U64x1) -> None:
    for row in range(len(branches) - 1, -1, -1):
        keys[branches[row, 0]] ^= keys[branches[row, 1]]
