"""The samples' agreement with a reference alignment, against their score (Mückstein §4.3)."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QWidget

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.widgets.common.theme import Theme, current_theme, translucent
from aligndesk.widgets.plots.axes import LINE, Axes, number_width, write

_DOT = 3.0


def paint_agreement(painter: QPainter, bounds: QRectF, findings: Findings, theme: Theme) -> None:
    """A dot for each sample, and a ring for the optimal alignment."""
    assert findings.agreement is not None
    scores, best = findings.samples.scores, findings.study.score
    percents, optimal = 100 * findings.agreement.samples, 100 * findings.agreement.optimal
    spread, lowest = max(best - scores.min(), 2.0), min(percents.min(), optimal, 90.0) - 3
    area = bounds.adjusted(number_width(100) + 2, 8, -14, -2 * LINE)
    axes = Axes(area, QRectF(best - 1.04 * spread, 103, 1.08 * spread, lowest - 103))
    axes.paint(painter, theme)
    painter.setPen(QColor(theme.ink))
    title = "Reference matches found (%), by score"
    write(painter, title, area.center().x(), bounds.bottom() - LINE / 2, 0.5, bounds.width())
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(translucent(theme.ink, 0.35))
    spots = np.unique((np.column_stack([axes.x(scores), axes.y(percents)]) / 2).round() * 2, axis=0)
    painter.drawRects([QRectF(x - _DOT / 2, y - _DOT / 2, _DOT, _DOT) for x, y in spots.tolist()])
    painter.setPen(QPen(QColor(theme.accent), 1.8))
    painter.setBrush(Qt.BrushStyle.NoBrush)
    painter.drawEllipse(QPointF(axes.x(best), axes.y(optimal)), 4.5, 4.5)


class AgreementView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._findings: Findings | None = None
        self.setAccessibleName("Agreement of the samples with the reference")
        self.setToolTip(
            "The two rows as they are aligned in the editor are the reference. Each dot is a "
            "sample, and the ring is the optimal alignment."
        )
        self.setMinimumSize(150, 90)

    def show_findings(self, findings: Findings | None) -> None:
        self._findings = findings
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, findings = current_theme(), self._findings
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.paper))
            if findings is None:
                return
            if findings.agreement is None:
                painter.setPen(QColor(theme.muted))
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                text = "Open an alignment of these two rows to compare the samples with it."
                painter.drawText(self.rect(), flags, text)
            elif len(findings.samples.scores):
                paint_agreement(painter, QRectF(self.rect()), findings, theme)
