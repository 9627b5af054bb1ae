"""The rows of bars and letters under an alignment."""

from __future__ import annotations

import copy
import itertools
import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QTransform

from aligndesk.core.analysis import columns as statistics
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.widgets.common.fonts import label_font, letter_font
from aligndesk.widgets.common.theme import mix
from aligndesk.widgets.editor.feature_colours import feature_colour
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.grid import draw_grid, draw_indexed, faint_shade, inks_for
from aligndesk.widgets.editor.palettes import letter_scheme
from aligndesk.widgets.editor.schemes import look_up

if TYPE_CHECKING:
    from aligndesk.widgets.editor.view import View

_NARROWEST_BAR = 6  # narrower ones touch, and have no letter
_BETWEEN_TRACKS = 4
_LOWER_CASE = np.frombuffer(bytes(range(256)).lower(), np.uint8)


class Track(ABC):
    """A strip under the rows. It is painted once for each band of a wrapped view or figure."""

    name: str
    title: str
    height: int
    least_height: int | None = None
    """How low it may be drawn in a short editor, if it can shrink."""
    replaces: tuple[str, ...] = ()
    """The names of the tracks that are left out while this one is shown."""

    def applies(self, view: View) -> bool:
        """Whether the track has anything to show for this view."""
        return True

    @abstractmethod
    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None: ...

    def describe(self, view: View, column: int) -> str:
        """The tooltip for a column."""
        return ""


def track_areas(tracks: Sequence[Track], width: float) -> list[tuple[Track, QRectF]]:
    heights = (track.height + _BETWEEN_TRACKS for track in tracks)
    tops = itertools.accumulate(heights, initial=_BETWEEN_TRACKS)
    return [(t, QRectF(0, top, width, t.height)) for t, top in zip(tracks, tops, strict=False)]


def tracks_height(tracks: Sequence[Track]) -> int:
    return sum(track.height + _BETWEEN_TRACKS for track in tracks) + _BETWEEN_TRACKS * bool(tracks)


def shrunk(tracks: Sequence[Track], room: int) -> list[Track]:
    """The tracks, with those that can shrink made as much lower as it takes to fit the room."""
    excess, result = tracks_height(tracks) - room, list(tracks)
    flexible = {n: track.least_height for n, track in enumerate(tracks) if track.least_height}
    for n, least in flexible.items() if excess > 0 else ():
        result[n] = copy.copy(tracks[n])
        result[n].height = max(tracks[n].height - math.ceil(excess / len(flexible)), least)
    return result


class BarTrack(Track):
    """A bar for each column."""

    height = 30
    colour = "#4f86d9"

    @abstractmethod
    def values(self, view: View, columns: I64x1) -> F64x1:
        """A number from 0 to 1 for each of these sorted columns."""

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        across, heights = frame.across, self.values(frame.view, frame.columns) * area.height()
        width, left = frame.pitch, frame.left
        gap = int(width >= _NARROWEST_BAR)
        if frame.vector:
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(QColor(self.colour))
            for index in np.flatnonzero(heights).tolist():
                top = area.bottom() - heights[index]
                painter.drawRect(QRectF(left + index * width, top, width - gap, heights[index]))
            return
        covered = frame.area(area.top(), area.height())
        if gap:  # an entry for each pixel, of which a bar's last is empty
            heights = heights[:, None].repeat(round(width * across.pixel_ratio), axis=1)
            heights[:, -1] = 0
        filled = np.arange(area.height() - 0.5, 0, -1)[:, None] < heights.ravel()
        colours = [QColor(frame.theme.paper).rgb(), QColor(self.colour).rgb()]
        draw_indexed(painter, covered, filled.view(np.uint8), colours)

    def describe(self, view: View, column: int) -> str:
        return f"{self.title} {self.values(view, np.array([column]))[0]:.2f}"


class Conservation(BarTrack):
    name, title = "conservation", "Conservation"

    def values(self, view: View, columns: I64x1) -> F64x1:
        measure = statistics.CONSERVATION[view.appearance.preferences.conservation]
        return measure.of(view.document.counts.at(columns), view.alignment.alphabet)


class Occupancy(BarTrack):
    name, title = "occupancy", "Occupancy"
    height, colour = 20, "#94a0b2"

    def values(self, view: View, columns: I64x1) -> F64x1:
        return statistics.occupancy(view.document.counts.at(columns))


class Consensus(Track):
    """Where most rows have a gap, the letter is small, faint and without colour."""

    name, title = "consensus", "Consensus"
    height = 18

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        alphabet, across = frame.alignment.alphabet, frame.across
        threshold = frame.view.appearance.preferences.consensus_threshold / 100
        letters = statistics.consensus(frame.counts, alphabet, threshold)[None]
        scheme, gappy = letter_scheme(alphabet), statistics.occupancy(frame.counts) < 0.5
        inks = inks_for(scheme.swatches, frame.theme)
        draw_grid(
            painter,
            frame.area(area.top(), area.height()),
            np.where(gappy, look_up(_LOWER_CASE, letters), letters),
            np.where(gappy, faint_shade(inks), look_up(scheme.table, letters)),
            inks,
            min(13, round(1.35 * across.size)) if across.size >= _NARROWEST_BAR else 0,
            vector=frame.vector,
        )

    def describe(self, view: View, column: int) -> str:
        alphabet = view.alignment.alphabet
        counts = view.document.counts.at(np.array([column]))[0]
        common = np.argsort(-counts[: len(alphabet.symbols)], kind="stable")[:6]
        shares = counts / len(view.alignment)
        named = [*((alphabet.symbols[code], code) for code in common), ("gaps", GAP_CODE)]
        return ", ".join(f"{name} {shares[code]:.0%}" for name, code in named if counts[code])


class Logo(BarTrack):
    """Letters stacked by frequency, to the height of the column's information."""

    name, title = "logo", "Logo"
    height = 52

    def values(self, view: View, columns: I64x1) -> F64x1:
        return statistics.information(view.document.counts.at(columns), view.alignment.alphabet)

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        alphabet, across = frame.alignment.alphabet, frame.across
        if across.size < _NARROWEST_BAR:
            super().paint(painter, frame, area)
            return
        totals = self.values(frame.view, frame.columns) * area.height()
        heights = statistics.frequencies(frame.counts, alphabet) * totals[:, None]
        order = np.argsort(heights, axis=1, kind="stable")  # the commonest on top
        heights = np.take_along_axis(heights, order, axis=1)
        tops = area.bottom() - heights.cumsum(axis=1)
        scheme, origin = letter_scheme(alphabet), painter.transform()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for index, rank in np.argwhere(heights > 1).tolist():
            letter = alphabet.symbols[order[index, rank]]
            left, top = across.at(frame.places[index]) + 0.5, tops[index, rank]
            place = QTransform(across.size - 1, 0, 0, heights[index, rank], left, top)
            painter.setTransform(place * origin)
            colour = scheme.swatches[scheme.table[ord(letter)] - 1].colour
            painter.fillPath(_outline(letter), mix(colour, frame.theme.ink, 0.15))


@cache
def _outline(letter: str) -> QPainterPath:
    """The letter's shape, filling the unit square."""
    font = letter_font(100)
    font.setBold(True)
    path = QPainterPath()
    path.addText(0, 0, font, letter)
    box = path.boundingRect()
    shrink = QTransform.fromScale(1 / max(box.width(), 1), 1 / max(box.height(), 1))
    return shrink.map(path.translated(-box.topLeft()))


class Annotations(Track):
    """The names of the features in view, over the columns that they cover."""

    name, title = "annotations", "Annotations"
    _LANES, _LANE = 2, 15
    height = _LANES * _LANE

    def applies(self, view: View) -> bool:
        kinds = view.appearance.shown_kinds
        return any(f.kind.value in kinds and not f.kind.is_derived for f in view.alignment.features)

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        painter.setFont(label_font(10))
        metrics = QFontMetricsF(painter.font())
        ends = [-np.inf] * self._LANES
        for start, stop, index in self._extents(frame):
            left, width = frame.span(start, stop)
            lane = next((n for n, end in enumerate(ends) if end <= left), None)
            if lane is None:
                continue
            ends[lane] = left + width
            feature = frame.alignment.features[index]
            box = QRectF(left, area.top() + lane * self._LANE, width, self._LANE - 1)
            painter.fillRect(box, mix(feature_colour(feature), frame.theme.paper, 0.6))
            if width > 20:
                painter.setPen(QColor(frame.theme.ink))
                label = {-1: "← {}", 0: "{}", 1: "{} →"}[feature.strand].format(feature.name)
                name = metrics.elidedText(label, Qt.TextElideMode.ElideRight, width - 8)
                baseline = box.center().y() + metrics.capHeight() / 2
                painter.drawText(QPointF(max(left, 0) + 3, baseline), name)

    def _extents(self, frame: Frame) -> list[tuple[int, int, int]]:
        """Start, stop and feature of each stretch that features of one name cover in any row."""
        first, end = frame.bounds
        extents: dict[tuple[str, Kind], list[list[int]]] = {}
        for start, stop, index in np.unique(frame.features[:, 1:], axis=0).tolist():
            feature = frame.alignment.features[index]
            if feature.kind.is_derived or frame.x(max(start, first)) >= frame.x(min(stop, end)):
                continue
            merged = extents.setdefault((feature.name, feature.kind), [])
            if merged and start < merged[-1][1]:
                merged[-1][1] = max(merged[-1][1], stop)
            else:
                merged.append([start, stop, index])
        return sorted((a, b, c) for merged in extents.values() for a, b, c in merged)


TRACKS: tuple[Track, ...] = (Annotations(), Consensus(), Conservation(), Logo(), Occupancy())
