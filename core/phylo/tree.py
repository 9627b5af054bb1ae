"""The one type that holds a tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.runtime.arrays import F64x1, I64x1

NO_ROW = -1


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """An immutable tree in flat arrays, with one entry a node, so that nothing needs recursion.

    Nodes are numbered in preorder: the root is 0, and the clade of `node` is the nodes from
    `node` up to `ends[node]`. A length or a support belongs to the branch above its node, and is
    NaN where there is none.
    """

    parents: I64x1  # -1 for the root
    lengths: F64x1
    labels: tuple[str, ...]  # the names of the leaves; usually empty for inner nodes
    supports: F64x1  # a bootstrap gives percentages
    row_ids: I64x1  # the alignment row that a leaf stands for, or NO_ROW
    rooted: bool = False  # whether the root means anything
    title: str = ""

    def newick(self) -> str:
        """The tree in Newick format, with supports as the labels of inner nodes."""
        from aligndesk.core.phylo.newick import to_newick

        return to_newick(self)

    @cached_property
    def leaves(self) -> I64x1:
        """The nodes without children, from first to last."""
        return np.flatnonzero(self.ends == np.arange(1, len(self.parents) + 1))

    @property
    def names(self) -> list[str]:
        """The names of the leaves, from first to last."""
        return [self.labels[leaf] for leaf in self.leaves.tolist()]

    @cached_property
    def ends(self) -> I64x1:
        """For each node, the first node after its clade."""
        parents = self.parents.tolist()
        ends = list(range(1, len(parents) + 1))
        for node in range(len(parents) - 1, 0, -1):
            if ends[node] > ends[parents[node]]:
                ends[parents[node]] = ends[node]
        return np.array(ends, np.int64)

    def children(self, node: int) -> list[int]:
        return [int(child) for child in np.flatnonzero(self.parents == node)]

    def __repr__(self) -> str:
        return f"<Tree: {len(self.leaves):,} leaves, {'rooted' if self.rooted else 'unrooted'}>"


def assemble(
    parents: I64x1,
    lengths: F64x1,
    labels: Sequence[str],
    *,
    supports: F64x1 | None = None,
    row_ids: I64x1 | None = None,
    ranks: ArrayLike | None = None,
    rooted: bool = False,
    title: str = "",
) -> Tree:
    """A tree from nodes in any order. Siblings are sorted by `ranks`, or else by their number.

    The root's parent is -1. A node whose parent is itself is left out, with all below it.
    """
    count = len(parents)
    order = _preorder(parents, np.arange(count) if ranks is None else ranks)
    numbers = np.full(count + 1, -1)  # the extra entry maps the root's parent to itself
    numbers[order] = np.arange(len(order))
    return Tree(
        parents=numbers[parents[order]],
        lengths=lengths[order],
        labels=tuple([labels[node] for node in order.tolist()]),
        supports=np.full(len(order), np.nan) if supports is None else supports[order],
        row_ids=np.full(len(order), NO_ROW) if row_ids is None else row_ids[order],
        rooted=rooted,
        title=title,
    )


def _preorder(parents: I64x1, ranks: ArrayLike) -> I64x1:
    children: list[list[int]] = [[] for _ in range(len(parents) + 1)]
    backwards = np.argsort(ranks, kind="stable")[::-1]
    for node, parent in zip(backwards.tolist(), parents[backwards].tolist(), strict=True):
        children[parent].append(node)
    order, waiting = [], children[-1]
    while waiting:
        order.append(node := waiting.pop())
        waiting += children[node]
    return np.array(order, np.int64)
