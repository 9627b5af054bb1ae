"""A tree on a page of its own."""

from __future__ import annotations

import math

from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.plots.lettering import LARGEST
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.tree.drawing import SCALE_BAR_HEIGHT, TreeDrawing, paint_scale_bar
from aligndesk.widgets.tree.geometry import fit
from aligndesk.widgets.tree.scene import Scene

ROW = 18.0

_BRANCH_ROOM = 420.0


def margins(scene: Scene) -> QMarginsF:
    """Around a tree: room for the supports next to the root, and for the scale bar."""
    noted = scene.style.shape == "rectangular" and scene.notes
    return QMarginsF(26 if noted else 14, 10, 10, 6 + SCALE_BAR_HEIGHT * scene.layout.to_scale)


def full_size(scene: Scene) -> QSizeF:
    """The room in which every name is whole and at its largest."""
    names = math.ceil(scene.caption_widths.max() * LARGEST) + 1
    if scene.style.shape == "rectangular":
        return QSizeF(names + max(names, _BRANCH_ROOM), ROW * scene.layout.rows)
    ring = max(_BRANCH_ROOM / 2, names, ROW * scene.layout.rows / (2 * math.pi))
    side = 2 * (ring + names) * (1.25 if scene.style.shape == "unrooted" else 1)
    return QSizeF(side, side)


class TreeFigure:
    def __init__(self, scene: Scene) -> None:
        area = QRectF(QPointF(), full_size(scene))
        self._drawing = TreeDrawing(scene, fit(scene, area))
        if scene.style.shape != "rectangular":  # which seldom fills its square
            area = self._drawing.extent()
        self._page = area.marginsAdded(margins(scene))

    def size(self) -> QSizeF:
        return QSizeF(math.ceil(self._page.width()), math.ceil(self._page.height()))

    def paint(self, painter: QPainter) -> None:
        page, drawing = self._page, self._drawing
        surface = Surface(painter, page)
        painter.translate(-page.topLeft())
        drawing.paint(surface, LIGHT)
        if drawing.scene.layout.to_scale:
            left = margins(drawing.scene).left()
            strip = page.adjusted(left, page.height() - SCALE_BAR_HEIGHT, 0, 0)
            paint_scale_bar(surface, LIGHT, drawing.geometry.unit, strip)
