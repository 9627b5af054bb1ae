"""Tree fusing (Goloboff 1999): taking from a second tree each part that it resolves better.

The branches that two trees share cut both into the same regions. Any region of one tree can take
the place of the other's, so a tree that is worse as a whole may still improve the best one.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.phylo.likelihood.engine import Engine
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import Boolx1, F64x2, I64x2, U64x1, U64x2
from aligndesk.core.runtime.task import Task

_TOLERANCE = 0.05


def fuse(engine: Engine, donor: Topology, task: Task) -> float:
    """Improve the engine's tree from `donor`, and return its log-likelihood."""
    tree = engine.tree()
    our_branches, their_branches = tree.branches(), donor.branches()
    our_splits, their_splits = tree.splits(our_branches), donor.splits(their_branches)
    keys, donor_keys = _by_node(our_branches, our_splits), _by_node(their_branches, their_splits)
    theirs = _regions(their_branches, their_splits, our_splits, donor_keys)
    best = engine.log_likelihood(our_branches)
    for name, nodes in _regions(our_branches, our_splits, their_splits, keys).items():
        trial, lengths = keys.copy(), tree.lengths.copy()
        trial[nodes], lengths[nodes] = donor_keys[theirs[name]], donor.lengths[theirs[name]]
        within = np.zeros(len(keys), bool)
        within[nodes] = True
        engine.set_tree(_from_keys(trial, lengths, within))
        value = engine.smooth(task, _TOLERANCE, within, rounds=1)
        if best - 1 < value <= best:
            value = engine.smooth(task, _TOLERANCE, within, rounds=2)
        if value > best:
            keys, tree, best = trial, engine.tree(), value
    engine.set_tree(tree)
    return best


def _by_node(branches: I64x2, splits: U64x1) -> U64x2:
    """The splits of each node's three branches, which alone define the tree. A leaf has two 0s."""
    keys = np.zeros((len(branches) + 1, 3), np.uint64)
    keys[branches[:, 0], branches[:, 2]] = keys[branches[:, 1], branches[:, 3]] = splits
    return keys


def _regions(branches: I64x2, splits: U64x1, other: U64x1, keys: U64x2) -> dict[int, list[int]]:
    """The nodes of each region that `other` resolves differently, under a key of its border."""
    regions: list[list[int]] = []
    region_of: dict[int, list[int]] = {}
    for near, far in branches[~np.isin(splits, other), :2].tolist():
        if near not in region_of:
            regions.append(region_of.setdefault(near, [near]))
        region_of.setdefault(far, region_of[near]).append(far)
    scrambled = np.bitwise_xor.reduce(keys * (keys >> np.uint64(32) | np.uint64(1)), axis=1)
    return {int(np.bitwise_xor.reduce(scrambled[nodes])): nodes for nodes in regions}


def _from_keys(keys: U64x2, lengths: F64x2, preferred: Boolx1) -> Topology:
    """Join the two entries of each split. Its length is that in the `preferred` node's row."""
    flat = keys.reshape(-1)
    first, second = np.argsort(flat)[len(keys) + 2 :].reshape(-1, 2).T
    neighbors, both = np.full(len(flat), -1), lengths.reshape(-1)
    neighbors[first], neighbors[second] = second // 3, first // 3
    both[first] = both[second] = both[np.where(preferred[first // 3], first, second)]
    return Topology(neighbors.reshape(-1, 3), lengths)
