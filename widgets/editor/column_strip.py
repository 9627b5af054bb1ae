"""A strip as long as the alignment, with some columns marked."""

from __future__ import annotations

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from aligndesk.core.runtime.arrays import I64x1
from aligndesk.widgets.common.theme import current_theme, mix
from aligndesk.widgets.editor.grid import draw_indexed

_LEVELS = 16
_MOST_BINS = 1000


class ColumnStrip(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(22)
        self.setAccessibleName("Marked columns")
        self._shares = np.zeros(1)

    def mark(self, columns: I64x1, width: int) -> None:
        bins = max(1, min(width, _MOST_BINS))
        marked = np.bincount(columns * bins // max(1, width), minlength=bins)
        self._shares = np.minimum(marked / max(1, width // bins), 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        colours = [mix(theme.line, theme.warning, n / _LEVELS).rgb() for n in range(_LEVELS + 1)]
        levels = np.ceil(self._shares * _LEVELS).astype(np.uint8)
        with QPainter(self) as painter:
            draw_indexed(painter, QRectF(self.rect()), levels[None], colours)
