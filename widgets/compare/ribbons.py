"""Ribbons that join the identical blocks of two alignments, one above the other."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPoint, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPaintEvent
from PySide6.QtWidgets import QWidget

from aligndesk.core.runtime.arrays import I64x3
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.text import explain
from aligndesk.widgets.common.theme import Theme, current_theme, mix
from aligndesk.widgets.compare.scales import AGREEMENT
from aligndesk.widgets.editor.axis import Axis
from aligndesk.widgets.editor.editor import Editor
from aligndesk.widgets.editor.grid import swatch_colour
from aligndesk.widgets.editor.margin_painter import PADDING
from aligndesk.widgets.editor.view import View

HEIGHT = 34
_NONE: I64x3 = np.empty((0, 2, 2), np.int64)
_MOST_RIBBONS = 1000  # more could not be told apart


def identical_colour(theme: Theme) -> QColor:
    return swatch_colour(AGREEMENT.swatches[100].colour, theme)


def in_places(blocks: I64x3, views: Sequence[View]) -> I64x3:
    """Blocks that are counted in each side's columns, counted in its shown columns."""
    hidden = (view.alignment.hidden_columns for view in views)
    return np.stack([each.places(blocks[:, n]) for n, each in enumerate(hidden)], axis=1)


def paint_ribbons(
    painter: QPainter, blocks: I64x3, axes: tuple[Axis, Axis], colour: QColor, shift: float = 0
) -> None:
    """`blocks` count places. The lower alignment begins `shift` pixels right of the upper one."""
    edges = np.stack([(blocks[:, n] - a.first) * a.size for n, a in enumerate(axes)], axis=1)
    edges[:, 1] += shift
    seen = (edges.max(axis=(1, 2)) > 0) & (edges.min(axis=(1, 2)) < axes[0].extent)
    edges = edges[seen][:: np.count_nonzero(seen) // _MOST_RIBBONS + 1]
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(colour)
    for (left, right), (lower_left, lower_right) in edges.tolist():
        path = QPainterPath()
        path.moveTo(left, 0)
        path.cubicTo(left, HEIGHT / 2, lower_left, HEIGHT / 2, lower_left, HEIGHT)
        path.lineTo(lower_right, HEIGHT)
        path.cubicTo(lower_right, HEIGHT / 2, right, HEIGHT / 2, right, 0)
        painter.drawPath(path)
    painter.restore()


class Ribbons(QWidget):
    """The strip between two editors, with their titles and the ribbons."""

    def __init__(self, editors: tuple[Editor, Editor]) -> None:
        super().__init__()
        self._editors = editors
        self.blocks = self.marked = _NONE
        self.setFixedHeight(HEIGHT)
        explain(
            self,
            "Identical blocks",
            "Green joins the columns that are the same in both alignments. Orange is the "
            "difference at the cursor.",
        )
        for editor in editors:
            editor.view.moved.connect(self.update)
            editor.document.status_changed.connect(self.update)

    def show_blocks(self, blocks: I64x3) -> None:
        self.blocks = blocks
        self.update()

    def mark(self, differences: I64x3) -> None:
        self.marked = differences
        self.update()

    def clear(self) -> None:
        self.blocks = self.marked = _NONE
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme, (upper, lower) = current_theme(), self._editors
        left, lower_left = (each.canvas.mapTo(each, QPoint()).x() for each in self._editors)
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme.panel))
            painter.setFont(label_font(11))
            painter.setPen(QColor(theme.muted))
            for y, arrow, editor in ((14, "▲", upper), (HEIGHT - 6, "▼", lower)):
                title = f"{arrow} {editor.document.title}"
                elide = Qt.TextElideMode.ElideMiddle
                painter.drawText(
                    PADDING, y, painter.fontMetrics().elidedText(title, elide, left - PADDING - 2)
                )
            painter.translate(left, 0)
            painter.setClipRect(QRectF(0, 0, upper.canvas.width(), HEIGHT))
            axes = upper.view.across, lower.view.across
            warm = mix(theme.warning, theme.panel, 0.68)
            for blocks, colour in ((self.marked, warm), (self.blocks, identical_colour(theme))):
                shown = in_places(blocks, (upper.view, lower.view))
                paint_ribbons(painter, shown, axes, colour, lower_left - left)
