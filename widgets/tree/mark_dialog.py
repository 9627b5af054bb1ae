"""The dialog that names, colours or shades some leaves by hand."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import QSize
from PySide6.QtGui import QColor, QIcon, QPixmap
from PySide6.QtWidgets import (
    QCheckBox,
    QColorDialog,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QWidget,
)

from aligndesk.core.model.colour_scales import CATEGORY_COLOURS
from aligndesk.core.phylo.style import SYMBOLS, LeafMark
from aligndesk.widgets.common.text import explain

_COLOUR_NAMES = ("Blue", "Orange", "Green", "Vermilion", "Sky blue", "Pink", "Yellow", "Purple")


def swatch_icon(colour: str) -> QIcon:
    pixmap = QPixmap(QSize(14, 14))
    pixmap.fill(QColor(colour))
    return QIcon(pixmap)


class MarkDialog(QDialog):
    def __init__(self, parent: QWidget, mark: LeafMark, number: int) -> None:
        """A new mark is offered the colour that follows those of the `number` before it."""
        super().__init__(parent)
        self.setWindowTitle("Mark Leaves")
        self._mark = mark
        is_new = not (mark.name or mark.colour or mark.shade or mark.symbol)
        self.name, self.colour, self.symbol = QLineEdit(mark.name), QComboBox(), QComboBox()
        for name, colour in zip(_COLOUR_NAMES, CATEGORY_COLOURS, strict=False):
            self.colour.addItem(swatch_icon(colour), name, colour)
        self.colour.addItem("Another…", "")
        self._choose(mark.shade or mark.colour or CATEGORY_COLOURS[number % len(_COLOUR_NAMES)])
        self.colour.activated.connect(self._ask_for_colour)
        self.shaded = QCheckBox("Shade the clade")
        self.shaded.setChecked(is_new or bool(mark.shade))
        self.coloured = QCheckBox("Colour the branches and names")
        self.coloured.setChecked(bool(mark.colour))
        for symbol in ("", *SYMBOLS):
            self.symbol.addItem(symbol.capitalize() or "None", symbol)
        self.symbol.setCurrentIndex(self.symbol.findData(mark.symbol))
        form = QFormLayout(self)
        for label, control, tip in (
            ("Name", self.name, "Written beside a bar along the leaves"),
            ("Colour", self.colour, "Those in the list suit readers with colour blindness"),
            ("", self.shaded, "Put a light tint of the colour behind the clade"),
            ("", self.coloured, "Draw the leaves' branches, names and symbols in the colour"),
            ("Symbol", self.symbol, "Drawn on each of the tips"),
        ):
            explain(control, label or control.property("text"), tip)
            form.addRow(label, control)
        buttons = QDialogButtonBox(
            QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel
        )
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form.addRow(buttons)

    def ask(self) -> LeafMark | None:
        accepted, colour = self.exec(), self.colour.currentData()
        self.deleteLater()
        mark = replace(
            self._mark,
            name=self.name.text().strip(),
            colour=colour * self.coloured.isChecked(),
            shade=colour * self.shaded.isChecked(),
            symbol=self.symbol.currentData(),
        )
        return mark if accepted else None

    def _choose(self, colour: str) -> None:
        if self.colour.findData(colour) < 0:
            self.colour.insertItem(self.colour.count() - 1, swatch_icon(colour), colour, colour)
        self.colour.setCurrentIndex(self.colour.findData(colour))
        self._last = colour

    def _ask_for_colour(self) -> None:
        colour = QColor(
            self.colour.currentData() or QColorDialog.getColor(QColor(self._last), self)
        )
        self._choose(colour.name() if colour.isValid() else self._last)
