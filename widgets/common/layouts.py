"""The layout that panels and windows share."""

from PySide6.QtWidgets import QVBoxLayout, QWidget


def flush_column(parent: QWidget) -> QVBoxLayout:
    """A column whose parts touch each other and the edges of `parent`."""
    column = QVBoxLayout(parent)
    column.setContentsMargins(0, 0, 0, 0)
    column.setSpacing(0)
    return column
