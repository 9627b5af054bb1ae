"""Choosing several alignments to compare, among the open tabs and from files."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QListWidget,
    QListWidgetItem,
    QVBoxLayout,
    QWidget,
)

from aligndesk.widgets.common.text import explain, plain_label

_INTRO = "Tick two or more alignments of the same sequences. Their consensus opens in a new tab."


class SourcesDialog(QDialog):
    def __init__(
        self, parent: QWidget, tabs: Sequence[str], ask_for_files: Callable[[], list[Path]]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Compare Several")
        self._sources: list[int | Path] = []
        self.list = QListWidget()
        explain(self.list, "Alignments", "The open tabs, and the files that were added")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.compare = buttons.addButton("Compare", QDialogButtonBox.ButtonRole.AcceptRole)
        self.compare.setToolTip("Compare the ticked alignments, and open their consensus")
        self.add = buttons.addButton("Add Files…", QDialogButtonBox.ButtonRole.ActionRole)
        self.add.setToolTip("Compare alignments that are not open too")
        self.add.setAutoDefault(False)
        self.add.clicked.connect(lambda: self._add_files(ask_for_files()))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        for widget in (plain_label(_INTRO, wrap=True), self.list, buttons):
            column.addWidget(widget)
        self.list.itemChanged.connect(self._update)
        for number, title in enumerate(tabs):
            self._append(number, title)
        self.resize(460, 340)

    def ask(self) -> list[int | Path]:
        """The numbers of the chosen tabs and the paths of the chosen files; none for Cancel."""
        chosen = self._ticked() if self.exec() else []
        self.deleteLater()
        return chosen

    def _add_files(self, paths: list[Path]) -> None:
        for path in paths:
            if path not in self._sources:
                self._append(path, path.name)

    def _append(self, source: int | Path, title: str) -> None:
        item = QListWidgetItem(title)
        item.setCheckState(Qt.CheckState.Checked)
        self._sources.append(source)
        self.list.addItem(item)
        self._update()

    def _ticked(self) -> list[int | Path]:
        return [
            source
            for row, source in enumerate(self._sources)
            if self.list.item(row).checkState() == Qt.CheckState.Checked
        ]

    def _update(self) -> None:
        self.compare.setEnabled(len(self._ticked()) > 1)
