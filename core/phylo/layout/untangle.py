"""Ordering two trees so that the lines between their leaves cross as little as possible."""

from __future__ import annotations

from bisect import bisect

from aligndesk.core.phylo.layout.continuity import rooted_like
from aligndesk.core.phylo.layout.ordering import mean_places, sorted_by
from aligndesk.core.phylo.rooting import midpoint_rooted
from aligndesk.core.phylo.splits import name_keys, positions
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import I64x1

_MOST_ROUNDS = 8


def partners(first: Tree, second: Tree) -> I64x1:
    """For each leaf of `first`, the index of the leaf with its name in `second`, or -1."""
    return positions(name_keys(first.names), name_keys(second.names))


def crossings(first: Tree, second: Tree) -> int:
    """The pairs of shared leaves whose order differs in the two trees."""
    places = partners(first, second)
    seen: list[int] = []
    count = 0
    for place in places[places >= 0].tolist():
        rank = bisect(seen, place)
        count += len(seen) - rank
        seen.insert(rank, place)
    return count


def untangled(first: Tree, second: Tree) -> tuple[Tree, Tree]:
    """Sort each tree in turn by where its clades lie in the other, while that removes crossings.

    The best order is NP-hard to find. This one has no crossing if the rooted trees are the same.
    """
    trees, fewest = [first, second], crossings(first, second)
    for _ in range(_MOST_ROUNDS):
        before = fewest
        for side in (1, 0):
            tree, other = trees[side], trees[1 - side]
            trial = sorted_by(tree, mean_places(tree, partners(tree, other)))
            if (count := crossings(trial, other)) < fewest:
                trees[side], fewest = trial, count
        if fewest in (0, before):
            break
    return trees[0], trees[1]


def facing(first: Tree, second: Tree) -> tuple[Tree, Tree]:
    """Two trees ready for a tanglegram: rooted alike where they have no root, and untangled."""
    if not first.rooted:
        first = _rooted_like(first, second) if second.rooted else midpoint_rooted(first)
    return untangled(first, second if second.rooted else _rooted_like(second, first))


def _rooted_like(tree: Tree, model: Tree) -> Tree:
    """By names, since the row ids of two alignments have nothing to do with each other."""
    return rooted_like(tree, model, partners(tree, model))
