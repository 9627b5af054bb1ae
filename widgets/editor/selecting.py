"""Selecting by mouse, the same way for cells, rows and columns."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt

from aligndesk.core.model.selection import Block, Selection
from aligndesk.widgets.editor.pane import Drag
from aligndesk.widgets.editor.view import Cell, View


def start_selecting(
    view: View,
    cell: Cell,
    modifiers: Qt.KeyboardModifier,
    block_between: Callable[[Cell, Cell], Block],
) -> Drag:
    """Select from `cell`, or with Shift from the cursor. Ctrl adds, or takes away."""
    origin = view.cursor if modifiers & Qt.KeyboardModifier.ShiftModifier else cell
    kept = view.selection if modifiers & Qt.KeyboardModifier.ControlModifier else Selection()
    first = block_between(cell, cell)
    removing = len(first.rows) > 0 and all(
        (int(row), column) in kept
        for row in first.rows[[0, -1]]
        for column in (first.start, first.stop - 1)
    )

    def drag(to: Cell) -> None:
        block = block_between(origin, to)
        view.select(kept.without(block) if removing else Selection.of(*kept.blocks, block), origin)

    drag(cell)
    return drag


def start_selecting_columns(view: View, cell: Cell, modifiers: Qt.KeyboardModifier) -> Drag:
    """The cursor stays in its row."""
    start = Cell(view.cursor.row, cell.column)
    return start_selecting(view, start, modifiers, partial(_columns_between, view))


def select_column_for_menu(view: View, column: int) -> None:
    """Select the column for a context menu, unless it is part of the selection."""
    cell = Cell(view.cursor.row, column)
    if cell not in view.selection:
        view.select(Selection.of(_columns_between(view, cell, cell)), cell)


def _columns_between(view: View, first: Cell, second: Cell) -> Block:
    return view.block_between(first, second)._replace(rows=view.rows)
