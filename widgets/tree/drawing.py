"""The one painter of trees, for the screen and for figures."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPen, QPolygonF

from aligndesk.core.phylo.layout.continuity import NEW, RESIZED
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1
from aligndesk.widgets.common.theme import Theme, mix, translucent
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.tree.geometry import GAP, Geometry, directions
from aligndesk.widgets.tree.notes import paint_notes
from aligndesk.widgets.tree.scene import Scene

SCALE_BAR_HEIGHT = 26

_LINE = 1.25
_ROOT_STUB = 6.0
_REACH = 8.0  # how near the pointer must be to a branch


class TreeDrawing:
    def __init__(self, scene: Scene, geometry: Geometry) -> None:
        self.scene, self.geometry = scene, geometry
        self._square = scene.style.shape == "rectangular"
        self._tip_points: F64x2 = (geometry.rims[0] + geometry.rims[1]) / 2
        self._rays = directions(geometry.angles[scene.layout.tips])

    def paint(self, surface: Surface, theme: Theme, selected: Boolx1 | None = None) -> None:
        """`selected` says for each node whether all of its clade is."""
        scene, spacing = self.scene, self.geometry.spacing
        selected = np.zeros(len(scene.marks), bool) if selected is None else selected
        branches = scene.layout.shown[1:]
        # Hairlines are the ones that Qt draws fast, and they keep a crowded tree from clotting.
        width = _LINE if spacing >= 5 else surface.pixel or 0.5
        ink = mix(theme.ink, theme.paper, 0.1 if spacing >= 2 else 0.3)
        self._paint_leaders(surface, theme)
        self._paint_wedges(surface, theme, selected)
        for colour, weight, chosen in (
            (ink, 1.0, np.ones_like(selected)),
            (QColor(theme.accent), 1.6 if spacing >= 5 else 1.0, selected),
        ):
            surface.set_pen(colour, weight * width, crisp=self._square)
            self._paint_stems(surface, branches[chosen[branches]])
            self._paint_elbows(surface, branches[chosen[scene.tree.parents[branches]]])
        if scene.tree.rooted and self._square:
            surface.set_pen(ink, width, crisp=True)
            root = self.geometry.points[:1]
            surface.lines(root, root - _ROOT_STUB * directions(self.geometry.angles[:1]))
        for mark, weight in ((RESIZED, 1.0), (NEW, 2.4)):
            surface.set_pen(theme.warning, weight * width, crisp=self._square)
            self._paint_stems(surface, branches[scene.marks[branches] == mark])
        if self.geometry.font:
            self._paint_names(surface, theme, selected)
            paint_notes(surface, theme, scene, self.geometry)

    def node_at(self, position: QPointF) -> int | None:
        """The node whose name, wedge or branch is under `position`."""
        geometry, layout = self.geometry, self.scene.layout
        point = np.array([position.x(), position.y()])
        to_tips = _distances(point, geometry.points[layout.tips], self._name_ends())
        to_stems = _distances(point, geometry.corners[layout.shown], geometry.points[layout.shown])
        # An inner node wins at its own fork, where it is as near as its children.
        distances = np.concatenate([to_stems, to_tips])
        nearest = int(distances.argmin())
        if distances[nearest] > _REACH:
            return None
        return int(np.concatenate([layout.shown, layout.tips])[nearest])

    def extent(self) -> QRectF:
        """The box around the nodes and the names."""
        geometry = self.geometry
        marks = np.vstack([geometry.points[self.scene.layout.shown], self._name_ends()])
        low, high = marks.min(axis=0) - geometry.font, marks.max(axis=0) + geometry.font
        if geometry.centre is not None:  # arcs may bulge beyond every node
            ring = np.hypot(*(geometry.anchors[0] - geometry.centre))
            low, high = (
                np.minimum(low, geometry.centre - ring),
                np.maximum(high, geometry.centre + ring),
            )
        return QRectF(QPointF(*low), QPointF(*high))

    def _name_ends(self) -> F64x2:
        geometry = self.geometry
        widths = self.scene.caption_widths * geometry.font if geometry.font else np.zeros(1)
        return geometry.anchors + self._rays * np.minimum(widths, geometry.name_room)[:, None]

    def _paint_stems(self, surface: Surface, nodes: I64x1) -> None:
        surface.lines(self.geometry.corners[nodes], self.geometry.points[nodes])

    def _paint_elbows(self, surface: Surface, nodes: I64x1) -> None:
        geometry, parents = self.geometry, self.scene.tree.parents[nodes]
        forks, corners = geometry.points[parents], geometry.corners[nodes]
        if geometry.centre is None:
            surface.lines(forks, corners)
        else:
            sweeps = geometry.angles[nodes] - geometry.angles[parents]
            surface.arcs(geometry.centre, forks, corners, sweeps)

    def _paint_leaders(self, surface: Surface, theme: Theme) -> None:
        """Faint lines from the tips to names that stand away from them."""
        stops = self.geometry.anchors - self._rays * (GAP / 2)
        away = np.hypot(*(stops - self._tip_points).T) > 2 * GAP
        if self.geometry.font:
            surface.set_pen(theme.line, surface.pixel or 0.6, crisp=self._square)
            surface.lines((self._tip_points + self._rays * (GAP / 2))[away], stops[away])

    def _paint_wedges(self, surface: Surface, theme: Theme, selected: Boolx1) -> None:
        geometry, tips = self.geometry, self.scene.layout.tips
        for place in np.flatnonzero(self.scene.collapsed[tips]):
            node = tips[place]
            colour = theme.accent if selected[node] else theme.ink
            surface.painter.setPen(QPen(QColor(colour), 1))
            surface.painter.setBrush(mix(theme.paper, colour, 0.18))
            corners = geometry.points[node], geometry.rims[0][place], geometry.rims[1][place]
            surface.painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))

    def _paint_names(self, surface: Surface, theme: Theme, selected: Boolx1) -> None:
        geometry, painter, tips = self.geometry, surface.painter, self.scene.layout.tips
        starts, stops, chosen = geometry.anchors, self._name_ends(), selected[tips]
        band = QPen(translucent(theme.accent, 0.18), min(geometry.spacing, 1.45 * geometry.font))
        band.setCapStyle(Qt.PenCapStyle.FlatCap)
        painter.setPen(band)
        surface.lines((starts - 2 * self._rays)[chosen], (stops + 2 * self._rays)[chosen])
        painter.setFont(lettering.smooth_font(geometry.font))
        painter.setPen(QColor(theme.ink))
        for place in np.flatnonzero(surface.sees(starts, stops, geometry.font)).tolist():
            name = lettering.shortened(
                self.scene.captions[place], geometry.font, geometry.name_room
            )
            x, y = starts[place].tolist()
            lettering.write_outwards(painter, name, x, y, geometry.angles[tips[place]])


def paint_scale_bar(surface: Surface, theme: Theme, unit: float, strip: QRectF) -> None:
    """A bar of a round length, for a drawing with `unit` pixels to a branch length of 1."""
    longest = min(strip.width() / 3, 120) / unit
    power = 10 ** math.floor(math.log10(longest))
    length = max(step * power for step in (1, 2, 5) if step == 1 or step * power <= longest)
    left, right, y = strip.left(), strip.left() + length * unit, strip.center().y()
    surface.set_pen(theme.ink, _LINE, crisp=True)
    starts = np.array([(left, y), (left, y - 3), (right, y - 3)])
    surface.lines(starts, np.array([(right, y), (left, y + 3), (right, y + 3)]))
    surface.painter.setFont(lettering.smooth_font(11))
    lettering.write(surface.painter, f"{length:g}", right + 7, y)


def _distances(point: F64x1, starts: F64x2, stops: F64x2) -> F64x1:
    """From a point to each line segment."""
    spans = stops - starts
    along = ((point - starts) * spans).sum(axis=1) / np.maximum((spans * spans).sum(axis=1), 1e-12)
    distances: F64x1 = np.hypot(*(starts + spans * along.clip(0, 1)[:, None] - point).T)
    return distances
