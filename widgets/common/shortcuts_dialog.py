"""The list of shortcuts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QLineEdit, QTreeWidget, QTreeWidgetItem, QVBoxLayout, QWidget

from aligndesk.widgets.common.text import explain


class ShortcutsDialog(QDialog):
    def __init__(self, parent: QWidget, groups: Mapping[str, Sequence[tuple[str, str]]]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Keyboard and Mouse")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(860, 560)
        search = QLineEdit(placeholderText="Filter", clearButtonEnabled=True)
        explain(search, "Filter", "Show only the keys and commands that contain this")
        search.textChanged.connect(self._filter)
        self.table = QTreeWidget(columnCount=2)
        self.table.setHeaderHidden(True)
        self.table.setAccessibleName("Shortcuts")
        self._entries: list[QTreeWidgetItem] = []
        for title, entries in groups.items():
            group = QTreeWidgetItem(self.table, [title])
            font = group.font(0)
            font.setBold(True)
            group.setFont(0, font)
            self._entries += [QTreeWidgetItem(group, list(entry)) for entry in entries]
        self.table.expandAll()
        self.table.resizeColumnToContents(0)
        layout = QVBoxLayout(self)
        layout.addWidget(search)
        layout.addWidget(self.table)

    def _filter(self, text: str) -> None:
        for entry in self._entries:
            entry.setHidden(text.casefold() not in f"{entry.text(0)} {entry.text(1)}".casefold())
