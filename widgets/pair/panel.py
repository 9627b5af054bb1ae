"""The pair panel: two rows, their dot plot at a temperature, and their alignments."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from PySide6.QtCore import QSignalBlocker, QSize, Qt, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import (
    QCheckBox,
    QFrame,
    QHBoxLayout,
    QPlainTextEdit,
    QScrollArea,
    QSlider,
    QSplitter,
    QTabWidget,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.analysis.identity import pooled_identity, similar_codes
from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.core.pairwise.proba.scoring import PairOptions
from aligndesk.core.pairwise.proba.study import SampleOptions, probability_text
from aligndesk.core.runtime.options import Automatic
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.chooser import Chooser
from aligndesk.widgets.common.fonts import letter_font
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.options_form import OptionsForm
from aligndesk.widgets.common.text import ElidedLabel, abridged, explain, plain_label
from aligndesk.widgets.pair.agreement import AgreementView
from aligndesk.widgets.pair.dot_plot import DotPlot
from aligndesk.widgets.pair.dot_plot_view import DotPlotView
from aligndesk.widgets.pair.match_table import MatchTable
from aligndesk.widgets.pair.samples import SamplesTab

_TICKS = 20  # of the slider, for each factor of ten
_DECADES = 2  # on either side of T = 1


class PairPanel(QWidget):
    rows_chosen = Signal()
    options_changed = Signal()

    def __init__(self, options: PairOptions) -> None:
        super().__init__()
        self.choosers = (
            Chooser("First row", "The row along the left of the dot plot"),
            Chooser("Second row", "The row along the bottom of the dot plot"),
        )
        self.view, self.samples = DotPlotView(), SamplesTab()
        self.matches, self.agreement = MatchTable(), AgreementView()
        self.shuffled, self.null_view = QCheckBox("Shuffled"), DotPlotView()
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.form = OptionsForm(options, explained=False)
        self.identity = plain_label(wrap=True)
        self.summary, self._scoring = ElidedLabel(muted=True), ElidedLabel(muted=True)
        self._null_summary = ElidedLabel(muted=True)
        self.text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.tabs = QTabWidget(documentMode=True)
        self._temperature, self._top = plain_label(), QHBoxLayout()
        self._sampled = False
        self._configure()
        self._lay_out()

        self._follow_form()
        self.slider.valueChanged.connect(self._follow_slider)
        self.form.changed.connect(self._follow_form)
        for source in (self.form.changed, self.samples.changed, self.tabs.currentChanged):
            source.connect(self.options_changed)
        self.shuffled.toggled.connect(self.null_view.setVisible)
        self.shuffled.toggled.connect(self.options_changed)
        self.samples.chosen.connect(self._follow_sample)

    def sizeHint(self) -> QSize:
        return QSize(460, 620)

    def add_button(self, action: QAction) -> None:
        button = QToolButton(autoRaise=True)
        button.setDefaultAction(action)
        self._top.addWidget(button)

    def sampling(self) -> SampleOptions:
        """Nothing is drawn until the samples are looked at."""
        self._sampled |= self.tabs.currentWidget() in (self.samples, self.agreement)
        return self.samples.options() if self._sampled else SampleOptions(samples=0)

    def show_rows(self, names: Sequence[str], rows: Sequence[int]) -> None:
        for chooser, row in zip(self.choosers, rows, strict=True):
            with QSignalBlocker(chooser):
                chooser.clear()
                chooser.addItems(names)
                chooser.setCurrentIndex(row)

    def show_findings(self, findings: Findings) -> None:
        for tab in (self.samples, self.matches, self.agreement):
            tab.show_findings(findings)
        if findings.shuffled:
            self.null_view.show_plot(DotPlot(findings.shuffled))
        self._show(DotPlot(findings, self.samples.sample()))
        self.identity.setText(_identities(findings))
        self.summary.setText(findings.summary())
        self._null_summary.setVisible(bool(findings.shuffled))
        if findings.shuffled:
            self._null_summary.setText(f"Shuffled: {findings.shuffled.summary()}")
        self._scoring.setText(str(findings.study.optimum.scoring))
        matrix = findings.study.optimum.scoring.matrix
        costs = {"gap_open": matrix.gap_open, "gap_extend": matrix.gap_extend}
        self.form.show_automatic(
            {name: Automatic(round(cost, 2), "for this matrix") for name, cost in costs.items()}
        )

    def show_message(self, message: str) -> None:
        self.view.show_message(message)
        self.null_view.show_message("")
        for tab in (self.samples, self.matches, self.agreement):
            tab.show_findings(None)
        for widget in (self.identity, self.summary, self._null_summary, self._scoring, self.text):
            widget.clear()

    def _show(self, plot: DotPlot) -> None:
        self.view.show_plot(plot)
        if (text := _written_out(plot)) != self.text.toPlainText():
            self.text.setPlainText(text)

    def _follow_sample(self) -> None:
        if self.view.plot is not None:
            self._show(replace(self.view.plot, sample=self.samples.sample()))

    def _follow_slider(self, ticks: int) -> None:
        self.form.set_values({"temperature": float(f"{10 ** (ticks / _TICKS):.2g}")})

    def _follow_form(self) -> None:
        options = self.form.values()
        self._temperature.setText(f"T = {options.temperature:g}")
        self.form.fields["end_gap_cost"].widget.setEnabled(options.end_gaps == "flat")
        with QSignalBlocker(self.slider):
            self.slider.setValue(round(_TICKS * math.log10(options.temperature)))

    def _configure(self) -> None:
        for chooser in self.choosers:
            chooser.currentIndexChanged.connect(self.rows_chosen)
        explain(
            self.shuffled,
            "Shuffled",
            "Also plot the two sequences with their residues shuffled, as a null model",
        )
        self.null_view.setAccessibleName("Dot plot of the shuffled sequences")
        self.null_view.setMinimumWidth(160)
        self.null_view.hide()
        self.slider.setRange(-_DECADES * _TICKS, _DECADES * _TICKS)
        self.slider.setAccessibleName("Temperature")
        self.slider.setToolTip(self.form.fields["temperature"].widget.toolTip())
        self._temperature.setMinimumWidth(self.fontMetrics().horizontalAdvance("T = 0.0888"))
        explain(
            self.text,
            "Alignment of the pair",
            "Between the rows, | marks identical residues and : similar ones. Under them is the "
            "probability of each match in tenths, where 9 stands for 0.9 to 1.",
        )
        self.identity.setContentsMargins(8, 0, 8, 6)
        self.identity.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.identity.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        explain(
            self.identity, "Identity", "Out of the columns where both rows have a known residue"
        )
        self.text.setFont(letter_font(12))
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)

    def _lay_out(self) -> None:
        self._top.setContentsMargins(8, 4, 4, 4)
        self._top.setSpacing(4)
        for chooser in self.choosers:
            self._top.addWidget(chooser, 1)
        heat, notes = QHBoxLayout(), QVBoxLayout()
        heat.addWidget(self._temperature)
        heat.addWidget(self.slider, 1)
        heat.addWidget(self.shuffled)
        notes.setContentsMargins(8, 4, 8, 2)
        notes.setSpacing(2)
        notes.addLayout(heat)
        notes.addWidget(self.summary)
        notes.addWidget(self._null_summary)
        notes.addWidget(self._scoring)
        upper = QWidget()
        column = flush_column(upper)
        column.addLayout(self._top)
        column.addWidget(self.identity)
        plots = QHBoxLayout()
        plots.addWidget(self.view, 1)
        plots.addWidget(self.null_view, 1)
        column.addLayout(plots, 1)
        column.addLayout(notes)

        self.form.setContentsMargins(8, 8, 8, 8)
        area = QScrollArea(widgetResizable=True)
        area.setFrameShape(QFrame.Shape.NoFrame)
        area.setWidget(self.form)
        pages = {
            "Alignment": self.text,
            "Matches": self.matches,
            "Samples": self.samples,
            "Agreement": self.agreement,
            "Scoring": area,
        }
        for title, page in pages.items():
            self.tabs.addTab(page, title)
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        splitter.addWidget(upper)
        splitter.addWidget(self.tabs)
        splitter.setSizes([700, 300])
        flush_column(self).addWidget(splitter)


def _identities(findings: Findings) -> str:
    """A line for the rows as they are aligned, if they are, and one for the optimal alignment."""
    optimum, lines = findings.study.optimum, []
    for title, path in (("As aligned", findings.given), ("Optimal", optimum.path)):
        if path is not None:
            counts = pooled_identity(optimum.aligned(path), Task(1))
            lines.append(f"{title}: {counts.describe(optimum.pair.alphabet)}")
    return "\n".join(lines)


def _written_out(plot: DotPlot) -> str:
    """The alignment, with marks of identity between its rows and probabilities under them."""
    findings, study = plot.findings, plot.findings.study
    aligned = study.optimum.aligned(plot.path)
    first, second = aligned.codes()
    similar = similar_codes(aligned.alphabet)[first, second] > 0
    marks = np.frombuffer(b" :|", np.uint8)[similar * (1 + (first == second))]
    tenths = np.full(aligned.width, ord(" "), np.uint8)
    matched = np.intersect1d(aligned.columns_of(0), aligned.columns_of(1))
    tenths[matched] = ord("0") + np.minimum(10 * findings.probabilities_along(plot.path), 9)
    score = study.score if plot.sample is None else float(findings.samples.scores[plot.sample])
    title = "Optimal" if plot.sample is None else f"Sample {plot.sample + 1:,}"
    chance = probability_text(study.log_probability(score))
    texts = [aligned.text(0), marks.tobytes().decode(), aligned.text(1), tenths.tobytes().decode()]
    labels = [abridged(aligned.names[0], 11), "", abridged(aligned.names[1], 11), "probability"]
    lines = (f"{label:11} {text}" for label, text in zip(labels, texts, strict=True))
    return "\n".join([f"{title}: score {score:,.1f}, probability {chance}", "", *lines])
