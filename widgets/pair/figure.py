"""A pair's dot plot and histogram on a page."""

from __future__ import annotations

from PySide6.QtCore import QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.pair.dot_plot import DotPlot
from aligndesk.widgets.pair.histogram import paint_histogram
from aligndesk.widgets.plots.axes import LABEL_SIZE, LINE, write

_MARGIN = 10.0
_SIDE, _SHORTEST_SIDE, _FRAME = 600.0, 200.0, 64.0
_NARROWEST = 480.0
_HISTOGRAM = 170.0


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
        self._histogram = _HISTOGRAM * bool(len(findings.samples.scores))

    def size(self) -> QSizeF:
        height = self._bounds.bottom() + self._histogram + 2 * LINE + 2 * _MARGIN
        return QSizeF(max(self._bounds.right() + _MARGIN, _NARROWEST), height)

    def paint(self, painter: QPainter) -> None:
        bounds, study = self._bounds, self._findings.study
        self._plot.paint(painter, bounds, self._window, LIGHT)
        if self._histogram:
            below = QRectF(bounds.left(), bounds.bottom(), bounds.width(), self._histogram)
            paint_histogram(painter, below.adjusted(LINE, 8, 0, 0), self._findings, LIGHT)
        painter.setFont(label_font(LABEL_SIZE))
        painter.setPen(QColor(LIGHT.muted))
        y = bounds.bottom() + self._histogram + _MARGIN + LINE / 2
        write(painter, f"{study.optimum.scoring}, T = {study.temperature:g}", _MARGIN, y)
        write(painter, self._findings.summary(), _MARGIN, y + LINE)
