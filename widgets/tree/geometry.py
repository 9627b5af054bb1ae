"""A scene fitted into a rectangle: the pixels of its branches and names, in each shape."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np
from PySide6.QtCore import QRectF

from aligndesk.core.phylo.layout.positions import equal_angles
from aligndesk.core.runtime.arrays import F64x1, F64x2
from aligndesk.widgets.plots.lettering import LARGEST, SMALLEST, size_for
from aligndesk.widgets.tree.scene import Scene

GAP = 5.0  # between a tip and its name

_TALLEST_ROW = 36.0
_NAME_SHARE = 0.5  # of the width or the radius
_COMFORTABLE = 11  # names shrink to this size before they are shortened
_SWEEP = 2 * math.pi * 0.97  # the opening shows where the order of the leaves starts
_TINY = 1e-300


@dataclass(frozen=True)
class Geometry:
    """Arrays over all nodes, or over the layout's tips. A point is a row (x, y)."""

    points: F64x2
    corners: F64x2  # where a branch turns off from its siblings and runs straight to its node
    angles: F64x1  # the direction of that run
    rims: tuple[F64x2, F64x2]  # for each tip, the far corners of its wedge; a leaf's own point
    anchors: F64x2  # for each tip, where its name starts
    font: int  # 0 if there is no room for names
    name_room: float
    unit: float  # pixels for a branch length of 1
    spacing: float  # between neighbouring leaves
    centre: F64x1 | None = None  # of the arcs that join siblings in the circular shape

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
        )


def fit(scene: Scene, area: QRectF) -> Geometry:
    shapes = {"rectangular": _rectangular, "circular": _circular, "unrooted": _unrooted}
    return shapes[scene.style.shape](scene, area)


def directions(angles: F64x1) -> F64x2:
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _name_size(scene: Scene, font: int, room: float) -> tuple[int, F64x1]:
    """A size up to `font` for names that have this much room, and their widths at it."""
    if not font:
        return 0, np.zeros(len(scene.layout.tips))
    widths = scene.caption_widths
    font = min(font, max(_COMFORTABLE, int(room / max(widths.max(), 1))))
    return font, np.minimum(widths * font, room)


def _rectangular(scene: Scene, area: QRectF) -> Geometry:
    layout, tips = scene.layout, scene.layout.tips
    row = min(area.height() / layout.rows, _TALLEST_ROW)
    room = _NAME_SHARE * area.width()
    font, widths = _name_size(scene, size_for(row), room)
    reach = layout.reach[tips]
    if scene.style.aligned:
        widths = np.full(len(tips), widths.max())
    free = area.width() - widths - GAP
    unit = float((free[reach > 0] / reach[reach > 0]).min()) if reach.max() > 0 else 1.0

    top = area.center().y() - row * layout.rows / 2
    x, y = area.left() + unit * layout.depth, top + row * layout.place
    far, half = area.left() + unit * reach, 0.7 * row * scene.collapsed[tips]
    names = np.full(len(tips), far.max()) if scene.style.aligned else far
    return Geometry(
        points=np.column_stack([x, y]),
        corners=np.column_stack([x[scene.tree.parents.clip(min=0)], y]),
        angles=np.zeros(len(x)),
        rims=(np.column_stack([far, y[tips] - half]), np.column_stack([far, y[tips] + half])),
        anchors=np.column_stack([names + GAP, y[tips]]),
        font=font,
        name_room=room,
        unit=unit,
        spacing=row,
    )


def _ring_names(scene: Scene, radius: float) -> tuple[int, F64x1]:
    """The largest names that fit side by side around what they leave of a circle."""
    step = _SWEEP / scene.layout.rows
    for size in range(size_for(step * radius), SMALLEST - 1, -1):
        font, widths = _name_size(scene, size, _NAME_SHARE * radius)
        if font <= size_for(step * (radius - widths.max())):
            return font, widths
    return _name_size(scene, 0, 0)


def _circular(scene: Scene, area: QRectF) -> Geometry:
    layout, tips = scene.layout, scene.layout.tips
    outer = min(area.width(), area.height()) / 2
    font, widths = _ring_names(scene, outer)
    ring = max(outer - widths.max() - GAP, 1)
    hub = 0.04 * ring
    unit = (ring - hub) / max(layout.reach[0], _TINY)
    step = _SWEEP / layout.rows
    angles = step * (layout.place - layout.rows / 2) + math.pi
    centre = np.array([area.center().x(), area.center().y()])

    def at(depth: F64x1, angle: F64x1) -> F64x2:
        points: F64x2 = centre + (hub + unit * depth[:, None]) * directions(angle)
        return points

    reach, half = layout.reach[tips], min(0.7 * step, 0.3) * scene.collapsed[tips]
    return Geometry(
        points=at(layout.depth, angles),
        corners=at(layout.depth[scene.tree.parents.clip(min=0)], angles),
        angles=angles,
        rims=(at(reach, angles[tips] - half), at(reach, angles[tips] + half)),
        anchors=centre + (ring + GAP) * directions(angles[tips]),
        font=font,
        name_room=_NAME_SHARE * outer,
        unit=unit,
        spacing=step * ring,
        centre=centre,
    )


def _unrooted(scene: Scene, area: QRectF) -> Geometry:
    layout, tips = scene.layout, scene.layout.tips
    outer = min(area.width(), area.height()) / 2
    font, widths = _ring_names(scene, 0.85 * outer)
    points, angles = equal_angles(scene.tree, layout)
    rays = directions(angles[tips])
    lengths = (layout.reach - layout.depth)[tips, None] if layout.to_scale else 1.0
    wedges = np.where(scene.collapsed[tips, None], lengths, 0.0)
    half = min(1.4 * math.pi / layout.rows, 0.3)
    rims = [points[tips] + wedges * directions(angles[tips] + turn) for turn in (-half, half)]
    ends = points[tips] + wedges * rays

    def spread(unit: float) -> tuple[F64x2, F64x1, F64x1]:
        """The starts of the names, and the two corners of the box around everything."""
        starts = unit * ends + rays * _clearance(unit * ends, rays, 1.1 * font)[:, None]
        marks = np.vstack([unit * points[layout.shown], starts + rays * widths[:, None]])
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
        anchors=origin + starts,
        font=font,
        name_room=_NAME_SHARE * 0.85 * outer,
        unit=unit,
        spacing=2 * math.pi * outer / layout.rows,
    )


def _clearance(ends: F64x2, rays: F64x2, height: float) -> F64x1:
    """How far out along its ray each name must start, to be `height` from its neighbours' rays."""
    distance = np.full(len(ends), GAP)
    for side in (-1, 1) if height else ():
        other_rays = np.roll(rays, side, axis=0)
        normals = side * other_rays[:, ::-1] * (-1, 1)
        apart = ((ends - np.roll(ends, side, axis=0)) * normals).sum(axis=1)
        widening = (rays * normals).sum(axis=1)
        acute = (rays * other_rays).sum(axis=1) > 0.5
        needed = (height - apart) / np.where(acute & (widening > 0), widening, np.inf)
        distance = np.maximum(distance, needed)
    return distance
