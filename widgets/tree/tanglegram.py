"""A tanglegram: two trees face to face, with lines between leaves of the same name."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter

from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.continuity import NEW
from aligndesk.core.phylo.layout.untangle import facing, partners
from aligndesk.core.phylo.robinson_foulds import robinson_foulds
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.theme import LIGHT, Theme, current_theme, mix
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.zooming import ZoomingView
from aligndesk.widgets.tree.drawing import TreeDrawing
from aligndesk.widgets.tree.figure import ROW, full_size
from aligndesk.widgets.tree.geometry import fit
from aligndesk.widgets.tree.scene import Scene
from aligndesk.widgets.tree.surroundings import FOOTER_HEIGHT, Surroundings

_MARGIN = 26.0
_HEADING = 34.0
_LINK_SHARE = 0.14  # of the width
_STYLE = TreeStyle(aligned=True, axis="bar", intervals=False)


class Tanglegram:
    """The picture, which is also a `Figure`. Leaves are matched by name."""

    def __init__(self, first: Tree, second: Tree, titles: tuple[str, str] | None = None) -> None:
        self.titles = titles or (first.title, second.title)
        if (partners(first, second) < 0).all():
            raise AlignDeskError("The two trees have no name in common.")
        trees = facing(first, second)
        self.disagreement = found = robinson_foulds(*trees)
        self.scenes = [
            Scene(Arrangement.of(tree, _STYLE), changes=NEW * own.astype(np.uint8))
            for tree, own in zip(trees, (found.only_first, found.only_second), strict=True)
        ]
        self.rows = max(len(tree.leaves) for tree in trees)
        self._partners = partners(*trees)

    def summary(self) -> str:
        legend = " Orange branches are in one tree only." if self.disagreement.distance else ""
        return f"{self.disagreement}{legend}"

    def height_for(self, row: float) -> float:
        return row * self.rows + _HEADING + FOOTER_HEIGHT + 6

    def size(self) -> QSizeF:
        half = max(full_size(scene).width() for scene in self.scenes) + _MARGIN
        return QSizeF(math.ceil(2 * half / (1 - _LINK_SHARE)), self.height_for(ROW))

    def paint(self, painter: QPainter) -> None:
        self.draw(Surface(painter, QRectF(QPointF(), self.size())), self.size(), LIGHT)

    def draw(self, surface: Surface, size: QSizeF, theme: Theme) -> None:
        middle, inner = size.width() / 2, size.width() * (1 - _LINK_SHARE) / 2
        height = size.height() - self.height_for(0)
        area = QRectF(_MARGIN, _HEADING, max(inner - _MARGIN, 20), max(height, 20))
        left, right = fit(self.scenes[0], area), fit(self.scenes[1], area).mirrored(middle)
        linked = np.flatnonzero(self._partners >= 0)
        starts, stops = left.anchors[linked], right.anchors[self._partners[linked]]
        starts[:, 0], stops[:, 0] = inner + 6, 2 * middle - inner - 6
        crowded = left.spacing < 5
        surface.set_pen(mix(theme.accent, theme.paper, 0.4), surface.pixel or 1 - crowded / 2)
        surface.lines(starts, stops)
        for side, (scene, geometry) in enumerate(zip(self.scenes, (left, right), strict=True)):
            TreeDrawing(scene, geometry).paint(surface, theme)
            x = 2 * middle - inner if side else _MARGIN
            surface.painter.setFont(lettering.smooth_font(lettering.LARGEST))
            surface.painter.setPen(QColor(theme.muted))
            title = lettering.shortened(self.titles[side], lettering.LARGEST, area.width())
            lettering.write(surface.painter, title, x + side * area.width(), _HEADING / 2, side)
            strip = QRectF(x, size.height() - FOOTER_HEIGHT, area.width(), FOOTER_HEIGHT)
            Surroundings(scene, geometry, surface, theme).paint_footer(strip)


class TanglegramView(ZoomingView):
    def __init__(self, tanglegram: Tanglegram) -> None:
        super().__init__()
        self.tanglegram = tanglegram
        self.setAccessibleName("Tanglegram")

    def canvas(self, zoom: float) -> QSizeF:
        return QSizeF(max(self.viewport().width(), 1), zoom * max(self.viewport().height(), 1))

    def natural_zoom(self) -> float:
        zoom = self.tanglegram.height_for(0.7 * ROW) / self.canvas(1).height()
        return zoom if 1 < zoom < 6 else 1.0

    def most_zoom(self) -> float:
        return self.tanglegram.height_for(2 * ROW) / self.canvas(1).height()

    def draw(self, surface: Surface) -> None:
        self.tanglegram.draw(surface, self.canvas(self.zoom), current_theme())
