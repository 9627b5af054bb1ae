"""Drawing a rebuilt tree like the one before it, and finding what changed."""

from __future__ import annotations

import numpy as np

from aligndesk.core.phylo.layout.ordering import mean_places, sorted_by
from aligndesk.core.phylo.rooting import (
    closest_branch,
    depths,
    drawn_lengths,
    midpoint_rooted,
    rooted_at,
)
from aligndesk.core.phylo.splits import (
    count_below,
    leaf_keys,
    matching_branches,
    positions,
    split_keys,
)
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x1

SAME, RESIZED, NEW = range(3)

_NOTICEABLE = 0.25  # of the largest change in length; an edit nudges nearly every branch
_ROUNDING = 1e-9
_TOLERATED_DEPTH = 1.1  # of the depth from the midpoint, which is the least


def rooted_like(tree: Tree, model: Tree, places: I64x1 | None = None) -> Tree:
    """Root `tree` on the branch where `model` has its root, or on the one most like it.

    `places` says where each leaf is among those of `model`, if not by their row ids.
    """
    places = _places_in(tree, model) if places is None else places
    sides = model.children(0)
    first_side = (places >= 0) & (places < count_below(model)[sides[0]])
    node, _ = closest_branch(tree, first_side, places >= 0)
    stems = drawn_lengths(model)[sides]
    fraction = stems[0] / stems.sum() if stems.sum() > 0 else 0.5
    inside, known = count_below(tree, first_side), count_below(tree, places >= 0)
    is_first_side = inside[node] * known[0] >= inside[0] * known[node]
    return rooted_at(tree, node, fraction if is_first_side else 1 - fraction)


def evenly_rooted_like(tree: Tree, model: Tree) -> Tree:
    """Keep the root of `model` while it is near the midpoint, and otherwise take the midpoint.

    So small edits leave the picture still, but the root does not stay on a branch that was long
    only because its row was misaligned.
    """
    kept, even = rooted_like(tree, model), midpoint_rooted(tree)
    deepest = [depths(each, drawn_lengths(each)).max() for each in (kept, even)]
    return kept if deepest[0] <= _TOLERATED_DEPTH * deepest[1] else even


def ordered_like(tree: Tree, model: Tree) -> Tree:
    """Order the leaves as in `model`: exactly so where its clades survive."""
    places = _places_in(tree, model)
    by_place = np.lexsort((split_keys(tree), mean_places(tree, places)))
    return sorted_by(tree, np.argsort(by_place))


def _places_in(tree: Tree, model: Tree) -> I64x1:
    return positions(leaf_keys(tree), leaf_keys(model))


def changed_branches(tree: Tree, before: Tree) -> U8x1:
    """For each node, whether its branch is NEW, noticeably RESIZED or the SAME as `before`."""
    same = matching_branches(tree, before)
    growth = np.abs(_whole_lengths(tree) - _whole_lengths(before)[same])
    growth[same < 0] = 0
    if not np.array_equal(np.sort(leaf_keys(tree)), np.sort(leaf_keys(before))):
        growth[:] = 0  # a leaf that comes or goes cuts a branch, without changing it
    marks = np.where(growth > max(_NOTICEABLE * growth.max(), _ROUNDING), RESIZED, SAME)
    marks[same < 0] = NEW
    marks[0] = SAME
    return marks.astype(np.uint8)


def _whole_lengths(tree: Tree) -> F64x1:
    lengths, sides = drawn_lengths(tree), tree.children(0)
    if len(sides) == 2:
        lengths[sides] = lengths[sides].sum()
    return lengths
