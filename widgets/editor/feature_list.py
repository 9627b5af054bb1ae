"""The list of an alignment's features."""

from __future__ import annotations

from PySide6.QtCore import QRectF, Qt, Signal
from PySide6.QtGui import QAction, QKeySequence, QPainter, QPaintEvent, QShowEvent, QTextOption
from PySide6.QtWidgets import QTreeWidget, QTreeWidgetItem

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.text import plain_tooltip
from aligndesk.widgets.editor.feature_colours import colour_icon, feature_colour

_HINT = "Select residues and choose Edit → Annotate, or File → Import Features."


class FeatureList(QTreeWidget):
    chosen = Signal(Feature)
    change_requested = Signal(Feature)
    removal_requested = Signal(list)

    def __init__(self) -> None:
        super().__init__()
        self._alignment: Alignment | None = None
        self._listed: list[Feature] = []
        self.setAccessibleName("Annotations")
        self.setHeaderLabels(["Name", "Where"])
        self.setFrameShape(QTreeWidget.Shape.NoFrame)
        self.setRootIsDecorated(False)
        self.setUniformRowHeights(True)
        self.setSelectionMode(QTreeWidget.SelectionMode.ExtendedSelection)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.itemSelectionChanged.connect(self._choose)
        self.itemActivated.connect(self._change)
        for title, key, slot in (("Edit…", "F2", self._change), ("Remove", "Del", self._remove)):
            action = QAction(title, self, shortcut=QKeySequence(key))
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            action.triggered.connect(slot)
            self.addAction(action)

    def show_features(self, alignment: Alignment | None) -> None:
        self._alignment, self._listed = alignment, []
        self.clear()
        if alignment is None or not self.isVisible():
            return
        names = dict(zip(alignment.row_ids, alignment.names, strict=True))
        for feature in alignment.features:
            spans = [span for span in feature.spans if span.row_id in names]
            if not spans or feature.kind.is_derived:
                continue
            row_id, start, stop = spans[0][0], min(spans).start, max(span.stop for span in spans)
            where = f"{names[row_id]} {start + 1:,}–{stop:,}"
            if (rows := len({span.row_id for span in spans})) > 1:
                where = counted(rows, "row")
            item = QTreeWidgetItem(self, [feature.name, where])
            item.setIcon(0, colour_icon(feature_colour(feature)))
            tip = f"{feature.kind.value} {feature.name}\n{feature.description}"
            item.setToolTip(0, plain_tooltip(tip.strip()))
            self._listed.append(feature)

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if not self._listed:
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                area = QRectF(self.viewport().rect()).adjusted(12, 0, -12, 0)
                painter.drawText(area, _HINT, QTextOption(Qt.AlignmentFlag.AlignCenter))

    def showEvent(self, event: QShowEvent) -> None:
        self.show_features(self._alignment)

    def _selected(self) -> list[Feature]:
        rows = (index.row() for index in self.selectionModel().selectedRows())
        return [self._listed[row] for row in rows if row < len(self._listed)]

    def _choose(self) -> None:
        for feature in self._selected()[-1:]:
            self.chosen.emit(feature)

    def _change(self) -> None:
        for feature in self._selected()[-1:]:
            self.change_requested.emit(feature)

    def _remove(self) -> None:
        if selected := self._selected():
            self.removal_requested.emit(selected)
