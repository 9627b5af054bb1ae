"""The worker's side of the live tree."""

from __future__ import annotations

from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.phylo.build import tree_from
from aligndesk.core.phylo.distance.matrix import RowDistances
from aligndesk.core.phylo.layout.ordering import in_row_order
from aligndesk.core.phylo.options import TreeOptions
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task

_MOST_ROWS = 3_000
_MOST_CELLS = 10_000_000


class Rebuilt(NamedTuple):
    tree: Tree
    warnings: list[str]
    fingerprint: bytes  # equal for two trees from the same data by the same method


def too_large_to_follow(alignment: Alignment) -> bool:
    """Whether a rebuild would take more than about a second, or a copy be felt while typing."""
    return len(alignment) > _MOST_ROWS or len(alignment) * alignment.width > _MOST_CELLS


class Follower:
    """Rebuilds a tree from a snapshot and the edits made since.

    One thread may `post` patches while another is in `rebuild`.
    """

    def __init__(self, snapshot: Alignment, options: TreeOptions, columns: I64x1 | None) -> None:
        self._source: Alignment | RowDistances = snapshot
        self._row_ids = snapshot.row_ids
        self._options, self._columns = options, columns
        self._patches: deque[Patch] = deque()

    def post(self, patches: Iterable[Patch]) -> None:
        self._patches.extend(patches)

    def rebuild(self, task: Task, *, last_use: bool = False) -> Rebuilt:
        if isinstance(self._source, Alignment):
            self._source = RowDistances(self._source, self._options, self._columns)
        distances = self._source
        distances.apply([self._patches.popleft() for _ in range(len(self._patches))])
        warnings: list[str] = []
        tree = tree_from(distances, replace(task, on_warning=warnings.append), last_use=last_use)
        return Rebuilt(in_row_order(tree, self._row_ids), warnings, distances.fingerprint())
