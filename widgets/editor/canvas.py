"""The pane of cells: moving the cursor, selecting, and dragging blocks."""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPointF, QSizeF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits import gaps
from aligndesk.core.model.selection import Block, Selection, runs_of
from aligndesk.widgets.editor.cell_painter import paint_cells, paint_selection
from aligndesk.widgets.editor.describe import describe_cell, features_at
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.pane import Drag, Pane
from aligndesk.widgets.editor.selecting import start_selecting
from aligndesk.widgets.editor.view import Cell, View

Key = Qt.Key
_FAR = 1 << 40


class Canvas(Pane):
    focused = Signal()
    typed = Signal(str)
    refused = Signal(str)
    zone = "cells"

    def __init__(self, view: View) -> None:
        super().__init__(view, "Alignment")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self._clicked: Cell | None = None  # where the button went down, until the mouse moves on
        self._extending: tuple[Cell, Selection] | None = None  # its origin, and its last result
        self._kept = Selection()
        view.selection_changed.connect(self.update)

    def keep_selection(self) -> None:
        """Make the next selection by keyboard add to the present one."""
        self._kept, self._extending = self.view.selection, None

    def paint(self, painter: QPainter, frame: Frame) -> None:
        paint_cells(painter, frame)
        paint_selection(painter, frame, focused=self.hasFocus())

    def is_covered(self, frame: Frame) -> bool:
        axes = (frame.across, frame.down)
        return all(axis.step == 1 and axis.first < axis.last_first for axis in axes)

    def describe(self, point: QPointF) -> str:
        cell = self.cell_under(point)
        features = features_at(self.view, cell)
        notes = (": ".join(filter(None, (each.name, each.description))) for each in features)
        lines = [describe_cell(self.view, cell), self.view.scheme.describe(self.view, cell), *notes]
        return "\n".join(filter(None, lines))

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange):
            self.view.resize(QSizeF(self.size()), self.devicePixelRatioF())
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.focused.emit()
        super().focusInEvent(event)

    # The mouse

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag:
        view = self.view
        self._kept = Selection()
        if not modifiers and cell in view.selection:
            self._clicked = cell
            return self._start_sliding()
        select = start_selecting(view, cell, modifiers, view.block_between)
        self._clicked = None if modifiers else cell

        def drag(to: Cell) -> None:
            if to != self._clicked:
                self._clicked = None
                select(to)

        return drag

    def end_drag(self) -> None:
        if self._clicked is not None:
            self.view.select(Selection(), self._clicked)
        self._clicked = None

    def aim_at(self, cell: Cell) -> None:
        self.view.select(self.view.selection if cell in self.view.selection else Selection(), cell)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not event.buttons():
            over = self.cell_under(event.position()) in self.view.selection
            self.setCursor(Qt.CursorShape.SizeHorCursor if over else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Select the run of residues, or of gaps, under the mouse."""
        cell = self.cell_under(event.position())
        is_gap = self.view.alignment.matrix[cell.row] == GAP
        alike = (is_gap == is_gap[cell.column : cell.column + 1]).nonzero()[0]
        for start, stop in runs_of(alike).tolist():
            if start <= cell.column < stop:
                self.view.select(Selection.of(Block.of([cell.row], start, stop)), cell)

    def _start_sliding(self) -> Drag:
        view, gesture = self.view, object()
        held = view.across.cell_at(self.mouse.x())

        def drag(_: Cell) -> None:
            nonlocal held
            wanted = view.across.cell_at(self.mouse.x()) - held  # may pass the last column
            if not wanted:
                return
            self._clicked = None
            blocks, by = gaps.slidable(view.alignment, view.selection.strips(), wanted)
            if not by:
                self.refused.emit(gaps.no_room(wanted))
                return
            view.document.apply("Slide", gaps.slide(view.alignment, blocks, by), gesture=gesture)
            held += by
            view.select(Selection.of(*blocks).shifted(by), Cell(view.cursor.row, held))

        return drag

    # The keyboard

    def keyPressEvent(self, event: QKeyEvent) -> None:
        view, keys = self.view, event.modifiers()
        control = bool(keys & Qt.KeyboardModifier.ControlModifier)
        lines, columns = {
            Key.Key_Left: (0, -1),
            Key.Key_Right: (0, 1),
            Key.Key_Up: (-1, 0),
            Key.Key_Down: (1, 0),
            Key.Key_PageUp: (0, -view.across.page) if control else (-view.down.page, 0),
            Key.Key_PageDown: (0, view.across.page) if control else (view.down.page, 0),
            Key.Key_Home: (-_FAR * control, -_FAR),
            Key.Key_End: (_FAR * control, _FAR),
        }.get(Key(event.key()), (0, 0))
        if lines or columns:
            to = view.cell_at(view.line_of(view.cursor.row) + lines, view.cursor.column + columns)
            self._move_cursor(to, extend=bool(keys & Qt.KeyboardModifier.ShiftModifier))
        elif event.text().isprintable() and event.text().strip() and not control:
            self.typed.emit(event.text())
        else:
            super().keyPressEvent(event)

    def _move_cursor(self, to: Cell, *, extend: bool) -> None:
        view = self.view
        continuing = self._extending is not None and self._extending[1] is view.selection
        if view.selection is not self._kept and not (continuing and extend):
            self._kept = Selection()
        if not extend:
            view.go_to(to, self._kept)
            return
        origin = self._extending[0] if self._extending and continuing else view.cursor
        view.go_to(to, Selection.of(*self._kept.blocks, view.block_between(origin, to)))
        self._extending = (origin, view.selection)
