"""Renaming many rows, with a preview of the new names."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QMenu,
    QPushButton,
    QTableView,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.io.tables.metadata import MatchedTable
from aligndesk.core.model import renaming
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Edit
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.chooser import Chooser
from aligndesk.widgets.common.text import clipped, explain, plain_label, without_mnemonic
from aligndesk.widgets.common.theme import current_theme

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_BY_FIELD, _BY_PATTERN, _FROM_TABLE = range(3)


class _Preview(QAbstractTableModel):
    def __init__(self, old: list[str], parent: QWidget) -> None:
        super().__init__(parent)
        self.old, self.new, self.repeated = old, old, set[str]()

    def show_names(self, new: list[str], repeated: set[str]) -> None:
        self.new, self.repeated = new, repeated
        self.dataChanged.emit(self.index(0, 1), self.index(len(new) - 1, 1))

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.old)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 2

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        is_heading = orientation is Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return ("Old name", "New name")[section] if is_heading else None

    def data(self, index: _Index, role: int = 0) -> object:
        old, new = self.old[index.row()], self.new[index.row()]
        if role == _Role.DisplayRole:
            return clipped(new if index.column() else old, 300)
        if role == _Role.ForegroundRole and index.column() and (new == old or new in self.repeated):
            return QColor(
                current_theme().warning if new in self.repeated else current_theme().muted
            )
        return None


class RenameDialog(QDialog):
    """`read_table` asks for a table and matches it to the rows; it gives None if cancelled."""

    def __init__(
        self,
        parent: QWidget,
        alignment: Alignment,
        rows: I64x1,
        read_table: Callable[[], MatchedTable | None],
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Rename {counted(len(rows), 'Row')}")
        self._alignment, self._rows, self._read_table = alignment, rows.tolist(), read_table
        self._table: MatchedTable | None = None
        self._edit: Edit | None = None
        self.ways = QTabWidget()
        self.template, self.separators = (
            QLineEdit("{organism}"),
            QLineEdit(placeholderText="spaces"),
        )
        self.old, self.new, self.is_expression = (
            QLineEdit(),
            QLineEdit(),
            QCheckBox("Regular expression"),
        )
        self.choose_table = QPushButton("Choose a Table…", autoDefault=False)
        self.column = Chooser("New names", "The column of the table that has the new names")
        self.safe = QCheckBox("Underscores for spaces and punctuation")
        self.numbered = QCheckBox("Number repeated names")
        self.numbered.setChecked(True)
        self.keep_old = QCheckBox("Keep the old name in the description")
        self.outcome = plain_label(wrap=True)
        self.preview = _Preview([alignment.names[row] for row in self._rows], self)
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self._rename = self.buttons.addButton("Rename", QDialogButtonBox.ButtonRole.AcceptRole)
        self._explain()
        self._lay_out()
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.choose_table.clicked.connect(self._take_table)
        self.ways.currentChanged.connect(self._follow_way)
        self.column.currentIndexChanged.connect(self._refresh)
        for line in (self.template, self.separators, self.old, self.new):
            line.textChanged.connect(self._refresh)
        for box in (self.is_expression, self.safe, self.numbered, self.keep_old):
            box.toggled.connect(self._refresh)
        self._follow_way(_BY_FIELD)

    def ask(self) -> Edit | None:
        self.template.setFocus()
        accepted = self.exec()
        self.deleteLater()
        return self._edit if accepted else None

    def _proposed(self) -> list[str]:
        """A name for every row of the alignment."""
        alignment, way = self._alignment, self.ways.currentIndex()
        if way == _BY_FIELD:
            return renaming.from_template(alignment, self.template.text(), self.separators.text())
        if way == _BY_PATTERN:
            pattern = self.old.text(), self.new.text()
            return renaming.replaced(
                alignment.names, *pattern, is_expression=self.is_expression.isChecked()
            )
        if self._table is None:
            raise AlignDeskError("Choose a table that has the old names in one column.")
        cells = self._table.metadata.columns.get(self.column.currentText(), {})
        return [cells.get(row, name) for row, name in enumerate(alignment.names)]

    def _refresh(self) -> None:
        alignment, self._edit = self._alignment, None
        names, repeated = {row: alignment.names[row] for row in self._rows}, set[str]()
        try:
            proposed = self._proposed()
            for row, old in names.items():
                if proposed[row] != old:
                    names[row] = renaming.tidied(proposed[row], safe=self.safe.isChecked())
            if self.numbered.isChecked():
                names = renaming.numbered_apart(alignment, names)
            repeated = renaming.repeated_names(alignment, names)
            self._edit = renaming.rename_rows(alignment, names, keep_old=self.keep_old.isChecked())
            changed = sum(name != alignment.names[row] for row, name in names.items())
            said = [f"{changed:,} of {counted(len(names), 'name')} will change."]
            said += [f"{counted(len(repeated), 'name')} would be repeated."] * bool(repeated)
        except AlignDeskError as error:
            said = [str(error)]
        if self._table is not None and self.ways.currentIndex() == _FROM_TABLE:
            said += self._table.warnings
        self.outcome.setText(clipped(" ".join(said), 400))
        self.preview.show_names(list(names.values()), repeated)
        self._rename.setEnabled(self._edit is not None)

    def _follow_way(self, way: int) -> None:
        """Fields are free text, and unlike a pattern they and a table replace the whole name."""
        self.safe.setChecked(way == _BY_FIELD)
        self.keep_old.setChecked(way != _BY_PATTERN)
        self._refresh()

    def _take_table(self) -> None:
        try:
            table = self._read_table()
        except AlignDeskError as error:
            self.outcome.setText(clipped(str(error), 400))
            return
        if table is not None:
            self._table = table
            self.column.clear()
            self.column.addItems(list(table.metadata.columns))

    def _explain(self) -> None:
        for control, name, tip in (
            (self.template, "New name", "Text, and fields in braces, as in {organism}_{name}"),
            (
                self.separators,
                "Split at",
                "The characters that part a header into {1}, {2} and so on",
            ),
            (self.old, "Find", "The text to look for in each name"),
            (self.new, "Replace with", r"After a regular expression, \1 is its first group"),
            (self.is_expression, "Regular expression", r"As in \.\d+$ for a version number"),
            (
                self.choose_table,
                "Choose a table",
                "A CSV, TSV or Excel file with old and new names",
            ),
            (self.safe, "Underscores", "Make names that every tree program can read"),
            (self.numbered, "Number repeated names", "Add _1, _2 and so on to tell them apart"),
            (self.keep_old, "Keep the old name", "Put it at the front of the row's description"),
        ):
            explain(control, name, tip)

    def _field_button(self) -> QPushButton:
        button, menu = QPushButton("Add Field", autoDefault=False), QMenu(self)
        explain(button, "Add a field", "{1}, {2} are the parts of the header; {-1} is the last")
        for name in [*renaming.field_names(self._alignment), "1", "2", "-1"]:
            entry = menu.addAction(without_mnemonic(f"{{{name}}}"))
            entry.triggered.connect(lambda _=False, name=name: self.template.insert(f"{{{name}}}"))
        button.setMenu(menu)
        return button

    def _lay_out(self) -> None:
        template, replacement = QHBoxLayout(), QHBoxLayout()
        template.addWidget(self.template, 1)
        template.addWidget(self._field_button())
        replacement.addWidget(self.old, 1)
        replacement.addWidget(self.is_expression)
        for title, lines in (
            ("By Field", (("New name", template), ("Split at", self.separators))),
            ("By Pattern", (("Find", replacement), ("Replace with", self.new))),
            ("From a Table", (("Table", self.choose_table), ("New names", self.column))),
        ):
            page = QWidget()
            form = QFormLayout(page)
            for label, control in lines:
                form.addRow(label, control)
            self.ways.addTab(page, title)
        table = QTableView(showGrid=False, wordWrap=False)
        explain(table, "Preview", "Unchanged names are grey, and repeated ones orange")
        table.setModel(self.preview)
        table.setTabKeyNavigation(False)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 4)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        column = QVBoxLayout(self)
        for widget in (
            self.ways,
            self.safe,
            self.numbered,
            self.keep_old,
            table,
            self.outcome,
            self.buttons,
        ):
            column.addWidget(widget, int(widget is table))
        self.resize(620, 480)
