"""Rebuilding a tree after edits, on a worker thread, without starting from nothing."""

from __future__ import annotations

import hashlib
from collections import deque
from collections.abc import Iterable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.inference.build import linked_to_rows, warn_of_repeated_names
from aligndesk.core.inference.ensemble import with_ensemble_support
from aligndesk.core.inference.registry import TreeChoice
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.phylo.clustering.method import DISTANCE_METHODS, cluster_rows
from aligndesk.core.phylo.distance.matrix import RowDistances
from aligndesk.core.phylo.method import Preview, TreeResult
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task

_MOST_ROWS = 3_000
_MOST_CELLS = 10_000_000
_MOST_SEARCHED = 1_600_000  # cells times states


class Rebuilt(NamedTuple):
    result: TreeResult
    warnings: list[str]
    fingerprint: bytes  # equal for two trees from the same data by the same method


def too_large_to_follow(alignment: Alignment, choice: TreeChoice) -> bool:
    """Whether a rebuild would take over a second, or copying the alignment would slow typing."""
    cells = len(alignment) * alignment.width
    if choice.method.resume:
        return cells * alignment.alphabet.size > _MOST_SEARCHED
    return len(alignment) > _MOST_ROWS or cells > _MOST_CELLS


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
        self,
        task: Task,
        *,
        last_use: bool = False,
        preview: Preview = lambda _: None,
        ensemble: int = 0,
    ) -> Rebuilt:
        """The tree after all posted edits. A search shows its progress through `preview`.

        `ensemble` asks for the support of so many other alignments of the snapshot, unedited.
        """
        snapshot = self._alignment.copy() if ensemble else self._alignment
        patches = [self._patches.popleft() for _ in range(len(self._patches))]
        warnings: list[str] = []
        task = replace(task, on_warning=warnings.append)
        warn_of_repeated_names(self._alignment.names, task)
        first = task.part(0, 0.3 if ensemble else 1)
        if self._choice.method in DISTANCE_METHODS:
            result, data = self._cluster(patches, first, last_use)
        else:
            result, data = self._run(patches, first, preview)
        result = self._linked(result)
        if ensemble:
            rest = task.part(0.3, 1)
            result = with_ensemble_support(result, snapshot, self._choice, ensemble, rest)
        return Rebuilt(result, warnings, self._choice.method.name.encode() + data)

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
        options = self._choice.without_supports().changed(seed=1).stored()
        settings = repr((sorted(alignment.row_ids), options))
        data = cells[np.ix_(np.argsort(alignment.row_ids), (cells != GAP).any(axis=0))].tobytes()
        digest = hashlib.sha256(settings.encode() + data).digest()
        if method.resume is None:
            return method.run(given, parameters, task), digest
        self._previous = method.resume(
            given, parameters, task, self._previous, lambda best: preview(self._linked(best))
        )
        return self._previous, digest

    def _linked(self, result: TreeResult) -> TreeResult:
        return linked_to_rows(result, self._alignment, self._choice)
