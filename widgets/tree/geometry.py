"""The pixel coordinates of a tree's branches, names and strips, for each of its shapes."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from aligndesk.core.phylo.layout.positions import equal_angles
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2
from aligndesk.widgets.plots.lettering import LARGEST, SMALLEST, size_for, text_width
from aligndesk.widgets.plots.strokes import corners_of
from aligndesk.widgets.tree.scene import Scene

GAP = 5.0  # between a tip and its name
SYMBOL = 7.0  # the largest size of a symbol on a tip
HEADING_FONT = 12

_TALLEST_ROW = 36.0
_NAME_SHARE = 0.5  # of the width or the radius, on screen
_TREE_SHARE = 0.3  # in a figure, names shrink to leave the branches this much of it
_PANEL_SHARE = 0.5
_TIP_CELL_SHARE = 0.7  # of a strip's usual width, in the unrooted shape
_COMFORTABLE = 11  # on screen, names shrink to this size before they are shortened
_LEAST_OPENING, _WIDEST_OPENING = 0.16, 0.9  # of a circle, in radians
_TINY = 1e-300


class RowGrid(NamedTuple):
    """Where the rows are, and what lies across them from the root outwards."""

    centre: F64x1 | None  # of a circular tree
    first_row: float  # the height or the angle at which it starts
    row: float  # the height or the angle of one
    root: float
    tips_end: float
    panels: list[tuple[float, float]]
    names_end: float
    clade_bars: list[float]  # for each level

    def at(self, across: F64x1 | float, rows: F64x1) -> F64x2:
        along = self.first_row + self.row * rows
        if self.centre is None:
            return np.column_stack(np.broadcast_arrays(across, along))
        points: F64x2 = self.centre + np.reshape(across, (-1, 1)) * directions(along)
        return points

    def crosses(self, box: QRectF, tops: F64x1, bottoms: F64x1) -> Boolx1:
        """Whether each range of rows may pass through `box`."""
        low, high, turns = box.top(), box.bottom(), [0.0]
        if self.centre is not None:
            if box.contains(QPointF(*self.centre)):
                return np.ones(len(tops), bool)
            (left, top), (right, bottom) = corners_of(box) - self.centre
            middle = complex(left + right, top + bottom)
            corners = np.array([complex(x, y) for x in (left, right) for y in (top, bottom)])
            angles = np.angle(middle) + np.angle(corners / middle)
            low, high, turns = angles.min(), angles.max(), [0.0, 2 * math.pi]
        ranges = (np.add.outer(turns, [low, high]) - self.first_row) / self.row
        crossing: Boolx1 = np.any([(bottoms >= a) & (tops <= b) for a, b in ranges], axis=0)
        return crossing

    def farthest(self, box: QRectF) -> float:
        """How far across `box` reaches."""
        if self.centre is None:
            return box.right()
        return float(np.hypot(*np.abs(corners_of(box) - self.centre).max(axis=0)))


class TipCells(NamedTuple):
    """Where the strips of an unrooted tree are: a cell of each lies before every name."""

    starts: F64x2  # for each tip
    spans: list[tuple[float, float]]  # for each strip, the distances from there along the tip's ray
    breadth: float


@dataclass(frozen=True)
class Geometry:
    """Arrays over all nodes, or over the layout's tips. A point is a row (x, y).

    A place "across" is a distance to the right, or from the centre of a circle.
    """

    points: F64x2
    corners: F64x2  # where a branch turns off from its siblings and runs straight to its node
    angles: F64x1  # the direction of that run
    rims: tuple[F64x2, F64x2]  # for each tip, the far corners of its wedge; a leaf's own point
    anchors: F64x2  # for each tip, where its name starts
    font: int  # 0 if there is no room for names
    name_room: float
    unit: float  # pixels for a branch length of 1
    spacing: float  # between neighbouring leaves
    grid: RowGrid | None = None  # the unrooted shape has none
    tip_cells: TipCells | None = None  # which it has in place of strips

    def mirrored(self, axis: float) -> Geometry:
        """Of a rectangular geometry: the same, growing from right to left."""

        def mirror(points: F64x2) -> F64x2:
            return np.column_stack([2 * axis - points[:, 0], points[:, 1]])

        return replace(
            self,
            points=mirror(self.points),
            corners=mirror(self.corners),
            angles=math.pi - self.angles,
            rims=(mirror(self.rims[0]), mirror(self.rims[1])),
            anchors=mirror(self.anchors),
            grid=None,
        )


def fit(scene: Scene, area: QRectF, *, whole_names: bool = False) -> Geometry:
    """With `whole_names`, long names get a smaller font and are never shortened."""
    shapes = {"rectangular": _rectangular, "circular": _circular, "unrooted": _unrooted}
    return shapes[scene.style.shape](scene, area, whole_names)


def directions(angles: F64x1) -> F64x2:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _name_size(scene: Scene, font: int, span: float, whole: bool) -> tuple[int, F64x1, float]:
    """A size up to `font` for names that share `span` with the branches, their widths and room."""
    if not font:
        return 0, np.zeros(len(scene.layout.tips)), 0.0
    widths, room = scene.caption_widths, span * (1 - _TREE_SHARE if whole else _NAME_SHARE)
    font = min(font, max(SMALLEST if whole else _COMFORTABLE, int(room / max(widths.max(), 1))))
    return font, np.minimum(widths * font, room), room


def _panel_widths(scene: Scene, span: float) -> list[float]:
    """The strips share their part of `span`, and the alignment gets what they leave of it."""
    room = (_PANEL_SHARE if scene.style.shape == "rectangular" else _TREE_SHARE) * span
    wanted = [strip.width for strip in scene.colouring.strips]
    residues = scene.colouring.alignment
    shrink = min(1, room * (0.5 if residues else 1) / max(sum(wanted), 1))
    widths = [width * shrink for width in wanted]
    return [*widths, min(residues.width, 1.1 * room - sum(widths))] if residues else widths


def _bar_widths(scene: Scene) -> list[float]:
    """For each level of clade bars. Around a circle their names run along them."""
    widths = [0.0] * (1 + max((bar.level for bar in scene.clade_bars), default=-1))
    for bar in scene.clade_bars:
        name = LARGEST * text_width(bar.name, scene.face._replace(bold=True))
        text = name if scene.style.shape == "rectangular" else LARGEST + 2
        widths[bar.level] = max(widths[bar.level], 3 * GAP + text)
    return widths


def _tip_gap(scene: Scene) -> float:
    return GAP + SYMBOL / 2 * bool(scene.tip_symbols)


def _beyond_tips(
    scene: Scene, tips_end: float, names: float, panels: list[float]
) -> tuple[list[tuple[float, float]], float, float, list[float]]:
    """Where the panels are, where aligned names start and stop, and where the clade bars are."""
    strips = len(scene.colouring.strips)
    edges = np.cumsum([tips_end + _tip_gap(scene), *panels[:strips]]).tolist()
    spans = list(pairwise(edges))
    start = edges[-1] + GAP * bool(strips and names)
    end = start + names
    if panels[strips:]:
        spans.append((end + GAP * bool(names), end + GAP * bool(names) + panels[-1]))
    outside = max([end, *(stop for _, stop in spans)]) + 1.5 * GAP
    return spans, start, end, np.cumsum([outside, *_bar_widths(scene)]).tolist()


def _rectangular(scene: Scene, area: QRectF, whole: bool) -> Geometry:
    layout, tips = scene.layout, scene.layout.tips
    row = min(area.height() / layout.rows, _TALLEST_ROW)
    panels, gap = _panel_widths(scene, area.width()), _tip_gap(scene)
    span = area.width() - sum(panels) - sum(_bar_widths(scene)) - GAP * 2 * bool(panels)
    span = max(span, 0.2 * area.width())
    font, widths, room = _name_size(scene, size_for(row), span, whole)
    earliest, aligned = scene.earliest, scene.style.aligned or bool(panels)
    reach = layout.reach[tips] - earliest
    free = np.maximum(span - gap - (np.full(len(tips), widths.max()) if aligned else widths), 1)
    unit = float((free[reach > 0] / reach[reach > 0]).min()) if reach.max() > 0 else 1.0

    top, root = area.center().y() - row * layout.rows / 2, area.left() - unit * earliest
    x, y = root + unit * layout.depth, top + row * layout.place
    far, half = area.left() + unit * reach, 0.7 * row * scene.collapsed[tips]
    names = widths.max() if aligned else (far + widths).max() - far.max()
    spans, start, end, bars = _beyond_tips(scene, far.max(), names, panels)
    return Geometry(
        points=np.column_stack([x, y]),
        corners=np.column_stack([x[scene.tree.parents.clip(min=0)], y]),
        angles=np.zeros(len(x)),
        rims=(np.column_stack([far, y[tips] - half]), np.column_stack([far, y[tips] + half])),
        anchors=np.column_stack([np.full(len(tips), start) if aligned else far + gap, y[tips]]),
        font=font,
        name_room=room,
        unit=unit,
        spacing=row,
        grid=RowGrid(None, top, row, root, far.max(), spans, end, bars),
    )


def _ring_names(scene: Scene, radius: float, whole: bool) -> tuple[int, F64x1, float]:
    """The largest names that fit side by side around what they leave of a circle."""
    step = (2 * math.pi - _LEAST_OPENING) / scene.layout.rows
    for size in range(size_for(step * radius), SMALLEST - 1, -1):
        font, widths, room = _name_size(scene, size, radius * (0.75 if whole else 1), whole)
        if font <= size_for(step * (radius - widths.max())):
            return font, widths, room
    return _name_size(scene, 0, 0, whole)


def _circular(scene: Scene, area: QRectF, whole: bool) -> Geometry:
    """The rows run clockwise from the top, where an opening holds the rings' titles."""
    layout, tips = scene.layout, scene.layout.tips
    outer = min(area.width(), area.height()) / 2
    panels = _panel_widths(scene, outer)
    span = max(outer - sum(_bar_widths(scene)) - GAP * 2 * bool(panels), 0.2 * outer)
    font, widths, room = _ring_names(
        scene, span - sum(panels[len(scene.colouring.strips) :]), whole
    )
    ring = max(span - sum(panels) - widths.max() - _tip_gap(scene), 0.1 * outer)
    hub, earliest = 0.06 * ring, scene.earliest
    unit = (ring - hub) / max(layout.reach[0] - earliest, _TINY)
    spans, start, end, bars = _beyond_tips(scene, ring, widths.max(), panels)
    titles = [
        (HEADING_FONT * text_width(panel.title, scene.face) + 2 * GAP) / inner
        for panel, (inner, _) in zip(scene.colouring.strips, spans, strict=False)
    ]
    opening = min(max([_LEAST_OPENING, *map(math.atan, titles)]), _WIDEST_OPENING)
    step = (2 * math.pi - opening) / layout.rows
    centre = np.array([area.center().x(), area.center().y()])
    grid = RowGrid(centre, -math.pi / 2, step, hub - unit * earliest, ring, spans, end, bars)

    radii, reach = grid.root + unit * layout.depth, grid.root + unit * layout.reach[tips]
    angles = grid.first_row + step * layout.place
    rays = directions(angles)
    points = centre + radii[:, None] * rays
    rims, wedges = (points.take(tips, 0), points.take(tips, 0)), scene.collapsed[tips]
    for rim, side in zip(rims, (-1, 1), strict=True):
        rim[wedges] = grid.at(
            reach[wedges], layout.place[tips[wedges]] + side * min(0.7, 0.3 / step)
        )
    return Geometry(
        points=points,
        corners=centre + radii[scene.tree.parents.clip(min=0), None] * rays,
        angles=angles,
        rims=rims,
        anchors=centre + start * rays.take(tips, 0),
        font=min(font, max(size_for(step * start), SMALLEST)),
        name_room=room,
        unit=unit,
        spacing=step * ring,
        grid=grid,
    )


def _unrooted(scene: Scene, area: QRectF, whole: bool) -> Geometry:
    layout, tips = scene.layout, scene.layout.tips
    outer = min(area.width(), area.height()) / 2
    edges = np.cumsum([0, *_panel_widths(scene, outer)]) * _TIP_CELL_SHARE
    strips = edges[-1] + GAP / 2 * bool(scene.panels)
    font, widths, room = _ring_names(scene, 0.85 * outer - strips, whole)
    spacing = 2 * math.pi * outer / layout.rows
    breadth = 1.1 * font if font else min(spacing / 3, LARGEST) * bool(scene.panels)
    points, angles = equal_angles(scene.tree, layout)
    rays = directions(angles[tips])
    lengths = (layout.reach - layout.depth)[tips, None] if layout.to_scale else 1.0
    wedges = np.where(scene.collapsed[tips, None], lengths, 0.0)
    half = min(1.4 * math.pi / layout.rows, 0.3)
    rims = [points[tips] + wedges * directions(angles[tips] + turn) for turn in (-half, half)]
    ends, gap = points[tips] + wedges * rays, _tip_gap(scene)

    def spread(unit: float) -> tuple[F64x2, F64x1, F64x1]:
        """The starts of the strips or names, and the two corners of the box around everything."""
        starts = unit * ends + rays * _clearance(unit * ends, rays, breadth, gap)[:, None]
        marks = np.vstack([unit * points[layout.shown], starts + rays * (strips + widths[:, None])])
        return starts, marks.min(axis=0) - LARGEST / 2, marks.max(axis=0) + LARGEST / 2

    size = np.array([area.width(), area.height()])
    unit, step = 0.0, float(size.max() / max(np.ptp(ends, axis=0).max(), np.abs(ends).max(), _TINY))
    for _ in range(10):
        step /= 2
        _, low, high = spread(unit + step)
        unit += step * bool((high - low <= size).all())
    unit = max(unit, step)
    starts, low, high = spread(unit)
    origin = np.array([area.center().x(), area.center().y()]) - (low + high) / 2
    points = origin + unit * points
    return Geometry(
        points=points,
        corners=points[scene.tree.parents.clip(min=0)],
        angles=angles,
        rims=(origin + unit * rims[0], origin + unit * rims[1]),
        anchors=origin + starts + rays * strips,
        font=font,
        name_room=room,
        unit=unit,
        spacing=spacing,
        tip_cells=TipCells(origin + starts, list(pairwise(edges.tolist())), breadth),
    )


def _clearance(ends: F64x2, rays: F64x2, height: float, gap: float) -> F64x1:
    """How far out along its ray each name must start, to be `height` from its neighbours' rays."""
    distance = np.full(len(ends), gap)
    for side in (-1, 1) if height else ():
        other_rays = np.roll(rays, side, axis=0)
        normals = side * other_rays[:, ::-1] * (-1, 1)
        apart = ((ends - np.roll(ends, side, axis=0)) * normals).sum(axis=1)
        widening = (rays * normals).sum(axis=1)
        acute = (rays * other_rays).sum(axis=1) > 0.5
        needed = (height - apart) / np.where(acute & (widening > 0), widening, np.inf)
        distance = np.maximum(distance, needed)
    return distance
