"""The tab of stochastic alignments: how many, the different ones, and their scores."""

from __future__ import annotations

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import (
    QAbstractItemView,
    QHBoxLayout,
    QHeaderView,
    QSpinBox,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.core.pairwise.proba.study import SampleOptions, probability_text
from aligndesk.core.runtime.options import options_of
from aligndesk.widgets.common.fields import field_for
from aligndesk.widgets.common.text import ElidedLabel, explain, plain_label
from aligndesk.widgets.pair.histogram import HistogramView

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_HEADINGS = ("Score", "Probability", "Drawn")
_Role = Qt.ItemDataRole


class _Table(QAbstractTableModel):
    findings: Findings | None = None

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return len(self.findings.distinct) if self.findings and not parent.isValid() else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(_HEADINGS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        is_heading = orientation is Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return _HEADINGS[section] if is_heading else None

    def data(self, index: _Index, role: int = 0) -> object:
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role != _Role.DisplayRole or self.findings is None:
            return None
        number, count = self.findings.distinct[index.row()]
        score = float(self.findings.samples.scores[number])
        probability = probability_text(self.findings.study.log_probability(score))
        return (f"{score:,.1f}", probability, f"{count:,}")[index.column()]


class SamplesTab(QWidget):
    changed = Signal()  # the count or the seed
    chosen = Signal()
    activated = Signal()

    def __init__(self) -> None:
        super().__init__()
        top, below = QHBoxLayout(), QHBoxLayout()
        self.fields = {}
        for option in options_of(SampleOptions):
            field = self.fields[option.name] = field_for(option, lambda *_: self.changed.emit())
            assert isinstance(field.widget, QSpinBox)
            field.widget.setKeyboardTracking(False)
            explain(field.widget, option.meaning.label, option.meaning.help)
            field.widget.setFixedWidth(84)
            top.addWidget(plain_label(option.meaning.label))
            top.addWidget(field.widget)
        self.fields["samples"].set(1000)
        self.fields["seed"].set(SampleOptions().seed)
        self._count = ElidedLabel(muted=True)
        top.addWidget(self._count, 1)

        self._model, self._histogram = _Table(self), HistogramView()
        self.table = table = QTableView(showGrid=False)
        table.setTabKeyNavigation(False)
        explain(table, "Sampled alignments", "Click one to see its path; double-click to open it")
        table.setModel(self._model)
        table.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        table.setSelectionMode(QAbstractItemView.SelectionMode.SingleSelection)
        table.verticalHeader().hide()
        table.verticalHeader().setDefaultSectionSize(table.fontMetrics().height() + 4)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        table.horizontalHeader().setHighlightSections(False)
        table.setMinimumWidth(table.fontMetrics().horizontalAdvance(_HEADINGS[1]) * 3 + 44)
        table.selectionModel().selectionChanged.connect(self.chosen)
        table.activated.connect(self.activated)
        below.addWidget(table, 1)
        below.addWidget(self._histogram, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(8, 6, 8, 0)
        column.addLayout(top)
        column.addLayout(below, 1)

    def options(self) -> SampleOptions:
        return SampleOptions(**{name: field.get() for name, field in self.fields.items()})

    def sample(self) -> int | None:
        """The number of the draw that is selected."""
        rows, findings = self.table.selectionModel().selectedRows(), self._model.findings
        return findings.distinct[rows[0].row()][0] if rows and findings else None

    def show_findings(self, findings: Findings | None) -> None:
        last = self._model.findings
        if not (findings and last and findings.samples is last.samples):
            self._model.beginResetModel()
            self._model.findings = findings
            self._model.endResetModel()
        self._count.setText(f"{len(findings.distinct):,} different" if findings else "")
        self._histogram.show_findings(findings)
