"""The bar in which a search is typed, and the list of its matches."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QSpinBox,
    QTableView,
    QToolButton,
    QWidget,
)

from aligndesk.core.analysis.search import MODES, Query, SearchResult, matched_text
from aligndesk.core.runtime.arrays import I64x1, I64x2
from aligndesk.widgets.common.fonts import letter_font
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import ElidedLabel, clipped, explain
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.editor.view import View

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_HEADINGS = ("Row", "Start", "End", "Strand", "Mismatches", "Match")
_ROW, _STRAND, _MISMATCHES, _MATCH = 0, 3, 4, 5
_LIST_HEIGHT = 170
_MOST_MISMATCHES = 99


class HitTable(QAbstractTableModel):
    """A line for each match, then one for each row without a match."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._found: tuple[View, Query, SearchResult] | None = None
        self._numbers: I64x2 = np.empty((0, 5), np.int64)  # a line's row, start, end and so on
        self._order: I64x1 = np.empty(0, np.int64)
        self._sorted_by = (_ROW, Qt.SortOrder.AscendingOrder)

    def show_matches(self, found: tuple[View, Query, SearchResult] | None) -> None:
        self.beginResetModel()
        self._found, self._numbers = found, self._numbers[:0]
        if found is not None:
            matches = found[2]
            parts = (
                matches.stretches[:, 0],
                matches.residues + np.array([1, 0]),
                matches.strands,
                matches.mismatches,
            )
            lacking = np.full((len(matches.unmatched), 5), np.iinfo(np.int32).max)
            lacking[:, 0] = matches.unmatched
            self._numbers = np.concatenate([np.column_stack(parts), lacking])
        self._put_in_order()
        self.endResetModel()

    def match_at(self, line: int) -> tuple[int | None, int]:
        """The index of a line's match, if it has one, and its row."""
        index = int(self._order[line])
        is_match = self._found is not None and index < len(self._found[2].strands)
        return index if is_match else None, int(self._numbers[index, _ROW])

    def line_of(self, match: int) -> int:
        return int(np.flatnonzero(self._order == match)[0])

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.beginResetModel()
        self._sorted_by = (min(column, _MISMATCHES), order)
        self._put_in_order()
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self._order)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        is_heading = orientation is Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return _HEADINGS[section] if is_heading else None

    def data(self, index: _Index, role: int = 0) -> object:
        if self._found is None:
            return None
        (view, query, matches), column = self._found, index.column()
        match, row = self.match_at(index.row())
        if role == _Role.ForegroundRole and match is None:
            return QColor(current_theme().warning)
        if role == _Role.FontRole and column == _MATCH and match is not None:
            return letter_font(12)
        if role != _Role.DisplayRole:
            return None
        if column == _ROW:
            return view.labels[row]
        if match is None:
            return "no match" if column == _MATCH else ""
        if column == _MATCH:
            return clipped(matched_text(view.alignment, query, matches, match), 200)
        number = int(self._numbers[match, column])
        return ("+" if number > 0 else "−") if column == _STRAND else f"{number:,}"

    def _put_in_order(self) -> None:
        column, order = self._sorted_by
        keys = self._numbers[:, column] * (1 if order is Qt.SortOrder.AscendingOrder else -1)
        self._order = np.argsort(keys, kind="stable")


class FindBar(QWidget):
    changed = Signal()
    stepped = Signal(int)
    dismissed = Signal()
    line_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.text = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        self.text.setMinimumWidth(120)
        self.mode = QComboBox()
        for name, title in MODES.items():
            self.mode.addItem(title, name)
        self.mismatches = QSpinBox(maximum=_MOST_MISMATCHES, prefix="Mismatches: ")
        self.both_strands = QCheckBox("Both strands")
        self.both_strands.setChecked(True)
        self.outcome = ElidedLabel()
        self.listed = QToolButton(autoRaise=True)
        self.listed.setText("List")
        self.listed.setCheckable(True)
        self.export = IconButton("export-variant", "Export the list of matches")
        self.model, self.table = HitTable(self), QTableView(showGrid=False, wordWrap=False)
        self._nucleotides = False
        for control, name, tip in (
            (self.text, "Find", "Enter goes to the next match, and Shift+Enter back"),
            (
                self.mode,
                "What to find",
                "A motif may have ambiguity codes. Gaps and case are ignored.",
            ),
            (
                self.mismatches,
                "Mismatches",
                "How many residues of a match may differ from the motif",
            ),
            (self.both_strands, "Both strands", "Also search the reverse complement"),
            (self.listed, "List", "List the matches, and the rows that have none"),
            (
                self.table,
                "Matches",
                "Start and end count the row's residues. Mismatches are in lower case.",
            ),
        ):
            explain(control, name, tip)
        self._set_up_table()
        self._lay_out()
        self.listed.toggled.connect(self.table.setVisible)
        self.mode.currentIndexChanged.connect(self._show_controls)
        for signal in (
            self.text.textChanged,
            self.mode.activated,
            self.mismatches.valueChanged,
            self.both_strands.toggled,
        ):
            signal.connect(self.changed)
        self.hide()

    def query(self) -> Query:
        mismatches = 0 if self.mismatches.isHidden() else self.mismatches.value()
        return Query(
            self.text.text(), self.mode.currentData(), self.both_strands.isChecked(), mismatches
        )

    def open(self) -> None:
        self.show()
        self.text.selectAll()
        self.text.setFocus()

    def suit(self, *, nucleotides: bool) -> None:
        self._nucleotides = nucleotides
        self._show_controls()

    def point_at(self, match: int) -> None:
        """Highlight a match's line in the list."""
        self.table.selectRow(self.model.line_of(match))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismissed.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.stepped.emit(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)

    def _show_controls(self) -> None:
        mode = self.mode.currentData()
        self.mismatches.setVisible(mode in ("motif", "letters"))
        self.both_strands.setVisible(self._nucleotides and mode != "name")
        self.table.setColumnHidden(_STRAND, not self._nucleotides)

    def _set_up_table(self) -> None:
        table = self.table
        table.setModel(self.model)
        table.setFixedHeight(_LIST_HEIGHT)
        table.setTabKeyNavigation(False)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 4)
        header = table.horizontalHeader()
        header.setStretchLastSection(True)
        header.setHighlightSections(False)
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setSortIndicator(_ROW, Qt.SortOrder.AscendingOrder)
        table.setSortingEnabled(True)
        table.setColumnWidth(_ROW, 220)
        table.selectionModel().currentRowChanged.connect(self._announce_line)
        table.hide()

    def _announce_line(self, index: QModelIndex) -> None:
        if index.isValid():
            self.line_chosen.emit(index.row())

    def _lay_out(self) -> None:
        up = IconButton("chevron-up", "Previous match (Shift+F3)")
        down = IconButton("chevron-down", "Next match (F3)")
        cross = IconButton("close", "Close (Esc)")
        up.clicked.connect(lambda: self.stepped.emit(-1))
        down.clicked.connect(lambda: self.stepped.emit(1))
        cross.clicked.connect(self.dismissed)
        controls, results = QHBoxLayout(), QHBoxLayout()
        controls.setContentsMargins(8, 4, 6, 0)
        results.setContentsMargins(10, 0, 6, 2)
        widget: QWidget
        for widget in (self.text, self.mode, self.mismatches, self.both_strands, cross):
            controls.addWidget(widget, int(widget is self.text))
        for widget in (self.outcome, up, down, self.listed, self.export):
            results.addWidget(widget, int(widget is self.outcome))
        controls.setSpacing(6)
        column = flush_column(self)
        column.addLayout(controls)
        column.addLayout(results)
        column.addWidget(self.table)
