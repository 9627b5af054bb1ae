"""The two fonts that views paint with."""

from __future__ import annotations

from functools import cache

from PySide6.QtGui import QFont, QFontDatabase
from PySide6.QtWidgets import QApplication


def label_font(pixels: int) -> QFont:
    """The interface font at a size in pixels, which means the same on screen and in a figure."""
    font = QFont(QApplication.font())
    font.setPixelSize(max(1, pixels))
    return font


def letter_font(pixels: int) -> QFont:
    """The fixed-width font for residues."""
    font = QFont(_fixed_family())
    font.setStyleHint(QFont.StyleHint.Monospace)
    font.setPixelSize(max(1, pixels))
    return font


@cache
def _fixed_family() -> str:
    for family in ("Menlo", "Consolas", "DejaVu Sans Mono"):
        if QFontDatabase.hasFamily(family):
            return family
    return QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
