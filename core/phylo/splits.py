"""Splits (bipartitions) as hash keys, to find the branches that two trees share in O(n log n).

Each leaf gets a 64-bit key that looks random, and a clade's key is the exclusive or of its
leaves' keys. A split, the two sides of a branch, is known by the lesser of their keys, wherever
the root is. Two of a million splits collide with a chance below one in ten million.
"""

from __future__ import annotations

import hashlib
from collections import Counter
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.tree import NO_ROW, Tree
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U64x1


def id_keys(ids: I64x1) -> U64x1:
    """Hash whole numbers to 64 bits with the output function of SplitMix64."""
    keys: U64x1 = (ids.astype(np.uint64) + np.uint64(1)) * np.uint64(0x9E3779B97F4A7C15)
    keys = (keys ^ (keys >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ (keys >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    keys ^= keys >> np.uint64(31)
    return keys


def name_keys(names: Sequence[str]) -> U64x1:
    """Keys under which `a_b` equals `a b`, as in Newick. Repeats of a name are told apart."""
    return _name_keys(tuple(names))


@lru_cache(maxsize=4)
def _name_keys(names: tuple[str, ...]) -> U64x1:
    seen: Counter[str] = Counter()
    digests = []
    for name in names:
        seen[plain := name.replace("_", " ")] += 1
        digests.append(hashlib.blake2b(f"{seen[plain]} {plain}".encode(), digest_size=8).digest())
    return np.frombuffer(b"".join(digests), "<u8")


def leaf_keys(tree: Tree) -> U64x1:
    """Each leaf's key: from its row id, or from its name unless every leaf has a row id."""
    return id_keys(tree.row_ids[tree.leaves]) if _knows_rows(tree) else name_keys(tree.names)


def _knows_rows(tree: Tree) -> bool:
    return NO_ROW not in tree.row_ids[tree.leaves]


def clade_keys(tree: Tree, keys: U64x1 | None = None) -> U64x1:
    """The key of each node's clade. Give a leaf the key 0 to ignore it."""
    running = np.zeros(len(tree.parents) + 1, np.uint64)
    running[tree.leaves + 1] = leaf_keys(tree) if keys is None else keys
    running = np.bitwise_xor.accumulate(running)
    clades: U64x1 = running[tree.ends] ^ running[:-1]
    return clades


def split_keys(tree: Tree, keys: U64x1 | None = None) -> U64x1:
    """The key of the branch above each node; 0 for the root."""
    clades = clade_keys(tree, keys)
    splits: U64x1 = np.minimum(clades, clades ^ clades[0])
    return splits


def count_below(tree: Tree, marked: Boolx1 | None = None) -> I64x1:
    """The number of leaves in each node's clade, or of those that are `marked`."""
    running = np.zeros(len(tree.parents) + 1, np.int64)
    running[tree.leaves + 1] = 1 if marked is None else marked
    running = running.cumsum()
    counts: I64x1 = running[tree.ends] - running[:-1]
    return counts


def informative(tree: Tree, marked: Boolx1 | None = None) -> Boolx1:
    """Which branches have at least two leaves, or two `marked` ones, on either side."""
    below = count_below(tree, marked)
    inner: Boolx1 = (below >= 2) & (below <= below[0] - 2)
    return inner


def positions(keys: U64x1, among: U64x1) -> I64x1:
    """The index of each key's first occurrence in `among`, or -1."""
    if not len(among):
        return np.full(len(keys), -1)
    order = np.argsort(among, kind="stable")
    found = order[np.searchsorted(among, keys, sorter=order).clip(max=len(among) - 1)]
    return np.where(among[found] == keys, found, -1)


def matching_branches(tree: Tree, other: Tree) -> I64x1:
    """For each node, the node of `other` with the same split of their shared leaves, or -1."""
    keys, other_keys = leaf_keys(tree), leaf_keys(other)
    splits = split_keys(tree, keys * np.isin(keys, other_keys))
    same = positions(splits, split_keys(other, other_keys * np.isin(other_keys, keys)))
    return np.where(splits == 0, -1, same)


def with_supports_of(tree: Tree, supported: Tree) -> Tree:
    """`tree` with the supports of the branches that it shares with `supported`."""
    same = matching_branches(tree, supported)
    kinds = supported.named_supports.items()
    return tree.with_supports({name: np.where(same >= 0, old[same], np.nan) for name, old in kinds})


def leaf_rows(tree: Tree, alignment: Alignment) -> I64x1:
    """The row that each leaf stands for, by its id or else by its name; -1 where there is none."""
    if _knows_rows(tree):
        return positions(leaf_keys(tree), id_keys(np.array(alignment.row_ids)))
    return positions(leaf_keys(tree), name_keys(alignment.names))
