"""The panes around the cells: names, ruler, tracks and their titles."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent

from aligndesk.core.model.edits.columns import show_columns
from aligndesk.core.model.edits.rows import move_rows
from aligndesk.core.model.selection import Block, Selection, runs_of
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.theme import translucent
from aligndesk.widgets.editor import margin_painter
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.pane import Drag, Pane
from aligndesk.widgets.editor.ruler import describe_ruler, hidden_run_near, paint_ruler
from aligndesk.widgets.editor.selecting import (
    select_column_for_menu,
    start_selecting,
    start_selecting_columns,
)
from aligndesk.widgets.editor.tracks import Track, track_areas
from aligndesk.widgets.editor.view import Cell, View
from aligndesk.widgets.editor.viewport import Spot, Strip, StripKind


class Names(Pane):
    """A click selects rows, dragging selected rows moves them, and a double click renames."""

    rename_requested = Signal()
    zone = "names"
    scrolls = (False, True)

    def __init__(self, view: View) -> None:
        super().__init__(view, "Names")
        self._clicked: Cell | None = None
        view.selection_changed.connect(self.update)

    def paint(self, painter: QPainter, strip: Strip, frame: Frame) -> None:
        if strip.kind == "tracks":
            margin_painter.paint_track_titles(painter, frame, self.view.tracks, self.width())
        elif strip.kind != "ruler":
            self._paint_names(painter, frame)
        paint_divider(painter, strip, frame, self.width())

    def paintEvent(self, event: QPaintEvent) -> None:
        self._highlighted = np.zeros(len(self.view.alignment), bool)
        self._highlighted[
            self.view.selection.rows if self.view.selection else self.view.cursor.row
        ] = True
        super().paintEvent(event)

    def _paint_names(self, painter: QPainter, frame: Frame) -> None:
        down = frame.down
        chosen = down.drawn()[self._highlighted[frame.rows]] // down.step
        tint = translucent(frame.theme.accent, 0.25 if self.view.selection else 0.1)
        for top, bottom in runs_of(chosen).tolist():
            height = (bottom - top) * down.step * down.size
            painter.fillRect(QRectF(0, down.at(top * down.step), self.width(), height), tint)
        margin_painter.paint_names(painter, frame, self.width())
        if frame.alignment.hidden and down.step == 1:
            painter.setPen(QColor(frame.theme.warning))
            skipped = np.diff(frame.lines, prepend=-1, append=len(frame.alignment)) > 1
            for line in np.flatnonzero(skipped[down.first : down.first + down.page + 2]).tolist():
                painter.drawLine(QLineF(0, line * down.size, self.width(), line * down.size))

    def cell_under(self, point: QPointF) -> Cell:
        return Cell(super().cell_under(point).row, self.view.cursor.column)

    def zone_at(self, point: QPointF) -> str:
        return self.zone if self.spot(point).kind in ("pinned", "cells") else ""

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag | None:
        view = self.view
        if not self.zone_at(self.mouse):
            return None
        if modifiers or not self._is_selected(cell):
            return start_selecting(view, cell, modifiers, self._rows_between)
        self._clicked, gesture = cell, object()
        view.select(view.selection, cell)

        def move(to: Cell) -> None:
            rows = view.selection.rows
            by = view.line_of(to.row) - view.line_of(view.cursor.row)
            by = max(-view.line_of(rows[0]), min(by, len(view.rows) - 1 - view.line_of(rows[-1])))
            if by:
                self._clicked = None
                view.document.apply(
                    "Move rows", move_rows(view.alignment, rows, by), gesture=gesture
                )

        return move

    def end_drag(self) -> None:
        if self._clicked is not None:
            self.view.select(Selection.of(self._rows_between(self._clicked, self._clicked)))
        self._clicked = None

    def select_for_menu(self, cell: Cell) -> None:
        kept = self._is_selected(cell)
        self.view.select(
            self.view.selection if kept else Selection.of(self._rows_between(cell, cell)), cell
        )

    def describe(self, point: QPointF) -> str:
        if not self.zone_at(point):
            return ""
        alignment, row = self.view.alignment, self.cell_under(point).row
        length = counted(len(alignment.residues(row)), "residue")
        return "\n".join(filter(None, (alignment.names[row], alignment.descriptions[row], length)))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if self.zone_at(event.position()):
            self.rename_requested.emit()

    def _is_selected(self, cell: Cell) -> bool:
        ends = (0, self.view.alignment.width - 1)
        return all((cell.row, column) in self.view.selection for column in ends)

    def _rows_between(self, first: Cell, second: Cell) -> Block:
        return Block(self.view.block_between(first, second).rows, 0, self.view.alignment.width)


class _Margin(Pane):
    """A pane that is one strip of an unwrapped view. A click or a drag selects columns."""

    kind: StripKind
    zone = "ruler"
    scrolls = (True, False)

    def strips(self) -> list[Strip]:
        return [Strip(self.kind, 0, self.height(), self.view.across, self.view.down)]

    def spot(self, point: QPointF) -> Spot:
        line = self.view.line_of(self.view.cursor.row)
        return Spot(self.kind, line, self.view.across.cell_at(point.x()), point.y())

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag | None:
        return start_selecting_columns(self.view, cell, modifiers) if self.zone else None

    def select_for_menu(self, cell: Cell) -> None:
        select_column_for_menu(self.view, cell.column)


class Ruler(_Margin):
    kind = "ruler"

    def __init__(self, view: View) -> None:
        super().__init__(view, "Ruler")
        view.selection_changed.connect(self.update)

    def paint(self, painter: QPainter, strip: Strip, frame: Frame) -> None:
        paint_ruler_with_selection(painter, strip, frame)

    def describe(self, point: QPointF) -> str:
        return describe_ruler(self.frame_at(point), self.cell_under(point).column, point.x())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        show_columns_near(self.frame_at(event.position()), event.position().x())


class Tracks(_Margin):
    kind = "tracks"

    def __init__(self, view: View) -> None:
        super().__init__(view, "Tracks")
        self.shown: list[Track] = []
        view.selection_changed.connect(self._follow_cursor)

    def _follow_cursor(self) -> None:
        if self.view.alignment.attachments:  # whose tracks may show the rows near the cursor
            self.update()

    def paint(self, painter: QPainter, strip: Strip, frame: Frame) -> None:
        margin_painter.paint_tracks(painter, frame, self.shown)
        paint_divider(painter, strip, frame, self.width())

    def describe(self, point: QPointF) -> str:
        return describe_tracks(self.view, self.shown, self.spot(point))


class TrackTitles(_Margin):
    kind, zone = "tracks", ""

    def __init__(self, view: View) -> None:
        super().__init__(view, "Track titles")
        self.shown: list[Track] = []

    def paint(self, painter: QPainter, strip: Strip, frame: Frame) -> None:
        margin_painter.paint_track_titles(painter, frame, self.shown, self.width())
        paint_divider(painter, strip, frame, self.width())


# A wrapped canvas has rulers and tracks of its own, and shares these with the panes above.


def paint_ruler_with_selection(painter: QPainter, strip: Strip, frame: Frame) -> None:
    view, (first, end) = frame.view, frame.bounds
    tint = translucent(frame.theme.accent, 0.25 if view.selection else 0.12)
    blocks = view.target.blocks
    for start, stop in {block[1:] for block in blocks[:: len(blocks) // 2000 + 1]}:
        if stop > first and start < end:
            left, width = frame.span(start, stop)
            painter.fillRect(QRectF(left, 0, width, strip.height), tint)
    paint_ruler(painter, frame)


def paint_divider(painter: QPainter, strip: Strip, frame: Frame, width: float) -> None:
    """The line above the tracks, or under the pinned row."""
    if strip.kind == "tracks":
        painter.fillRect(QRectF(0, 0, width, 1), QColor(frame.theme.line))
    elif strip.kind == "pinned":
        painter.fillRect(QRectF(0, strip.height - 3, width, 2), QColor(frame.theme.accent))


def describe_tracks(view: View, tracks: list[Track], spot: Spot) -> str:
    column = view.cell_at(0, spot.place).column
    under = (t for t, area in track_areas(tracks, 1) if area.top() <= spot.y < area.bottom())
    return "".join(track.describe(view, column) for track in under)


def show_columns_near(frame: Frame, x: float) -> None:
    if run := hidden_run_near(frame, x):
        frame.view.document.apply("Show columns", show_columns(frame.alignment, *run))
