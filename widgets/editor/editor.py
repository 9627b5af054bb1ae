"""The editor: its panes around one view of a document."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollBar, QSplitter, QVBoxLayout, QWidget

from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor import margin_painter
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.canvas import Canvas
from aligndesk.widgets.editor.margins import Names, Ruler, Tracks, TrackTitles
from aligndesk.widgets.editor.overview import ConservationStrip
from aligndesk.widgets.editor.ruler import ruler_height
from aligndesk.widgets.editor.tracks import shrunk, tracks_height
from aligndesk.widgets.editor.view import View

_NAMES_WIDTH = (96, 240)  # pixels, least and most, until the user drags the divider
_WIDEST_LABELS = 360  # the most for other labels, which the user has asked to read
_LONGEST_BAR = 1 << 30  # a scroll bar counts in 32 bits
_TRACKS_SHARE = 0.5  # of the height, beyond which tracks shrink if they can
_ROOMY = 360  # pixels; a lower editor counts as short


class Editor(QSplitter):
    focused = Signal()
    refused = Signal(str)  # why an edit was impossible
    menu_requested = Signal(str, object)

    def __init__(self, document: Document, appearance: Appearance) -> None:
        super().__init__(Qt.Orientation.Horizontal)
        self.document = document
        self.view = view = View(document, appearance, self)
        self.canvas, self.names, self.ruler = Canvas(view), Names(view), Ruler(view)
        self.tracks, self._titles = Tracks(view), TrackTitles(view)
        self.strip = ConservationStrip(view)
        self._above_names, self._corner = QWidget(), QWidget()
        self._fitted = self._names_look()  # what the width of the names was chosen for
        self._is_dragged = False
        self._across = QScrollBar(Qt.Orientation.Horizontal)
        self._down = QScrollBar(Qt.Orientation.Vertical)
        self._lay_out()

        self.setFocusProxy(self.canvas)
        self.canvas.focused.connect(self.focused)
        self.canvas.refused.connect(self.refused)
        for pane in (self.canvas, self.names, self.ruler, self.tracks):
            pane.menu_requested.connect(self.menu_requested)
            pane.pressed.connect(self.canvas.setFocus)
        for bar, name in ((self._across, "Columns"), (self._down, "Rows")):
            bar.setAccessibleName(name)
            bar.valueChanged.connect(self._follow_bars)
        view.moved.connect(self._update_bars)
        view.restyled.connect(self._update_bars)
        view.restyled.connect(self._fit_margins)
        view.moved.connect(self._follow_zoom)
        self.splitterMoved.connect(self._note_drag)
        self._fit_margins()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_margins()
        super().resizeEvent(event)

    def _lay_out(self) -> None:
        left, right = QWidget(), QWidget()
        column, grid = QVBoxLayout(left), QGridLayout(right)
        for side, layout in ((left, column), (right, grid)):
            side.setAutoFillBackground(True)
            side.setBackgroundRole(QPalette.ColorRole.Base)
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(0)
            self.addWidget(side)
        column.addWidget(self._above_names)
        column.addWidget(self.names, 1)
        column.addWidget(self._titles)
        column.addWidget(self._corner)
        for row, widget in enumerate(
            (self.ruler, self.canvas, self.tracks, self._across, self.strip)
        ):
            grid.addWidget(widget, row, 0)
        grid.addWidget(self._down, 1, 1)
        grid.setRowStretch(1, 1)
        self.canvas.setMinimumSize(80, 40)
        self.names.setMinimumWidth(40)
        self.setChildrenCollapsible(False)
        self.setHandleWidth(1)
        self.setStretchFactor(1, 1)
        self._fit_names()

    def _names_look(self) -> tuple[str, int]:
        """The style of the labels, and their size. Zooming out does not make the margin narrow."""
        view = self.view
        height = max(view.natural_cell()[1], view.down.size / view.levels)
        return view.label, margin_painter.name_size(height)

    def _note_drag(self) -> None:
        self._is_dragged = True

    def _follow_zoom(self) -> None:
        if not self._is_dragged and self._names_look() != self._fitted:
            self._fit_names()

    def _fit_names(self) -> None:
        label, size = self._fitted = self._names_look()
        needed = round(margin_painter.names_width(self.view.labels, size))
        most = _NAMES_WIDTH[1] if label == "name" else _WIDEST_LABELS
        width = max(_NAMES_WIDTH[0], min(needed, most))
        self.setSizes([width, max(1, sum(self.sizes()) - width) if self.isVisible() else 1])

    def _fit_margins(self) -> None:
        """To leave room for the rows, a short editor has no overview and only its last track.

        In a comparison it also does without the agreement track, since the colours say the same.
        """
        view, roomy = self.view, self.height() >= _ROOMY
        tracks = view.tracks if roomy else view.tracks[view.compared :][-1:]
        tracks = shrunk(tracks, round(_TRACKS_SHARE * self.height()))
        self.tracks.shown = self._titles.shown = tracks
        for pane in (self.ruler, self._above_names, self.tracks, self._titles, self._across):
            pane.setHidden(view.viewport.wrapped)
        self.strip.setVisible(roomy and not view.compared)
        under = (0 if self.strip.isHidden() else self.strip.height()) + (
            0 if view.viewport.wrapped else self._across.sizeHint().height()
        )
        self._corner.setFixedHeight(under)
        for pane in (self.ruler, self._above_names):
            pane.setFixedHeight(ruler_height(view.alignment))
        for pane in (self.tracks, self._titles):
            pane.setFixedHeight(tracks_height(tracks))
        if view.label != self._fitted[0]:
            self._fit_names()

    def _update_bars(self) -> None:
        viewport = self.view.viewport
        if viewport.wrapped:
            unit = self._pixels_a_step()
            with QSignalBlocker(self._down):
                self._down.setRange(0, -(-viewport.last_top // unit))
                self._down.setPageStep(round(viewport.height / unit))
                self._down.setSingleStep(max(1, 18 // unit))
                self._down.setValue(viewport.top // unit)
            return
        for bar, axis in ((self._across, viewport.across), (self._down, viewport.down)):
            with QSignalBlocker(bar):
                bar.setRange(axis.least, axis.last_first)
                bar.setPageStep(axis.page)
                bar.setSingleStep(max(1, round(12 / axis.size)))
                bar.setValue(axis.first)

    def _follow_bars(self) -> None:
        viewport = self.view.viewport
        if viewport.wrapped:
            viewport.scroll_wrapped(self._down.value() * self._pixels_a_step())
        else:
            viewport.scroll_to(self._down.value(), self._across.value())

    def _pixels_a_step(self) -> int:
        return self.view.viewport.last_top // _LONGEST_BAR + 1
