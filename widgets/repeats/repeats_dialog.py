"""Reviewing repeats: a diagram, and a table whose boundaries and types can be edited."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QSignalBlocker, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QScrollArea,
    QSplitter,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import Copy, check_copies
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.text import explain, plain_label
from aligndesk.widgets.repeats.repeat_diagram import RepeatDiagram

SEQUENCE, START, END, TYPE, RESIDUES = range(5)


class RepeatsDialog(QDialog):
    """An edit to one selected row goes to all: a boundary moves by as much, a type is copied."""

    def __init__(
        self, parent: QWidget, title: str, intro: str, alignment: Alignment, copies: Sequence[Copy]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.resize(820, 600)
        self._alignment, self.copies = alignment, list(copies)
        self.diagram, self.table = RepeatDiagram(alignment), self._new_table()
        self.diagram.clicked.connect(self.table.selectRow)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setWidget(self.diagram)
        panes = QSplitter(Qt.Orientation.Vertical)
        panes.addWidget(self._scroll)
        panes.addWidget(self.table)
        panes.setSizes([220, 300])
        self.problem = plain_label(wrap=True)
        self.whole_type = QPushButton("Select Whole &Type", autoDefault=False)
        explain(self.whole_type, "Select whole type", "Select every copy of the selected types")
        self.whole_type.clicked.connect(self._select_types)
        self.remove = QPushButton("&Remove", autoDefault=False)
        explain(self.remove, "Remove", "Leave out the selected copies")
        self.remove.clicked.connect(self._remove)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._accept = buttons.addButton("&Accept", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        bottom = QHBoxLayout()
        for widget in (self.whole_type, self.remove, buttons):
            bottom.addWidget(widget)
        body = QVBoxLayout(self)
        hint = "Changing a start, an end or a type changes it in all the selected rows."
        body.addWidget(plain_label(f"{intro} {hint}".strip(), wrap=True))
        body.addWidget(panes, 1)
        body.addWidget(self.problem)
        body.addLayout(bottom)
        self._show(range(len(self.copies)))
        self._follow_selection()

    def ask(self) -> list[Copy] | None:
        chosen = self.copies if self.exec() and self._accept.isEnabled() else None
        self.deleteLater()
        return chosen

    def _new_table(self) -> QTableWidget:
        table = QTableWidget(0, 5)
        explain(table, "Repeats", "Type over a start, an end or a type to change it")
        table.setHorizontalHeaderLabels(["Sequence", "Start", "End", "Type", "Residues"])
        table.horizontalHeader().setStretchLastSection(True)
        table.verticalHeader().hide()
        table.setWordWrap(False)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        table.setTabKeyNavigation(False)
        table.setSelectionBehavior(QTableWidget.SelectionBehavior.SelectRows)
        table.setEditTriggers(table.editTriggers() | QTableWidget.EditTrigger.SelectedClicked)
        for column, width in ((SEQUENCE, 140), (START, 70), (END, 70), (TYPE, 90)):
            table.setColumnWidth(column, width)
        table.itemChanged.connect(self._take_edit)
        table.itemSelectionChanged.connect(self._follow_selection)
        return table

    def _show(self, lines: Sequence[int]) -> None:
        with QSignalBlocker(self.table):
            self.table.setRowCount(len(self.copies))
            for line in lines:
                copy = self.copies[line]
                name, letters = self._alignment.names[copy.row], copy.letters(self._alignment)
                for column, value in enumerate(
                    (name, copy.start + 1, copy.stop, copy.type, letters)
                ):
                    self._cell(line, column).setData(Qt.ItemDataRole.EditRole, value)
        self.diagram.show_copies(self.copies)
        try:
            check_copies(self.copies, self._alignment)
            self.problem.clear()
        except AlignDeskError as error:
            self.problem.setText(str(error))
        self.problem.setVisible(bool(self.problem.text()))
        self._accept.setEnabled(not self.problem.text())

    def _cell(self, line: int, column: int) -> QTableWidgetItem:
        if (item := self.table.item(line, column)) is None:
            item = QTableWidgetItem()
            if column in (SEQUENCE, RESIDUES):
                item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
            self.table.setItem(line, column, item)
        return item

    def _selected(self) -> set[int]:
        return {index.row() for index in self.table.selectionModel().selectedRows()}

    def _take_edit(self, item: QTableWidgetItem) -> None:
        value, edited = item.data(Qt.ItemDataRole.EditRole), self.copies[item.row()]
        lines = sorted(self._selected()) if item.row() in self._selected() else [item.row()]
        lengths = self._alignment.lengths().tolist()
        for line in lines:
            row, start, stop, name, _ = copy = self.copies[line]
            if item.column() == START:
                start = min(max(start + value - 1 - edited.start, 0), stop - 1)
            elif item.column() == END:
                stop = max(min(stop + value - edited.stop, lengths[row]), start + 1)
            else:
                name = value.strip() or name
            if (start, stop, name) != copy[1:4]:
                self.copies[line] = Copy(row, start, stop, name)
        self._show(lines)

    def _follow_selection(self) -> None:
        selected = self._selected()
        self.diagram.choose(selected)
        self.whole_type.setEnabled(bool(selected))
        self.remove.setEnabled(bool(selected))
        if len(selected) == 1:
            centre = self.diagram.box(*self.copies[min(selected)][:3]).center().toPoint()
            self._scroll.ensureVisible(centre.x(), centre.y(), 0, 20)

    def _select_types(self) -> None:
        types = {self.copies[line].type for line in self._selected()}
        selection, model = QItemSelection(), self.table.model()
        for line, copy in enumerate(self.copies):
            if copy.type in types:
                selection.select(model.index(line, SEQUENCE), model.index(line, RESIDUES))
        self.table.selectionModel().select(
            selection, QItemSelectionModel.SelectionFlag.ClearAndSelect
        )
        self.table.setFocus()

    def _remove(self) -> None:
        selected = self._selected()
        self.table.clearSelection()
        self.copies = [copy for line, copy in enumerate(self.copies) if line not in selected]
        self._show(range(len(self.copies)))
