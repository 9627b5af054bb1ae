"""The editor: its panes around one view of a document."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QPalette, QResizeEvent
from PySide6.QtWidgets import QGridLayout, QScrollBar, QSplitter, QVBoxLayout, QWidget

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Edit
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor import margin_painter
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.canvas import Canvas
from aligndesk.widgets.editor.margins import Names, Ruler, Tracks, TrackTitles
from aligndesk.widgets.editor.overview import ConservationStrip
from aligndesk.widgets.editor.view import View

_NAMES_WIDTH = (96, 240)  # the least and the most that they get before the user drags the divider
_ROOMY = 360  # pixels high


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
        self._corner = QWidget()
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
        view.restyled.connect(self._fit_tracks)
        self._fit_tracks()

    def attempt(
        self, text: str, build: Callable[[Alignment], Edit], *, gesture: object = None
    ) -> bool:
        """Make the edit that `build` returns, or emit `refused` with the reason there is none."""
        try:
            edit = build(self.document.alignment)
        except AlignDeskError as reason:
            self.refused.emit(str(reason))
            return False
        self.document.apply(text, edit, gesture=gesture)
        return True

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit_tracks()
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
        column.addSpacing(self.ruler.height())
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
        size = margin_painter.name_size(self.view.down.size)
        needed = round(margin_painter.names_width(self.document.alignment.names, size))
        self.setSizes([max(_NAMES_WIDTH[0], min(needed, _NAMES_WIDTH[1])), 1])

    def _fit_tracks(self) -> None:
        """In a short editor the rows come first: it has no strip, and only its last track."""
        roomy = self.height() >= _ROOMY
        tracks = self.tracks.shown = self._titles.shown = self.view.tracks[0 if roomy else -1 :]
        self.strip.setVisible(roomy)
        strip = 0 if self.strip.isHidden() else self.strip.height()
        self._corner.setFixedHeight(self._across.sizeHint().height() + strip)
        height = margin_painter.tracks_height(tracks)
        self.tracks.setFixedHeight(height)
        self._titles.setFixedHeight(height)

    def _update_bars(self) -> None:
        for bar, axis in ((self._across, self.view.across), (self._down, self.view.down)):
            with QSignalBlocker(bar):
                bar.setRange(0, axis.last_first)
                bar.setPageStep(axis.page)
                bar.setSingleStep(max(1, round(12 / axis.size)))
                bar.setValue(axis.first)

    def _follow_bars(self) -> None:
        self.view.scroll_to(self._down.value(), self._across.value())
