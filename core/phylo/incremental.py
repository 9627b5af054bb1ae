"""Rebuilding a tree after edits, on a worker thread, without starting from nothing."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.phylo.build import linked_to_rows, warn_of_repeated_names
from aligndesk.core.phylo.clustering.method import DISTANCE_METHODS, cluster_rows
from aligndesk.core.phylo.distance.matrix import RowDistances
from aligndesk.core.phylo.method import Preview, TreeResult
from aligndesk.core.phylo.registry import TreeChoice
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task

_MOST_ROWS = 3_000
_MOST_CELLS = 10_000_000


class Rebuilt(NamedTuple):
    result: TreeResult
    warnings: list[str]
    fingerprint: bytes  # equal for two trees from the same data by the same method


def too_large_to_follow(alignment: Alignment) -> bool:
    """Whether a rebuild would take over a second, or copying the alignment would slow typing."""
    return len(alignment) > _MOST_ROWS or len(alignment) * alignment.width > _MOST_CELLS


class IncrementalTree:
    """Rebuilds a tree from a snapshot of an alignment, which it owns, and the edits made since.

    A distance method measures only the rows that changed. A method that can `resume` starts from
    its `previous` result. One thread may `post` patches while another is in `rebuild`.
    """

    def __init__(
        self,
        snapshot: Alignment,
        choice: TreeChoice,
        columns: I64x1 | None = None,
        previous: TreeResult | None = None,
    ) -> None:
        self._alignment, self._choice, self._columns = snapshot, choice, columns
        self._previous = previous
        self._distances: RowDistances | None = None
        self._patches: deque[Patch] = deque()

    def post(self, patches: Iterable[Patch]) -> None:
        self._patches.extend(patches)

    def rebuild(
        self, task: Task, *, last_use: bool = False, preview: Preview = lambda _: None
    ) -> Rebuilt:
        """The tree after all posted edits. A search shows its progress through `preview`."""
        patches = [self._patches.popleft() for _ in range(len(self._patches))]
        warnings: list[str] = []
        task = replace(task, on_warning=warnings.append)
        warn_of_repeated_names(self._alignment.names, task)
        if self._choice.method in DISTANCE_METHODS:
            result, data = self._cluster(patches, task, last_use)
        else:
            result, data = self._run(patches, task, preview)
        return Rebuilt(self._linked(result), warnings, self._choice.method.name.encode() + data)

    def _cluster(
        self, patches: list[Patch], task: Task, last_use: bool
    ) -> tuple[TreeResult, bytes]:
        if self._distances is None:
            self._distances = RowDistances(self._alignment, self._choice.parameters, self._columns)
            self._alignment.matrix = self._alignment.matrix[:, :0]  # the distances have a copy
        self._distances.apply(patches)
        result = cluster_rows(self._distances, self._choice.method.name, task, last_use=last_use)
        return result, self._distances.fingerprint()

    def _run(self, patches: list[Patch], task: Task, preview: Preview) -> tuple[TreeResult, bytes]:
        alignment, (method, parameters) = self._alignment, self._choice
        for patch in patches:
            alignment.resize(max(alignment.width, patch.stop))
            alignment.matrix[patch.rows, patch.start : patch.stop] = patch.after
        cells = alignment.matrix.copy()
        if self._columns is not None:  # blanked, not removed, so that columns keep their numbers
            cells[:, ~np.isin(np.arange(alignment.width), self._columns)] = GAP
        given = alignment.with_matrix(cells)
        digest = hashlib.sha256(cells[:, (cells != GAP).any(axis=0)].tobytes()).digest()
        if method.resume is None:
            return method.run(given, parameters, task), digest
        self._previous = method.resume(
            given, parameters, task, self._previous, lambda best: preview(self._linked(best))
        )
        return self._previous, digest

    def _linked(self, result: TreeResult) -> TreeResult:
        return linked_to_rows(result, self._alignment, self._choice)
