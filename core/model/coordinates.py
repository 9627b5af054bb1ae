"""Converting between the ways of counting along an alignment. All count from 0 but positions.

- A *column* is an index into the matrix.
- A *place* is a column's index among the shown columns; `Alignment.hidden_columns` converts.
- A *residue* is an index into a row without its gaps.
- A *position* is a residue's number as users see it, from 1. A reference row's positions can
  number the columns.
"""

from __future__ import annotations

from collections import defaultdict
from typing import TYPE_CHECKING

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Span
from aligndesk.core.model.selection import Selection
from aligndesk.core.runtime.arrays import I64x1, I64x2

if TYPE_CHECKING:
    from aligndesk.core.model.edits.changes import Change

_REMEMBERED_RESIDUES = 1 << 21


def shown_width(alignment: Alignment) -> int:
    """The number of columns that are not hidden."""
    return alignment.width - len(alignment.hidden_columns)


def shown_columns(alignment: Alignment, columns: I64x1) -> I64x1:
    """Those of `columns` that are not hidden."""
    return columns[~alignment.hidden_columns.mask(0, alignment.width)[columns]]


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


class Coordinates:
    """Between the columns and the residues of an alignment that is being edited.

    A row is indexed when it is first asked for, and again after an edit has touched it.
    """

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._columns: dict[int, I64x1] = {}

    def update(self, change: Change) -> None:
        if change.reshaped:
            self._columns.clear()
        for patch in change.patches:
            for row in [row for row in self._columns if row in patch.rows]:
                del self._columns[row]

    def columns_of(self, row: int) -> I64x1:
        """The column of each of a row's residues. Callers share the array."""
        if row not in self._columns:
            if sum(map(len, self._columns.values())) > _REMEMBERED_RESIDUES:
                self._columns.clear()
            self._columns[row] = self._alignment.columns_of(row)
        return self._columns[row]

    def positions(self, row: int, columns: I64x1) -> I64x1:
        """The position of the row's residue in each column, or in a gap that of the one before."""
        return np.searchsorted(self.columns_of(row), columns, side="right")

    def residues(self, row: int, columns: I64x1) -> I64x1:
        """The row's residue in each column, or −1 for a gap."""
        is_gap = self._alignment.matrix[row, columns] == GAP
        return np.where(is_gap, -1, self.positions(row, columns) - 1)

    def position_labels(self, row: int, columns: I64x1) -> list[str]:
        """Such as `120`, or `120+2` for the second column of an insertion after position 120."""
        positions = self.positions(row, columns)
        beyond = columns + 1
        beyond[positions > 0] -= self.columns_of(row)[positions[positions > 0] - 1] + 1
        pairs = zip(positions.tolist(), beyond.tolist(), strict=True)
        return [
            f"{position:,}+{extra:,}" if extra else f"{position:,}" for position, extra in pairs
        ]


class FeatureColumns:
    """The columns that an alignment's features cover, computed for each row when first needed."""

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
        """The row, start column, stop column and feature index of each span in these rows."""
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
            after = np.append(0, columns + 1)  # after[k] is the column after the first k residues
            last = after[np.minimum(stops, len(columns))]
            first = np.where(starts < stops, after[np.minimum(starts + 1, len(columns))] - 1, last)
            self._placed[row] = np.column_stack([np.full_like(first, row), first, last, features])
        return self._placed[row]
