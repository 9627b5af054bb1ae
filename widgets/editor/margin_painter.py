"""Painting what surrounds a frame's cells: the names, the ruler and the tracks."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF, QStaticText

from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.tracks import Track

RULER_HEIGHT = 24
PADDING = 8
TRACK_GAP = 4
_LABEL_SIZE = 11
_SHORTEST_NAME = 7


def name_size(row_height: float) -> int:
    return round(min(0.72 * row_height + 0.5, 18))


def names_width(names: Sequence[str], pixels: int) -> float:
    """The room that these names need; of very many, only the longest are measured."""
    metrics = QFontMetricsF(label_font(pixels))
    longest = sorted(names, key=len)[-50:]
    return max(map(metrics.horizontalAdvance, longest), default=0) + 2 * PADDING + 2


def paint_names(painter: QPainter, frame: Frame, width: float) -> None:
    down, alignment = frame.down, frame.alignment
    if down.size < _SHORTEST_NAME:
        return
    size, height = name_size(down.size), down.size
    painter.setFont(label_font(size))
    metrics = QFontMetricsF(painter.font())
    baseline, ascent = (height + metrics.capHeight()) / 2, metrics.ascent()
    painter.setPen(QColor(frame.theme.ink))
    for line, row in enumerate(frame.rows.tolist()):
        name = _fitted(alignment.names[row], size, width - 2 * PADDING)
        if is_reference := alignment.row_ids[row] == frame.view.reference:
            painter.setPen(QColor(frame.theme.accent))
        if frame.vector:
            painter.drawText(QPointF(PADDING, line * height + baseline), name.text())
        else:
            painter.drawStaticText(PADDING, round(line * height + baseline - ascent), name)
        if is_reference:
            painter.setPen(QColor(frame.theme.ink))


@lru_cache(maxsize=1024)
def _fitted(name: str, pixels: int, width: float) -> QStaticText:
    """A name, shortened and laid out once; that would be a fifth of the work of every scroll."""
    metrics = QFontMetricsF(label_font(pixels))
    text = QStaticText(metrics.elidedText(name[:500], Qt.TextElideMode.ElideRight, width))
    text.setTextFormat(Qt.TextFormat.PlainText)
    return text


def paint_ruler(painter: QPainter, frame: Frame) -> None:
    """Column numbers, counting from 1, and the cuts of divide and conquer."""
    across = frame.across
    painter.setFont(label_font(_LABEL_SIZE))
    painter.setPen(QPen(QColor(frame.theme.muted), 1))
    metrics = QFontMetricsF(painter.font())
    needed = (metrics.horizontalAdvance(f"{across.count:,}") + 24) / across.size
    rounded = (base * 10**power for power in itertools.count(1) for base in (1, 2, 5))
    interval = next(each for each in rounded if each >= needed)
    last = min(across.count, across.first + across.page + 1)
    half = interval // 2
    for number in range((across.first // half + 1) * half, last + 1, half):
        x, major = across.at(number - 0.5), number % interval == 0
        painter.drawLine(QLineF(x, RULER_HEIGHT - (6 if major else 3), x, RULER_HEIGHT))
        if major:
            width = metrics.horizontalAdvance(f"{number:,}")
            left = max(0.0, min(x - width / 2, across.extent - width))
            painter.drawText(QPointF(left, RULER_HEIGHT - 9), f"{number:,}")
    _paint_cuts(painter, frame)


def paint_tracks(painter: QPainter, frame: Frame, tracks: Sequence[Track]) -> None:
    for track, area in track_areas(tracks, frame.across.extent):
        if len(frame.columns):
            painter.save()
            track.paint(painter, frame, area)
            painter.restore()


def paint_track_titles(
    painter: QPainter, frame: Frame, tracks: Sequence[Track], width: float
) -> None:
    painter.setFont(label_font(_LABEL_SIZE))
    painter.setPen(QColor(frame.theme.muted))
    metrics = QFontMetricsF(painter.font())
    for track, area in track_areas(tracks, width):
        title = metrics.elidedText(track.title, Qt.TextElideMode.ElideRight, width - PADDING)
        painter.drawText(QPointF(PADDING, area.center().y() + metrics.capHeight() / 2), title)


def track_areas(tracks: Sequence[Track], width: float) -> list[tuple[Track, QRectF]]:
    tops = itertools.accumulate((track.height + TRACK_GAP for track in tracks), initial=TRACK_GAP)
    return [(t, QRectF(0, top, width, t.height)) for t, top in zip(tracks, tops, strict=False)]


def tracks_height(tracks: Sequence[Track]) -> int:
    return sum(track.height + TRACK_GAP for track in tracks) + TRACK_GAP * bool(tracks)


def _paint_cuts(painter: QPainter, frame: Frame) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    for column, cut in frame.cuts:
        x = frame.across.at(column)
        corners = [(x - 4, RULER_HEIGHT - 7), (x + 4, RULER_HEIGHT - 7), (x, RULER_HEIGHT)]
        painter.setBrush(QColor(cut.colour or frame.theme.accent))
        painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
