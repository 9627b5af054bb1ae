"""The pane of cells: moving the cursor, selecting, and dragging blocks.

While the view is wrapped, it also holds the ruler and the tracks of each band.
"""

from __future__ import annotations

from PySide6.QtCore import QEvent, QPointF, QSizeF, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QMouseEvent, QPainter

from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits import gaps
from aligndesk.core.model.selection import Block, Selection, runs_of
from aligndesk.widgets.editor import margins
from aligndesk.widgets.editor.cell_painter import paint_cells, paint_selection
from aligndesk.widgets.editor.describe import describe_cell, features_at
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.margin_painter import paint_tracks
from aligndesk.widgets.editor.pane import Drag, Pane
from aligndesk.widgets.editor.ruler import describe_ruler
from aligndesk.widgets.editor.selecting import (
    select_column_for_menu,
    start_selecting,
    start_selecting_columns,
)
from aligndesk.widgets.editor.view import Cell, View
from aligndesk.widgets.editor.viewport import Strip

Key = Qt.Key
_FAR = 1 << 40
_OF_COLUMNS = ("ruler", "tracks")  # the strips in which a click selects columns


class Canvas(Pane):
    focused = Signal()
    typed = Signal(str)
    refused = Signal(str)
    zone = "cells"

    def __init__(self, view: View) -> None:
        super().__init__(view, "Alignment")
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setMouseTracking(True)
        self._clicked: Cell | None = None  # where the button went down, unless a drag has begun
        self._extending: tuple[Cell, Selection] | None = None  # Shift+arrows: start, selection
        self._kept = Selection()
        view.selection_changed.connect(self.update)

    def keep_selection(self) -> None:
        """Make the next selection by keyboard add to the present one."""
        self._kept, self._extending = self.view.selection, None

    def paint(self, painter: QPainter, strip: Strip, frame: Frame) -> None:
        if strip.kind == "ruler":
            margins.paint_ruler_with_selection(painter, strip, frame)
        elif strip.kind == "tracks":
            paint_tracks(painter, frame, self.view.tracks)
        else:
            paint_cells(painter, frame)
            paint_selection(painter, frame, focused=self.hasFocus())
        margins.paint_divider(painter, strip, frame, frame.across.extent)

    def covered_from(self) -> float:
        view = self.view
        fills = all(a.step == 1 and a.first < a.last_first for a in (view.across, view.down))
        return self.strips()[-1].top if fills and not view.viewport.wrapped else self.height()

    def zone_at(self, point: QPointF) -> str:
        return "ruler" if self.spot(point).kind in _OF_COLUMNS else self.zone

    def describe(self, point: QPointF) -> str:
        spot, cell = self.spot(point), self.cell_under(point)
        if spot.kind == "ruler":
            return describe_ruler(self.frame_at(point), cell.column, point.x())
        if spot.kind == "tracks":
            return margins.describe_tracks(self.view, self.view.tracks, spot)
        features = features_at(self.view, cell)
        notes = (": ".join(filter(None, (each.name, each.description))) for each in features)
        lines = [describe_cell(self.view, cell), self.view.scheme.describe(self.view, cell), *notes]
        return "\n".join(filter(None, lines))

    def event(self, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Resize, QEvent.Type.DevicePixelRatioChange):
            self.view.viewport.resize(QSizeF(self.size()), self.devicePixelRatioF())
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        self.focused.emit()
        super().focusInEvent(event)

    # The mouse

    def start_drag(self, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag:
        view = self.view
        self._kept = Selection()
        if self.pressed_on in _OF_COLUMNS:
            return start_selecting_columns(view, cell, modifiers)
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

    def select_for_menu(self, cell: Cell) -> None:
        view = self.view
        if self.pressed_on in _OF_COLUMNS:
            select_column_for_menu(view, cell.column)
        else:
            view.select(view.selection if cell in view.selection else Selection(), cell)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not event.buttons():
            point = event.position()
            over = (
                self.zone_at(point) == self.zone and self.cell_under(point) in self.view.selection
            )
            self.setCursor(Qt.CursorShape.SizeHorCursor if over else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        """Select the run of residues, or of gaps, under the mouse."""
        point = event.position()
        if self.spot(point).kind in _OF_COLUMNS:
            margins.show_columns_near(self.frame_at(point), point.x())
            return
        cell = self.cell_under(point)
        is_gap = self.view.alignment.matrix[cell.row] == GAP
        alike = (is_gap == is_gap[cell.column : cell.column + 1]).nonzero()[0]
        for start, stop in runs_of(alike).tolist():
            if start <= cell.column < stop:
                self.view.select(Selection.of(Block.of([cell.row], start, stop)), cell)

    def _start_sliding(self) -> Drag:
        view, gesture = self.view, object()
        band = self.frame_at(self.mouse).across  # a slide stays in the band in which it began
        held = band.cell_at(self.mouse.x())

        def drag(_: Cell) -> None:
            nonlocal held
            wanted = band.cell_at(self.mouse.x()) - held  # may pass the last column
            if not wanted:
                return
            self._clicked = None
            blocks, by = gaps.slidable(view.alignment, view.target_strips(), wanted)
            if not by:
                self.refused.emit(gaps.no_room(wanted))
                return
            view.document.apply("Slide", gaps.slide(view.alignment, blocks, by), gesture=gesture)
            held += by
            moved = view.selection_of(block.shifted(by) for block in blocks)
            view.select(moved, view.cell_at(view.line_of(view.cursor.row), held))

        return drag

    # The keyboard

    def keyPressEvent(self, event: QKeyEvent) -> None:
        view, keys = self.view, event.modifiers()
        control = bool(keys & Qt.KeyboardModifier.ControlModifier)
        extend = bool(keys & Qt.KeyboardModifier.ShiftModifier)
        page = (0, view.across.page) if control else (view.down.page, 0)
        if view.viewport.wrapped and view.down.page >= view.down.count:
            page = (0, max(view.across.page, view.viewport.places_in_sight() - view.across.page))
        lines, places = {
            Key.Key_Left: (0, -1),
            Key.Key_Right: (0, 1),
            Key.Key_Up: (-1, 0),
            Key.Key_Down: (1, 0),
            Key.Key_PageUp: (-page[0], -page[1]),
            Key.Key_PageDown: page,
            Key.Key_Home: (-_FAR * control, -_FAR),
            Key.Key_End: (_FAR * control, _FAR),
        }.get(Key(event.key()), (0, 0))
        if lines or places:
            line, place = view.line_and_place(view.cursor)
            line, place = line + lines, place + places
            if view.viewport.wrapped and not places and not extend:  # on into the next band
                bands, there = divmod(line, view.down.count)
                band = place // view.across.page + bands
                if 0 <= band * view.across.page < view.across.count:
                    line, place = there, place + bands * view.across.page
            self._move_cursor(view.cell_at(line, place), extend=extend)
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
