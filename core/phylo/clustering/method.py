"""The records of the six tree methods that cluster a distance matrix."""

from __future__ import annotations

from functools import partial

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.clustering.bootstrap import bootstrap
from aligndesk.core.phylo.clustering.linkage import METHODS, agglomerate, tree_of
from aligndesk.core.phylo.distance.matrix import RowDistances
from aligndesk.core.phylo.distance.options import DistanceOptions
from aligndesk.core.phylo.method import TreeMethod, TreeResult
from aligndesk.core.runtime.task import Task

_CLOCK = "Rooted, by a molecular clock."
_DESCRIPTIONS = {
    "nj": "The standard distance method. Fast and unrooted.",
    "bionj": "Neighbour joining that gives less weight to long distances, which are less certain.",
    "upgma": f"Joins the clusters whose rows are closest on average. {_CLOCK}",
    "wpgma": f"Like UPGMA, but both halves of a cluster count equally. {_CLOCK}",
    "single": f"Joins the clusters that have the closest pair of rows. {_CLOCK}",
    "complete": f"Joins the clusters whose most distant rows are closest. {_CLOCK}",
}


def cluster_rows(
    distances: RowDistances, method: str, task: Task, *, last_use: bool = False
) -> TreeResult:
    """Bring `distances` up to date and build their tree, with supports if the options ask.

    With `last_use`, the matrix is overwritten rather than copied.
    """
    options = distances.options
    share = 1 / (1 + options.bootstrap)
    matrix = distances.finite(task.part(0, share / 2, "Measuring distances"), last_use=last_use)
    joins = agglomerate(matrix, method, task.part(share / 2, share, "Joining"))
    tree = tree_of(joins, distances.names, distances.row_ids)
    title = METHODS[method]
    name = title if title.isupper() else title.lower()
    procedure = f"by {name} from {distances.description}, with {options.deletion} deletion of gaps"
    if options.bootstrap:
        tree = bootstrap(tree, distances, method, task.part(share, 1, "Bootstrapping"))
        procedure += f". Branch supports are from {options.bootstrap:,} bootstrap replicates"
    summary = f"{'NJ' if method == 'nj' else title}, {distances.caption}"
    report = {"distance": distances.correction.name, "deletion": options.deletion}
    if distances.model:
        report |= {"model": distances.model.name, "fitted_model": distances.model.with_values()}
    return TreeResult(tree, summary, report, procedure)


def _run(method: str, alignment: Alignment, options: DistanceOptions, task: Task) -> TreeResult:
    return cluster_rows(RowDistances(alignment, options), method, task, last_use=True)


DISTANCE_METHODS = [
    TreeMethod(
        name=name,
        title=title,
        description=_DESCRIPTIONS[name],
        parameters=DistanceOptions,
        run=partial(_run, name),
        live=True,
    )
    for name, title in METHODS.items()
]
