"""The window that shows a study."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QMenu,
    QPlainTextEdit,
    QPushButton,
    QSplitter,
    QTabWidget,
    QWidget,
)

from aligndesk.core.repeats.report import summary
from aligndesk.core.repeats.study import RepeatStudy
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.chooser import Chooser
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.notices import NoticeBoard
from aligndesk.widgets.common.text import ElidedLabel, explain, plain_label, window_title
from aligndesk.widgets.repeats.blocks import BlockView, Palette
from aligndesk.widgets.repeats.figures import pair_chart, types_chart
from aligndesk.widgets.repeats.matrix import MatrixView

EXPORTS = {"types": "Repeats", "distances": "Distances", "tree": "Tree", "pair": "Pair History"}

_ROOM_FOR_TREE = 380


class StudyWindow(QDialog):
    """The repeats or the matrix above, and below them the history of the chosen pair."""

    export_requested = Signal(str)  # a key of EXPORTS
    tree_requested = Signal()
    change_requested = Signal()

    def __init__(
        self, parent: QWidget, title: str, study: RepeatStudy, messages: Sequence[str]
    ) -> None:
        super().__init__(parent)
        self.study, self._colours = study, Palette(study)
        self.setWindowTitle(window_title(f"Tandem Repeats: {title}"))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.blocks = BlockView(types_chart(study, self._colours), "Repeats")
        self.matrix = MatrixView(study)
        self.history = BlockView(pair_chart(study, self._colours, (0, 0)), "History of the pair")
        self.choices = self._choice("First of the pair"), self._choice("Second of the pair")
        self.blocks.picked.connect(lambda line, second: self.choices[second].setCurrentIndex(line))
        self.matrix.picked.connect(self.choose)

        self.tabs = QTabWidget(documentMode=True)
        self.tabs.addTab(self.blocks, "&Repeats")
        self.tabs.addTab(self.matrix, "&Distances")
        self.notices = NoticeBoard()
        if messages:
            self._add_messages(messages)
        column = flush_column(self)
        column.addWidget(self.notices)
        column.addWidget(self._panes(), 1)
        column.addLayout(self._bar())
        self.choose(0, min(1, len(study.names) - 1))
        self.resize(max(parent.width() - _ROOM_FOR_TREE, 720), max(parent.height() - 60, 520))
        self.move(parent.pos().x() + 10, parent.pos().y() + 50)

    @property
    def pair(self) -> tuple[int, int]:
        return self.choices[0].currentIndex(), self.choices[1].currentIndex()

    def choose(self, first: int, second: int) -> None:
        for choice, index in zip(self.choices, (first, second), strict=True):
            with QSignalBlocker(choice):
                choice.setCurrentIndex(index)
        self._show_pair()

    def _show_pair(self) -> None:
        self.history.chart = pair_chart(self.study, self._colours, self.pair)
        self.matrix.pair = self.pair
        self.blocks.chosen = self.pair if self.study.pairs else ()
        for view in (self.history, self.matrix, self.blocks):
            view.relayout()

    def _choice(self, name: str) -> Chooser:
        choice = Chooser(name, "One of the two whose history is shown below", letters=14)
        choice.addItems(self.study.names)
        choice.currentIndexChanged.connect(self._show_pair)
        return choice

    def _add_messages(self, messages: Sequence[str]) -> None:
        page = QPlainTextEdit(readOnly=True)
        explain(page, "Messages", "What could not be typed, and which repeats are new")
        page.setPlainText("\n\n".join(messages))
        self.tabs.addTab(page, f"&Messages ({len(messages)})")
        if len(messages) == 1:
            self.notices.post(messages[0])
        else:
            text = f"{messages[0]} ({counted(len(messages) - 1, 'more message')})"
            self.notices.post(text, {"Show All": partial(self.tabs.setCurrentWidget, page)})

    def _panes(self) -> QSplitter:
        hint = ElidedLabel(
            "or click a distance, or click one row and Shift+click another", muted=True
        )
        chooser = QHBoxLayout()
        chooser.setContentsMargins(12, 6, 12, 6)
        chooser.setSpacing(8)
        for word, choice in zip(("Compare", "with"), self.choices, strict=True):
            chooser.addWidget(plain_label(word))
            chooser.addWidget(choice)
        chooser.addWidget(hint, 1)
        lower = QWidget()
        column = flush_column(lower)
        column.addLayout(chooser)
        column.addWidget(self.history, 1)
        splitter = QSplitter(Qt.Orientation.Vertical)
        splitter.addWidget(self.tabs)
        splitter.addWidget(lower)
        splitter.setSizes([1100, 1000])
        lower.setVisible(bool(self.study.pairs))
        return splitter

    def _bar(self) -> QHBoxLayout:
        self.caption = plain_label(summary(self.study), wrap=True, muted=True)
        self.change_button = QPushButton("&Change…", autoDefault=False)
        self.change_button.setToolTip("Run again with other input, tables or costs")
        self.change_button.clicked.connect(self.change_requested)
        self.tree_button = QPushButton("Show &Tree", autoDefault=False)
        self.tree_button.setToolTip("Show the neighbour-joining tree in the tree panel")
        self.tree_button.setEnabled(bool(self.study.pairs))
        self.tree_button.clicked.connect(self.tree_requested)
        self.export_menu = QMenu(self)
        for part, title in EXPORTS.items():
            action = self.export_menu.addAction(f"{title}…")
            action.setEnabled(part == "types" or bool(self.study.pairs))
            action.triggered.connect(partial(self._request_export, part))
        export = QPushButton("&Export", autoDefault=False)
        export.setToolTip("Write a table, the tree or a figure")
        export.setMenu(self.export_menu)
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 8, 12, 8)
        bar.setSpacing(6)
        bar.addWidget(self.caption, 1)
        for button in (self.change_button, self.tree_button, export):
            bar.addWidget(button)
        return bar

    def _request_export(self, part: str, _checked: bool = False) -> None:
        self.export_requested.emit(part)
