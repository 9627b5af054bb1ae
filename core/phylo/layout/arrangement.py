"""A tree as the user has arranged and styled it, which stays put when the tree is rebuilt."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.metadata import Metadata
from aligndesk.core.phylo import rooting
from aligndesk.core.phylo.layout.continuity import (
    changed_branches,
    evenly_rooted_like,
    ordered_like,
    rooted_like,
)
from aligndesk.core.phylo.layout.ordering import flipped, ladderised
from aligndesk.core.phylo.pruning import contracted, pruned
from aligndesk.core.phylo.splits import (
    count_below,
    leaf_keys,
    leaf_rows,
    positions,
    with_supports_of,
)
from aligndesk.core.phylo.style import LeafMark, TreeStyle
from aligndesk.core.phylo.tree import NO_ROW, Tree
from aligndesk.core.runtime.arrays import Boolx1, U8x1, U64x1
from aligndesk.core.runtime.errors import AlignDeskError


@dataclass(frozen=True, eq=False)
class Arrangement:
    """A tree, and all that the user has decided about it. Every change gives a new value.

    A rebuilt tree is drawn like the one that the user last arranged, not like the one just before
    it. So nothing drifts over many edits, and undoing an edit brings back the same picture.
    """

    source: Tree  # as it was built or read
    tree: Tree  # as it is shown
    order: Tree  # as the user last arranged it
    root: Tree | None = None  # as the user last rooted it
    automatic_root: bool = False  # whether an unrooted source is drawn from its midpoint
    pruned: frozenset[int] = frozenset()  # the keys of the leaves that are left out
    least_support: float = 0.0  # branches with less are contracted
    style: TreeStyle = field(default_factory=TreeStyle)
    marks: tuple[LeafMark, ...] = ()
    table: Metadata = field(default_factory=Metadata)  # by place among the leaves of `source`
    stale: bool = False  # whether the supports stem from an earlier state of the alignment
    before: Tree | None = None  # what was shown before the last rebuild

    @classmethod
    def of(cls, tree: Tree, style: TreeStyle | None = None) -> Arrangement:
        """A tree just as it is."""
        return cls(tree, tree, tree, style=style or TreeStyle())

    @classmethod
    def of_inferred(cls, tree: Tree, style: TreeStyle | None = None) -> Arrangement:
        """Start an unrooted tree from its midpoint, which makes the most even picture."""
        shown = tree
        if not tree.rooted:
            shown = replace(ordered_like(rooting.midpoint_rooted(tree), tree), rooted=False)
        return cls(tree, shown, shown, automatic_root=True, style=style or TreeStyle())

    # Following the alignment

    def following(self, rebuilt: Tree) -> Arrangement:
        """The same decisions applied to a rebuilt tree."""
        known = np.isin(leaf_keys(rebuilt), leaf_keys(self.source))
        if 2 * known.sum() <= len(known):  # mostly other sequences: nothing to be like
            return replace(self.of_inferred(rebuilt, self.style), marks=self.marks)
        return self._derived(source=rebuilt, before=self.tree)

    def with_supports(self, supported: Tree, *, stale: bool) -> Arrangement:
        """With the supports of the branches that `supported` shares."""
        source = with_supports_of(self.source, supported)
        old, new = (each.named_supports for each in (self.source, source))
        if list(old) == list(new) and all(np.array_equal(old[k], new[k], True) for k in old):
            return self if stale == self.stale else replace(self, stale=stale)
        if self.pruned or self.least_support:
            return self._derived(source=source, stale=stale)
        tree = with_supports_of(self.tree, supported)
        return replace(self, source=source, tree=tree, stale=stale)

    def applied_to(self, current: Arrangement) -> Arrangement:
        """These decisions for the tree that `current` has, as undo needs after a rebuild."""
        if self.source is current.source:
            return replace(self, stale=current.stale)
        return self._derived(source=current.source, stale=current.stale, before=None)

    def _derived(self, **fields: Any) -> Arrangement:
        """Change some fields, and make the shown tree from the source anew."""
        new = replace(self, **fields)
        tree, kept = new.source, ~_among(new.source, new.pruned)
        if new.root is not None:
            tree = rooted_like(tree, new.root)
            kept = ~_among(tree, new.pruned)
        if not kept.all() and kept.sum() >= 2:
            tree = pruned(tree, kept)
        if new.root is not None and new.pruned and _has_both_sides(tree, new.root):
            tree = rooted_like(tree, new.root)  # where on its branch, without the pruned leaves
        elif new.root is None and new.automatic_root and not tree.rooted:
            tree = replace(evenly_rooted_like(tree, new.order), rooted=False)
        if new.least_support:
            tree = contracted(tree, new.least_support)
        return replace(new, tree=ordered_like(tree, new.order))

    def changes(self) -> U8x1:
        """For each node, how its branch differs from the tree before: see `changed_branches`."""
        if self.before is None:
            return np.zeros(len(self.tree.parents), np.uint8)
        return changed_branches(self.tree, self.before)

    # Arranging

    def flipped(self, node: int) -> Arrangement:
        return self._ordered(flipped(self.tree, node))

    def ladderised(self, *, toggle: bool = True) -> Arrangement:
        return self._ordered(ladderised(self.tree, toggle=toggle))

    def rooted(self, tree: Tree) -> Arrangement:
        """With the root of `tree`, which is the shown tree rerooted."""
        tree = ordered_like(tree, self.tree)
        if self.least_support:  # contracting moves lengths away from the root
            return self._derived(order=tree, root=tree)
        return replace(self, tree=tree, order=tree, root=tree)

    def without(self, leaves: Boolx1) -> Arrangement:
        """With these leaves pruned."""
        if (~leaves).sum() < 2:
            raise AlignDeskError("A tree must keep at least two leaves.")
        return self._derived(pruned=self.pruned | self._keys(leaves), before=None)

    def with_all_leaves(self) -> Arrangement:
        return self._derived(pruned=frozenset(), before=None)

    def contracted(self, least_support: float) -> Arrangement:
        """With polytomies in place of the branches that have less support."""
        return self._derived(least_support=least_support, before=None)

    def _ordered(self, tree: Tree) -> Arrangement:
        return replace(self, tree=tree, order=tree)

    # Marks

    def leaves_of(self, mark: LeafMark) -> Boolx1:
        return _among(self.tree, mark.leaves)

    def clades_of(self, mark: LeafMark) -> Boolx1:
        """The largest clades that hold only marked leaves."""
        pure = count_below(self.tree, ~self.leaves_of(mark)) == 0
        tops: Boolx1 = pure & ~np.append(False, pure[self.tree.parents[1:]])
        return tops

    def mark_on(self, leaves: Boolx1) -> LeafMark:
        """The mark that just these leaves have, or an empty one."""
        same = (mark for mark in self.marks if np.array_equal(self.leaves_of(mark), leaves))
        return next(same, LeafMark(self._keys(leaves)))

    def marked(self, mark: LeafMark) -> Arrangement:
        """With `mark` in place of any other on the same leaves."""
        others = tuple(each for each in self.marks if each.leaves != mark.leaves)
        return replace(self, marks=others if mark == LeafMark(mark.leaves) else (*others, mark))

    def unmarked(self, leaves: Boolx1) -> Arrangement:
        """With these leaves taken out of every mark."""
        keys = self._keys(leaves)
        marks = (replace(mark, leaves=mark.leaves - keys) for mark in self.marks)
        return replace(self, marks=tuple(mark for mark in marks if mark.leaves))

    def collapsed(self) -> Boolx1:
        """For each node, whether its clade is drawn as a wedge. A clade that broke up is not."""
        collapsed = np.zeros(len(self.tree.parents), bool)
        for mark in self.marks:
            if mark.collapsed and (tops := self.clades_of(mark)).sum() == 1:
                collapsed |= tops
        collapsed[0], collapsed[self.tree.leaves] = False, False
        return collapsed

    def toggled(self, node: int) -> Arrangement:
        """With a clade collapsed, or expanded if it was."""
        if node == 0 or self.tree.ends[node] == node + 1:
            return self
        mark = self.mark_on(self.tree.clade(node))
        return self.marked(replace(mark, collapsed=not mark.collapsed))

    def expanded(self) -> Arrangement:
        marks = (replace(mark, collapsed=False) for mark in self.marks)
        return replace(self, marks=tuple(mark for mark in marks if mark != LeafMark(mark.leaves)))

    def _keys(self, leaves: Boolx1) -> frozenset[int]:
        return frozenset(leaf_keys(self.tree)[leaves].tolist())

    # Metadata

    def metadata(self, alignment: Alignment | None = None) -> dict[str, Sequence[str]]:
        """The columns of the tree's table and then the alignment's, with a text for each node."""
        tree, columns = self.tree, {}
        tables = [(self.table, positions(leaf_keys(tree), leaf_keys(self.source)).tolist())]
        if alignment is not None and alignment.metadata:
            ids = np.append(alignment.row_ids, NO_ROW)[leaf_rows(tree, alignment)]
            tables.append((alignment.metadata, ids.tolist()))
        for table, leaf_ids in tables:
            for title in table.columns:
                texts = np.full(len(tree.parents), "", object)
                texts[tree.leaves] = table.values(title, leaf_ids)
                if title not in columns and texts.any():
                    columns[title] = texts.tolist()
        return columns

    def detached(self, title: str, alignment: Alignment | None = None) -> Arrangement:
        """A copy that needs no alignment: it knows its leaves by name, and has their metadata."""

        def by_name(tree: Tree) -> Tree:
            tree = tree.with_supports({}) if self.stale else tree
            return replace(tree, row_ids=np.full_like(tree.row_ids, NO_ROW), title=title)

        tree = by_name(self.tree)
        new_keys = dict(zip(leaf_keys(self.tree).tolist(), leaf_keys(tree).tolist(), strict=True))
        marks = (
            replace(mark, leaves=frozenset(new_keys[key] for key in mark.leaves & new_keys.keys()))
            for mark in self.marks
        )
        leaves = tree.leaves.tolist()
        table = {
            name: {place: texts[leaf] for place, leaf in enumerate(leaves) if texts[leaf]}
            for name, texts in self.metadata(alignment).items()
        }
        plain = Arrangement.of(tree, self.style)
        return replace(plain, marks=tuple(m for m in marks if m.leaves), table=Metadata(table))

    def for_export(self) -> Tree:
        """The tree without stale supports, which a file could not mark as such."""
        return self.tree.with_supports({}) if self.stale else self.tree


def key_array(keys: Iterable[int]) -> U64x1:
    return np.fromiter(keys, np.uint64)


def _among(tree: Tree, keys: frozenset[int]) -> Boolx1:
    return np.isin(leaf_keys(tree), key_array(keys)) if keys else np.zeros(len(tree.leaves), bool)


def _has_both_sides(tree: Tree, rooted: Tree) -> bool:
    """Whether `tree` has leaves from both sides of the root of `rooted`."""
    present = count_below(rooted, np.isin(leaf_keys(rooted), leaf_keys(tree)))
    return bool(0 < present[1] < present[0])
