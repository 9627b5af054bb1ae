"""Painting what surrounds a frame's cells: the names and the tracks."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QStaticText

from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.tracks import Track, track_areas

PADDING = 8
_LABEL_SIZE = 11
_SHORTEST_NAME = 7
_COLOUR_BAR = 4  # pixels wide, in the padding left of a name


def name_size(row_height: float) -> int:
    return round(min(0.72 * row_height + 0.5, 18))


def names_width(names: Sequence[str], pixels: int) -> float:
    """The width that these names need. Only the fifty longest are measured."""
    metrics = QFontMetricsF(label_font(pixels))
    longest = sorted(names, key=len)[-50:]
    return max(map(metrics.horizontalAdvance, longest), default=0) + 2 * PADDING + 2


def paint_names(painter: QPainter, frame: Frame, width: float) -> None:
    """Each row's label, and a bar of its colour if it has one."""
    down, view = frame.down, frame.view
    row_ids = frame.alignment.row_ids
    for line, row in zip(down.drawn(), frame.rows, strict=True) if view.row_colours else ():
        if colour := view.row_colours.get(row_ids[row]):
            bar = QRectF(1, down.at(line), _COLOUR_BAR, down.size * down.step)
            painter.fillRect(bar, QColor(colour))
    if down.size < _SHORTEST_NAME:
        return
    size, height = name_size(down.size / frame.view.levels), down.size
    painter.setFont(label_font(size))
    metrics = QFontMetricsF(painter.font())
    baseline, ascent = (height + metrics.capHeight()) / 2, metrics.ascent()
    painter.setPen(QColor(frame.theme.ink))
    for line, row in enumerate(frame.rows.tolist()):
        name = _fitted(view.labels[row], size, width - 2 * PADDING)
        if is_reference := row == view.reference_row:
            painter.setPen(QColor(frame.theme.accent))
        if frame.vector:
            painter.drawText(QPointF(PADDING, line * height + baseline), name.text())
        else:
            painter.drawStaticText(PADDING, round(line * height + baseline - ascent), name)
        if is_reference:
            painter.setPen(QColor(frame.theme.ink))


@lru_cache(maxsize=1024)
def _fitted(name: str, pixels: int, width: float) -> QStaticText:
    """A name, shortened and laid out once; redoing that took a fifth of every scroll."""
    metrics = QFontMetricsF(label_font(pixels))
    text = QStaticText(metrics.elidedText(name[:500], Qt.TextElideMode.ElideRight, width))
    text.setTextFormat(Qt.TextFormat.PlainText)
    return text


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
