"""The majority-rule consensus of many trees (Margush and McMorris 1981).

Splits are counted by their keys, in O(t·n log(t·n)) time for t trees of n leaves.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aligndesk.core.phylo.splits import clade_keys, name_keys
from aligndesk.core.phylo.tree import Tree, assemble
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import listed

# The titles of the trees in a Markov chain, and the burn-in that each program uses by default.
_CHAINS = {re.compile(r"(gen|rep)\.\d+"): 0.25, re.compile(r"STATE_\d+"): 0.1}  # MrBayes, BEAST


def is_sample(trees: Sequence[Tree]) -> bool:
    """Whether these are three or more trees of the same leaves, as a bootstrap or a chain gives."""
    names = sorted(trees[0].names)
    return len(trees) > 2 and all(sorted(tree.names) == names for tree in trees[1:])


def majority_consensus(
    trees: Sequence[Tree], burnin: float | None = None, threshold: float = 0.5
) -> Tree:
    """The branches that more than `threshold` of the trees have, with their mean lengths.

    The first `burnin` share of the trees is left out; by default only if they are a chain from
    MrBayes or BEAST. A chain's supports are posterior probabilities, and others are percentages.
    If all trees are rooted, clades are counted in place of splits.
    """
    chain = next((share for form, share in _CHAINS.items() if form.fullmatch(trees[0].title)), 0)
    burnin = chain if burnin is None else burnin
    if not 0 <= burnin < 1:
        raise AlignDeskError(f"The burn-in must be a share from 0 to below 1, not {burnin:g}.")
    if not 0.5 <= threshold <= 1:
        raise AlignDeskError(f"The threshold must be between 0.5 and 1, not {threshold:g}.")
    names, skipped = trees[0].names, int(burnin * len(trees))
    for number, tree in enumerate(trees, 1):
        if odd := set(tree.names).symmetric_difference(names):
            raise AlignDeskError(
                f"A consensus needs trees of the same leaves, but tree {number:,} differs from "
                f"the first in {listed(sorted(odd))}."
            )
    if len(set(names)) < len(names) or any(len(tree.leaves) != len(names) for tree in trees):
        raise AlignDeskError("A consensus needs a different name for each leaf.")
    used = trees[skipped:]
    consensus = _consensus(used, names, threshold)
    after = f", after a burn-in of {skipped:,}" if skipped else ""
    rule = "majority-rule" if threshold == 0.5 else f"{threshold:.0%}"
    supports = (
        {"posterior": consensus.supports} if chain else {"frequency": 100 * consensus.supports}
    )
    return replace(
        consensus.with_supports(supports), title=f"{rule} consensus of {len(used):,} trees{after}"
    )


def _consensus(trees: Sequence[Tree], names: list[str], threshold: float) -> Tree:
    """An unrooted split is taken as its side without the first leaf, which makes it a clade."""
    rooted, key_of = all(tree.rooted for tree in trees), name_keys(names)
    place = {name: index for index, name in enumerate(names)}
    orders = [np.array([place[name] for name in tree.names]) for tree in trees]
    keys, lengths, nodes = [], [], []
    for tree, order in zip(trees, orders, strict=True):
        clades, first = clade_keys(tree, key_of[order]), tree.leaves[order.argmin()]
        above_first = (np.arange(len(clades)) <= first) & (first < tree.ends)
        sides = clades if rooted else np.where(above_first, clades ^ clades[0], clades)
        # The two branches at a root, or those around a node with one child, are one branch.
        distinct, node, branch = np.unique(sides, return_index=True, return_inverse=True)
        real = distinct != (clades[0] if rooted else 0)
        keys.append(distinct[real])
        lengths.append(np.bincount(branch, tree.lengths)[real])
        nodes.append(node[real])
    _, first_seen, which, counts = np.unique(
        np.concatenate(keys), return_index=True, return_inverse=True, return_counts=True
    )
    means = np.bincount(which, np.concatenate(lengths)) / counts
    owners = np.repeat(np.arange(len(trees)), [len(each) for each in keys])[first_seen]
    found_at = np.concatenate(nodes)[first_seen]

    members = {}
    for split in np.flatnonzero(
        (counts > threshold * len(trees)) | (counts == len(trees))
    ).tolist():
        tree, order, node = trees[owners[split]], orders[owners[split]], found_at[split]
        start, stop = np.searchsorted(tree.leaves, (node, tree.ends[node]))
        inside = order[start:stop]
        if not rooted and 0 in inside:
            inside = np.concatenate([order[:start], order[stop:]])
        members[split] = inside

    # From the largest clade down, each hangs from the last one that held its leaves.
    holder = np.zeros(len(names), np.int64)
    rows = [(-1, np.nan, "", np.nan, 0)]
    for split in sorted(members, key=lambda split: -len(members[split])):
        inside = members[split]
        if not rooted and len(inside) == len(names) - 1:
            inside = np.zeros(1, np.int64)  # the branch of the first leaf
        is_leaf, least = len(inside) == 1, int(inside.min())
        share = np.nan if is_leaf else counts[split] / len(trees)
        rows.append((holder[least], means[split], names[least] * is_leaf, share, least))
        holder[inside] = len(rows) - 1
    if len(rows) == 2 and len(names) == 2:  # two leaves of an unrooted tree share one branch
        rows[1:] = [(0, rows[1][1] / 2, name, np.nan, rank) for rank, name in enumerate(names)]
    parents, sizes, labels, shares, ranks = zip(*rows, strict=True)
    return assemble(
        np.array(parents),
        np.array(sizes),
        labels,
        supports=np.array(shares),
        ranks=ranks,
        rooted=rooted,
    )
