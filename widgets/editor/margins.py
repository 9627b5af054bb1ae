"""The panes around the cells: names, ruler, tracks and their titles."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter

from aligndesk.core.model.edits.rows import move_rows
from aligndesk.core.model.selection import Block, Selection, runs_of
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.theme import translucent
from aligndesk.widgets.editor import margin_painter
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.pane import Drag, Pane
from aligndesk.widgets.editor.selecting import start_selecting
from aligndesk.widgets.editor.tracks import Track
from aligndesk.widgets.editor.view import Cell, View


class Names(Pane):
    """A click selects rows, dragging selected rows moves them, and a double click renames."""

    rename_requested = Signal()
    zone = "names"
    scrolls = (False, True)

    def __init__(self, view: View) -> None:
        super().__init__(view, "Names")
        self._clicked: Cell | None = None
        view.selection_changed.connect(self.update)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        down = frame.down
        chosen = down.drawn()[np.isin(frame.rows, self.view.target.rows)] // down.step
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

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag:
        view = self.view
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

    def aim_at(self, cell: Cell) -> None:
        kept = self._is_selected(cell)
        self.view.select(
            self.view.selection if kept else Selection.of(self._rows_between(cell, cell)), cell
        )

    def describe(self, point: QPointF) -> str:
        alignment, row = self.view.alignment, self.cell_under(point).row
        length = counted(len(alignment.residues(row)), "residue")
        return "\n".join(filter(None, (alignment.names[row], alignment.descriptions[row], length)))

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.rename_requested.emit()

    def _is_selected(self, cell: Cell) -> bool:
        ends = (0, self.view.alignment.width - 1)
        return all((cell.row, column) in self.view.selection for column in ends)

    def _rows_between(self, first: Cell, second: Cell) -> Block:
        return Block(self.view.block_between(first, second).rows, 0, self.view.alignment.width)


class _ColumnPane(Pane):
    """A click or a drag selects columns."""

    zone = "ruler"
    scrolls = (True, False)

    def cell_under(self, point: QPointF) -> Cell:
        return Cell(self.view.cursor.row, super().cell_under(point).column)

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag:
        return start_selecting(self.view, cell, modifiers, self._columns_between)

    def aim_at(self, cell: Cell) -> None:
        if cell not in self.view.selection:
            self.view.select(Selection.of(self._columns_between(cell, cell)), cell)

    def _columns_between(self, first: Cell, second: Cell) -> Block:
        return self.view.block_between(first, second)._replace(rows=self.view.rows)


class Ruler(_ColumnPane):
    def __init__(self, view: View) -> None:
        super().__init__(view, "Ruler")
        self.setFixedHeight(margin_painter.RULER_HEIGHT)
        view.selection_changed.connect(self.update)

    def paint(self, painter: QPainter, frame: Frame) -> None:
        tint = translucent(frame.theme.accent, 0.25 if self.view.selection else 0.12)
        blocks = self.view.target.blocks
        for start, stop in {block[1:] for block in blocks[:: len(blocks) // 2000 + 1]}:
            if stop > frame.across.first:
                left, width = frame.span(start, stop)
                painter.fillRect(QRectF(left, 0, width, self.height()), tint)
        margin_painter.paint_ruler(painter, frame)

    def describe(self, point: QPointF) -> str:
        frame = Frame.on_screen(self.view)
        near = (cut for column, cut in frame.cuts if abs(frame.across.at(column) - point.x()) < 6)
        notes = (": ".join(filter(None, (cut.name, cut.note))) for cut in near)
        return "\n".join([f"Column {self.cell_under(point).column + 1:,}", *notes])


class Tracks(_ColumnPane):
    def __init__(self, view: View) -> None:
        super().__init__(view, "Tracks")
        self.shown: list[Track] = []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        margin_painter.paint_tracks(painter, frame, self.shown)
        _rule(painter, frame, self.width())

    def describe(self, point: QPointF) -> str:
        areas = margin_painter.track_areas(self.shown, self.width())
        column = self.cell_under(point).column
        return "".join(t.describe(self.view, column) for t, area in areas if area.contains(point))


class TrackTitles(Pane):
    def __init__(self, view: View) -> None:
        super().__init__(view, "Track titles")
        self.shown: list[Track] = []

    def paint(self, painter: QPainter, frame: Frame) -> None:
        margin_painter.paint_track_titles(painter, frame, self.shown, self.width())
        _rule(painter, frame, self.width())


def _rule(painter: QPainter, frame: Frame, width: int) -> None:
    painter.fillRect(QRectF(0, 0, width, 1), QColor(frame.theme.line))
