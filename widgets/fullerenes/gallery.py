"""A window that pages through the Schlegel diagrams of the fullerenes of one size."""

from __future__ import annotations

from typing import TYPE_CHECKING

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QIcon, QPainter, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.text import explain, plain_label

if TYPE_CHECKING:
    from aligndesk.core.fullerenes.cage import Fullerene
    from aligndesk.core.fullerenes.isomers import Catalogue

_PAGE = 12
_DIAGRAM = QSize(150, 150)
_MOST_ATOMS = 130  # a minute's work; the command goes further


class FullereneGallery(QDialog):
    """It asks for a catalogue with `wanted`, and is given one through `show_catalogue`."""

    wanted = Signal(int, bool)
    export_requested = Signal()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fullerenes")
        self._catalogue: Catalogue | None = None
        self._first = 0

        self.atoms = QSpinBox(minimum=20, maximum=_MOST_ATOMS, singleStep=2, value=60)
        self.atoms.setKeyboardTracking(False)
        explain(self.atoms, "Atoms", "The number of carbon atoms, which is even")
        self.ipr = QCheckBox("Isolated pentagons only")
        explain(self.ipr, "Isolated pentagons", "Leave out isomers in which two pentagons touch")
        self.number = QSpinBox(minimum=1)
        self.number.setKeyboardTracking(False)
        explain(self.number, "Isomer", "Go to the isomer with this number in spiral order")
        self.back = IconButton("chevron-left", "Previous page")
        self.forward = IconButton("chevron-right", "Next page")
        self.diagrams = QListWidget()
        self.diagrams.setViewMode(QListWidget.ViewMode.IconMode)
        self.diagrams.setMovement(QListWidget.Movement.Static)
        self.diagrams.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.diagrams.setIconSize(_DIAGRAM)
        self.diagrams.setGridSize(_DIAGRAM + QSize(16, 30))
        explain(self.diagrams, "Isomers", "Schlegel diagrams, with the pentagons shaded")
        self.caption = plain_label(wrap=True, muted=True)
        self.export = QPushButton("Export…", autoDefault=False)
        explain(self.export, "Export", "Write the chosen isomer's diagram or its coordinates")

        top, bottom, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        for widget in (plain_label("Atoms"), self.atoms, self.ipr):
            top.addWidget(widget)
        top.addStretch()
        for control in (plain_label("Isomer"), self.number, self.back, self.forward):
            top.addWidget(control)
        bottom.addWidget(self.caption, 1)
        bottom.addWidget(self.export)
        column.addLayout(top)
        column.addWidget(self.diagrams, 1)
        column.addLayout(bottom)
        self.resize(720, min(660, parent.height()))

        self.atoms.valueChanged.connect(self.ask)
        self.ipr.toggled.connect(self.ask)
        self.number.valueChanged.connect(self._go_to)
        self.back.clicked.connect(lambda: self.number.setValue(self._first + 1 - _PAGE))
        self.forward.clicked.connect(lambda: self.number.setValue(self._first + 1 + _PAGE))
        self.diagrams.currentRowChanged.connect(self._choose)
        self.export.clicked.connect(self.export_requested)

    @property
    def isomer(self) -> Fullerene | None:
        return self._catalogue[self.number.value() - 1] if self._catalogue else None

    def ask(self) -> None:
        self.show_message("Generating the isomers…")
        self.wanted.emit(self.atoms.value(), self.ipr.isChecked())

    def show_message(self, text: str) -> None:
        """Show a sentence in place of any isomers."""
        self._catalogue = None
        self.diagrams.clear()
        self.caption.setText(text)
        for control in (self.number, self.back, self.forward, self.export):
            control.setEnabled(False)

    def show_catalogue(self, catalogue: Catalogue) -> None:
        self.show_message(f"C{catalogue.atoms} has no such isomer.")
        if catalogue:
            self.number.setValue(1)
            self.number.setMaximum(len(catalogue))
            self._catalogue = catalogue
            self._go_to(1)

    def _choose(self, row: int) -> None:
        if row >= 0:
            self.number.setValue(self._first + row + 1)

    def _go_to(self, number: int) -> None:
        if not self._catalogue:
            return
        count, first = len(self._catalogue), (number - 1) // _PAGE * _PAGE
        if first != self._first or not self.diagrams.count():
            self._first = first
            self.diagrams.setCurrentRow(-1)
            self.diagrams.clear()
            for index in range(first, min(first + _PAGE, count)):
                diagram = self._diagram(self._catalogue[index])
                self.diagrams.addItem(QListWidgetItem(diagram, f"{index + 1:,}"))
        self.diagrams.setCurrentRow(number - 1 - first)
        self.caption.setText(f"Number {number:,} of {counted(count, 'isomer')}: {self.isomer}.")
        self.number.setEnabled(True)
        self.export.setEnabled(True)
        self.back.setEnabled(first > 0)
        self.forward.setEnabled(first + _PAGE < count)

    def _diagram(self, isomer: Fullerene) -> QIcon:
        picture = QPixmap(_DIAGRAM * 2 * self.devicePixelRatio())
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            QSvgRenderer(isomer.svg().encode()).render(painter)
        return QIcon(picture)
