"""The part of an alignment that one picture shows, on screen or in a figure."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind
from aligndesk.core.runtime.arrays import F64x1, I32x2, I64x1, I64x2, U8x2
from aligndesk.widgets.common.theme import Theme, current_theme
from aligndesk.widgets.editor.axis import Axis

if TYPE_CHECKING:
    from aligndesk.widgets.editor.view import View

_NARROWEST_LETTER, _SHORTEST_LETTER = 6, 8
_MOST_MARKS = 2000


@dataclass(frozen=True, eq=False)
class Frame:
    """All that a painter needs. The origin is the top left corner of the first cell.

    Some columns may be hidden, and from afar only a sample is drawn. So a painter works from
    `columns`, which lie side by side from `left` on, and finds any other column with `x` or `span`.
    """

    view: View
    across: Axis  # counts places, that is, shown columns
    down: Axis
    lines: I64x1  # the rows that `down` counts
    theme: Theme
    vector: bool = False  # whether to draw shapes and text rather than pixels

    @classmethod
    def on_screen(cls, view: View) -> Frame:
        return cls(view, view.across, view.down, view.rows, current_theme())

    def with_rows(self, down: Axis) -> Frame:
        """The same columns of other rows. What is known about the columns is handed on."""
        other = replace(self, down=down)
        known = ("places", "columns", "bounds", "hidden_marks", "counts", "of_columns")
        vars(other).update({name: vars(self)[name] for name in known if name in vars(self)})
        return other

    @cached_property
    def of_columns(self) -> dict[object, U8x2]:
        """A place for a scheme to keep what it has worked out from `counts`."""
        return {}

    @property
    def alignment(self) -> Alignment:
        return self.view.alignment

    @cached_property
    def places(self) -> I64x1:
        return self.across.drawn()

    @cached_property
    def columns(self) -> I64x1:
        """The columns that are drawn, in order."""
        return self.alignment.hidden_columns.columns(self.places)

    @cached_property
    def bounds(self) -> tuple[int, int]:
        """The first column in the frame, and the first that is past it."""
        hidden, across = self.alignment.hidden_columns, self.across
        stop = min(across.count, across.first + across.page + 1)
        return hidden.column(across.first), hidden.column(stop)

    @cached_property
    def hidden_marks(self) -> I64x1:
        """The places in the frame before which columns are hidden."""
        marks, across = self.alignment.hidden_columns.marks, self.across
        last = min(across.count, across.first + across.page)
        first, stop = np.searchsorted(marks, (across.first, last + 1))
        return marks[first : stop : (stop - first) // _MOST_MARKS + 1]

    @cached_property
    def rows(self) -> I64x1:
        return self.lines[self.down.drawn()]

    @cached_property
    def letters(self) -> U8x2:
        """`rows` × `columns`."""
        return self.take(self.alignment.matrix)

    @cached_property
    def counts(self) -> I32x2:
        return self.view.document.counts.at(self.columns)

    @cached_property
    def features(self) -> I64x2:
        """Row, start and stop column, and index of the shown features in or near the frame.

        Those of the reference row are among them wherever it is.
        """
        reference = self.view.reference_row
        rows = self.rows if reference is None else np.union1d(self.rows, [reference])
        places = self.view.document.feature_places.in_rows(rows)
        if not len(places):
            return places
        kinds = self.view.appearance.shown_kinds
        shown = np.array([feature.kind.value in kinds for feature in self.alignment.features])
        return self.within(places[shown[places[:, 3]]])

    @cached_property
    def cuts(self) -> list[tuple[int, Feature]]:
        """The shown cuts in the frame, each with the first column that is past it in all rows."""
        if Kind.CUT.value not in self.view.appearance.shown_kinds:
            return []
        features = self.alignment.features
        indices = [index for index, feature in enumerate(features) if feature.kind is Kind.CUT]
        if not indices:
            return []
        places = self.view.document.feature_places.in_rows(self.view.rows)
        columns = np.full(len(features), -1)
        np.maximum.at(columns, places[:, 3], places[:, 1])
        first, stop = self.bounds
        return [(int(columns[n]), features[n]) for n in indices if first <= columns[n] <= stop]

    @property
    def letter_size(self) -> int:
        """The height in pixels of the letters in the cells, or 0 if the cells are too small."""
        width, height = self.across.size, self.down.size
        if width < _NARROWEST_LETTER or height < _SHORTEST_LETTER:
            return 0
        return round(min(1.35 * width, 0.72 * height + 0.5))

    @property
    def left(self) -> float:
        """Where the first of `columns` begins."""
        return self.across.at(self.places[0])

    @property
    def pitch(self) -> float:
        """The width that each of `columns` is drawn with."""
        return self.across.size * self.across.step

    def area(self, top: float, height: float) -> QRectF:
        """A rectangle that spans `columns`."""
        return QRectF(self.left, top, len(self.columns) * self.pitch, height)

    def take(self, cells: U8x2) -> U8x2:
        """`rows` × `columns` of an array that is laid out as the alignment. It may be narrower."""
        columns = self.columns[: np.searchsorted(self.columns, cells.shape[1])]
        if not len(columns):
            return np.empty((len(self.rows), 0), np.uint8)
        start, stop = columns[0], columns[-1] + 1
        if not self.alignment.hidden_columns:
            return cells[self.rows, start : stop : self.across.step]
        if stop - start < 32 * len(columns):  # copying the stretch is quicker than picking cells
            taken: U8x2 = cells[self.rows, start:stop].take(columns - start, axis=1)
            return taken
        return cells[self.rows[:, None], columns]

    def x(self, column: int) -> float:
        """The left edge of any column. A hidden one is where the next shown one begins."""
        return self.across.at(self.alignment.hidden_columns.place(column))

    def xs(self, columns: I64x1) -> F64x1:
        return self.across.at_each(self.alignment.hidden_columns.places(columns))

    def within(self, stretches: I64x2) -> I64x2:
        """The stretches (row, start and stop column) that overlap the frame's columns."""
        first, stop = self.bounds
        return stretches[(stretches[:, 2] >= first) & (stretches[:, 1] < stop)]

    def span(self, start: int, stop: int) -> tuple[float, float]:
        """The left edge and the width of some columns, cut off just outside the frame."""
        left = max(self.x(start), -4.0 * (not self.vector))
        right = min(self.x(stop), self.across.extent + 4 * (not self.vector))
        return left, max(right - left, 1.0)

    def box(self, top: int, bottom: int, start: int, stop: int) -> QRectF:
        """The rectangle of lines `top` to `bottom` and columns `start` to `stop`."""
        left, width = self.span(start, stop)
        upper = max(self.down.at(top), -4.0)
        lower = min(self.down.at(bottom), self.down.extent + 4)
        return QRectF(left, upper, width, max(lower - upper, 1.0))
