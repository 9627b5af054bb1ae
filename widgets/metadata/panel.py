"""The panel that shows the table of metadata, with a button for each command on it."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QEvent, QItemSelectionModel, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QMenu,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.metadata.table_model import MetadataModel

_HINT = (
    "Import a table of the samples (CSV, TSV or Excel), paste cells from a spreadsheet, or cut "
    "fields from the names. Rows are matched by name."
)
_WIDEST_COLUMN = 220
_KEYS = (QKeySequence.StandardKey.Copy, QKeySequence.StandardKey.Paste)


class TableCommand(NamedTuple):
    """An entry of the table's context menu. One with an `icon` has a button too."""

    title: str
    run: Callable[[], object]
    enabled: Callable[[], bool]
    icon: str = ""
    checked: Callable[[], bool] | None = None


class MetadataTable(QTableView):
    """A table with a spreadsheet's keys for copying, pasting and clearing cells."""

    pasted = Signal()

    def __init__(self, cells: MetadataModel) -> None:
        super().__init__()
        self.cells = cells
        self.setModel(cells)
        self.setAccessibleName("Metadata")
        self.setFrameShape(QTableView.Shape.NoFrame)
        self.setWordWrap(False)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        names, titles = self.verticalHeader(), self.horizontalHeader()
        names.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        names.setDefaultSectionSize(self.fontMetrics().height() + 6)
        names.setMaximumWidth(170)
        names.setTextElideMode(Qt.TextElideMode.ElideRight)
        titles.setResizeContentsPrecision(100)
        titles.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
        cells.modelReset.connect(self.fit_columns)
        cells.modelReset.connect(self._start_at_first_cell)

    def _start_at_first_cell(self) -> None:
        """With a current cell, the commands on a column can be used at once."""
        unselected = QItemSelectionModel.SelectionFlag.NoUpdate
        self.selectionModel().setCurrentIndex(self.cells.index(0, 0), unselected)

    def fit_columns(self) -> None:
        self.resizeColumnsToContents()
        for column in range(self.cells.columnCount()):
            self.setColumnWidth(column, min(self.columnWidth(column) + 8, _WIDEST_COLUMN))

    def selected_cells(self) -> list[tuple[int, int]]:
        """Lines and columns in reading order, or else those of the current cell."""
        indexes = self.selectedIndexes() or [self.currentIndex()]
        return sorted((index.row(), index.column()) for index in indexes if index.isValid())

    def paste_cells(self, text: str) -> None:
        """Write a block of cells from the selection's corner on. One cell fills the selection."""
        block, places = list(csv.reader(io.StringIO(text), delimiter="\t")), self.selected_cells()
        if not block or not places:
            return
        if len(block) == 1 and len(block[0]) == 1:
            self.cells.enter((line, column, block[0][0].strip()) for line, column in places)
            return
        top, left = places[0]
        self.cells.enter(
            (line, column, " ".join(cell.split()))
            for line, row in enumerate(block, top)
            for column, cell in enumerate(row or [""], left)
        )

    def event(self, event: QEvent) -> bool:
        """These keys are the table's own, whatever the menus use them for."""
        is_override = event.type() == QEvent.Type.ShortcutOverride
        if is_override and isinstance(event, QKeyEvent) and self._is_own(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            lines: dict[int, list[str]] = {}
            for line, column in self.selected_cells():
                lines.setdefault(line, []).append(self.cells.text(line, column))
            QGuiApplication.clipboard().setText(to_csv(lines.values(), "\t"))
        elif event.matches(QKeySequence.StandardKey.Paste):
            self.pasted.emit()
        elif self._is_own(event):
            self.cells.enter((line, column, "") for line, column in self.selected_cells())
        else:
            super().keyPressEvent(event)

    def _is_own(self, event: QKeyEvent) -> bool:
        clears = event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace)
        return clears or any(map(event.matches, _KEYS))


class MetadataPanel(QWidget):
    shown = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.cells = MetadataModel()
        self.table = MetadataTable(self.cells)
        self.commands: list[list[TableCommand]] = []
        self._buttons: list[tuple[IconButton, TableCommand]] = []
        self._hint = QLabel(_HINT, wordWrap=True, alignment=Qt.AlignmentFlag.AlignCenter)
        self._hint.setEnabled(False)
        self._hint.setMargin(12)
        self._bar = QHBoxLayout()
        self._bar.setContentsMargins(4, 2, 4, 2)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addLayout(self._bar)
        layout.addWidget(self.table, 1)
        layout.addWidget(self._hint, 1)
        for widget in (self.table, self.table.horizontalHeader()):
            widget.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_cell_menu)
        self.table.horizontalHeader().customContextMenuRequested.connect(self._show_column_menu)
        self.table.selectionModel().currentChanged.connect(self.refresh)

    @property
    def title(self) -> str:
        """The title of the current cell's column, or "" if there is no such cell."""
        index = self.table.currentIndex()
        return self.cells.titles[index.column()] if index.isValid() else ""

    def add_commands(self, *groups: list[TableCommand]) -> None:
        self.commands += groups
        for command in (each for group in groups for each in group if each.icon):
            button = IconButton(command.icon, command.title.removesuffix("…"))
            button.setCheckable(command.checked is not None)
            button.clicked.connect(lambda _=False, run=command.run: run())
            button.clicked.connect(self.refresh)
            self._bar.addWidget(button)
            self._buttons.append((button, command))
        self._bar.addStretch()

    def refresh(self) -> None:
        has_cells = bool(self.cells.rowCount())
        self.table.setVisible(has_cells)
        self._hint.setVisible(not has_cells)
        for button, command in self._buttons:
            button.setEnabled(command.enabled())
            button.setChecked(button.isEnabled() and bool(command.checked and command.checked()))

    def sizeHint(self) -> QSize:
        return QSize(340, 300)

    def showEvent(self, event: QShowEvent) -> None:
        self.shown.emit()

    def _show_column_menu(self, position: QPoint) -> None:
        column = self.table.horizontalHeader().logicalIndexAt(position)
        if column >= 0:
            self.table.setCurrentIndex(self.cells.index(max(0, self.table.rowAt(0)), column))
        self._show_cell_menu(QPoint(position.x(), 0))

    def _show_cell_menu(self, position: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for group in self.commands:
            for command in (each for each in group if each.enabled()):
                entry = menu.addAction(command.title, command.run)
                entry.setCheckable(command.checked is not None)
                entry.setChecked(bool(command.checked and command.checked()))
            menu.addSeparator()
        menu.popup(self.table.viewport().mapToGlobal(position))
