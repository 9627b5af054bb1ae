"""Choosing the genes of a supermatrix, and their order."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.text import explain, plain_label

_SOURCE = Qt.ItemDataRole.UserRole


class ConcatDialog(QDialog):
    def __init__(
        self, parent: QWidget, documents: Sequence[Document], choose_files: Callable[[], list[Path]]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Concatenate Genes")
        self._sources: list[Document | Path] = []
        self.genes = QListWidget()
        self.genes.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        explain(self.genes, "Genes", "Tick the genes to join, and drag them into order")
        self.add_files = QPushButton("Add Files…", autoDefault=False)
        explain(self.add_files, "Add files", "Add alignments that are not open")
        up, down = IconButton("chevron-up", "Move up"), IconButton("chevron-down", "Move down")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._join = buttons.addButton("Concatenate", QDialogButtonBox.ButtonRole.AcceptRole)
        intro = "Rows are paired by name. A row that lacks a gene gets gaps there."
        bar, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (self.add_files, up, down, buttons):
            bar.addWidget(widget, int(widget is buttons))
        column.addWidget(plain_label(intro, wrap=True))
        column.addWidget(self.genes, 1)
        column.addLayout(bar)
        self.resize(520, 380)
        self.add_files.clicked.connect(lambda: self._add(choose_files()))
        up.clicked.connect(lambda: self._move(-1))
        down.clicked.connect(lambda: self._move(1))
        self.genes.itemChanged.connect(self._refresh)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._add(documents)

    def ask(self) -> list[Document | Path]:
        """The chosen genes in order; none if the dialog was cancelled."""
        chosen = self._ticked() if self.exec() else []
        self.deleteLater()
        return chosen

    def _ticked(self) -> list[Document | Path]:
        items = map(self.genes.item, range(self.genes.count()))
        ticked = (item for item in items if item.checkState() is Qt.CheckState.Checked)
        return [self._sources[item.data(_SOURCE)] for item in ticked]

    def _add(self, sources: Sequence[Document | Path]) -> None:
        for source in sources:
            text = (
                f"{source.title}   ({source.describe()[1]})"
                if isinstance(source, Document)
                else source.name
            )
            unaligned = isinstance(source, Document) and source.alignment.looks_unaligned()
            item = QListWidgetItem(text)
            item.setData(_SOURCE, len(self._sources))
            item.setCheckState(Qt.CheckState.Unchecked if unaligned else Qt.CheckState.Checked)
            self._sources.append(source)
            self.genes.addItem(item)
        self._refresh()

    def _move(self, by: int) -> None:
        line = self.genes.currentRow()
        if line >= 0 and 0 <= line + by < self.genes.count():
            self.genes.insertItem(line + by, self.genes.takeItem(line))
            self.genes.setCurrentRow(line + by)

    def _refresh(self) -> None:
        self._join.setEnabled(len(self._ticked()) > 1)
