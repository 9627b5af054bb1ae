"""A tree as the user has arranged it, which stays put when the tree is rebuilt."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from aligndesk.core.phylo import rooting
from aligndesk.core.phylo.layout.continuity import changed_branches, ordered_like, rooted_like
from aligndesk.core.phylo.layout.ordering import flipped, ladderised
from aligndesk.core.phylo.splits import clade_keys, count_below, leaf_keys, with_supports_of
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx1, U8x1


class Arrangement:
    """The root, the order of the leaves and the collapsed clades.

    A rebuilt tree is drawn like the one that the user last arranged, not like the one just before
    it. So nothing drifts over many edits, and undoing an edit brings back the same picture.
    """

    def __init__(self, tree: Tree) -> None:
        self.tree = self._model = tree
        self.stale = False  # whether the supports stem from an earlier state of the alignment
        self._before: Tree | None = None
        self._collapsed: set[int] = set()
        self._root_chosen = False

    @classmethod
    def of_inferred(cls, tree: Tree) -> Arrangement:
        """Start an unrooted tree from its midpoint, which makes the most even picture."""
        if tree.rooted:
            return cls(tree)
        return cls(replace(ordered_like(rooting.midpoint_rooted(tree), tree), rooted=False))

    def follow(self, rebuilt: Tree) -> None:
        """Take the place of the present tree, and remember it to show what changed."""
        self._before = self.tree
        known = np.isin(leaf_keys(rebuilt), leaf_keys(self._model))
        if 2 * known.sum() <= len(known):  # mostly other sequences: nothing to be like
            self.tree = self._model = self.of_inferred(rebuilt).tree
            self._before, self._root_chosen = None, False
            return
        if self._root_chosen or not rebuilt.rooted:
            rebuilt = replace(rooted_like(rebuilt, self._model), rooted=self._root_chosen)
        self.tree = ordered_like(rebuilt, self._model)

    def take_supports(self, supported: Tree, *, stale: bool) -> None:
        tree = with_supports_of(self.tree, supported)
        if stale != self.stale or not np.array_equal(
            tree.supports, self.tree.supports, equal_nan=True
        ):
            self.tree, self.stale = tree, stale

    def changes(self) -> U8x1:
        """For each node, how its branch differs from the tree before: see `changed_branches`."""
        if self._before is None:
            return np.zeros(len(self.tree.parents), np.uint8)
        return changed_branches(self.tree, self._before)

    def for_export(self) -> Tree:
        """The tree without stale supports, which a file could not mark as such."""
        if not self.stale:
            return self.tree
        return self.tree.with_supports({})

    def collapsed(self) -> Boolx1:
        """For each node, whether its clade is drawn as a wedge."""
        if not self._collapsed:
            return np.zeros(len(self.tree.parents), bool)
        return np.isin(clade_keys(self.tree), np.array(list(self._collapsed), np.uint64))

    def can_collapse(self, node: int) -> bool:
        below = count_below(self.tree)
        return bool(1 < below[node] < below[0])

    def toggle_collapsed(self, node: int) -> None:
        if self.can_collapse(node):
            self._collapsed ^= {int(clade_keys(self.tree)[node])}

    def expand_all(self) -> None:
        self._collapsed.clear()

    def flip(self, node: int) -> None:
        self.tree = self._model = flipped(self.tree, node)

    def ladderise(self) -> None:
        self.tree = self._model = ladderised(self.tree)

    def root_on_branch(self, node: int) -> None:
        self._choose_root(rooting.rooted_at(self.tree, node))

    def root_at_midpoint(self) -> None:
        self._choose_root(rooting.midpoint_rooted(self.tree))

    def root_on_outgroup(self, outgroup: Boolx1) -> bool:
        """Root between these leaves and the rest; False if no branch parts them cleanly."""
        tree, clean = rooting.outgroup_rooted(self.tree, outgroup)
        self._choose_root(tree)
        return clean

    def _choose_root(self, rooted: Tree) -> None:
        self.tree = self._model = ordered_like(rooted, self.tree)
        self._root_chosen = True
