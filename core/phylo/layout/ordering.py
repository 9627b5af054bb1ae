"""Reordering siblings: flipping, ladderising, and following the order of the rows."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.splits import count_below, id_keys, leaf_rows, positions
from aligndesk.core.phylo.tree import Tree, rearranged
from aligndesk.core.runtime.arrays import F64x1, I64x1


def sorted_by(tree: Tree, ranks: ArrayLike) -> Tree:
    """Sort the children of every node by their ranks. Equal ones keep their order."""
    return rearranged(tree, tree.parents, ranks=ranks)


def flipped(tree: Tree, node: int) -> Tree:
    """Reverse the order of a node's children."""
    ranks = np.arange(len(tree.parents))
    return sorted_by(tree, np.where(tree.parents == node, -ranks, ranks))


def ladderised(tree: Tree, *, toggle: bool = True) -> Tree:
    """Put small clades first. With `toggle`, large ones if the tree is in that order already."""
    sizes = count_below(tree)
    rising = sorted_by(tree, sizes)
    already = toggle and np.array_equal(rising.parents, tree.parents)
    return sorted_by(tree, -sizes) if already else rising


def mean_places(tree: Tree, places: ArrayLike) -> F64x1:
    """The mean of its leaves' `places` for each clade, where a negative place is none at all.

    A clade without a place comes after all others.
    """
    placed = np.asarray(places) >= 0
    running = np.zeros(len(tree.parents) + 1)
    running[tree.leaves + 1] = np.where(placed, places, 0)
    running = running.cumsum()
    counts = count_below(tree, placed)
    return np.where(counts, (running[tree.ends] - running[:-1]) / np.maximum(counts, 1), np.inf)


def in_row_order(tree: Tree, row_ids: Sequence[int]) -> Tree:
    """Order the leaves as much like the rows as the tree allows."""
    rows = positions(id_keys(tree.row_ids[tree.leaves]), id_keys(np.array(row_ids)))
    return sorted_by(tree, mean_places(tree, rows))


def row_order(tree: Tree, alignment: Alignment) -> I64x1:
    """The rows in the order of their leaves, and then the rows that the tree lacks."""
    rows = leaf_rows(tree, alignment)
    return np.concatenate([rows[rows >= 0], np.setdiff1d(np.arange(len(alignment)), rows)])
