"""A pair's dot plot and the plots of its samples on a page, beside any null model."""

from __future__ import annotations

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.pair.agreement import paint_agreement
from aligndesk.widgets.pair.dot_plot import DotPlot
from aligndesk.widgets.pair.histogram import paint_histogram
from aligndesk.widgets.plots.axes import LABEL_SIZE, LINE, write

_MARGIN = 10.0
_SIDE, _SHORTEST_SIDE, _FRAME = 600.0, 200.0, 64.0
_NARROWEST = 480.0
_PLOT_HEIGHT = 170.0


class PairFigure:
    """The residues in `window`, or all, in square cells unless that would leave a sliver."""

    def __init__(
        self, findings: Findings, sample: int | None = None, window: QRectF | None = None
    ) -> None:
        self._findings, self._plot = findings, DotPlot(findings, sample)
        self._window = window or self._plot.whole
        sides = self._window.width(), self._window.height()
        width, height = (max(_SIDE * side / max(sides), _SHORTEST_SIDE) for side in sides)
        self._bounds = QRectF(_MARGIN, _MARGIN, round(width) + _FRAME, round(height) + _FRAME)
        self._below = [paint_histogram] if len(findings.samples.scores) else []
        if self._below and findings.agreement:
            self._below.append(paint_agreement)
        self._width = max(self._bounds.right() + _MARGIN, _NARROWEST)
        self._null = findings.shuffled and PairFigure(findings.shuffled, None, window)

    def size(self) -> QSizeF:
        height = self._bounds.bottom() + _PLOT_HEIGHT * len(self._below) + 2 * LINE + 2 * _MARGIN
        return QSizeF(self._width * (2 if self._null else 1), height)

    def paint(self, painter: QPainter) -> None:
        bounds, study = self._bounds, self._findings.study
        self._plot.paint(painter, bounds, self._window, LIGHT)
        y = bounds.bottom()
        for paint in self._below:
            below = QRectF(bounds.left(), y, bounds.width(), _PLOT_HEIGHT)
            paint(painter, below.adjusted(LINE, 8, 0, 0), self._findings, LIGHT)
            y += _PLOT_HEIGHT
        painter.setFont(label_font(LABEL_SIZE))
        painter.setPen(QColor(LIGHT.muted))
        y += _MARGIN + LINE / 2
        write(painter, f"{study.optimum.scoring}, T = {study.temperature:g}", _MARGIN, y)
        write(painter, self._findings.summary(), _MARGIN, y + LINE)
        if self._null:
            painter.save()
            painter.translate(self._width, 0)
            self._null.paint(painter)
            painter.restore()
