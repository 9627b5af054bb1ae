"""Measuring and drawing text. The fonts scale linearly, so one measurement serves all sizes."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontDatabase, QFontMetricsF, QPainter

from aligndesk.widgets.common.fonts import label_font

LARGEST, SMALLEST = 13, 6  # the sizes of names, in pixels
ARIAL_LIKE = ("Arial", "Helvetica", "Liberation Sans", "Nimbus Sans")

_MEASURED_AT = 100
_MIDDLE = 0.36  # from the baseline to the middle of a capital, in font sizes


class Typeface(NamedTuple):
    family: str = ""  # the interface's, if empty
    italic: bool = False
    bold: bool = False


PLAIN = Typeface()


@cache
def figure_typeface(family: str = "") -> Typeface:
    """The family, or else the first that is installed of Arial and the fonts with its widths."""
    installed = (name for name in (family, *ARIAL_LIKE) if name and QFontDatabase.hasFamily(name))
    return Typeface(next(installed, ""))


@cache
def smooth_font(pixels: int, face: Typeface = PLAIN) -> QFont:
    font = label_font(pixels)
    if face.family:
        font.setFamilies([face.family])
    font.setItalic(face.italic)
    font.setBold(face.bold)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@cache
def _metrics(face: Typeface) -> QFontMetricsF:
    return QFontMetricsF(smooth_font(_MEASURED_AT, face))


@lru_cache(maxsize=200_000)
def text_width(text: str, face: Typeface = PLAIN) -> float:
    """In units of the font size."""
    return _metrics(face).horizontalAdvance(text) / _MEASURED_AT


def size_for(spacing: float) -> int:
    """The font size for lines this far apart; 0 if none would be legible."""
    pixels = min(LARGEST, int(0.88 * spacing))
    return pixels if pixels >= SMALLEST else 0


def shortened(text: str, pixels: int, room: float, face: Typeface = PLAIN) -> str:
    """`text` without its middle if it is too wide; similar names tend to differ at the ends."""
    if text_width(text, face) * pixels <= room + 0.5:
        return text
    middle = Qt.TextElideMode.ElideMiddle
    return _metrics(face).elidedText(text, middle, room / pixels * _MEASURED_AT)


def write(
    painter: QPainter, text: str, x: float, y: float, anchor: float = 0, face: Typeface = PLAIN
) -> None:
    """Centre a line on `y`. It starts at `x`, or is centred or ends there for anchor 0.5 or 1.

    The painter must have a `smooth_font` of this `face`.
    """
    pixels = painter.font().pixelSize()
    left = x - anchor * text_width(text, face) * pixels if anchor else x
    painter.drawText(QPointF(left, y + _MIDDLE * pixels), text)


def write_runs(
    painter: QPainter,
    runs: Sequence[tuple[str, Typeface]],
    pixels: int,
    start: Sequence[float],
    angle: float = 0,
    anchor: float = 0,
) -> None:
    """Write pieces of text in a line that leaves a point at an angle, and never upside down."""
    leftwards, (x, y) = math.cos(angle) < -1e-9, start
    upright = painter.transform() if abs(math.sin(angle)) > 1e-9 else None
    if upright is not None:
        painter.translate(x, y)
        painter.rotate(math.degrees(angle) + 180 * leftwards)
        x = y = 0.0
    widths = [text_width(text, face) * pixels for text, face in runs]
    x -= (1 - anchor if leftwards else anchor) * sum(widths)
    for (text, face), width in zip(runs, widths, strict=True):
        painter.setFont(smooth_font(pixels, face))
        painter.drawText(QPointF(x, y + _MIDDLE * pixels), text)
        x += width
    if upright is not None:
        painter.setTransform(upright)
