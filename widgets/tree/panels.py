"""Painting a strip, a ring, a bar chart or the alignment beside the leaves."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPen

from aligndesk.core.model.colour_scales import NO_SHADE
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I32x2, I64x1
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface, corners_of
from aligndesk.widgets.plots.svg import layer
from aligndesk.widgets.tree.colouring import LeafPanel
from aligndesk.widgets.tree.geometry import GAP, Geometry, RowGrid, directions
from aligndesk.widgets.tree.scene import Scene

_SEAM = 1.0  # the paper that shows between two cells
_SEPARATE = 6.0  # cells that are smaller are joined
_MOST_SHAPES = 60_000  # an alignment with more cells is an image in a figure
_MOST_SHAPES_ON_SCREEN = 5000
_FIGURE_DOT = 0.33  # the size of such an image's pixels; about 550 to the inch


class PanelPainter:
    """Cells that are large enough stand apart, smaller ones merge, and tiny ones are an image."""

    def __init__(
        self,
        surface: Surface,
        scene: Scene,
        grid: RowGrid,
        panel: LeafPanel,
        span: tuple[float, float],
    ) -> None:
        self._surface, self._scene, self._grid, self._panel = surface, scene, grid, panel
        self._start, self._stop = span
        self._width = (self._stop - self._start) / panel.shades.shape[1]  # of a cell
        self._height = grid.row * (1 if grid.centre is None else self._start)

    def paint(self) -> None:
        surface, grid, edges = self._surface, self._grid, self._scene.leaf_edges
        leaves = np.flatnonzero(grid.crosses(surface.visible, edges[:-1], edges[1:]))
        middles = (edges[leaves] + edges[leaves + 1]) / 2
        if not surface.pixel:
            leaves = leaves[surface.holds(grid.at(self._start, middles), 0)]
        cells, is_round = len(leaves) * self._panel.shades.shape[1], grid.centre is not None
        if not cells or self._start > grid.farthest(surface.visible):
            return
        if surface.pixel:
            tiny = self._width < 3 or self._height < (_SEPARATE if is_round else 2)
            as_image = tiny or cells > _MOST_SHAPES_ON_SCREEN
        else:
            as_image = cells > max(_MOST_SHAPES, len(leaves))
        if not as_image:
            self._paint_shapes(leaves)
        elif is_round:
            self._paint_ring_image()
        else:
            self._paint_straight_image()

    def _paint_shapes(self, leaves: I64x1) -> None:
        panel, start, width, edges = self._panel, self._start, self._width, self._scene.leaf_edges
        tops, bottoms, shades = edges[leaves], edges[leaves + 1], panel.shades[leaves]
        wide, tall = width >= _SEPARATE, self._height >= _SEPARATE
        if panel.bars is not None or (tall and wide):
            row, column = last_row, last_column = np.nonzero(shades != NO_SHADE)
        elif shades.shape[1] > 1 and not wide:
            row, column, last_column = _runs(shades)
            last_row = row
        else:
            column, row, last_row = _runs(shades.T, tops[1:] != bottoms[:-1])
            last_column = column
        whole = bottoms - tops >= 1  # not hidden in a wedge
        seam, inset = _SEAM / 2 * wide, _SEAM / 2 / self._height * tall * whole
        lefts, rights = start + column * width + seam, start + (last_column + 1) * width - seam
        if panel.columns is not None and wide:  # a wider seam where columns are skipped
            skips = np.diff(panel.columns) > 1
            skips &= 2 * skips.sum() < len(skips)
            lefts += 1.5 * np.append(False, skips)[column]
            rights -= 1.5 * np.append(skips, False)[last_column]
        if panel.bars is not None:
            lefts, rights = self._bar_ends(leaves[row])
        upper, lower, found = (tops + inset)[row], (bottoms - inset)[last_row], shades[row, column]
        for shade in np.unique(found).tolist():
            same = found == shade
            self._surface.set_fill(panel.colours[shade])
            fill_cells(
                self._surface, self._grid, lefts[same], rights[same], upper[same], lower[same]
            )
        self._paint_letters(leaves[whole], (tops + bottoms)[whole] / 2)

    def _bar_ends(self, leaves: I64x1) -> tuple[F64x1, F64x1]:
        assert self._panel.bars is not None
        gap = min(GAP, self._width / 4)
        ends = self._start + gap + (self._width - gap - _SEAM / 2) * self._panel.bars[leaves]
        return ends[..., 0], ends[..., 1]

    def _paint_letters(self, leaves: I64x1, rows: F64x1) -> None:
        painter, face, letters = self._surface.painter, self._scene.face, self._panel.letters
        font = min(lettering.size_for(0.9 * self._height), lettering.size_for(self._width), 11)
        if letters is None or not font:
            return
        painter.setPen(QColor(LIGHT.ink))
        painter.setFont(lettering.smooth_font(font, face))
        for column, codes in enumerate(letters[leaves].T.tolist()):
            centres = self._grid.at(self._start + self._width * (column + 0.5), rows)
            for code, (x, y) in zip(codes, centres.tolist(), strict=True):
                if code != ord(" "):
                    lettering.write(painter, chr(code), x, y, 0.5, face)

    # As an image

    def _paint_straight_image(self) -> None:
        grid, dot = self._grid, self._surface.pixel or _FIGURE_DOT
        bottom = grid.first_row + grid.row * self._scene.layout.rows
        box = QRectF(QPointF(self._start, grid.first_row), QPointF(self._stop, bottom))
        if (box := box.intersected(self._surface.visible)).isEmpty():
            return
        lines = min(math.ceil(box.height() / dot), 4 * len(self._scene.leaf_edges), 30_000)
        heights = box.top() + (np.arange(lines) + 0.5) * box.height() / lines
        across = box.left() + (np.arange(math.ceil(box.width() / dot)) + 0.5) * dot
        self._draw(self._pixels(across, (heights[:, None] - grid.first_row) / grid.row), box)

    def _paint_ring_image(self) -> None:
        """Only the pixels of the ring are computed: on each line, a run left and one right."""
        grid, dot = self._grid, self._surface.pixel or _FIGURE_DOT
        assert grid.centre is not None
        disc = QRectF(QPointF(*grid.centre - self._stop), QPointF(*grid.centre + self._stop))
        box = QRectF(disc.toAlignedRect()).intersected(self._surface.visible)
        (left, top), width, height = (
            corners_of(box)[0] - grid.centre,
            int(box.width() / dot),
            int(box.height() / dot),
        )
        y = top + (np.arange(height) + 0.5) * dot
        inner, outer = (np.sqrt((r * r - y * y).clip(min=0)) for r in (self._start, self._stop))
        ends = np.array([[-outer, inner], [-inner, outer]]).reshape(2, -1)
        firsts, stops = np.round((ends - left) / dot).clip(0, width).astype(np.int64)
        counts = stops - firsts
        if not counts.any():
            return
        lines = np.repeat(np.tile(np.arange(height), 2), counts)
        places = np.arange(len(lines)) + np.repeat(stops - counts.cumsum(), counts)
        xs, ys = (left + (places + 0.5) * dot).astype(np.float32), y.astype(np.float32)[lines]
        turns = np.arctan2(ys, xs) - np.float32(grid.first_row)
        turns[turns < 0] += 2 * math.pi
        first, low = places.min(), lines.min()
        pixels = np.zeros((lines.max() + 1 - low, places.max() + 1 - first), np.uint32)
        pixels[lines - low, places - first] = self._pixels(
            np.sqrt(xs * xs + ys * ys), turns / grid.row
        )
        corner = box.topLeft() + QPointF(first * dot, low * dot)
        self._draw(pixels, QRectF(corner.x(), corner.y(), pixels.shape[1] * dot, len(pixels) * dot))

    def _pixels(self, across: F64x1, rows: F64x1) -> NDArray[np.uint32]:
        """The colours at these places, with 0 for none."""
        panel, edges = self._panel, self._scene.leaf_edges
        if not self._scene.collapsed.any():
            leaves = rows.astype(np.int64)
        else:
            leaves = np.searchsorted(edges, rows) - 1
        leaves, count = leaves.clip(0, len(edges) - 2), panel.shades.shape[1]
        columns = ((across - self._start) / self._width).astype(np.int64).clip(0, count - 1)
        start, stop = self._start, self._stop - _SEAM * (count == 1)
        ends = (start, stop) if panel.bars is None else self._bar_ends(leaves)
        inside = (across >= ends[0]) & (across <= ends[1]) & (rows <= edges[-1])
        table = np.array([*(QColor(colour).rgba() for colour in panel.colours), 0], np.uint32)
        pixels: NDArray[np.uint32] = (
            table[panel.shades.ravel().take(leaves * count + columns)] * inside
        )
        return pixels

    def _draw(self, pixels: NDArray[np.uint32], box: QRectF) -> None:
        height, width = pixels.shape
        image = QImage(pixels.data, width, height, QImage.Format.Format_ARGB32_Premultiplied)
        self._surface.painter.drawImage(box, image if self._surface.pixel else image.copy())


def paint_tip_cells(surface: Surface, scene: Scene, geometry: Geometry) -> None:
    """The strips of an unrooted tree. The leaves of a collapsed clade share its cell's breadth."""
    cells, tips, leaves = geometry.tip_cells, scene.layout.tips, scene.tree.leaves
    if cells is None or not scene.panels:
        return
    places = np.searchsorted(tips, leaves, "right") - 1
    sharers, rays = np.bincount(places)[places], directions(geometry.angles[tips[places]])
    ranks = np.arange(len(leaves)) - np.searchsorted(places, places)
    breadth = cells.breadth - _SEAM * (cells.breadth >= _SEPARATE)
    aside = breadth * ((ranks + 0.5) / sharers - 0.5)
    origins = cells.starts[places] + rays[:, ::-1] * (-1, 1) * aside[:, None]
    for panel, (start, stop) in zip(scene.panels, cells.spans, strict=True):
        shares = np.array([[0, 1]]) if panel.bars is None else panel.bars
        along = start + (stop - start - _SEAM) * shares
        firsts, lasts = origins + rays * along[:, :1], origins + rays * along[:, 1:]
        looks = np.column_stack([panel.shades[:, 0], sharers])
        with layer(surface.painter, f"Strip: {panel.title}"):
            for shade, count in np.unique(looks[looks[:, 0] != NO_SHADE], axis=0).tolist():
                same, colour = (looks == (shade, count)).all(axis=1), QColor(panel.colours[shade])
                width = max(breadth / count, surface.pixel)
                surface.painter.setPen(QPen(colour, width, c=Qt.PenCapStyle.FlatCap))
                surface.lines(firsts[same], lasts[same])


def fill_cells(
    surface: Surface, grid: RowGrid, starts: F64x1, stops: F64x1, tops: F64x1, bottoms: F64x1
) -> None:
    """Rectangles across some rows, or the same bent around a circle."""
    if grid.centre is None:
        surface.boxes(grid.at(starts, tops), grid.at(stops, bottoms))
        return
    pieces = np.ceil((bottoms - tops) * grid.row * np.sqrt(stops / 0.4)).astype(int).clip(min=1)
    for count in np.unique(pieces).tolist():
        same = pieces == count
        rows = np.linspace(tops[same], bottoms[same], count + 1, axis=1)
        rows = np.hstack([rows, rows[:, ::-1]])
        radii = np.repeat(np.column_stack([starts[same], stops[same]]), count + 1, axis=1)
        outlines = grid.at(radii.ravel(), rows.ravel()).reshape(len(rows), -1, 2)
        for outline in outlines[surface.sees(outlines.min(axis=1), outlines.max(axis=1))]:
            surface.polygon(outline)


def _runs(shades: I32x2, breaks: Boolx1 | bool = False) -> tuple[I64x1, I64x1, I64x1]:
    """The row, the first column and the last column of each run of one shade, between `breaks`."""
    differs = (shades[:, 1:] != shades[:, :-1]) | breaks
    filled = shades != NO_SHADE
    row, first = np.nonzero(np.pad(differs, ((0, 0), (1, 0)), constant_values=True) & filled)
    return (
        row,
        first,
        np.nonzero(np.pad(differs, ((0, 0), (0, 1)), constant_values=True) & filled)[1],
    )
