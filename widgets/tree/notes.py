"""Writing supports beside their nodes, clear of the branches and of each other."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRectF

from aligndesk.core.runtime.arrays import F64x1, F64x2, F64x3, I64x1, I64x3
from aligndesk.widgets.common.theme import Theme, mix, translucent
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.tree.geometry import Geometry, directions
from aligndesk.widgets.tree.scene import Scene

_CELL = 2.0  # pixels to a cell of the map on which lines and notes claim their room
_PAD = 2.5
_MOST_SAMPLES = 200  # along one line
_ACROSS, _DOWN = np.meshgrid(np.linspace(-0.5, 0.5, 14), np.linspace(-0.5, 0.5, 5))
_PROBES = np.column_stack([_ACROSS.ravel(), _DOWN.ravel()])  # over a box of side 1


def paint_notes(surface: Surface, theme: Theme, scene: Scene, geometry: Geometry) -> None:
    """The best supports choose first. Those without room appear only in rectangular figures."""
    nodes = np.array(list(scene.notes), np.int64)
    nodes = nodes[surface.sees(geometry.points[nodes], geometry.points[nodes], 100)]
    if not len(nodes):
        return
    nodes = nodes[np.argsort(-scene.tree.supports[nodes], kind="stable")]
    texts = [scene.notes[node] for node in nodes.tolist()]
    font = max(geometry.font - 3, lettering.SMALLEST + 1)
    sizes = font * np.array([(lettering.text_width(text), 0.8) for text in texts])
    centres = _candidates(scene, geometry, nodes, sizes)
    cells: I64x3 = _cells(centres[:, :, None] + sizes[:, None, None] * _PROBES)
    struck = np.isin(cells, _line_cells(surface, scene, geometry)).max(axis=2)

    painter, taken, radial = surface.painter, set[int](), scene.style.shape != "rectangular"
    painter.setFont(lettering.smooth_font(font))
    painter.setPen(mix(theme.muted, theme.paper if scene.stale else theme.ink, 0.25))
    for note, text in enumerate(texts):
        claims = cells[note].tolist()
        flaws = [(not taken.isdisjoint(claim), struck[note, n]) for n, claim in enumerate(claims)]
        best = flaws.index(min(flaws))
        covers, crosses = flaws[best]
        if (covers and (surface.pixel or radial)) or (crosses and surface.pixel and radial):
            continue
        taken.update(claims[best])
        (x, y), (width, height) = centres[note, best].tolist(), sizes[note].tolist()
        if crosses:
            box = QRectF(x - width / 2, y - height / 2 - 1, width, height + 2)
            painter.fillRect(box, translucent(theme.paper, 0.75))
        lettering.write(painter, text, x, y, anchor=0.5)


def _candidates(scene: Scene, geometry: Geometry, nodes: I64x1, sizes: F64x2) -> F64x3:
    """Centres, best first: before the node, away from its siblings or towards them; after it."""
    along = directions(geometry.angles[nodes])
    across = along[:, ::-1] * (-1, 1)
    if scene.style.shape == "rectangular":
        across = np.abs(across)  # also where the tree is mirrored
    place = scene.layout.place
    across[place[nodes] <= place[scene.tree.parents[nodes]]] *= -1
    forward, aside = (
        way * ((np.abs(way) * sizes).sum(axis=1) / 2 + _PAD)[:, None] for way in (along, across)
    )
    offsets = [aside - forward, -aside - forward]
    if scene.style.shape != "unrooted":
        room = scene.layout.reach[nodes] - scene.layout.depth[nodes]
        clear_of_names = room * geometry.unit > 2 * np.hypot(*forward.T) + 2 * _PAD
        offsets.append(np.where(clear_of_names[:, None], forward, offsets[0]))
    centres: F64x3 = geometry.points[nodes, None] + np.stack(offsets, axis=1)
    return centres


def _line_cells(surface: Surface, scene: Scene, geometry: Geometry) -> I64x1:
    nodes = scene.layout.shown[1:]
    starts = np.vstack([geometry.points[nodes], geometry.points[scene.tree.parents[nodes]]])
    stops = np.vstack([geometry.corners[nodes]] * 2)
    seen = surface.sees(starts, stops)
    starts, spans = starts[seen], (stops - starts)[seen]
    counts = (np.hypot(*spans.T) / _CELL).clip(0, _MOST_SAMPLES).astype(np.int64) + 1
    line = np.repeat(np.arange(len(counts)), counts)
    share: F64x1 = (counts.cumsum()[line] - np.arange(len(line))) / counts[line]
    return _cells(starts[line] + spans[line] * share[:, None])


def _cells(points: F64x2) -> I64x1:
    numbers: I64x1 = (points // _CELL).astype(np.int64) @ (1, 2**31)
    return numbers
