"""The Robinson–Foulds distance (1981) and the branches that make it up, in O(n log n) time."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.splits import informative, name_keys, split_keys
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx1
from aligndesk.core.runtime.wording import counted


class RobinsonFoulds(NamedTuple):
    """How two trees differ as unrooted trees, on the leaves whose names are in both."""

    distance: int  # Robinson–Foulds: the splits that only one of the trees has
    most: int  # the distance if they had no split in common
    shared_leaves: int
    only_first: Boolx1  # for each node, whether the other tree lacks its branch
    only_second: Boolx1

    @property
    def fraction(self) -> float:
        return self.distance / self.most if self.most else 0.0

    def __str__(self) -> str:
        leaves = counted(self.shared_leaves, "shared leaf", "shared leaves")
        return f"Robinson–Foulds distance {self.distance:,} of at most {self.most:,}, on {leaves}."


def robinson_foulds(first: Tree, second: Tree) -> RobinsonFoulds:
    keys = name_keys(first.names), name_keys(second.names)
    common = np.intersect1d(*keys)
    splits = []
    for tree, own in zip((first, second), keys, strict=True):
        shared = np.isin(own, common)
        splits.append(split_keys(tree, own * shared) * informative(tree, shared))
    ours, theirs = (np.unique(each[each != 0]) for each in splits)
    disputed = np.setxor1d(ours, theirs, assume_unique=True)
    return RobinsonFoulds(
        distance=len(disputed),
        most=len(ours) + len(theirs),
        shared_leaves=len(common),
        only_first=np.isin(splits[0], disputed),
        only_second=np.isin(splits[1], disputed),
    )
