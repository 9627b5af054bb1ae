"""Tracks under the alignment: secondary structure, pLDDT or B-factors, and structural agreement."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPolygonF

from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.core.structure.mapping import PlacedChain
from aligndesk.core.structure.secondary import COIL, HELIX, STRAND
from aligndesk.widgets.common.text import abridged
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.tracks import BarTrack, Track
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.structure.colouring import SECONDARY, confidence_shades

_LONGEST_NAME = 14
_ARROW = 7.0


class SecondaryTrack(Track):
    """Helices as rods and strands as arrows. An element runs on across a gap inside it."""

    name, height = "secondary", 11

    def __init__(self, placed: PlacedChain, row_name: str) -> None:
        self._placed, self.title = placed, abridged(row_name, 2 * _LONGEST_NAME)

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(Qt.PenStyle.NoPen)
        (first, last), middle = frame.bounds, area.center().y()
        for state, start, stop in self._elements():
            left, right = max(frame.x(start), -20.0), frame.x(stop)
            if frame.vector:  # a figure may cut through an element
                left, right = max(left, 0.0), min(right, frame.across.extent)
            if stop <= first or start >= last or right <= left:
                continue
            goes_on, right = right < frame.x(stop), min(right, frame.across.extent + 20)
            painter.setBrush(QColor(SECONDARY[state].colour))
            if state == COIL:
                painter.drawRect(QRectF(left, middle - 0.75, right - left, 1.5))
            elif state == HELIX:
                painter.drawRoundedRect(QRectF(left, middle - 4.5, right - left, 9), 4, 4)
            else:
                neck = right if goes_on else max(left, right - _ARROW)
                upper = [(left, -2.75), (neck, -2.75), (neck, -2.75 if goes_on else -5.5)]
                outline = [*upper, (right, 0.0), *((x, -y) for x, y in reversed(upper))]
                painter.drawPolygon(QPolygonF([QPointF(x, middle + y) for x, y in outline]))

    def describe(self, view: View, column: int) -> str:
        _, chain, residues = self._placed
        if (residue := int(residues[column])) < 0:
            return ""
        source = "from the file" if chain.declared_secondary else "computed"
        return f"{chain.label(residue)}: {SECONDARY[chain.secondary[residue]].meaning} ({source})"

    def _elements(self) -> list[tuple[str, int, int]]:
        """The state, start and stop of each stretch. Coil comes first, as it lies underneath."""
        _, chain, residues = self._placed
        columns = np.flatnonzero(residues >= 0)
        present = residues[columns]
        states = np.frombuffer(chain.secondary.encode(), np.uint8)[present]
        broken = (np.diff(present) != 1) | ~np.append(chain.bonded, False)[present[:-1]]

        def runs(ends: np.typing.NDArray[np.bool_]) -> list[tuple[str, int, int]]:
            edges = [0, *(np.flatnonzero(ends) + 1).tolist(), len(columns)] if len(columns) else []
            return [(chr(states[a]), columns[a], columns[b - 1] + 1) for a, b in pairwise(edges)]

        lines = [(COIL, start, stop) for _, start, stop in runs(broken)]
        shapes = runs(broken | (states[1:] != states[:-1]))
        return lines + [each for each in shapes if each[0] in (HELIX, STRAND)]


class ConfidenceTrack(Track):
    """Bars of pLDDT from 0 to 100, or of B-factors up to the chain's highest."""

    name, height = "confidence", 16

    def __init__(self, placed: PlacedChain, row_name: str) -> None:
        self._placed = placed
        self._measure = "pLDDT" if placed.chain.predicted else "B-factor"
        self.title = f"{self._measure} {abridged(row_name, _LONGEST_NAME)}"

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        _, chain, residues = self._placed
        scale, shades = confidence_shades(chain)
        full = 100 if chain.predicted else max(chain.b_factors.max(), 1e-6)
        heights = np.clip(chain.b_factors / full, 0, 1) * area.height()
        colours = [QColor(each.colour).darker(104) for each in scale.swatches]
        width = frame.pitch - (frame.pitch >= 6)
        for index, residue in enumerate(residues[frame.columns].tolist()):
            if residue >= 0:
                left, height = frame.left + index * frame.pitch, heights[residue]
                bar = QRectF(left, area.bottom() - height, width, height)
                painter.fillRect(bar, colours[shades[residue] - 1])

    def describe(self, view: View, column: int) -> str:
        _, chain, residues = self._placed
        if (residue := int(residues[column])) < 0:
            return ""
        return f"{chain.label(residue)}: {self._measure} {chain.b_factors[residue]:.1f}"


class AgreementTrack(BarTrack):
    """Each column's lDDT. The values may be a keystroke old, and so narrower than the alignment."""

    name, title = "lddt", "lDDT"
    height, colour = 22, "#8a74d6"

    def __init__(self, source: Callable[[], F64x1 | None]) -> None:
        self._source = source

    def values(self, view: View, columns: I64x1) -> F64x1:
        values = np.zeros(len(columns))
        if (found := self._source()) is not None:
            known = columns[columns < len(found)]
            values[: len(known)] = np.nan_to_num(found[known])
        return values

    def describe(self, view: View, column: int) -> str:
        value = self.values(view, np.array([column]))[0]
        return f"Structural agreement: lDDT {value:.2f}" if value else ""
