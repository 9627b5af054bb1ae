"""Material Design icons, drawn from the font that the package QtAwesome installs.

The package itself is not imported, because that takes a fifth of the window's start.
"""

from __future__ import annotations

import json
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from PySide6.QtCore import QPoint, QRect, QSize, Qt
from PySide6.QtGui import QColor, QFont, QFontDatabase, QIcon, QIconEngine, QPainter, QPixmap

from aligndesk.widgets.common.theme import current_theme, mix

_GLYPH_SHARE = 0.875  # of the icon's height


def icon(name: str) -> QIcon:
    """An icon such as `folder-open-outline`, in the current theme's ink."""
    theme = current_theme()
    glyph = chr(int(_code_points()[name], 16))
    return QIcon(_Glyph(glyph, QColor(theme.ink), mix(theme.muted, theme.panel, 0.45)))


def _font_file(extension: str) -> Path:
    package = find_spec("qtawesome")
    assert package
    assert package.submodule_search_locations
    fonts = Path(next(iter(package.submodule_search_locations)), "fonts")
    return max(fonts.glob(f"materialdesignicons6-webfont*.{extension}"))


@cache
def _code_points() -> dict[str, str]:
    return dict(json.loads(_font_file("json").read_bytes()))


@cache
def _family() -> str:
    loaded = QFontDatabase.addApplicationFontFromData(_font_file("ttf").read_bytes())
    return QFontDatabase.applicationFontFamilies(loaded)[0]


class _Glyph(QIconEngine):
    def __init__(self, glyph: str, ink: QColor, faded: QColor) -> None:
        super().__init__()
        self._glyph, self._ink, self._faded = glyph, ink, faded

    def clone(self) -> QIconEngine:
        return _Glyph(self._glyph, self._ink, self._faded)

    def paint(self, painter: QPainter, rect: QRect, mode: QIcon.Mode, _: QIcon.State) -> None:
        font = QFont(_family())
        font.setPixelSize(max(1, round(_GLYPH_SHARE * rect.height())))
        painter.save()
        painter.setFont(font)
        painter.setPen(self._faded if mode == QIcon.Mode.Disabled else self._ink)
        painter.drawText(rect, Qt.AlignmentFlag.AlignCenter, self._glyph)
        painter.restore()

    def pixmap(self, size: QSize, mode: QIcon.Mode, state: QIcon.State) -> QPixmap:
        picture = QPixmap(size)
        picture.fill(Qt.GlobalColor.transparent)
        with QPainter(picture) as painter:
            self.paint(painter, QRect(QPoint(), size), mode, state)
        return picture
