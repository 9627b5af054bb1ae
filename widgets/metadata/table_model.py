"""An alignment's metadata as a Qt table, with a line for each shown row."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from aligndesk.core.model.column_types import ColumnType, TypedColumn, typed_column
from aligndesk.core.model.metadata import Metadata
from aligndesk.widgets.common.text import plain_tooltip
from aligndesk.widgets.editor.view import View

_Index = QModelIndex | QPersistentModelIndex
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_TYPE_NAMES = {
    ColumnType.CATEGORY: "Categories",
    ColumnType.NUMBER: "Numbers",
    ColumnType.DATE: "Dates",
}


class MetadataModel(QAbstractTableModel):
    """It only shows the table. A change is announced through `entered`, for someone to apply."""

    entered = Signal(Metadata)

    def __init__(self) -> None:
        super().__init__()
        self.metadata = Metadata()
        self.titles: list[str] = []
        self.rows: list[int] = []
        self._names: list[str] = []
        self._row_ids: list[int] = []
        self._typed: dict[str, TypedColumn] = {}
        self._coloured = ""
        self._colours: dict[int, str] = {}

    def show(self, view: View | None, coloured: str = "") -> None:
        """Follow a view."""
        rows = view.rows.tolist() if view else []
        names = [view.alignment.names[row] for row in rows] if view else []
        row_ids = [view.alignment.row_ids[row] for row in rows] if view else []
        self._coloured, self._colours = coloured, dict(view.row_colours) if view else {}
        self.show_table(view.alignment.metadata if view else Metadata(), rows, names, row_ids)

    def show_table(
        self, metadata: Metadata, rows: list[int], names: list[str], row_ids: list[int]
    ) -> None:
        """The current cell stays unless rows or columns came or went."""
        is_reshaped = (len(rows), len(metadata.columns)) != (len(self.rows), len(self.titles))
        if is_reshaped:
            self.beginResetModel()
        self._typed = {
            title: column
            for title, column in self._typed.items()
            if metadata.columns.get(title) is self.metadata.columns[title]
            and row_ids == self._row_ids
        }
        self.metadata, self.titles, self.rows = metadata, list(metadata.columns), rows
        self._names, self._row_ids = names, row_ids
        if is_reshaped:
            self.endResetModel()
        elif rows and self.titles:
            last = self.index(len(rows) - 1, len(self.titles) - 1)
            self.dataChanged.emit(self.index(0, 0), last)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, last.column())
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, last.row())

    def typed(self, title: str) -> TypedColumn:
        if title not in self._typed:
            self._typed[title] = typed_column(self.metadata.values(title, self._row_ids), title)
        return self._typed[title]

    def text(self, line: int, column: int) -> str:
        return self.metadata.columns[self.titles[column]].get(self._row_ids[line], "")

    def enter(self, cells: Iterable[tuple[int, int, str]]) -> None:
        """Ask for these texts at these lines and columns. Those outside the table are ignored."""
        changes: dict[str, dict[int, str]] = {}
        for line, column, text in cells:
            is_inside = line < len(self.rows) and column < len(self.titles)
            if is_inside and text != self.text(line, column):
                changes.setdefault(self.titles[column], {})[self._row_ids[line]] = text
        if changes:
            self.entered.emit(Metadata(changes))

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() or not self.titles else len(self.rows)

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.titles)

    def flags(self, index: _Index) -> Qt.ItemFlag:
        return super().flags(index) | Qt.ItemFlag.ItemIsEditable

    def data(self, index: _Index, role: int = _Role.DisplayRole) -> Any:
        title = self.titles[index.column()]
        if role in (_Role.DisplayRole, _Role.EditRole):
            return self.text(index.row(), index.column())
        if role == _Role.DecorationRole and title == self._coloured:
            colour = self._colours.get(self._row_ids[index.row()])
            return QColor(colour) if colour else None
        if role == _Role.TextAlignmentRole and self.typed(title).type is ColumnType.NUMBER:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        return None

    def setData(self, index: _Index, value: Any, role: int = _Role.EditRole) -> bool:
        self.enter([(index.row(), index.column(), " ".join(str(value).split()))])
        return True

    def headerData(
        self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole
    ) -> Any:
        is_row = orientation is Qt.Orientation.Vertical
        if not 0 <= section < len(self._names if is_row else self.titles):
            return None
        text = self._names[section] if is_row else self.titles[section]
        if role == _Role.DisplayRole:
            return text if is_row or not self.typed(text).doubt else f"{text} ⚠"
        if role != _Role.ToolTipRole:
            return None
        if is_row:
            return plain_tooltip(text)
        column = self.typed(text)
        return plain_tooltip(f"{text}: {_TYPE_NAMES[column.type]}. {column.doubt}".strip())
