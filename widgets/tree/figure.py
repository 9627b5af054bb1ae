"""A tree as a figure of a given size, on one page or several."""

from __future__ import annotations

import copy
import math

import numpy as np
from PySide6.QtCore import QMarginsF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QPainter

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.plots.export import (
    PDF_LONGEST_SIDE,
    PER_MM,
    PER_POINT,
    Printout,
    ScaledFigure,
)
from aligndesk.widgets.plots.figure_formats import PageOptions
from aligndesk.widgets.plots.legends import LegendKey, LegendLayout
from aligndesk.widgets.plots.lettering import LARGEST
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.tree.drawing import TreeDrawing
from aligndesk.widgets.tree.geometry import fit
from aligndesk.widgets.tree.scene import Scene
from aligndesk.widgets.tree.surroundings import Surroundings, footer_height, header_height

ROW = 17.0

_BRANCH_ROOM = 420.0
_EDGE = 6.0
_PAGE_HEIGHT = 240.0  # millimetres; about what a journal's page has for a figure
_LEAST_POINTS = 5.0  # the smallest text that journals take


def side_margins(scene: Scene) -> tuple[float, float]:
    """To the left and right of a tree. The supports and the date next to the root need room."""
    noted = scene.style.shape == "rectangular" and (scene.notes or scene.axis == "time")
    return (26.0 if noted else 14.0), 10.0


def full_size(scene: Scene) -> QSizeF:
    """The room in which every name is whole and at its largest."""
    names = math.ceil(scene.caption_widths.max() * LARGEST) + 1
    if scene.style.shape == "rectangular":
        return QSizeF(names + max(names, _BRANCH_ROOM), ROW * scene.layout.rows)
    ring = max(_BRANCH_ROOM / 2, 1.1 * names, ROW * scene.layout.rows / (2 * math.pi))
    side = 2 * (ring + names) * (1.25 if scene.style.shape == "unrooted" else 1)
    return QSizeF(side, side)


def print_tree(scene: Scene, page: PageOptions) -> Printout:
    """The figure is laid out with names of `LARGEST` pixels, and scaled to the font size."""
    scale = page.font_size * PER_POINT / LARGEST
    width, sheet = (side and side * PER_MM / scale for side in page.room)
    assert width is not None
    height = page.height and page.height * PER_MM / scale
    if height is None and scene.style.shape == "rectangular":
        height = _best_height(scene, width, sheet or _PAGE_HEIGHT * PER_MM / scale, page)
    figure = TreeFigure(scene, width, height)
    remarks = scene.remarks() + figure.remarks(page.font_size)
    tall = figure.size().height()
    if sheet and tall > sheet + 1 and scene.style.shape != "rectangular":
        scale *= sheet / tall
    if not sheet and page.height is None and tall * scale > (_PAGE_HEIGHT + 1) * PER_MM:
        shrunk = ", and a PDF will be scaled down" * (tall * scale > PDF_LONGEST_SIDE)
        remarks.append(
            f"The figure is {tall * scale / PER_MM:,.0f} mm tall{shrunk}. For print, choose pages "
            "or a height, or hide the names."
        )
    pages = figure.pages(sheet) if sheet and scene.style.shape == "rectangular" else [figure]
    return Printout([ScaledFigure(each, scale, page) for each in pages], remarks)


def _best_height(scene: Scene, width: float, room: float, page: PageOptions) -> float | None:
    """The height of one page if a long tree can be made to fit it, and otherwise None."""
    legend = LegendLayout(scene.legend_keys(), width - 40, scene.face).size.height()
    rows = room - header_height(scene) - footer_height(scene) - legend - 4 * _EDGE
    row = rows / scene.layout.rows
    legible = int(0.88 * row) / LARGEST * page.font_size >= min(_LEAST_POINTS, page.font_size)
    if not scene.style.names:
        return None if ROW * scene.layout.rows < min(rows, width) else min(room, 1.15 * width)
    return room if row < ROW and legible else None


class TreeFigure:
    """By default as large as its names need. Only the rectangular shape takes a `height`."""

    def __init__(
        self, scene: Scene, width: float | None = None, height: float | None = None
    ) -> None:
        self._scene, self._sides = scene, side_margins(scene)
        self._width = width or full_size(scene).width() + sum(self._sides)
        self._header, self._footer = header_height(scene) + _EDGE, footer_height(scene) + _EDGE
        self._is_last = True
        self._legend_at: QPointF | None = None  # in a free corner; otherwise below the tree
        if scene.style.shape != "rectangular":
            self._lay_out_round(cropped=width is None)
        elif height is None:
            self._lay_out_rows(ROW * scene.layout.rows)
        else:
            rows = height - self._header - self._footer
            self._lay_out_rows(rows)
            for _ in range(2):  # a legend below takes room, and may then need a key for symbols
                if self.size().height() > height + 0.5:
                    self._lay_out_rows(rows - self._below, corners=False)

    def _drawn_in(self, area: QRectF) -> TreeDrawing:
        if area.width() < 40 or area.height() < ROW:
            raise AlignDeskError(
                "The tree has no room. Make the figure larger, or the font smaller."
            )
        return TreeDrawing(self._scene, fit(self._scene, area, whole_names=True))

    def _lay_out_rows(self, height: float, *, corners: bool = True) -> None:
        left, right = self._sides
        self._drawing = self._drawn_in(QRectF(left, 0, self._width - left - right, height))
        self._body = QRectF(0, 0, self._width, height)
        self._place_labels_and_legend(corners=corners)

    def _lay_out_round(self, *, cropped: bool) -> None:
        """Long names reach out in a few directions only, so the square may exceed the width."""
        room = self._width - 2 * _EDGE
        self._drawing = self._drawn_in(QRectF(0, 0, room, room))
        for share in () if cropped else np.arange(1.03, 1.5, 0.03):
            larger = self._drawn_in(QRectF(0, 0, share * room, share * room))
            extent = larger.extent()
            if extent.width() > room or extent.height() > 1.08 * room:
                break
            self._drawing = larger
        extent = self._drawing.extent()
        spare = max(self._sides) if cropped else (self._width - extent.width()) / 2
        self._body = extent.adjusted(-spare, 0, spare, 0)
        self._place_labels_and_legend(corners=False)

    def _place_labels_and_legend(self, *, corners: bool) -> None:
        self._labels = self._drawing.labels(self._body.marginsAdded(QMarginsF(0, 4, 0, 2)))
        self._place_legend(corners=corners)

    def _place_legend(self, *, corners: bool) -> None:
        scene = self._scene
        keys = scene.legend_keys(self._drawing.support_symbols(self._labels))
        if self._least_clade and scene.style.legend:
            keys.append(LegendKey(f"Supports for clades of ≥ {self._least_clade:,} leaves", ()))
        self._legend = LegendLayout(keys, 0, scene.face)
        self._legend_at = self._free_corner() if keys and corners else None
        if self._legend_at is None:
            self._legend = LegendLayout(keys, self._body.width() - sum(self._sides), scene.face)

    def _free_corner(self) -> QPointF | None:
        """The top or the bottom left of a rectangular tree, if nothing is drawn there."""
        scene, geometry, size = self._scene, self._drawing.geometry, self._legend.size
        assert geometry.grid is not None
        nodes, layout, left = scene.layout.shown, scene.layout, self._sides[0]
        forks = geometry.points[scene.tree.parents[nodes].clip(min=0)]
        heights = np.sort(np.column_stack([forks[:, 1], geometry.points[nodes, 1]]))
        marks = [np.column_stack([forks[:, 0], heights]), self._labels.boxes[:, [0, 1, 3]]]
        if scene.time is not None:
            starts = geometry.grid.root + geometry.unit * scene.time.intervals[scene.aged, 0]
            marks.append(np.column_stack([starts, *[geometry.points[scene.aged, 1]] * 2]))
        for node, _ in scene.shaded:
            rows = geometry.grid.at(0, np.array([layout.top[node], layout.bottom[node]]))
            marks.append(np.array([[geometry.corners[node, 0], *rows[:, 1]]]))
        x, tops, bottoms = np.vstack(marks).T
        for top in (_EDGE, self._body.height() - size.height() - _EDGE):
            beside = (bottoms > top - 10) & (tops < top + size.height() + 10)
            inside = top >= 0 and top + size.height() < self._body.height()
            if inside and x[beside].min(initial=self._width) > left + size.width() + 16:
                return QPointF(left, top)
        return None

    @property
    def _least_clade(self) -> int:
        return self._drawing.least_clade * bool(len(self._scene.supported))

    @property
    def _below(self) -> float:
        height = self._legend.size.height()
        return height + _EDGE if height and self._legend_at is None and self._is_last else 0.0

    def remarks(self, points: float) -> list[str]:
        """What did not fit, for names that should be this many points high."""
        scene, geometry, remarks = self._scene, self._drawing.geometry, []
        if scene.style.names and not geometry.font:
            remarks.append("The names are left out, because they do not fit at this size.")
        elif scene.style.names and geometry.font < LARGEST:
            cut = (scene.caption_widths * geometry.font > geometry.name_room + 0.5).sum()
            shortened = f", and {cut:,} of them shortened" * bool(cut)
            size = points * geometry.font / LARGEST
            remarks.append(f"The names are {size:.1f} pt{shortened}, so that they fit.")
        if scene.shown.stale and len(scene.supported):
            remarks.append("The supports are from before the last edits. Bootstrap again first.")
        if self._least_clade:
            remarks.append(
                f"Supports are drawn only for clades of {self._least_clade:,} leaves or more. "
                "Pages, or a subtree, have room for all."
            )
        crowded = self._labels.crowded
        if scene.style.supports == "numbers" and (
            count := len(self._drawing.support_symbols(self._labels))
        ):
            remarks.append(
                f"For want of room, symbols stand for {count:,} of the "
                f"{counted(len(scene.supported), 'support')}."
            )
        if count := sum(bool(scene.tree.labels[node]) for node in crowded.tolist()):
            remarks.append(f"There is no room for {counted(count, 'label')} of inner nodes.")
        return remarks

    def pages(self, height: float) -> list[TreeFigure]:
        """A rectangular tree cut between its rows, with the titles and the axis on every page."""
        if self.size().height() <= height + 1:
            return [self]
        if self._legend_at is not None:
            self._place_legend(corners=False)
        grid, layout = self._drawing.geometry.grid, self._scene.layout
        assert grid is not None
        cuts = grid.at(0, np.append(layout.top[layout.tips], layout.rows))[:, 1]
        room, pages, first = height - self._header - self._footer, [], 0
        if room - self._below < 2 * grid.row:
            raise AlignDeskError("The legend and the titles fill the page. Make the font smaller.")
        while first < len(cuts) - 1:
            last = int(np.searchsorted(cuts, cuts[first] + room, "right")) - 1
            if last == len(cuts) - 1 and cuts[last] - cuts[first] > room - self._below:
                last = (first + last + 1) // 2
            page = copy.copy(self)
            page._body = QRectF(0, cuts[first], self._width, cuts[last] - cuts[first])
            page._is_last, first = last == len(cuts) - 1, last
            pages.append(page)
        return pages

    def size(self) -> QSizeF:
        around = self._header + self._footer + self._below
        return QSizeF(self._body.width(), self._body.height() + around)

    def paint(self, painter: QPainter) -> None:
        body, drawing, (left, right) = self._body, self._drawing, self._sides
        surface = Surface(painter, body)
        painter.save()
        painter.translate(-body.left(), self._header - body.top())
        drawing.paint(surface, LIGHT, labels=self._labels)
        surroundings = Surroundings(self._scene, drawing.geometry, surface, LIGHT)
        surroundings.paint_header(body.top())
        strip = QRectF(
            body.left() + left, body.bottom(), body.width() - left - right, self._footer - _EDGE
        )
        surroundings.paint_footer(strip)
        if self._legend_at is not None:
            painter.fillRect(
                QRectF(self._legend_at, self._legend.size).adjusted(-4, -4, 4, 4), LIGHT.paper
            )
            self._legend.paint(surface, LIGHT, self._legend_at)
        elif self._is_last:
            centred = self._scene.style.shape != "rectangular"
            spare = (strip.width() - self._legend.size.width()) / 2 * centred
            self._legend.paint(
                surface, LIGHT, QPointF(strip.left() + spare, strip.bottom() + _EDGE)
            )
        painter.restore()
