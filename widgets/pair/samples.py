"""The tab of stochastic alignments: how many, the different ones, and their scores."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.core.pairwise.proba.study import SampleOptions, probability_text
from aligndesk.core.runtime.options import options_of
from aligndesk.widgets.common.fields import field_for
from aligndesk.widgets.common.text import ElidedLabel, explain, plain_label
from aligndesk.widgets.pair.histogram import HistogramView
from aligndesk.widgets.pair.match_table import PairTable, PairTableModel


class _SampleModel(PairTableModel):
    headings = ("Score", "Probability", "Drawn")

    def count(self, findings: Findings) -> int:
        return len(findings.distinct)

    def cells(self, findings: Findings, row: int) -> tuple[str, ...]:
        number, count = findings.distinct[row]
        score = float(findings.samples.scores[number])
        probability = probability_text(findings.study.log_probability(score))
        return f"{score:,.1f}", probability, f"{count:,}"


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

        self._model, self._histogram = _SampleModel(), HistogramView()
        self.table = table = PairTable(self._model)
        explain(table, "Sampled alignments", "Click one to see its path; double-click to open it")
        table.setMinimumWidth(table.fontMetrics().horizontalAdvance("Probability") * 3 + 44)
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
            self._model.replace(findings)
        self._count.setText(f"{len(findings.distinct):,} different" if findings else "")
        self._histogram.show_findings(findings)
