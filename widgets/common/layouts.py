"""Layouts and sizes that panels, dialogs and windows share."""

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QVBoxLayout, QWidget

_FRAME = QSize(16, 40)  # for the title bar and the borders, which Qt's sizes leave out


def flush_column(parent: QWidget) -> QVBoxLayout:
    """A column whose parts touch each other and the edges of `parent`."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    return column


def within_screen(window: QWidget, wanted: QSize) -> QSize:
    """The size `wanted`, cut down so that the window and its frame fit their screen."""
    return wanted.boundedTo(window.screen().availableSize() - _FRAME)
