"""Painting what surrounds the branches: shaded and named clades, titles and the axis."""

from __future__ import annotations

import math

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainterPath, QPen, QPolygonF

from aligndesk.core.model.colour_scales import round_step, round_ticks
from aligndesk.widgets.common.theme import Theme, mix
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.svg import layer
from aligndesk.widgets.tree.colouring import LeafPanel
from aligndesk.widgets.tree.geometry import GAP, HEADING_FONT, Geometry, RowGrid
from aligndesk.widgets.tree.panels import PanelPainter, fill_cells, paint_tip_cells
from aligndesk.widgets.tree.scene import Scene

FOOTER_HEIGHT = 26.0

_LONGEST_TITLE = 130.0
_SHADE = 0.15


def header_height(scene: Scene) -> float:
    """The room above a rectangular tree for the titles of its panels, which stand upright."""
    if scene.style.shape != "rectangular" or not scene.panels:
        return 0.0
    titles = [
        str(panel.columns[-1] + 1) if panel.columns is not None else panel.title
        for panel in scene.panels
    ]
    longest = HEADING_FONT * max(lettering.text_width(title, scene.face) for title in titles)
    return min(longest, _LONGEST_TITLE) + GAP + 2


def footer_height(scene: Scene) -> float:
    has_axis = scene.axis == "time" and scene.style.shape == "rectangular"
    caption = bool(scene.caption())
    return FOOTER_HEIGHT * (scene.axis == "bar" or has_axis or caption) + 16 * (
        has_axis and caption
    )


class Surroundings:
    def __init__(self, scene: Scene, geometry: Geometry, surface: Surface, theme: Theme) -> None:
        self._scene, self._geometry, self._surface, self._theme = scene, geometry, surface, theme
        self._painter = surface.painter

    def paint_behind(self) -> None:
        grid = self._geometry.grid
        with layer(self._painter, "Shaded clades"):
            for node, colour in self._scene.shaded:
                self._shade(node, mix(self._theme.paper, colour, _SHADE))
        if grid is not None and self._scene.axis == "time":
            with layer(self._painter, "Time grid"):
                self._surface.set_pen(
                    mix(self._theme.line, self._theme.paper, 0.25), 0.6, crisp=grid.centre is None
                )
                for across, _ in self._time_ticks(grid):
                    self._run(grid, across, 0, self._scene.layout.rows)

    def paint_beside(self) -> None:
        if (grid := self._geometry.grid) is None:
            paint_tip_cells(self._surface, self._scene, self._geometry)
            return
        for panel, span in zip(self._scene.panels, grid.panels, strict=True):
            with layer(
                self._painter, panel.title if panel.letters is not None else f"Strip: {panel.title}"
            ):
                PanelPainter(self._surface, self._scene, grid, panel, span).paint()
        with layer(self._painter, "Clade names"):
            self._paint_clade_bars(grid)
        if grid.centre is not None:
            with layer(self._painter, "Titles"):
                self._paint_opening(grid, *grid.centre)

    # Clades

    def _shade(self, node: int, colour: QColor) -> None:
        geometry, layout, grid = self._geometry, self._scene.layout, self._geometry.grid
        self._surface.set_fill(colour)
        if grid is None:
            inside = layout.shown[
                (layout.shown >= node) & (layout.shown < self._scene.tree.ends[node])
            ]
            self._painter.setPen(
                QPen(colour, 14, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin)
            )
            self._painter.drawPath(_hull(geometry.points[inside].tolist()))
            return
        stem = layout.depth[node] - layout.depth[max(self._scene.tree.parents[node], 0)]
        start = grid.root + geometry.unit * layout.depth[node] - min(geometry.unit * stem / 2, 24)
        stop = (
            grid.clade_bars[0]
            if len(grid.panels) == len(self._scene.colouring.strips)
            else grid.names_end
        )
        rows = np.array([layout.top[node], layout.bottom[node]])
        fill_cells(self._surface, grid, np.array([start]), np.array([stop]), rows[:1], rows[1:])

    def _paint_clade_bars(self, grid: RowGrid) -> None:
        face, inset = self._scene.face._replace(bold=True), min(0.15, 2 / self._geometry.spacing)
        for name, colour, top, bottom, level in self._scene.clade_bars:
            across = grid.clade_bars[level]
            self._surface.set_fill(colour or self._theme.ink)
            rows = np.array([top + inset, bottom - inset, (top + bottom) / 2])
            fill_cells(
                self._surface, grid, np.array([across]), np.array([across + 3]), rows[:1], rows[1:2]
            )
            turned = grid.centre is not None
            start = grid.at(across + 3 + GAP + turned * lettering.LARGEST / 2.5, rows[2:])
            if name and self._surface.holds(start, 300)[0]:
                self._painter.setPen(legible(colour, self._theme))
                angle = (grid.first_row + grid.row * rows[2] + math.pi / 2) * turned
                runs = [(name, face)]
                lettering.write_runs(
                    self._painter, runs, lettering.LARGEST, start[0], angle, turned / 2
                )

    def _run(self, grid: RowGrid, across: float, top: float, bottom: float) -> None:
        """A line along the rows."""
        ends = grid.at(across, np.array([top, bottom]))
        if grid.centre is None:
            self._surface.lines(ends[:1], ends[1:])
        else:
            self._surface.arcs(
                grid.centre, ends[:1], ends[1:], np.array([(bottom - top) * grid.row])
            )

    # Titles and axes

    def paint_header(self, bottom: float) -> None:
        """The titles of a rectangular tree's panels, standing on the line `bottom`."""
        grid, face = self._geometry.grid, self._scene.face
        if grid is None or grid.centre is not None:
            return
        self._painter.setPen(QColor(self._theme.ink))
        with layer(self._painter, "Titles"):
            for panel, span in zip(self._scene.panels, grid.panels, strict=True):
                for across, title, font in _titles(panel, *span):
                    title = lettering.shortened(title, font, _LONGEST_TITLE, face)
                    if (
                        panel.bars is not None
                        and font * lettering.text_width(title, face) < span[1] - span[0]
                    ):
                        lettering.write_runs(
                            self._painter, [(title, face)], font, (span[0] + GAP, bottom - GAP - 4)
                        )
                    else:
                        lettering.write_runs(
                            self._painter,
                            [(title, face)],
                            font,
                            (across, bottom - GAP + 1),
                            -math.pi / 2,
                        )

    def _paint_opening(self, grid: RowGrid, x: float, y: float) -> None:
        """The titles of the rings and the dates, to the left of where the rows start."""
        face, titles = self._scene.face, []
        for panel, span in zip(self._scene.panels, grid.panels, strict=True):
            titles += [(*title, self._theme.ink) for title in _titles(panel, *span)]
        ticks = self._time_ticks(grid) if self._scene.axis == "time" else []
        titles += [
            (across, text, 10, self._theme.muted)
            for across, text in ticks
            if across > 0.3 * grid.tips_end
        ]
        for across, text, font, colour in titles:
            self._painter.setPen(QColor(colour))
            lettering.write_runs(self._painter, [(text, face)], font, (x - 3, y - across), anchor=1)

    def paint_footer(self, strip: QRectF) -> None:
        """The time axis or the scale bar, and what the numbers on the branches are."""
        scene, grid, left, y = self._scene, self._geometry.grid, strip.left(), strip.center().y()
        with layer(self._painter, "Axis"):
            if scene.axis == "bar":
                left = self._paint_scale_bar(strip) + 24
            elif scene.axis == "time" and grid is not None and grid.centre is None:
                self._paint_time_axis(grid, strip.top() + 3)
                y = strip.top() + FOOTER_HEIGHT + 8
            if caption := scene.caption():
                self._painter.setPen(QColor(self._theme.muted))
                lettering.write_runs(self._painter, [(caption, scene.face)], 11, (left, y))

    def _paint_scale_bar(self, strip: QRectF) -> float:
        """A bar of a round length. Returns where its text ends."""
        unit, face = self._geometry.unit, self._scene.face
        length = round_step(min(strip.width() / 3, 120) / unit / 2.5, 1)
        left, right, y = strip.left(), strip.left() + length * unit, strip.center().y()
        surface = self._surface._replace(visible=strip.adjusted(-2, 0, 0, 0))
        surface.set_pen(self._theme.ink, 1.1, crisp=True)
        starts = np.array([(left, y), (left, y - 3), (right, y - 3)])
        surface.lines(starts, np.array([(right, y), (left, y + 3), (right, y + 3)]))
        text = f"{length:g}" if length < 1e-7 else np.format_float_positional(length, 8, trim="-")
        lettering.write_runs(self._painter, [(text, face)], HEADING_FONT, (right + 7, y))
        return right + 7 + HEADING_FONT * lettering.text_width(text, face)

    def _paint_time_axis(self, grid: RowGrid, y: float) -> None:
        ticks = self._time_ticks(grid)
        left = grid.root + self._geometry.unit * self._scene.earliest
        surface = self._surface._replace(
            visible=QRectF(left - 9, y - 9, grid.tips_end + 18 - left, 18)
        )
        surface.set_pen(self._theme.ink, 0.9, crisp=True)
        starts = np.array([(left, y), *((across, y) for across, _ in ticks)])
        surface.lines(starts, np.array([(grid.tips_end, y), *((x, y + 4) for x, _ in ticks)]))
        for across, text in ticks:
            runs = [(text, self._scene.face)]
            lettering.write_runs(self._painter, runs, HEADING_FONT, (across, y + 13), anchor=0.5)

    def _time_ticks(self, grid: RowGrid) -> list[tuple[float, str]]:
        """Round dates, or else round ages before the latest tip."""
        time, unit, height = self._scene.time, self._geometry.unit, self._scene.layout.reach[0]
        assert time is not None
        earliest = self._scene.earliest
        most = (height - earliest) * unit / (64 if grid.centre is None else 30)
        if time.root_date is None:
            ticks = round_ticks(0, height - earliest, most)
            return [(grid.root + unit * (height - age), text) for age, text in ticks]
        ticks = round_ticks(time.root_date + earliest, time.root_date + height, most)
        return [(grid.root + unit * (date - time.root_date), text) for date, text in ticks]


def legible(colour: str, theme: Theme) -> QColor:
    """A colour for text or thin lines, moved towards the ink if it is too like the paper."""
    if not colour:
        return QColor(theme.ink)
    own = QColor(colour)
    luma = 0.3 * own.redF() + 0.59 * own.greenF() + 0.11 * own.blueF()
    excess = 0.4 - luma if theme.dark else luma - 0.62
    return mix(own, theme.ink, min(1.3 * excess, 0.6)) if excess > 0 else own


def _titles(panel: LeafPanel, start: float, stop: float) -> list[tuple[float, str, int]]:
    """The place, the text and the size of a strip's title, or of an alignment's column numbers."""
    width = (stop - start) / panel.shades.shape[1]
    if panel.columns is None:
        return [
            (
                (start + stop) / 2,
                panel.title,
                max(min(HEADING_FONT, int(width)), lettering.SMALLEST),
            )
        ]
    numbers, chosen = panel.columns + 1, np.arange(len(panel.columns))
    if width < 9 and len(numbers) > 1 and np.ptp(np.diff(numbers)) <= 1:
        round_numbers = [
            value for value, _ in round_ticks(numbers[0], numbers[-1], (stop - start) / 26)
        ]
        chosen = np.searchsorted(numbers, round_numbers).clip(max=len(numbers) - 1)
        numbers = numbers.copy()
        numbers[chosen] = round_numbers
    elif width < 9:
        chosen = chosen[:: math.ceil(18 / width)]
    return [(start + width * (n + 0.5), str(numbers[n]), 10) for n in chosen.tolist()]


def _hull(points: list[list[float]]) -> QPainterPath:
    """The convex hull, by Andrew's monotone chain."""
    corners: list[list[float]] = []
    for ordered in (sorted(points), sorted(points, reverse=True)):
        chain: list[list[float]] = []
        for x, y in ordered:
            while len(chain) > 1:
                (x0, y0), (x1, y1) = chain[-2:]
                if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0):
                    break
                chain.pop()
            chain.append([x, y])
        corners += chain
    path = QPainterPath()
    path.addPolygon(
        QPolygonF([QPointF(x + 0.01 * (n == 0), y) for n, (x, y) in enumerate(corners)])
    )
    return path
