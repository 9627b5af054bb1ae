"""Taking leaves or weak branches out of a tree, in O(n log n) time."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from aligndesk.core.phylo.splits import count_below
from aligndesk.core.phylo.tree import Tree, rearranged
from aligndesk.core.runtime.arrays import Boolx1, F64x1
from aligndesk.core.runtime.errors import AlignDeskError


def pruned(tree: Tree, kept: Boolx1) -> Tree:
    """The tree of the `kept` leaves, with the same distances between them.

    Where branches merge, the new one has the best of their supports.
    """
    if kept.sum() < 2:
        raise AlignDeskError("A tree must keep at least two leaves.")
    below = count_below(tree, kept)
    alive = below > 0
    forks = np.bincount(tree.parents[1:][alive[1:]], minlength=len(below))
    is_inner = tree.ends > np.arange(1, len(below) + 1)
    parents = np.where(alive, tree.parents, np.arange(len(below)))
    lengths = tree.lengths.copy()
    supports = {name: values.copy() for name, values in tree.named_supports.items()}
    for node in np.flatnonzero(alive & (forks[tree.parents] == 1)).tolist():
        if (parent := int(tree.parents[node])) >= 0:
            parents[node], parents[parent] = parents[parent], parent
            lengths[node] += lengths[parent]
            for values in supports.values() if is_inner[node] else ():
                values[node] = np.fmax(values[node], values[parent])
    root = parents == -1
    for values in (lengths, *supports.values()) if not root[0] else ():
        values[root] = np.nan
    return rearranged(replace(tree, lengths=lengths).with_supports(supports), parents)


def contracted(tree: Tree, least_support: float) -> Tree:
    """The tree without the branches whose main support is lower, so with polytomies there.

    A removed branch's length goes to the branches below it, and so every leaf keeps its depth.
    """
    weak = tree.supports < on_scale_of(tree.supports, least_support)
    weak[0], weak[tree.leaves] = False, False
    parents, lengths = tree.parents.copy(), tree.lengths.copy()
    for node in (1 + np.flatnonzero(weak[tree.parents[1:]])).tolist():
        lengths[node] += lengths[parents[node]]
        parents[node] = parents[parents[node]]
    parents[weak] = np.flatnonzero(weak)
    return rearranged(replace(tree, lengths=lengths), parents)


def are_percentages(supports: F64x1) -> bool:
    return bool((supports > 1).any())


def on_scale_of(supports: F64x1, threshold: float) -> float:
    """A threshold as a percentage or a proportion, whichever the supports are: 70 equals 0.7."""
    if are_percentages(supports):
        return round(100 * threshold, 9) if threshold < 1 else threshold
    return threshold / 100 if threshold > 1 else threshold
