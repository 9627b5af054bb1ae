"""From an alignment to its tree."""

from __future__ import annotations

from collections import Counter

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.phylo.bootstrap import bootstrap
from aligndesk.core.phylo.clustering.linkage import agglomerate, tree_of
from aligndesk.core.phylo.distance.matrix import RowDistances
from aligndesk.core.phylo.layout.ordering import in_row_order
from aligndesk.core.phylo.options import TreeOptions
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


def infer_tree(alignment: Alignment, options: TreeOptions, task: Task) -> Tree:
    """The tree of all rows, in their order as far as it allows, with supports if asked for."""
    require_aligned(alignment)
    tree = tree_from(RowDistances(alignment, options), task, last_use=True)
    return in_row_order(tree, alignment.row_ids)


def tree_from(distances: RowDistances, task: Task, *, last_use: bool = False) -> Tree:
    """Bring `distances` up to date and join them, as their options say."""
    options = distances.options
    if repeated := [name for name, count in Counter(distances.names).items() if count > 1]:
        task.warn(
            f"Several rows are called {listed(repeated)}; other programs may refuse such a tree."
        )
    share = 1 / (1 + options.bootstrap)
    triangle = distances.finite(task.part(0, share / 2, "Measuring distances"), last_use=last_use)
    joins = agglomerate(triangle, options.method, task.part(share / 2, share, "Joining"))
    tree = tree_of(joins, distances.names, distances.row_ids)
    if options.bootstrap:
        return bootstrap(tree, distances, task.part(share, 1, "Bootstrapping"))
    return tree
