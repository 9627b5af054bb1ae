"""The one type that holds a tree, and its text in Newick format."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.phylo.sketch import svg_sketch, text_sketch
from aligndesk.core.phylo.tokens import STRICTLY_BARE, USUALLY_BARE, quoted
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1

NO_ROW = -1
UNNAMED_SUPPORT = "Support"


@dataclass(frozen=True, eq=False, repr=False)
class Tree:
    """An immutable tree in flat arrays, with one entry a node, so that nothing needs recursion.

    Nodes are numbered in preorder: the root is 0, and the clade of `node` is the nodes from
    `node` up to `ends[node]`. A length or a support belongs to the branch above its node, and is
    NaN where there is none.

    A tree may have several kinds of support, such as SH-aLRT and the bootstrap. `supports` is the
    main one, and `named_supports` gives all. `annotations[key][node]` is what a program noted on a
    node, as text, or "" for nothing. An interval reads "{1.5,2.5}", as in BEAST's files.
    """

    parents: I64x1  # -1 for the root
    lengths: F64x1
    labels: tuple[str, ...]  # the names of the leaves; usually empty for inner nodes
    supports: F64x1  # a bootstrap gives percentages
    row_ids: I64x1  # the alignment row that a leaf stands for, or NO_ROW
    rooted: bool = False  # whether the root means anything
    title: str = ""
    support_name: str = UNNAMED_SUPPORT
    other_supports: Mapping[str, F64x1] = field(default_factory=dict)
    annotations: Mapping[str, tuple[str, ...]] = field(default_factory=dict)

    def newick(self, *, strict: bool = False) -> str:
        """The tree in Newick format, with supports as the labels of inner nodes.

        Several supports are joined by slashes. Names are bare where IQ-TREE and FastTree write
        them so. With `strict`, a name is quoted unless it is only letters, digits and dots, for
        programs that turn a bare underscore into a space.
        """
        bare = STRICTLY_BARE if strict else USUALLY_BARE
        tails = []
        for label, support in zip(self.labels, support_texts(self), strict=True):
            name = label and quoted(label, bare)
            tails.append(f"{name}[{support}]" if name and support else name or support)
        return nested_text(self, tails)

    @property
    def named_supports(self) -> dict[str, F64x1]:
        """Each kind of support that some branch has, with the main one last."""
        kinds = {**self.other_supports, self.support_name: self.supports}
        return {name: values for name, values in kinds.items() if not np.isnan(values).all()}

    def with_supports(self, supports: Mapping[str, F64x1]) -> Tree:
        """This tree with these supports in place of all its own. The last is the main one."""
        kinds = dict(supports) or {UNNAMED_SUPPORT: np.full(len(self.parents), np.nan)}
        name, main = kinds.popitem()
        return replace(self, supports=main, support_name=name, other_supports=kinds)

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

    def clade(self, node: int) -> Boolx1:
        """For each leaf, whether it is in the clade of `node`."""
        inside: Boolx1 = (self.leaves >= node) & (self.leaves < self.ends[node])
        return inside

    def ancestor(self, leaves: Boolx1) -> int:
        """The most recent common ancestor of some leaves."""
        first, last = self.leaves[leaves][[0, -1]]
        return int(np.flatnonzero(self.ends[: first + 1] > last)[-1])

    def children(self, node: int) -> list[int]:
        return [int(child) for child in np.flatnonzero(self.parents == node)]

    def __repr__(self) -> str:
        return f"<Tree: {len(self.leaves):,} leaves, {'rooted' if self.rooted else 'unrooted'}>"

    def __str__(self) -> str:
        """An outline of the tree, with each node's name, length and supports."""
        outline = text_sketch(self.parents, self.lengths, self.labels, support_texts(self, 3))
        return f"{repr(self)[1:-1]}\n{outline}"

    def _repr_svg_(self) -> str:
        return svg_sketch(self.parents, self.lengths, self.labels, support_texts(self, 3))

    def to_biopython(self) -> Any:
        """This tree as a `Bio.Phylo` tree. The main supports become its confidences."""
        from Bio.Phylo import Newick

        newick: Any = Newick
        clades = [
            newick.Clade(
                branch_length=None if math.isnan(length) else length,
                name=label or None,
                confidence=None if math.isnan(support) else support,
            )
            for length, label, support in zip(
                self.lengths.tolist(), self.labels, self.supports.tolist(), strict=True
            )
        ]
        for clade, parent in zip(clades[1:], self.parents[1:].tolist(), strict=True):
            clades[parent].clades.append(clade)
        return newick.Tree(clades[0], rooted=self.rooted, name=self.title or None)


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
    unordered = Tree(
        parents=parents,
        lengths=lengths,
        labels=tuple(labels),
        supports=np.full(count, np.nan) if supports is None else supports,
        row_ids=np.full(count, NO_ROW) if row_ids is None else row_ids,
        rooted=rooted,
        title=title,
    )
    return rearranged(unordered, parents, ranks=ranks)


def rearranged(
    tree: Tree, parents: I64x1, *, ranks: ArrayLike | None = None, rooted: bool | None = None
) -> Tree:
    """The nodes of `tree`, each with all that it carries, under other parents or in another order.

    `parents` and `ranks` are as for `assemble`. Only here do nodes change their numbers.
    """
    order, new_parents = _in_preorder(parents, ranks)
    nodes = order.tolist()
    return replace(
        tree,
        parents=new_parents,
        lengths=tree.lengths[order],
        labels=tuple([tree.labels[node] for node in nodes]),
        supports=tree.supports[order],
        row_ids=tree.row_ids[order],
        rooted=tree.rooted if rooted is None else rooted,
        other_supports={name: values[order] for name, values in tree.other_supports.items()},
        annotations={
            key: tuple([texts[node] for node in nodes]) for key, texts in tree.annotations.items()
        },
    )


def _in_preorder(parents: I64x1, ranks: ArrayLike | None) -> tuple[I64x1, I64x1]:
    """The nodes in preorder, and their parents by the new numbers."""
    count = len(parents)
    children: list[list[int]] = [[] for _ in range(count + 1)]
    backwards = np.argsort(np.arange(count) if ranks is None else ranks, kind="stable")[::-1]
    for node, parent in zip(backwards.tolist(), parents[backwards].tolist(), strict=True):
        children[parent].append(node)
    visited, waiting = [], children[-1]
    while waiting:
        visited.append(node := waiting.pop())
        waiting += children[node]
    order = np.array(visited, np.int64)
    numbers = np.full(count + 1, -1)  # the extra entry maps the root's parent to itself
    numbers[order] = np.arange(len(order))
    return order, numbers[parents[order]]


def support_texts(tree: Tree, digits: int = 6) -> list[str]:
    """Each branch's supports, as in "97.2/95"; "-" stands for one that it lacks, "" for all."""
    kinds = [
        ["-" if math.isnan(value) else f"{value:.{digits}g}" for value in values.tolist()]
        for values in tree.named_supports.values()
    ]
    nothing = "/".join("-" * len(kinds))
    texts = ["/".join(values) for values in zip(*kinds, strict=True)] or [""] * len(tree.parents)
    return ["" if text == nothing else text for text in texts]


def nested_text(tree: Tree, tails: Sequence[str]) -> str:
    """Newick text in which each node's children are followed by its tail and then its length."""
    parents, ends = tree.parents.tolist(), tree.ends.tolist()
    tails = [
        tail if math.isnan(length) else f"{tail}:{length:.12g}"
        for tail, length in zip(tails, tree.lengths.tolist(), strict=True)
    ]
    parts = []
    for node, end in enumerate(ends):
        if parents[node] != node - 1:
            parts.append(",")
        if end > node + 1:
            parts.append("(")
            continue
        parts.append(tails[node])
        above = parents[node]
        while above >= 0 and ends[above] == end:
            parts.append(")" + tails[above])
            above = parents[above]
    return "".join(parts) + ";"
