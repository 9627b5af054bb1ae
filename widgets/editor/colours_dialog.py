"""Editing a colour scheme: a colour for each group of letters."""

from __future__ import annotations

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QColorDialog,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.io.colour_schemes import LetterColour, OwnColours
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.text import explain, plain_label
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.editor.feature_colours import colour_icon

_COLOUR = 1  # the table's column
_NEW_GROUP = LetterColour("", "#c8c8c8")


class ColoursDialog(QDialog):
    """The owner connects `importing`, `exporting` and `deleting`, which need files."""

    changed = Signal(OwnColours)

    def __init__(self, parent: QWidget, colours: OwnColours) -> None:
        super().__init__(parent)
        self.setWindowTitle("Edit Colours")
        self._is_nucleotide = colours.is_nucleotide
        self.title = QLineEdit()
        explain(self.title, "Title", "What the scheme is called in the Colours menu")
        self.table = QTableWidget(0, 3)
        explain(self.table, "Groups of letters", "Type into any cell. Other letters get no colour.")
        self.table.setHorizontalHeaderLabels(["Letters", "Colour", "Meaning"])
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.verticalHeader().hide()
        self.table.setTabKeyNavigation(False)
        self._problem = plain_label(wrap=True)
        self._problem.setStyleSheet(f"color: {current_theme().warning}")
        self.adding = _button("Add", "Add a group of letters")
        self.removing = _button("Remove", "Remove the highlighted group")
        self.picking = _button("Colour…", "Choose the colour of the highlighted group")
        self.importing = _button("Import…", "Take a scheme from a file")
        self.exporting = _button("Export…", "Write this scheme to a file, to pass it on")
        self.deleting = _button("Delete", "Take this scheme out of the Colours menu")
        standard = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(standard.Save | standard.Cancel)
        self._lay_out()
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.adding.clicked.connect(self._add_group)
        self.removing.clicked.connect(self._remove_group)
        self.picking.clicked.connect(self._pick_colour)
        self.table.cellDoubleClicked.connect(
            lambda _, at: self._pick_colour() if at == _COLOUR else None
        )
        self.table.cellChanged.connect(self._refresh)
        self.title.textChanged.connect(self._refresh)
        self.show_colours(colours)

    def colours(self) -> OwnColours:
        """Raises `AlignDeskError` if what the dialog shows is no valid scheme."""
        lines = (
            [self._cell(line, at).text() for at in range(3)]
            for line in range(self.table.rowCount())
        )
        groups = tuple(LetterColour(*texts) for texts in lines)
        return OwnColours(self.title.text(), self._is_nucleotide, groups)

    def show_colours(self, colours: OwnColours) -> None:
        self._is_nucleotide = colours.is_nucleotide
        self.table.setRowCount(0)
        for group in colours.groups:
            self._append(group)
        self.table.setCurrentCell(0, 0)
        self.title.setText(colours.title)
        self._refresh()

    def complain(self, text: str) -> None:
        self._problem.setText(text)
        self._problem.setVisible(bool(text))

    def _cell(self, line: int, column: int) -> QTableWidgetItem:
        item = self.table.item(line, column)
        assert item is not None, "`_append` fills every cell"
        return item

    def _append(self, group: LetterColour) -> None:
        line = self.table.rowCount()
        with QSignalBlocker(self.table):
            self.table.insertRow(line)
            for column, text in enumerate(group):
                self.table.setItem(line, column, QTableWidgetItem(text))

    def _add_group(self) -> None:
        self._append(_NEW_GROUP)
        self.table.setCurrentCell(self.table.rowCount() - 1, 0)
        self.table.editItem(self._cell(self.table.rowCount() - 1, 0))
        self._refresh()

    def _remove_group(self) -> None:
        self.table.removeRow(self.table.currentRow())
        self._refresh()

    def _pick_colour(self) -> None:
        if (line := self.table.currentRow()) >= 0:
            cell = self._cell(line, _COLOUR)
            chosen = QColorDialog.getColor(QColor(cell.text()), self)
            if chosen.isValid():
                cell.setText(chosen.name())

    def _refresh(self) -> None:
        with QSignalBlocker(self.table):
            for line in range(self.table.rowCount()):
                cell = self._cell(line, _COLOUR)
                cell.setIcon(colour_icon(QColor(cell.text())))
        problem = ""
        try:
            self.changed.emit(self.colours())
        except AlignDeskError as error:
            problem = str(error)
        self.complain(problem)
        self.exporting.setEnabled(not problem)
        self.buttons.button(QDialogButtonBox.StandardButton.Save).setEnabled(not problem)

    def _lay_out(self) -> None:
        form, middle, side = QFormLayout(), QHBoxLayout(), QVBoxLayout()
        form.addRow("Title", self.title)
        for button in (self.adding, self.removing, self.picking):
            side.addWidget(button)
        side.addStretch(1)
        for button in (self.importing, self.exporting, self.deleting):
            side.addWidget(button)
        middle.addWidget(self.table, 1)
        middle.addLayout(side)
        column = QVBoxLayout(self)
        column.addLayout(form)
        column.addLayout(middle, 1)
        column.addWidget(self._problem)
        column.addWidget(self.buttons)
        self.resize(500, 400)


def _button(title: str, tip: str) -> QPushButton:
    button = QPushButton(title, autoDefault=False)
    button.setToolTip(tip)
    return button
