"""The whole alignment at a glance, with the part in view outlined. A click goes there."""

from __future__ import annotations

import numpy as np
import shiboken6
from PySide6.QtCore import QRectF, QSize, Qt
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPaintEvent, QPen, QPixmap
from PySide6.QtWidgets import QWidget

from aligndesk.core.analysis.columns import matching_ratio
from aligndesk.core.analysis.weak_regions import is_weak, sampled_columns, weak_level
from aligndesk.widgets.common.text import explain
from aligndesk.widgets.common.theme import Theme, current_theme, mix, translucent
from aligndesk.widgets.editor.axis import Axis
from aligndesk.widgets.editor.cell_painter import paint_cells
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.grid import draw_indexed
from aligndesk.widgets.editor.view import View


class _Overview(QWidget):
    """Keeps its picture until the alignment or its look changes, so scrolling only moves a box."""

    shows_rows = False

    def __init__(self, name: str, tip: str) -> None:
        super().__init__()
        explain(self, name, tip)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self._view: View | None = None
        self._picture: tuple[tuple[QSize, Theme], QPixmap] | None = None

    def show_view(self, view: View | None) -> None:
        if self._view is not None and shiboken6.isValid(self._view):
            self._view.moved.disconnect(self.update)
            self._view.restyled.disconnect(self._redraw)
        self._view = view
        if view is not None:
            view.moved.connect(self.update)
            view.restyled.connect(self._redraw)
        self._redraw()

    def draw(self, painter: QPainter, view: View, theme: Theme) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        view, theme = self._view, current_theme()
        with QPainter(self) as painter:
            if view is None or not view.alignment.width:
                painter.fillRect(self.rect(), QColor(theme.paper))
                return
            painter.drawPixmap(0, 0, self._current_picture(view, theme))
            left, width = _share(view.across, view.viewport.places_in_sight(), self.width())
            top, height = (
                _share(view.down, view.down.page, self.height())
                if self.shows_rows
                else (0, self.height())
            )
            painter.setPen(QPen(QColor(theme.ink), 1))
            painter.setBrush(translucent(theme.ink, 0.08))
            painter.drawRect(QRectF(left, top, width - 1, height - 1))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.mouseMoveEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (view := self._view) is not None:
            point = event.position()
            middle = point.x() / self.width() * view.across.count
            place = round(middle - view.viewport.places_in_sight() / 2)
            line = round(point.y() / self.height() * view.down.count - view.down.page / 2)
            view.viewport.scroll_to(line if self.shows_rows else None, place)

    def _redraw(self) -> None:
        self._picture = None
        self.update()

    def _current_picture(self, view: View, theme: Theme) -> QPixmap:
        if self._picture is None or self._picture[0] != (self.size(), theme):
            pixmap = QPixmap(self.size() * self.devicePixelRatioF())
            pixmap.setDevicePixelRatio(self.devicePixelRatioF())
            pixmap.fill(QColor(theme.paper))
            with QPainter(pixmap) as painter:
                self.draw(painter, view, theme)
            self._picture = ((self.size(), theme), pixmap)
        return self._picture[1]


def _share(axis: Axis, in_sight: int, length: int) -> tuple[float, float]:
    in_sight = min(in_sight, axis.count - axis.first)
    return length * axis.first / axis.count, max(3, length * in_sight / axis.count)


class ConservationStrip(_Overview):
    def __init__(self, view: View) -> None:
        super().__init__(
            "Overview of conservation",
            "Conservation along the whole alignment. Weak regions are orange; F8 goes to the next.",
        )
        self.setFixedHeight(20)
        self.show_view(view)

    def draw(self, painter: QPainter, view: View, theme: Theme) -> None:
        alignment, counts = view.alignment, view.document.counts
        ratios = matching_ratio(counts.at(sampled_columns(alignment)), alignment.alphabet)
        weak = is_weak(ratios, weak_level(alignment, counts))
        filled = np.linspace(1, 0, self.height(), endpoint=False)[:, None] <= ratios + 1e-9
        colours = [
            QColor(theme.panel),
            mix(theme.accent, theme.panel, 0.45),
            mix(theme.warning, theme.panel, 0.75),
            QColor(theme.warning),
        ]
        indices = (filled + 2 * weak).astype(np.uint8)
        draw_indexed(painter, QRectF(self.rect()), indices, [colour.rgb() for colour in colours])


class OverviewMap(_Overview):
    shows_rows = True

    def __init__(self) -> None:
        super().__init__("Overview", "The whole alignment. Click or drag to go to a part of it.")
        self.setMinimumSize(120, 70)

    def sizeHint(self) -> QSize:
        return QSize(280, 150)

    def draw(self, painter: QPainter, view: View, theme: Theme) -> None:
        axes = []
        for count, length in ((view.across.count, self.width()), (view.down.count, self.height())):
            size = min(length / count, 3.0)  # then stretched, so that no letters are drawn
            axes.append(Axis(count, size, extent=count * size))
        painter.scale(self.width() / axes[0].extent, self.height() / axes[1].extent)
        paint_cells(painter, Frame(view, axes[0], axes[1], view.rows, theme))
