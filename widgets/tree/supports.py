"""Placing supports and inner labels so that none hides a branch, a name or another label.

A label goes beside its node if it can, and else a little way off with a line to the node. A
support that has no room at all becomes a symbol on its node.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF

from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, F64x3, I64x1
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import corners_of
from aligndesk.widgets.tree.geometry import Geometry, directions
from aligndesk.widgets.tree.scene import Scene

_CELL = 1.0  # of the map of what is drawn
_ROW_KEY = 2**32
_PAD = 2.2  # between a label and its own branch
_CLEAR = 0.6  # between a label and any other line
_BUCKET = 64.0
_LEAST_SPACING = 6.0  # in a denser tree, lines to labels could not be followed
_AWAY = directions(np.radians(np.arange(0, 360, 20) + 10))
_DISTANCES = np.array([7.0, 11.0, 16.0, 22.0, 30.0, 40.0])
_CROSSING = 14.0  # what a line to a label pays for crossing something, as a length


class NodeLabels(NamedTuple):
    font: int
    nodes: I64x1
    boxes: F64x2  # left, top, right, bottom
    leaders: F64x2  # where the line from the node ends; NaN if the label needs none
    crowded: I64x1  # the nodes whose labels have no room


def place_labels(
    scene: Scene,
    geometry: Geometry,
    nodes: I64x1,
    drawn: Callable[[], tuple[F64x2, F64x2]],
    visible: QRectF,
) -> NodeLabels:
    """`drawn` gives the starts and stops of all lines to keep clear of."""
    font = max(
        (geometry.font or lettering.LARGEST) - 3, lettering.SMALLEST + (1 if geometry.font else 2)
    )
    area = corners_of(visible)
    nodes = nodes[_inside(geometry.points[nodes], area)]
    nodes = nodes[np.argsort(-scene.tree.supports[nodes], kind="stable")]
    widths = [lettering.text_width(scene.notes[node], scene.face) for node in nodes.tolist()]
    halves = font / 2 * np.column_stack([widths, np.full(len(nodes), 0.74)])
    boxes, leaders = np.full((len(nodes), 4), np.nan), np.full((len(nodes), 2), np.nan)
    if not len(nodes):
        return NodeLabels(font, nodes, boxes, leaders, nodes)

    ink, taken = _Ink(*drawn(), area), _Taken()
    near = _boxes(_beside(scene, geometry, nodes, halves), halves[:, None])
    for label, (choices, free) in enumerate(
        zip(near.tolist(), ink.free(near).tolist(), strict=True)
    ):
        for box, is_free in zip(choices, free, strict=True):
            if is_free and taken.claim([box]):
                boxes[label] = box
                break
    waiting = np.flatnonzero(np.isnan(boxes[:, 0]))
    for label in waiting.tolist() if geometry.spacing >= _LEAST_SPACING else ():
        boxes[label], leaders[label] = _away(
            geometry.points[nodes[label]], halves[label], ink, taken
        )
    placed = ~np.isnan(boxes[:, 0])
    return NodeLabels(font, nodes[placed], boxes[placed], leaders[placed], nodes[~placed])


def _beside(scene: Scene, geometry: Geometry, nodes: I64x1, halves: F64x2) -> F64x3:
    """Centres, best first: before the node, away from its siblings or towards them; after it."""
    along = directions(geometry.angles[nodes])
    across = along[:, ::-1] * (-1, 1)
    if scene.style.shape == "rectangular":
        across = np.abs(across)  # also where the tree is mirrored
    place = scene.layout.place
    across[place[nodes] <= place[scene.tree.parents[nodes]]] *= -1
    pad = _PAD + 0.65 * max(scene.style.line_width - 1, 0)
    lift = 1.6 * bool(len(scene.aged))  # over the bar of the node's age
    forward, aside = (
        way * ((np.abs(way) * halves).sum(axis=1) + pad)[:, None] for way in (along, across)
    )
    aside += lift * across
    offsets = [aside - forward, -aside - forward]
    if scene.style.shape != "unrooted":
        offsets.append(forward)
    centres: F64x3 = geometry.points[nodes, None] + np.stack(offsets, axis=1)
    return centres


def _away(point: F64x1, half: F64x1, ink: _Ink, taken: _Taken) -> tuple[F64x1, F64x1]:
    """The best free box some way from `point`, and the end of the line to it; NaN if none."""
    offsets = (_DISTANCES[:, None, None] * _AWAY).reshape(-1, 2)
    rays = np.tile(_AWAY, (len(_DISTANCES), 1))
    boxes = _boxes(point + offsets + rays * ((half + 1) / np.abs(rays)).min(axis=1)[:, None], half)
    free = ink.free(boxes + np.array([-1, -1, 1, 1]))
    boxes, offsets, rays = boxes[free], offsets[free], rays[free]
    steps = np.arange(4, _DISTANCES[-1], 1.5)
    lengths = np.hypot(*offsets.T)
    dots = _boxes(point + steps[:, None] * rays[:, None], np.full(2, 0.75))
    on_line = steps < lengths[:, None]
    struck = ~ink.free(dots, 0) & on_line
    crossings = (struck[:, 1:] & ~struck[:, :-1]).sum(axis=1) + struck[:, 0]
    for choice in np.argsort(lengths + _CROSSING * crossings, kind="stable").tolist():
        if crossings[choice] <= 2 and taken.claim(
            [boxes[choice].tolist(), *dots[choice, on_line[choice]].tolist()]
        ):
            return boxes[choice], point + offsets[choice]
    return np.full(4, np.nan), np.full(2, np.nan)


def _boxes(centres: F64x3, halves: F64x3) -> F64x3:
    return np.concatenate([centres - halves, centres + halves], axis=-1)


def _inside(points: F64x2, area: F64x2) -> Boolx1:
    inside: Boolx1 = ((points >= area[0]) & (points <= area[1])).all(axis=-1)
    return inside


class _Ink:
    """The cells that lines pass through, as sorted numbers, so that a row of them is a range."""

    def __init__(self, starts: F64x2, stops: F64x2, area: F64x2) -> None:
        self._area, spans = area, stops - starts
        with np.errstate(divide="ignore", invalid="ignore"):
            limits = np.sort((area[:, None] - starts) / spans, axis=0)
        first = np.fmax(limits[0, :, 0], limits[0, :, 1]).clip(min=0)
        last = np.fmin(limits[1, :, 0], limits[1, :, 1]).clip(max=1)
        seen = first <= last
        starts = starts[seen] + spans[seen] * first[seen, None]
        spans = spans[seen] * (last - first)[seen, None]
        counts = (np.hypot(*spans.T) / (2 * _CELL)).astype(np.int64) + 2
        line = np.repeat(np.arange(len(counts)), counts)
        share = (counts.cumsum()[line] - 1 - np.arange(len(line))) / (counts[line] - 1)
        x, y = ((starts[line] + spans[line] * share[:, None]) // _CELL).astype(np.int64).T
        self._cells = np.sort(y * _ROW_KEY + x)

    def free(self, boxes: F64x3, clear: float = _CLEAR) -> Boolx1:
        """Whether each box lies within the area and touches no line."""
        low = ((boxes[..., :2] - clear) // _CELL).astype(np.int64)
        high = ((boxes[..., 2:] + clear) // _CELL).astype(np.int64)
        steps = np.arange((high - low)[..., 1].max(initial=0) + 1)
        rows = np.minimum(low[..., 1:] + steps, high[..., 1:]) * _ROW_KEY
        before = np.searchsorted(self._cells, rows + low[..., :1])
        empty = (before == np.searchsorted(self._cells, rows + high[..., :1] + 1)).all(axis=-1)
        free: Boolx1 = (
            empty & _inside(boxes[..., :2], self._area) & _inside(boxes[..., 2:], self._area)
        )
        return free


class _Taken:
    """The boxes of the labels so far, in buckets by their height on the page."""

    def __init__(self) -> None:
        self._buckets: dict[float, list[list[float]]] = defaultdict(list)

    def claim(self, boxes: list[list[float]]) -> bool:
        """Take all these boxes, unless one comes too near an earlier one."""
        for left, top, right, bottom in boxes:
            for bucket in {(top - 1) // _BUCKET, (bottom + 1) // _BUCKET}:
                for x0, y0, x1, y1 in self._buckets[bucket]:
                    if left < x1 + 2.5 and x0 < right + 2.5 and top < y1 + 1 and y0 < bottom + 1:
                        return False
        for box in boxes:
            for bucket in {box[1] // _BUCKET, box[3] // _BUCKET}:
                self._buckets[bucket].append(box)
        return True
