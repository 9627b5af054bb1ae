"""Between residues and columns: where features lie, and which residues a selection covers."""

from __future__ import annotations

from collections import defaultdict

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.features import Span
from aligndesk.core.model.selection import Selection
from aligndesk.core.runtime.arrays import I64x1, I64x2


def residues_before(alignment: Alignment, row: int, column: int) -> int:
    return int(np.count_nonzero(alignment.matrix[row, :column] != GAP))


def spans_of(alignment: Alignment, selection: Selection) -> tuple[Span, ...]:
    """The selected residues."""
    spans = (
        Span(alignment.row_ids[row], *(residues_before(alignment, row, edge) for edge in edges))
        for rows, *edges in selection.blocks
        for row in rows
    )
    return tuple(dict.fromkeys(span for span in spans if span.start < span.stop))


class FeaturePlaces:
    """The columns that an alignment's features cover, worked out row by row when first needed."""

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._spans: dict[int, list[tuple[int, int, int]]] | None = None
        self._placed: dict[int, I64x2] = {}

    def update(self, change: Change) -> None:
        if change.reshaped or change.relabelled:
            self._spans = None
            self._placed.clear()
        for patch in change.patches if self._placed else ():
            for row in patch.rows.tolist():
                self._placed.pop(row, None)

    def in_rows(self, rows: I64x1) -> I64x2:
        """A line for each span in these rows: the row, start and stop column, and the feature."""
        nothing = np.empty((0, 4), np.int64)
        if not self._alignment.features:
            return nothing
        spans = self._spans_by_row()
        return np.concatenate([nothing, *(self._row(row) for row in rows.tolist() if row in spans)])

    def _spans_by_row(self) -> dict[int, list[tuple[int, int, int]]]:
        if self._spans is None:
            rows = self._alignment.rows_by_id()
            self._spans = defaultdict(list)
            for index, feature in enumerate(self._alignment.features):
                for row_id, start, stop in feature.spans:
                    if row_id in rows:
                        self._spans[rows[row_id]].append((start, stop, index))
        return self._spans

    def _row(self, row: int) -> I64x2:
        if row not in self._placed:
            starts, stops, features = np.array(self._spans_by_row()[row]).T
            columns = self._alignment.columns_of(row)
            after = np.append(0, columns + 1)  # the column that follows so many residues
            last = after[np.minimum(stops, len(columns))]
            first = np.where(starts < stops, after[np.minimum(starts + 1, len(columns))] - 1, last)
            self._placed[row] = np.column_stack([np.full_like(first, row), first, last, features])
        return self._placed[row]
