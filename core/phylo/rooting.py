"""Rerooting: on a branch, at the midpoint or on an outgroup. Each takes O(n log n) time."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aligndesk.core.phylo.splits import count_below, split_keys
from aligndesk.core.phylo.style import split_list
from aligndesk.core.phylo.tree import NO_ROW, Tree, rearranged
from aligndesk.core.runtime.arrays import Boolx1, F64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

NOT_A_CLADE = "The outgroup is not a clade, so the root is on the branch that comes closest."

# Whether an annotation is about the branch above its node, by its key. Files do not say so.
describes_branch = re.compile(r"length|branch|rate|prob|posterior|mutations|label$", re.I).match


def drawn_lengths(tree: Tree) -> F64x1:
    """Branch lengths with 0 for the root's and negative ones, or all 1 if the tree has none."""
    lengths = np.nan_to_num(tree.lengths).clip(min=0)
    lengths[0] = 0
    if np.isnan(tree.lengths[1:]).all():
        lengths[1:] = 1
    return lengths


def depths(tree: Tree, lengths: F64x1) -> F64x1:
    """Each node's distance from the root."""
    steps: F64x1 = np.append(lengths, 0) - np.bincount(tree.ends, lengths, len(lengths) + 1)
    return steps.cumsum()[:-1]


def rooted_at(tree: Tree, node: int, fraction: float = 0.5) -> Tree:
    """Put the root on the branch above `node`, this `fraction` of the way up from it.

    Lengths, supports, inner labels and the annotations that describe a branch stay with their
    branches, and other annotations with their nodes. The clade of `node` comes first.
    """
    root, top = len(tree.parents), _first_fork(tree)
    if node <= top:
        return tree
    parents, labels = np.append(tree.parents, -1), [*tree.labels, ""]
    lengths, branches = np.append(tree.lengths, np.nan), np.arange(root + 1)
    path = [node]
    while path[-1] != top:
        path.append(int(tree.parents[path[-1]]))
    below, above = path[:-1], path[1:]
    parents[above], lengths[above], branches[above] = below, lengths[below], below
    supports = {name: np.append(old, np.nan)[branches] for name, old in tree.named_supports.items()}
    for lower, upper in zip(below, above, strict=True):
        labels[upper] = "" if lower == node else tree.labels[lower]
    parents[:top] = np.arange(top)
    parents[path[:2]] = root
    if len(forks := tree.children(top)) == 2:  # the old root is no longer a fork
        other = forks[forks[0] == path[-2]]
        parents[other], parents[top] = parents[top], top
        lengths[other] += lengths[top]
        for values in supports.values():
            values[other] = np.fmax(values[other], values[top])
        if other not in tree.leaves:
            labels[other] = labels[other] or labels[top]
    pair = np.flatnonzero(parents == root)
    whole = lengths[node] if path[1] != top or len(forks) != 2 else lengths[pair[pair != node][0]]
    lengths[pair] = np.where(pair == node, fraction, 1 - fraction) * whole
    ranks = np.arange(root + 1)
    ranks[above] = root  # what used to be above hangs last
    ranks[node] = -1
    annotations = {key: (*texts, "") for key, texts in tree.annotations.items()}
    for key in filter(describes_branch, annotations):
        texts = annotations[key]
        annotations[key] = tuple([texts[branch] for branch in branches.tolist()])
    unordered = replace(
        tree,
        parents=parents,
        lengths=lengths,
        labels=tuple(labels),
        row_ids=np.append(tree.row_ids, NO_ROW),
        annotations=annotations,
    )
    return rearranged(unordered.with_supports(supports), parents, ranks=ranks, rooted=True)


def _first_fork(tree: Tree) -> int:
    """The root, or the first node below it with more than one child."""
    node = 0
    while node + 1 < len(tree.parents) and tree.ends[node + 1] == len(tree.parents):
        node += 1
    return node


def midpoint_rooted(tree: Tree) -> Tree:
    """Put the root halfway along the longest path between two leaves."""
    lengths = drawn_lengths(tree)
    depth = depths(tree, lengths)
    deepest = int(tree.leaves[depth[tree.leaves].argmax()])
    nodes = np.arange(len(depth))
    on_path = (nodes <= deepest) & (deepest < tree.ends)
    shared = depths(tree, lengths * on_path)  # the length of each node's path shared with it
    span = (depth + depth[deepest] - 2 * shared)[tree.leaves].max()
    level = depth[deepest] - span / 2
    crossing = np.flatnonzero(on_path & (depth >= level) & (nodes > _first_fork(tree)))
    node = int(crossing[0]) if len(crossing) else deepest
    whole = branch_length(tree, node, lengths)
    return rooted_at(tree, node, min((depth[node] - level) / whole, 1) if whole > 0 else 0.5)


def branch_length(tree: Tree, node: int, lengths: F64x1) -> float:
    """The length of the branch above `node`, which runs through a root with two children."""
    top = _first_fork(tree)
    forks = tree.children(top)
    return float(lengths[forks].sum() if len(forks) == 2 and node in forks else lengths[node])


def closest_branch(tree: Tree, group: Boolx1, known: Boolx1 | None = None) -> tuple[int, int]:
    """The branch that best separates a group of leaves, and how many leaves it misplaces.

    Only `known` leaves count. A tie falls the same way wherever the tree is rooted.
    """
    inside, below = count_below(tree, group), count_below(tree, known)
    strays = (inside[0] - inside) + (below - inside)
    strays = np.minimum(strays, below[0] - strays)
    node = 1 + int(np.lexsort((split_keys(tree)[1:], strays[1:]))[0])
    return node, int(strays[node])


def outgroup_rooted(tree: Tree, outgroup: Boolx1) -> tuple[Tree, bool]:
    """Root between the outgroup and the other leaves, and say whether it is a clade."""
    node, strays = closest_branch(tree, outgroup)
    return rooted_at(tree, node), strays == 0


def rooted_as_named(tree: Tree, root: str | Sequence[str], task: Task) -> Tree:
    """Root at the `midpoint`, or on the outgroup with these names."""
    if root == "midpoint":
        return midpoint_rooted(tree)
    outgroup = leaves_named(tree, root)
    if outgroup.all():
        raise AlignDeskError("An outgroup must be some of the leaves, and not all of them.")
    rooted, is_clade = outgroup_rooted(tree, outgroup)
    if not is_clade:
        task.warn(NOT_A_CLADE)
    return rooted


def leaves_named(tree: Tree, names: str | Sequence[str]) -> Boolx1:
    """The leaves with these names, which may be joined by commas. `_` equals a space."""
    leaves = [name.replace("_", " ") for name in tree.names]
    if isinstance(names, str):
        names = [names] if names.replace("_", " ") in leaves else split_list(names)
    wanted = {name.strip().replace("_", " "): name for name in names} or {"": "''"}
    if unknown := [name for plain, name in wanted.items() if plain not in leaves]:
        raise AlignDeskError(
            f"The tree has no leaf called {listed(unknown)}; its leaves are {listed(tree.names)}."
        )
    return np.array([name in wanted for name in leaves])
