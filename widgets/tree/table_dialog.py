"""The dialog that shows and edits the metadata of a tree that has no alignment."""

from __future__ import annotations

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.io.tables.metadata import parse_metadata
from aligndesk.core.model.metadata import Metadata, unused_title
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.text import explain, plain_label
from aligndesk.widgets.metadata.panel import MetadataTable
from aligndesk.widgets.metadata.table_model import MetadataModel

_HINT = "Type in a cell, or paste cells from a spreadsheet. A column of names matches them by name."


class LeafTableDialog(QDialog):
    def __init__(self, parent: QWidget, names: list[str], table: Metadata) -> None:
        super().__init__(parent)
        self.setWindowTitle("Tree Metadata")
        self._names, self.cells = names, MetadataModel()
        self.table = MetadataTable(self.cells)
        self.cells.entered.connect(self._enter)
        self.table.pasted.connect(self._paste)
        self.note = plain_label(_HINT, wrap=True, muted=True)
        self.title = QLineEdit(placeholderText="Title of a new column")
        explain(self.title, "New column", "The title of the column to add")
        add = QPushButton("Add Column", autoDefault=False)
        add.setToolTip("Add an empty column with this title")
        add.clicked.connect(self._add_column)
        button = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(button.Ok | button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        row = QHBoxLayout()
        for widget in (self.title, add, buttons):
            row.addWidget(widget)
        column = QVBoxLayout(self)
        column.addWidget(self.note)
        column.addWidget(self.table, 1)
        column.addLayout(row)
        self._enter(table)
        self.resize(720, 460)

    def ask(self) -> Metadata | None:
        accepted = self.exec()
        self.deleteLater()
        return self.cells.metadata if accepted else None

    def _enter(self, cells: Metadata) -> None:
        places = list(range(len(self._names)))
        self.cells.show_table(self.cells.metadata.updated(cells), places, self._names, places)

    def _add_column(self) -> None:
        title = unused_title(self.title.text().strip() or "Column", self.cells.titles)
        self._enter(Metadata({title: {}}))
        self.title.clear()

    def _paste(self) -> None:
        text = QGuiApplication.clipboard().text()
        try:
            found = parse_metadata(text, "the clipboard", self._names)
        except AlignDeskError as error:
            self.table.paste_cells(text)
            self.note.setText(_HINT if self.table.selected_cells() else str(error))
        else:
            self._enter(found.metadata)
            self.note.setText(" ".join(found.warnings) or _HINT)
