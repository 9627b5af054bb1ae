"""The bar in which a search is typed."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLineEdit, QWidget

from aligndesk.core.analysis.search import MODES, Query
from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.text import ElidedLabel, explain


class FindBar(QWidget):
    changed = Signal()
    stepped = Signal(int)
    dismissed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.text = QLineEdit(placeholderText="Find", clearButtonEnabled=True)
        explain(self.text, "Find", "Enter goes to the next match, and Shift+Enter back")
        self.text.setMinimumWidth(140)
        self.mode = QComboBox()
        explain(self.mode, "What to find", "Motifs match across gaps, in upper or lower case")
        for name, title in MODES.items():
            self.mode.addItem(title, name)
        self.both_strands = QCheckBox("Both strands")
        self.both_strands.setToolTip("Also search the reverse complement")
        self.outcome = ElidedLabel()
        up = IconButton("chevron-up", "Previous match (Shift+F3)")
        down = IconButton("chevron-down", "Next match (F3)")
        cross = IconButton("close", "Close (Esc)")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 4, 6, 4)
        for widget in (self.text, up, down, self.mode, self.both_strands, self.outcome, cross):
            layout.addWidget(widget, int(widget in (self.text, self.outcome)))
        up.clicked.connect(lambda: self.stepped.emit(-1))
        down.clicked.connect(lambda: self.stepped.emit(1))
        cross.clicked.connect(self.dismissed)
        for signal in (self.text.textChanged, self.mode.activated, self.both_strands.toggled):
            signal.connect(self.changed)
        self.hide()

    def query(self) -> Query:
        return Query(self.text.text(), self.mode.currentData(), self.both_strands.isChecked())

    def open(self) -> None:
        self.show()
        self.text.selectAll()
        self.text.setFocus()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.dismissed.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            self.stepped.emit(-1 if event.modifiers() & Qt.KeyboardModifier.ShiftModifier else 1)
        else:
            super().keyPressEvent(event)
