"""Agglomerative clustering of a distance matrix into a tree.

The methods are neighbour joining (Saitou and Nei 1987), BIONJ (Gascuel 1997), UPGMA, WPGMA, and
single and complete linkage. Time is about quadratic in the rows, and cubic only where most pairs
tie. They share the kernel in `neighbor_joining`.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.model.requirements import require_two
from aligndesk.core.phylo.clustering.neighbor_joining import BIONJ, Clusters, join_some, sum_rows
from aligndesk.core.phylo.distance.condensed_matrix import row_count, to_condensed
from aligndesk.core.phylo.tree import NO_ROW, Tree, assemble
from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

# In the order of the kernel's method codes.
METHODS = {
    "nj": "Neighbour joining",
    "bionj": "BIONJ",
    "upgma": "UPGMA",
    "wpgma": "WPGMA",
    "single": "Single linkage",
    "complete": "Complete linkage",
}


class Joins(NamedTuple):
    """A binary tree as it was built: first the leaves, then one node for each join."""

    parents: I64x1
    lengths: F64x1
    rooted: bool


def join(
    distances: ArrayLike, names: Sequence[str], method: str = "nj", task: Task | None = None
) -> Tree:
    """The tree of a symmetric matrix, by one of `METHODS`."""
    square = np.asarray(distances, np.float64)
    require_two(len(names), "A tree")
    if method not in METHODS:
        raise AlignDeskError(f"The method must be one of {', '.join(METHODS)}, not {method!r}.")
    if square.shape != (len(names), len(names)) or not np.isfinite(square).all():
        raise AlignDeskError("A tree needs a finite distance between every two sequences.")
    return tree_of(agglomerate(to_condensed(square), method, task or Task()), names)


def agglomerate(condensed: F64x1, method: str, task: Task) -> Joins:
    """Join all rows of a condensed matrix of finite distances, which is overwritten."""
    code, leaves = list(METHODS).index(method), row_count(condensed)
    totals = np.zeros(leaves)
    if code <= BIONJ and leaves > 2:
        sum_rows(condensed, totals)
    clusters = Clusters(
        distances=condensed,
        variances=(condensed if code == BIONJ else condensed[:0]).astype(np.float32),
        totals=totals,
        offsets=totals / max(leaves - 2, 1),
        bounds=np.full(leaves, -np.inf),
        sizes=np.ones(leaves),
        heights=np.zeros(leaves),
        nodes=np.arange(leaves),
    )
    parents, lengths = np.full(2 * leaves - 1, -1), np.full(2 * leaves - 1, np.nan)
    left = leaves
    while left > 1:
        left = join_some(clusters, left, code, parents, lengths)
        task.report(1 - (left / leaves) ** 2)
    return Joins(parents, lengths, rooted=code > BIONJ)


def tree_of(joins: Joins, names: Sequence[str], row_ids: Sequence[int] | None = None) -> Tree:
    """The finished tree: no length is negative, and an unrooted one starts with three branches."""
    parents, lengths = joins.parents.copy(), joins.lengths.copy()
    root = len(parents) - 1
    if not joins.rooted and len(names) > 2:
        other, newest = np.flatnonzero(parents == root).tolist()
        lengths[other] += lengths[newest]
        lengths[newest] = np.nan
        parents[[other, newest, root]] = newest, -1, root
    lengths[lengths <= 0] = 0
    ids = np.full(len(parents), NO_ROW)
    if row_ids is not None:
        ids[: len(names)] = row_ids
    labels = [*names, *[""] * (len(names) - 1)]
    return assemble(parents, lengths, labels, row_ids=ids, rooted=joins.rooted)
