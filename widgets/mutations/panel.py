"""The table of mutations: a line for each, with the rows that have it."""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.reference.mutations import MutationTable, Sample
from aligndesk.core.reference.notation import Mutation, MutationKind
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.text import explain, plain_label

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_KINDS = {
    "All mutations": set(MutationKind) - {MutationKind.MISSING},  # a heterozygote is ambiguous
    "Bases": {MutationKind.SUBSTITUTION, MutationKind.DELETION, MutationKind.INSERTION},
    "Amino acids": {MutationKind.AMINO_ACID},
    "Frameshifts and stops": {MutationKind.FRAMESHIFT, MutationKind.EARLY_STOP},
    "Missing or ambiguous": {MutationKind.MISSING, MutationKind.AMBIGUOUS},
}


class MutationLine(NamedTuple):
    mutation: Mutation
    samples: list[Sample]

    @property
    def position(self) -> int:
        """From 1. That of an insertion is the base before it."""
        return min(self.mutation.start + 1, self.mutation.stop)


_COLUMNS: dict[str, Callable[[MutationLine], Any]] = {
    "Position": lambda line: line.position,
    "Change": lambda line: _described(line.mutation),
    "Kind": lambda line: line.mutation.kind.title,
    "Rows": lambda line: len(line.samples),
    "In": lambda line: listed([sample.name for sample in line.samples], 8),
}


def _described(mutation: Mutation) -> str:
    return f"{mutation.text} ({mutation.effect})" if mutation.effect else mutation.text


def lines_of(table: MutationTable) -> list[MutationLine]:
    """Each distinct mutation, in order of position."""
    carriers: dict[Mutation, list[Sample]] = defaultdict(list)
    for sample in table.samples:
        for mutation in sample.mutations:
            carriers[mutation].append(sample)
    return sorted((MutationLine(*each) for each in carriers.items()), key=_COLUMNS["Position"])


class _MutationModel(QAbstractTableModel):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.lines: list[MutationLine] = []
        self.order = 0, Qt.SortOrder.AscendingOrder

    def show(self, lines: list[MutationLine]) -> None:
        column, direction = self.order
        self.beginResetModel()
        descending = direction == Qt.SortOrder.DescendingOrder
        self.lines = sorted(lines, key=list(_COLUMNS.values())[column], reverse=descending)
        self.endResetModel()

    def sort(self, column: int, order: Qt.SortOrder = Qt.SortOrder.AscendingOrder) -> None:
        self.order = max(column, 0), order
        self.show(self.lines)

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.lines)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(_COLUMNS)

    def data(self, index: _Index, role: int = Qt.ItemDataRole.DisplayRole) -> Any:
        if role != Qt.ItemDataRole.DisplayRole:
            return None
        value = list(_COLUMNS.values())[index.column()](self.lines[index.row()])
        return f"{value:,}" if isinstance(value, int) else value

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = Qt.ItemDataRole.DisplayRole
    ) -> Any:
        is_title = role == Qt.ItemDataRole.DisplayRole and orientation == Qt.Orientation.Horizontal
        return list(_COLUMNS)[section] if is_title else None


class MutationPanel(QWidget):
    chosen = Signal(object)  # a MutationLine

    def __init__(self) -> None:
        super().__init__()
        self._lines: list[MutationLine] = []
        self._selected_ids: set[int] = set()
        self._reference = ""
        self.model = _MutationModel(self)
        self.search, self.kinds = QLineEdit(placeholderText="Gene, change or row"), QComboBox()
        self.search.setClearButtonEnabled(True)
        self.kinds.addItems(list(_KINDS))
        self.only_selected = QCheckBox("Selected rows only")
        self.export, self.figure = QPushButton("Export…"), QPushButton("Figure…")
        self.note, self.table = plain_label(wrap=True, muted=True), QTableView()
        explain(self.search, "Filter", "Show only the changes or the rows with this in their name")
        explain(self.kinds, "Kinds", "Which kinds of mutation to list")
        explain(self.only_selected, "Selected rows only", "List the selected rows' mutations")
        explain(self.export, "Export", "Write the mutations as TSV, CSV, JSON or VCF")
        explain(self.figure, "Figure", "Draw the variable sites under the genes")
        explain(self.table, "Mutations", "Choose a mutation to select it in the alignment")
        self.table.setModel(self.model)
        self.table.setShowGrid(False)
        self.table.setWordWrap(False)
        self.table.setTabKeyNavigation(False)
        self.table.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.table.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.table.verticalHeader().hide()
        self.table.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        header = self.table.horizontalHeader()
        header.setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)
        header.setStretchLastSection(True)
        header.setSortIndicator(*self.model.order)
        self.table.setSortingEnabled(True)
        for column, sample in enumerate(
            ("Position", "C22322Y (ORF8:R88R/C)", "Substitution", "Rows")
        ):
            header.resizeSection(column, self.fontMetrics().horizontalAdvance(sample) + 26)

        controls = QHBoxLayout()
        for widget in (self.search, self.kinds, self.only_selected, self.export, self.figure):
            controls.addWidget(widget)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(6, 4, 6, 4)
        layout.addLayout(controls)
        layout.addWidget(self.table, stretch=1)
        layout.addWidget(self.note)
        for changed in (self.search.textChanged, self.kinds.activated, self.only_selected.toggled):
            changed.connect(self._filter)
        self.table.selectionModel().selectionChanged.connect(self._choose)

    def show_lines(self, lines: list[MutationLine], reference: str) -> None:
        self._lines, self._reference = lines, reference
        scrolled = self.table.verticalScrollBar().value()
        self._filter()
        self.table.verticalScrollBar().setValue(scrolled)

    def show_hint(self, text: str) -> None:
        """Say why there is no table."""
        self.show_lines([], "")
        self.note.setText(text)

    def follow(self, row_ids: set[int], position: int) -> None:
        """Keep up with the editor's selected rows, and scroll to its position on the reference."""
        if row_ids != self._selected_ids:
            self._selected_ids = row_ids
            if self.only_selected.isChecked():
                self._filter()
        if self.model.lines and self.model.order == (0, Qt.SortOrder.AscendingOrder):
            line = bisect_left(self.model.lines, position, key=_COLUMNS["Position"])
            self.table.scrollTo(self.model.index(min(line, len(self.model.lines) - 1), 0))

    def _filter(self) -> None:
        wanted, kinds = self.search.text().strip().casefold(), _KINDS[self.kinds.currentText()]
        shown = []
        for mutation, samples in self._lines:
            kept = samples if mutation.kind in kinds else []
            if self.only_selected.isChecked():
                kept = [each for each in kept if each.row_id in self._selected_ids]
            if wanted not in _described(mutation).casefold():
                kept = [each for each in kept if wanted in each.name.casefold()]
            if kept:
                shown.append(MutationLine(mutation, kept))
        self.model.show(shown)
        for button in (self.export, self.figure):
            button.setEnabled(bool(self._reference))
        if self._reference:
            self.note.setText(f"{counted(len(shown), 'change')} against {self._reference}.")

    def _choose(self) -> None:
        for index in self.table.selectionModel().selectedRows():
            self.chosen.emit(self.model.lines[index.row()])
