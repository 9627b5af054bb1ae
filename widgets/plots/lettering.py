"""Text that scales smoothly, so that a name can be measured once for every size."""

from __future__ import annotations

import math
from functools import cache, lru_cache

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter

from aligndesk.widgets.common.fonts import label_font

LARGEST, SMALLEST = 13, 6  # the sizes of names, in pixels

_MEASURED_AT = 100
_MIDDLE = 0.36  # from the baseline to the middle of a capital, in font sizes


@cache
def smooth_font(pixels: int) -> QFont:
    font = label_font(pixels)
    font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
    return font


@cache
def _metrics() -> QFontMetricsF:
    return QFontMetricsF(smooth_font(_MEASURED_AT))


@lru_cache(maxsize=100_000)
def text_width(text: str) -> float:
    """In units of the font size."""
    return _metrics().horizontalAdvance(text) / _MEASURED_AT


def size_for(spacing: float) -> int:
    """The font size for lines this far apart; 0 if none would be legible."""
    pixels = min(LARGEST, int(0.88 * spacing))
    return pixels if pixels >= SMALLEST else 0


def shortened(text: str, pixels: int, room: float) -> str:
    """`text` without its middle if it is too wide; similar names tend to differ at the ends."""
    if text_width(text) * pixels <= room + 0.5:
        return text
    return _metrics().elidedText(text, Qt.TextElideMode.ElideMiddle, room / pixels * _MEASURED_AT)


def write(painter: QPainter, text: str, x: float, y: float, anchor: float = 0) -> None:
    """Centre a line on `y`. It starts at `x`, or is centred or ends there for anchor 0.5 or 1."""
    pixels = painter.font().pixelSize()
    painter.drawText(QPointF(x - anchor * text_width(text) * pixels, y + _MIDDLE * pixels), text)


def write_outwards(painter: QPainter, text: str, x: float, y: float, angle: float) -> None:
    """Write away from a point in the direction of `angle`, and never upside down."""
    leftwards = math.cos(angle) < -1e-9
    if abs(math.sin(angle)) < 1e-9:
        write(painter, text, x, y, anchor=leftwards)
        return
    upright = painter.transform()
    painter.translate(x, y)
    painter.rotate(math.degrees(angle) + 180 * leftwards)
    write(painter, text, 0, 0, anchor=leftwards)
    painter.setTransform(upright)
