"""Asking for the name, the colour and the note of a feature."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import (
    QColorDialog,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QPushButton,
    QWidget,
)

from aligndesk.core.model.features import Feature
from aligndesk.widgets.common.text import explain
from aligndesk.widgets.editor.feature_colours import colour_icon, feature_colour


class FeatureDialog(QDialog):
    def __init__(self, parent: QWidget, title: str, feature: Feature) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setMinimumWidth(380)
        self._feature = feature
        self.name, self.note = QLineEdit(feature.name), QLineEdit(feature.note)
        self.name.selectAll()
        self._colour = QPushButton("Choose…", autoDefault=False)
        explain(self.name, "Name", "Shown in the annotations track and in the list")
        explain(self._colour, "Colour", "Choose the colour that marks these residues")
        explain(self.note, "Note", "Shown when you point at these residues")
        self._colour.clicked.connect(self._choose_colour)
        self.name.textChanged.connect(self._show_colour)
        button = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(button.Ok | button.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        form = QFormLayout(self)
        form.addRow("&Name", self.name)
        form.addRow("&Colour", self._colour)
        form.addRow("No&te", self.note)
        form.addRow(buttons)
        self._show_colour()

    def ask(self) -> Feature | None:
        chosen = self._entered() if self.exec() else None
        self.deleteLater()
        return chosen

    def _entered(self) -> Feature:
        name = self.name.text().strip() or self._feature.name
        return replace(self._feature, name=name, note=self.note.text().strip())

    def _choose_colour(self) -> None:
        colour = QColorDialog.getColor(feature_colour(self._entered()), self, "Colour")
        if colour.isValid():
            self._feature = replace(self._feature, colour=colour.name())
            self._show_colour()

    def _show_colour(self) -> None:
        self._colour.setIcon(colour_icon(feature_colour(self._entered())))
