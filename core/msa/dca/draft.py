"""A first alignment that passes through every cut, made progressively.

It gives each piece its neighbours, so that gaps across a cut can be charged, and it gives the exact
search an upper bound.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.msa.dca.constraints import MergeConstraints
from aligndesk.core.msa.dca.cuts import Cut
from aligndesk.core.msa.dca.groups import RowGroup, in_row_order
from aligndesk.core.msa.dca.merge import Corridor, merge
from aligndesk.core.msa.dca.problem import Problem, levels_of
from aligndesk.core.phylo.clustering.linkage import join
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import I64x1, U8x2
from aligndesk.core.runtime.task import Task


def guide_tree(problem: Problem, task: Task) -> Tree:
    """Average linkage on the pairs' net cost per residue. A leaf's label is its row."""
    lengths = problem.family.lengths
    per_residue = problem.optima / np.minimum.outer(lengths, lengths)
    rows = [str(row) for row in range(problem.count)]
    return join(per_residue - per_residue.min(), rows, "upgma", task.serial())


def draft(problem: Problem, tree: Tree, cuts: Sequence[Cut], task: Task) -> U8x2:
    family = problem.family
    offsets = np.array([family.starts, *(cut.positions for cut in cuts), family.stops])
    offsets -= family.starts

    def crossings(group: RowGroup) -> I64x1:
        levels: I64x1 = offsets[:, group.rows].sum(axis=1)
        return np.searchsorted(levels_of(group.columns), levels)

    commitments = MergeConstraints(problem.limits) if problem.limits else None
    below: dict[int, RowGroup] = {}
    for done, node in enumerate(reversed(range(len(tree.parents)))):
        task.report(done / len(tree.parents))
        if node in below:
            group = below.pop(node)
        else:
            row = int(tree.labels[node])
            group = RowGroup(
                np.array([row]), family.codes[family.starts[row] : family.stops[row], None]
            )
        if (sibling := below.get(parent := int(tree.parents[node]))) is not None:
            first, second = sorted((group, sibling), key=lambda each: len(each.rows))
            corridor = _through(crossings(first), crossings(second))
            if commitments:
                corridor = corridor.within(*commitments.between(first, second))
            group = merge(problem, first, second, corridor, task)
            if commitments and parent > 0:
                commitments.settle(group, len(first.rows), task)
        below[parent] = group
    return in_row_order(below[-1])


def _through(first: I64x1, second: I64x1) -> Corridor:
    """The corridor of the paths that visit each point (first[n], second[n])."""
    widths = np.diff(first)
    return Corridor.of(np.repeat(second[:-1], widths), np.repeat(second[1:], widths), second[-1])
