"""The scores of the sampled alignments, beside those of the optimal and the current one."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QLineF, QRectF
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.widgets.common.theme import Theme, current_theme, mix, translucent
from aligndesk.widgets.plots.axes import LINE, Axes, number_width, write

_MOST_BARS = 40


def paint_histogram(painter: QPainter, bounds: QRectF, findings: Findings, theme: Theme) -> None:
    scores, best = findings.samples.scores, findings.study.score
    spread = max(best - scores.min(), 2.0)
    step = spread / min(_MOST_BARS, max(8, math.isqrt(len(scores))))
    if (scores == scores.round()).all():  # or some bars would cover more scores than others
        step = math.ceil(step)
    counts = np.bincount(np.maximum((best - scores) / step + 1e-9, 0).astype(np.int64))
    highest = 1.08 * int(counts.max())
    area = bounds.adjusted(number_width(highest) + 2, 8, -14, -2 * LINE)
    window = QRectF(best - spread - step, highest, spread + 2 * step, -highest)
    axes = Axes(area, window)
    axes.paint(painter, theme)
    painter.setPen(QColor(theme.ink))
    title = f"Scores of {len(scores):,} samples"
    write(painter, title, area.center().x(), bounds.bottom() - LINE / 2, 0.5, bounds.width())
    for bar, count in enumerate(counts.tolist()):
        left, right = axes.x(best - (bar + 1) * step), axes.x(best - bar * step)
        top = axes.y(float(count))
        box = QRectF(left, top, right - left - 0.6, area.bottom() - top)
        painter.fillRect(box, mix(theme.muted, theme.paper, 0.3))
    marks = [(best, QPen(QColor(theme.accent), 1.5))]
    if findings.given is not None and findings.given_score >= window.left():
        marks.insert(0, (findings.given_score, QPen(translucent(theme.warning, 0.6), 4)))
    for score, pen in marks:
        painter.setPen(pen)
        painter.drawLine(QLineF(axes.x(score), area.top() + 2, axes.x(score), area.bottom() - 2))


class HistogramView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self.setAccessibleName("Histogram of the sampled scores")
        self.setMinimumSize(150, 90)

    def show_findings(self, findings: Findings | None) -> None:
        self._findings = findings
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            if self._findings is not None and len(self._findings.samples.scores):
                paint_histogram(painter, QRectF(self.rect()), self._findings, theme)
