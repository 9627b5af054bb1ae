"""The one painter of trees, for the screen and for figures."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QPainter, QPen

from aligndesk.core.model.colour_scales import round_step
from aligndesk.core.phylo.layout.continuity import NEW, RESIZED
from aligndesk.core.phylo.splits import count_below
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1
from aligndesk.widgets.common.theme import Theme, mix, translucent
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.legends import outline_for
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.svg import layer
from aligndesk.widgets.tree.geometry import GAP, SYMBOL, Geometry, directions
from aligndesk.widgets.tree.scene import SUPPORT_CLASSES, Scene
from aligndesk.widgets.tree.supports import NodeLabels, place_labels
from aligndesk.widgets.tree.surroundings import Surroundings, legible

_LINE = 1.3
_ROOT_STUB = 6.0
_SLIVER = 1.5  # pixels
_MOST_THICK_RAYS = 300  # Qt is slow at long slanted lines that are wider than a pixel
_DENSE, _LEAST_BREADTH = 2.0, 12.0
_REACH = 8.0  # how near the pointer must be to a branch
_INTERVAL_COLOUR = "#4a90d9"
_ROOMY = 5.0  # the spacing from which a tree has room for full lines and for labels


class TreeDrawing:
    def __init__(self, scene: Scene, geometry: Geometry) -> None:
        self.scene, self.geometry = scene, geometry
        self._square = scene.style.shape == "rectangular"
        self._centre = geometry.grid.centre if geometry.grid else None
        self._tip_points: F64x2 = (geometry.rims[0] + geometry.rims[1]) / 2
        self._symbol = min(SYMBOL, max(0.9 * geometry.spacing, 3.2))

    def paint(
        self,
        surface: Surface,
        theme: Theme,
        selected: Boolx1 | None = None,
        labels: NodeLabels | None = None,
    ) -> None:
        """`selected` says for each node whether all of its clade is.

        A figure places its `labels` once for all pages. On screen they are placed for the part in
        view, once the tree is large enough.
        """
        scene, painter = self.scene, surface.painter
        selected = np.zeros(len(scene.changes), bool) if selected is None else selected
        surroundings = Surroundings(scene, self.geometry, surface, theme)
        surroundings.paint_behind()
        with layer(painter, "Age intervals"):
            self._paint_intervals(surface)
        with layer(painter, "Guide lines"):
            self._paint_leaders(surface, theme)
        with layer(painter, "Branches"):
            self._paint_wedges(surface, theme, selected)
            self._paint_branches(surface, theme, selected)
        with layer(painter, "Tip symbols"):
            self._paint_tips(surface, theme)
        surroundings.paint_beside()
        with layer(painter, "Names"):
            self._paint_names(surface, theme, selected)
        if not surface.pixel or self.shows_supports():
            with layer(painter, "Supports"):
                area = surface.visible.adjusted(0, -60, 0, 60)
                self._paint_supports(surface, theme, labels or self.labels(area))

    def shows_supports(self) -> bool:
        """On screen."""
        return bool(self.geometry.font) or self.geometry.spacing >= _ROOMY

    def labels(self, area: QRectF) -> NodeLabels:
        nodes = self._large_enough(self.scene.noted)
        return place_labels(self.scene, self.geometry, nodes, partial(self._obstacles, area), area)

    @property
    def least_clade(self) -> int:
        """In a very dense tree, the leaves that a clade needs for its support to be drawn.

        The marks of smaller ones would bury the branches.
        """
        spacing = self.geometry.spacing
        return round(round_step(_LEAST_BREADTH / spacing, 1)) if spacing < _DENSE else 0

    def _large_enough(self, nodes: I64x1) -> I64x1:
        return (
            nodes[count_below(self.scene.tree)[nodes] >= self.least_clade]
            if self.least_clade
            else nodes
        )

    def node_at(self, position: QPointF) -> int | None:
        """The node whose name, strips, wedge or branch is under `position`."""
        geometry, layout = self.geometry, self.scene.layout
        point, ends = np.array([position.x(), position.y()]), self._name_ends
        if geometry.grid and geometry.grid.panels:
            ends = geometry.grid.at(geometry.grid.clade_bars[0] - GAP, layout.place[layout.tips])
        to_tips = _distances(point, geometry.points[layout.tips], ends)
        to_stems = _distances(point, geometry.corners[layout.shown], geometry.points[layout.shown])
        # An inner node wins at its own fork, where it is as near as its children.
        distances = np.concatenate([to_stems, to_tips])
        nearest = int(distances.argmin())
        if distances[nearest] > _REACH:
            return None
        return int(np.concatenate([layout.shown, layout.tips])[nearest])

    def extent(self) -> QRectF:
        """The box around the nodes, the names and the rings."""
        geometry, grid = self.geometry, self.geometry.grid
        marks = [geometry.points[self.scene.layout.shown], self._name_ends, *geometry.rims]
        if grid is not None and grid.centre is not None:  # arcs may bulge beyond every node
            full = bool(self.scene.clade_bars or self.scene.shaded)
            ring = (
                grid.clade_bars[-1] - GAP if full else max([grid.tips_end, *np.ravel(grid.panels)])
            )
            marks.append(grid.centre + np.array([[-ring], [ring]]))
        points, pad = np.vstack(marks), max(geometry.font / 2, SYMBOL)
        return QRectF(QPointF(*points.min(axis=0) - pad), QPointF(*points.max(axis=0) + pad))

    def _near(self, area: QRectF, nodes: I64x1) -> Boolx1:
        """Which of these nodes may have a branch or a name in `area`."""
        grid, layout, parents = (
            self.geometry.grid,
            self.scene.layout,
            self.scene.tree.parents[nodes],
        )
        if grid is None:
            return np.ones(len(nodes), bool)
        area, own, above = (
            area.adjusted(-20, -20, 20, 20),
            layout.place[nodes],
            layout.place[parents],
        )
        inside = grid.root + self.geometry.unit * layout.depth[parents] <= grid.farthest(area)
        return inside & grid.crosses(area, np.minimum(own, above), np.maximum(own, above))

    @cached_property
    def _rays(self) -> F64x2:
        return directions(self.geometry.angles[self.scene.layout.tips])

    @cached_property
    def _name_ends(self) -> F64x2:
        geometry = self.geometry
        widths = self.scene.caption_widths * geometry.font if geometry.font else np.zeros(1)
        return geometry.anchors + self._rays * np.minimum(widths, geometry.name_room)[:, None]

    def _obstacles(self, area: QRectF) -> tuple[F64x2, F64x2]:
        """Lines that cover the branches, wedges, symbols, strips and names in `area`."""
        scene, geometry, layout, grid = (
            self.scene,
            self.geometry,
            self.scene.layout,
            self.geometry.grid,
        )
        nodes = layout.shown[1:][self._near(area, layout.shown[1:])]
        parents = scene.tree.parents[nodes]
        lines = [(geometry.corners[nodes], geometry.points[nodes])]
        if grid is None or grid.centre is None:
            lines.append((geometry.points[parents], geometry.corners[nodes]))
        else:  # each arc as chords
            radii, spans = (
                grid.root + geometry.unit * layout.depth[parents],
                layout.place[nodes] - layout.place[parents],
            )
            counts = 1 + (np.abs(spans) * grid.row * np.sqrt(radii / 2)).astype(np.int64)
            arc = np.repeat(np.arange(len(nodes)), counts)
            step = (spans / counts)[arc]
            rows = layout.place[parents][arc] + step * (counts.cumsum()[arc] - np.arange(len(arc)))
            lines.append((grid.at(radii[arc], rows), grid.at(radii[arc], rows - step)))
        places = np.flatnonzero(self._near(area, layout.tips))
        wedges = places[scene.collapsed[layout.tips[places]]]
        for share in np.linspace(0, 1, 5):
            rim = geometry.rims[0][wedges] * share + geometry.rims[1][wedges] * (1 - share)
            lines.append((geometry.points[layout.tips[wedges]], rim))
        tips, points, rays = layout.tips[places], self._tip_points[places], self._rays[places]
        symbols = points - rays * self._symbol / 2 * (scene.colouring.symbols[tips, None] != "")
        first, last = self._guide_ends[places], self._name_ends[places]
        if grid and grid.panels:
            last = first + rays * 100  # farther than any label can be from its node
        aside = rays[:, ::-1] * (-1, 1) * max(0.36 * geometry.font, self._symbol / 2)
        for side in (-1, 0, 1) if geometry.spacing > 2 else (0,):
            lines.append((symbols + side * aside, points + rays * GAP + side * aside))
            lines.append((first + side * aside, last + side * aside))
        return np.vstack([line[0] for line in lines]), np.vstack([line[1] for line in lines])

    # Branches

    def _paint_branches(self, surface: Surface, theme: Theme, selected: Boolx1) -> None:
        scene, spacing, parents = self.scene, self.geometry.spacing, self.scene.tree.parents
        width, (colours, shades) = _LINE * scene.style.line_width, scene.branch_colours
        if not surface.pixel and not self._square:
            width *= min(1, max(spacing / (2 * _ROOMY), 0.3))
        elif spacing < _ROOMY or (not self._square and scene.layout.rows > _MOST_THICK_RAYS):
            # Hairlines are the ones that Qt draws fast, and they keep a crowded tree from clotting.
            width = surface.pixel or width * max(spacing / _ROOMY, 0.35)
        faint = 0.35 if len(colours) > 1 else 0.3 if surface.pixel and spacing < 2 else 0.1
        ink, (branches, slivers) = mix(theme.ink, theme.paper, faint), self._in_detail(surface)
        smooth = not (surface.pixel and self._square)
        surface.painter.setRenderHint(QPainter.RenderHint.Antialiasing, smooth)
        own, above = shades[branches], shades[parents[branches]]
        first_leaves = shades[scene.tree.leaves[np.searchsorted(scene.tree.leaves, slivers)]]
        for shade, colour in enumerate(colours):
            surface.set_pen(legible(colour, theme) if colour else ink, width, crisp=self._square)
            self._paint_elbows(surface, branches[above == shade])
            self._paint_stems(surface, branches[own == shade])
            self._paint_slivers(surface, slivers[first_leaves == shade])
        if scene.tree.rooted and self._square:
            surface.set_pen(ink, width, crisp=True)
            root = self.geometry.points[:1]
            surface.lines(root, root - _ROOT_STUB * directions(self.geometry.angles[:1]))
        if selected.any():
            weight = 1.6 if spacing >= _ROOMY else 1
            surface.set_pen(theme.accent, weight * width, crisp=self._square)
            self._paint_stems(surface, branches[selected[branches]])
            self._paint_elbows(surface, branches[selected[parents[branches]]])
            chosen = np.append(0, selected.cumsum())
            self._paint_slivers(
                surface, slivers[chosen[scene.tree.ends[slivers]] > chosen[slivers]]
            )
        for change, weight in ((RESIZED, 1.0), (NEW, 2.4)) if scene.changes.any() else ():
            surface.set_pen(theme.warning, weight * width, crisp=self._square)
            shown = scene.layout.shown
            self._paint_stems(surface, shown[scene.changes[shown] == change])
        surface.painter.setRenderHint(QPainter.RenderHint.Antialiasing)

    def _in_detail(self, surface: Surface) -> tuple[I64x1, I64x1]:
        """The branches in view, and those whose clades are so thin that one line will do."""
        layout, grid, nodes = self.scene.layout, self.geometry.grid, self.scene.layout.shown[1:]
        nodes = nodes[self._near(surface.visible, nodes)]
        if grid is None or not surface.pixel:
            return nodes, nodes[:0]
        breadth = (layout.bottom - layout.top) * grid.row
        if grid.centre is not None:
            reach = grid.root + self.geometry.unit * layout.reach
            breadth *= reach.clip(max=grid.farthest(surface.visible))
        thin = breadth < (_SLIVER if self._square else 2 * _SLIVER)
        nodes = nodes[~thin[self.scene.tree.parents[nodes]]]
        return nodes, nodes[thin[nodes] & (layout.reach[nodes] > layout.depth[nodes])]

    def _paint_slivers(self, surface: Surface, nodes: I64x1) -> None:
        grid, layout = self.geometry.grid, self.scene.layout
        if grid is not None and len(nodes):
            ends = grid.at(
                grid.root + self.geometry.unit * layout.reach[nodes], layout.place[nodes]
            )
            surface.lines(self.geometry.points.take(nodes, 0), ends)

    def _paint_stems(self, surface: Surface, nodes: I64x1) -> None:
        surface.lines(self.geometry.corners.take(nodes, 0), self.geometry.points.take(nodes, 0))

    def _paint_elbows(self, surface: Surface, nodes: I64x1) -> None:
        geometry, parents = self.geometry, self.scene.tree.parents[nodes]
        forks, corners = geometry.points.take(parents, 0), geometry.corners.take(nodes, 0)
        if self._centre is None:
            surface.lines(forks, corners)
        else:
            sweeps = geometry.angles[nodes] - geometry.angles[parents]
            surface.arcs(self._centre, forks, corners, sweeps)

    def _paint_wedges(self, surface: Surface, theme: Theme, selected: Boolx1) -> None:
        geometry, tips = self.geometry, self.scene.layout.tips
        wedges = np.flatnonzero(self.scene.collapsed[tips])
        for place in wedges[surface.holds(self._tip_points[wedges], 1e6)]:
            node = tips[place]
            colour = (
                theme.accent if selected[node] else self.scene.colouring.branches[node] or theme.ink
            )
            surface.set_fill(mix(theme.paper, colour, 0.18), colour, 1)
            surface.polygon(
                np.array([geometry.points[node], *(rim[place] for rim in geometry.rims)])
            )

    def _paint_intervals(self, surface: Surface) -> None:
        scene, geometry, nodes = self.scene, self.geometry, self.scene.aged
        if scene.time is not None and geometry.grid is not None and len(nodes):
            ends = geometry.grid.root + geometry.unit * scene.time.intervals[nodes]
            width = min(0.42 * geometry.spacing, 6.0)
            pen = QPen(translucent(_INTERVAL_COLOUR, 0.36), width, c=Qt.PenCapStyle.FlatCap)
            surface.painter.setPen(pen)
            surface.lines(*(geometry.grid.at(end, scene.layout.place[nodes]) for end in ends.T))

    # Tips

    @cached_property
    def _guide_ends(self) -> F64x2:
        grid, layout = self.geometry.grid, self.scene.layout
        if grid and self.scene.colouring.strips:
            return grid.at(grid.panels[0][0], layout.place[layout.tips])
        return self.geometry.tip_cells.starts if self.geometry.tip_cells else self.geometry.anchors

    def _paint_leaders(self, surface: Surface, theme: Theme) -> None:
        """Faint lines from the tips to names or strips that stand away from them."""
        named = self.geometry.font and self.scene.style.names
        if named or (self.scene.panels and self.geometry.spacing >= _ROOMY):
            places = np.flatnonzero(self._near(surface.visible, self.scene.layout.tips))
            step = self._rays[places] * (GAP / 2)
            starts, stops = self._tip_points[places] + step, self._guide_ends[places] - step
            away = np.hypot(*(stops - starts).T) > 1.5 * GAP
            surface.set_pen(translucent(theme.ink, 0.17), surface.pixel or 0.55, crisp=self._square)
            surface.lines(starts[away], stops[away])

    def _paint_tips(self, surface: Surface, theme: Theme) -> None:
        style, dense = self.scene.style, self.geometry.spacing < (3 if surface.pixel else _DENSE)
        if dense and style.colour_branches and style.colour_by:
            return  # they would bury the coloured branches
        for (colour, symbol), nodes in self.scene.tip_symbols.items():
            fill = colour or theme.ink
            surface.set_fill(fill, outline_for(fill, theme) if self._symbol > 4 else "", 0.5)
            surface.symbols(self.geometry.points[nodes], symbol, self._symbol)

    def _paint_names(self, surface: Surface, theme: Theme, selected: Boolx1) -> None:
        scene, geometry, painter = self.scene, self.geometry, surface.painter
        if not geometry.font:
            return
        tips, starts, stops = scene.layout.tips, geometry.anchors, self._name_ends
        band = min(geometry.spacing, 1.45 * geometry.font)
        painter.setPen(QPen(translucent(theme.accent, 0.18), band, c=Qt.PenCapStyle.FlatCap))
        chosen = np.flatnonzero(selected[tips])
        surface.lines(
            starts[chosen] - 2 * self._rays[chosen], stops[chosen] + 2 * self._rays[chosen]
        )
        seen = (
            surface.sees(starts, stops, geometry.font)
            if surface.pixel
            else surface.holds(starts, 0)
        )
        seen &= scene.caption_widths > 0
        for colour, places in _grouped(scene.colouring.names[tips], np.flatnonzero(seen)):
            painter.setPen(legible(colour, theme))
            for place, start, angle in zip(
                places.tolist(),
                starts[places].tolist(),
                geometry.angles[tips[places]].tolist(),
                strict=True,
            ):
                name = scene.captions[place]
                if scene.caption_widths[place] * geometry.font > geometry.name_room + 0.5:
                    name = lettering.shortened(name, geometry.font, geometry.name_room, scene.face)
                lettering.write_runs(painter, scene.runs(name), geometry.font, start, angle)

    # Supports

    def _paint_supports(self, surface: Surface, theme: Theme, labels: NodeLabels) -> None:
        scene, points, painter = self.scene, self.geometry.points, surface.painter
        nodes = self.support_symbols(labels)
        for kind, (_, colour) in reversed(list(enumerate(SUPPORT_CLASSES))):
            surface.set_fill(colour, theme.ink, 0.5)
            size = min(5.4, max(0.55 * self.geometry.spacing, 3))
            surface.symbols(points[nodes[scene.support_classes[nodes] == kind]], "circle", size)
        held = surface.holds(points[labels.nodes], 100)
        led = held & ~np.isnan(labels.leaders[:, 0])
        ink = (
            mix(theme.muted, theme.paper, 0.25)
            if scene.shown.stale
            else mix(theme.muted, theme.ink, 0.5)
        )
        surface.set_pen(mix(ink, theme.paper, 0.25), 0.5)
        surface.lines(points[labels.nodes[led]], labels.leaders[led])
        painter.setPen(ink)
        painter.setFont(lettering.smooth_font(labels.font, scene.face))
        for node, box in zip(labels.nodes[held].tolist(), labels.boxes[held].tolist(), strict=True):
            lettering.write(painter, scene.notes[node], box[0], (box[1] + box[3]) / 2)

    def support_symbols(self, labels: NodeLabels) -> I64x1:
        """The nodes whose supports are symbols, by choice or for want of room."""
        if self.scene.style.supports == "symbols":
            return self._large_enough(self.scene.supported)
        return np.intersect1d(labels.crowded, self.scene.supported)


def _grouped(colours: NDArray[np.str_], places: I64x1) -> Iterator[tuple[str, I64x1]]:
    for colour in np.unique(colours[places]).tolist():
        yield colour, places[colours[places] == colour]


def _distances(point: F64x1, starts: F64x2, stops: F64x2) -> F64x1:
    """From a point to each line segment."""
    spans = stops - starts
    along = ((point - starts) * spans).sum(axis=1) / np.maximum((spans * spans).sum(axis=1), 1e-12)
    distances: F64x1 = np.hypot(*(starts + spans * along.clip(0, 1)[:, None] - point).T)
    return distances
