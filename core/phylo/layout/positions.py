"""The coordinates of a tree's nodes: depth in branch lengths, and height in rows. O(n) time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.rooting import depths, drawn_lengths
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1

_COLLAPSED_ROWS = 2


class TreeLayout(NamedTuple):
    """Arrays over all nodes of a tree; those inside a collapsed clade are not `shown`."""

    shown: I64x1
    tips: I64x1  # the leaves that are shown and the collapsed clades, from first to last
    depth: F64x1
    reach: F64x1  # the depth of the clade's deepest leaf
    place: F64x1  # the row, midway between the first and the last child's
    top: F64x1  # the rows that the clade takes run from here
    bottom: F64x1  # to here
    to_scale: bool  # whether depths are branch lengths

    @property
    def rows(self) -> float:
        return float(self.bottom[0])


def lay_out(tree: Tree, collapsed: Boolx1, *, to_scale: bool = True) -> TreeLayout:
    """A phylogram, or a cladogram if that is asked for or the tree has no lengths."""
    count = len(tree.parents)
    hidden = depths(tree, collapsed.astype(np.float64)) - collapsed > 0
    rows = np.where(collapsed, _COLLAPSED_ROWS, tree.ends == np.arange(1, count + 1)) * ~hidden
    running = np.append(0.0, rows.cumsum())
    top, bottom = running[:-1], running[tree.ends]

    to_scale = to_scale and bool((tree.lengths[1:] > 0).any())
    if to_scale:
        depth = depths(tree, drawn_lengths(tree))
    else:
        levels = depths(tree, np.ones(count))
        height = _deepest(tree, levels) - levels
        depth = height[0] - height
    place = _places(tree, (top + bottom) / 2, rows > 0)
    shown, tips = np.flatnonzero(~hidden), np.flatnonzero(rows)
    return TreeLayout(shown, tips, depth, _deepest(tree, depth), place, top, bottom, to_scale)


def equal_angles(tree: Tree, layout: TreeLayout) -> tuple[F64x2, F64x1]:
    """The points and branch directions of an unrooted drawing, by the equal-angle algorithm.

    Each clade has a wedge in proportion to its rows, so branches never cross.
    """
    angles = np.pi * (layout.top + layout.bottom) / layout.rows
    lengths = drawn_lengths(tree)
    if not layout.to_scale:
        lengths[1:] = 1
        if len(sides := tree.children(0)) == 2:
            lengths[sides] = 0.5
    across, down = depths(tree, lengths * np.cos(angles)), depths(tree, lengths * np.sin(angles))
    return np.column_stack([across, down]), angles


def _deepest(tree: Tree, depth: F64x1) -> F64x1:
    parents, deepest = tree.parents.tolist(), depth.tolist()
    for node in range(len(parents) - 1, 0, -1):
        if deepest[node] > deepest[parents[node]]:
            deepest[parents[node]] = deepest[node]
    return np.array(deepest)


def _places(tree: Tree, middles: F64x1, is_tip: Boolx1) -> F64x1:
    last_child = np.zeros(len(middles), np.int64)
    np.maximum.at(last_child, tree.parents[1:], np.arange(1, len(middles)))
    places, last = middles.tolist(), last_child.tolist()
    for node in np.flatnonzero(~is_tip & (last_child > 0))[::-1].tolist():
        places[node] = (places[node + 1] + places[last[node]]) / 2
    return np.array(places)
