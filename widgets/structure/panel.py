"""The docked panel: the 3D view, the choice of colours, and a table of the structures."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QAction, QColor, QIcon, QPixmap
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QHeaderView,
    QStackedLayout,
    QToolButton,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from aligndesk.core.structure.chain import Chain
from aligndesk.core.structure.scores import Superposed
from aligndesk.widgets.common.chooser import Chooser
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import explain, plain_label, plain_tooltip
from aligndesk.widgets.structure.canvas import StructureCanvas, Worker
from aligndesk.widgets.structure.colouring import COLOURINGS

_HEADINGS = {
    "Structure": "Tick those to show. Double-click one to superpose the others on it.",
    "Aligned": "The residues that are aligned with one of the reference",
    "RMSD": "The least root-mean-square deviation of the aligned Cα atoms",
    "TM-score": "From 0 to 1, for the length of the reference. Over 0.5 suggests the same fold.",
}
_LISTED = 6  # lines of the table in sight


class Listed(NamedTuple):
    """A line of the table."""

    name: str
    chain: Chain
    shown: bool
    is_reference: bool
    colour: str  # or "" unless structures are told apart by colour
    scores: Superposed | None


class StructurePanel(QWidget):
    toggled = Signal(int)  # these give a line of the table
    clicked = Signal(int)
    activated = Signal(int)

    def __init__(self, worker: Worker) -> None:
        super().__init__()
        self.canvas = StructureCanvas(worker)
        self.chooser = Chooser("Colours of the structures", "What the structures' colours show")
        self.chooser.addItems(list(COLOURINGS.values()))
        self.chooser.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.placeholder = plain_label(wrap=True, muted=True)
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.placeholder.setMargin(20)
        self.table = table = QTreeWidget()
        table.setRootIsDecorated(False)
        table.setUniformRowHeights(True)
        explain(table, "Structures", _HEADINGS["Structure"])
        table.setFrameShape(QFrame.Shape.NoFrame)
        table.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        table.setSelectionMode(QTreeWidget.SelectionMode.NoSelection)
        table.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setTextElideMode(Qt.TextElideMode.ElideMiddle)
        table.setIconSize(QSize(10, 10))
        table.setHeaderLabels(list(_HEADINGS))
        for index, tip in enumerate(_HEADINGS.values()):
            table.headerItem().setToolTip(index, plain_tooltip(tip))
        _align_numbers(table.headerItem())
        table.setStyleSheet("QHeaderView::section, QTreeView::item { padding: 1px 5px; }")
        table.header().setStretchLastSection(False)
        for index, widest in enumerate(("Aligned", "00.00 Å", "reference"), 1):
            table.setColumnWidth(index, table.fontMetrics().horizontalAdvance(widest) + 24)
        table.header().setSectionResizeMode(0, QHeaderView.ResizeMode.Stretch)
        for signal, ours in (
            (table.itemChanged, self.toggled),
            (table.itemClicked, self.clicked),
            (table.itemActivated, self.activated),
        ):
            signal.connect(lambda item, _, ours=ours: ours.emit(table.indexOfTopLevelItem(item)))

        self._listed: dict[int, object] = {}  # what each line says
        self._bar = QHBoxLayout()
        self._bar.setContentsMargins(6, 3, 3, 3)
        self._bar.setSpacing(1)
        self._bar.addWidget(self.chooser, 1)
        self._middle = QStackedLayout()
        self._middle.addWidget(self.placeholder)
        self._middle.addWidget(self.canvas)
        column = flush_column(self)
        column.addLayout(self._bar)
        column.addLayout(self._middle, 1)
        column.addWidget(table)

    def add_action(self, action: QAction) -> None:
        button = QToolButton(autoRaise=True)
        button.setIconSize(QSize(18, 18))
        button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        button.setDefaultAction(action)
        self._bar.addWidget(button)

    def set_placeholder(self, text: str) -> None:
        """Say why nothing is drawn; without `text`, show the 3D view."""
        self.placeholder.setText(text)
        self._middle.setCurrentWidget(self.placeholder if text else self.canvas)

    def list_structures(self, lines: Sequence[Listed], *, by_part: bool = False) -> None:
        """Items are reused, since one of them may be in the middle of a click."""
        table = self.table
        with QSignalBlocker(table):
            table.headerItem().setText(
                0, "Structure, by the chosen columns" if by_part else "Structure"
            )
            while table.topLevelItemCount() > len(lines):
                table.takeTopLevelItem(len(lines))
            for index, line in enumerate(lines):
                said = line[:-1], line.scores and line.scores[:3]
                if index >= table.topLevelItemCount() or said != self._listed[index]:
                    _fill(table.topLevelItem(index) or QTreeWidgetItem(table), line)
                    self._listed[index] = said
        table.setVisible(len(lines) > 1 or not all(line.shown for line in lines))
        in_sight = len(lines) if len(lines) <= _LISTED else _LISTED - 0.5
        header = table.header().sizeHint().height()
        table.setFixedHeight(round(header + max(table.sizeHintForRow(0), 0) * in_sight) + 2)


def _fill(item: QTreeWidgetItem, line: Listed) -> None:
    texts = [line.name, "", "", ""]
    if line.is_reference:
        texts[3] = "reference"
    elif scores := line.scores:
        texts[1] = f"{scores.aligned:,}"
        if not math.isnan(scores.rmsd):
            texts[2:] = f"{scores.rmsd:.2f} Å", f"{scores.tm_score:.3f}"
    for column, text in enumerate(texts):
        item.setText(column, text)
    _align_numbers(item)
    item.setCheckState(0, Qt.CheckState.Checked if line.shown else Qt.CheckState.Unchecked)
    patch = QPixmap(10, 10)
    patch.fill(QColor(line.colour))
    item.setIcon(0, QIcon(patch) if line.colour else QIcon())
    chain = line.chain
    about = (line.name, chain.title, f"{len(chain):,} residues from {chain.file_name}")
    item.setToolTip(0, plain_tooltip("\n".join(filter(None, about))))


def _align_numbers(item: QTreeWidgetItem) -> None:
    for column in range(1, len(_HEADINGS)):
        item.setTextAlignment(column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
