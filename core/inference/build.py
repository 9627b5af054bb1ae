"""Running any tree method, with the checks that all of them share."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from aligndesk.core.inference.ensemble import with_ensemble_support
from aligndesk.core.inference.registry import TreeChoice
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.phylo.layout.ordering import in_row_order
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.phylo.tree import NO_ROW
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed

_MANY_ROWS = 20_000


def run_tree_method(
    alignment: Alignment, choice: TreeChoice, task: Task, ensemble: int | Sequence[Alignment] = 0
) -> TreeResult:
    """The tree of all rows, with its leaves in the order of the rows as far as it allows."""
    require_two(len(alignment), "A tree")
    require_aligned(alignment)
    warn_of_repeated_names(alignment.names, task)
    if len(alignment) > _MANY_ROWS:
        task.warn(
            f"{choice.method.title} on {len(alignment):,} rows takes a long time. For a "
            "quicker tree, use fewer rows, for example with `aligndesk nonredundant`."
        )
    result = choice.method.run(alignment, choice.parameters, task.part(0, 0.3 if ensemble else 1))
    result = linked_to_rows(result, alignment, choice)
    if ensemble:
        return with_ensemble_support(result, alignment, choice, ensemble, task.part(0.3, 1))
    return result


def warn_of_repeated_names(names: Sequence[str], task: Task) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        task.warn(
            f"Several rows are called {listed(repeated)}; other programs may refuse such a tree."
        )


def linked_to_rows(result: TreeResult, alignment: Alignment, choice: TreeChoice) -> TreeResult:
    """Check that a method returned a leaf for each row, and give each leaf its row's id."""
    tree, title = result.tree, choice.method.title
    rows = leaf_rows(tree, alignment)
    if not np.array_equal(np.sort(rows), np.arange(len(alignment))):
        raise AlignDeskError(f"{title} returned a tree whose leaves are not the alignment's rows.")
    row_ids = np.full(len(tree.parents), NO_ROW)
    row_ids[tree.leaves] = np.array(alignment.row_ids)[rows]
    tree = in_row_order(replace(tree, row_ids=row_ids), alignment.row_ids)
    return replace(result, tree=tree, summary=result.summary or title)
