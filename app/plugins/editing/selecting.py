"""The Select menu: whole rows and columns, and going to a place."""

from __future__ import annotations

import re
from functools import partial

import numpy as np

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.weak_regions import next_weak_column
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.editor.view import Cell, View


def _select_all(view: View) -> None:
    view.select_rows(view.rows)


def _select_rows(view: View) -> None:
    view.select_rows(view.target.rows)


def _select_columns(view: View) -> None:
    view.select(Selection.of_columns(view.rows, view.target.columns))


def _invert_rows(view: View) -> None:
    view.select_rows(np.setdiff1d(view.rows, view.selection.rows))


def _invert_columns(view: View) -> None:
    others = np.delete(np.arange(view.alignment.width), view.selection.columns)
    view.select(Selection.of_columns(view.rows, others))


def _to_edge(view: View, direction: int) -> None:
    rows, start, stop = view.target.hull
    extent = (start, view.alignment.width) if direction > 0 else (0, stop)
    view.select(Selection.of(Block(rows, *extent)))


def _column_named(view: View, text: str) -> int:
    """The column for `120`, or for `r120`, a residue of the highlighted row.

    Where a reference row numbers the ruler, `120` is its residue, and `c120` the column.
    """
    found = re.fullmatch(r"([rc]?)([0-9]{1,12})", re.sub(r"[\s,]", "", text.lower()))
    if not found:
        raise AlignDeskError(f"{text!r} is neither a column, as in 120, nor a residue, as in r120.")
    number, alignment, row = int(found[2]), view.alignment, view.current_row
    if not found[1] and view.reference_row is not None:
        row = view.reference_row
    if found[1] == "r" or (not found[1] and view.reference_row is not None):
        columns = alignment.columns_of(row)
        if not 1 <= number <= len(columns):
            raise AlignDeskError(f"{alignment.names[row]} has {counted(len(columns), 'residue')}.")
        return int(columns[number - 1])
    if not 1 <= number <= alignment.width:
        raise AlignDeskError(f"The alignment has {counted(alignment.width, 'column')}.")
    return number - 1


def install(workbench: Workbench) -> None:
    def go_to() -> None:
        view, places = workbench.view, "A column, as in 120,"
        if view.reference_row is not None:
            places = "A position in the reference, as in 120, a column, as in c120,"
        if text := workbench.prompts.text(
            "Go To", f"{places} or a residue of this row, as in r120:"
        ):
            column = _column_named(view, text)
            view.go_to(Cell(view.current_row, column))
            if column in view.alignment.hidden_columns:
                workbench.status(f"Column {column + 1:,} is hidden; the cursor is beside it.")

    def to_weak_region(direction: int) -> None:
        view = workbench.view
        column = next_weak_column(
            view.alignment, view.document.counts, view.cursor.column, direction
        )
        if column is None:
            workbench.status("There is no further weak region in that direction.")
        else:
            view.go_to(Cell(view.cursor.row, column))

    action = partial(Action, menu="Select", enabled=workbench.has_document, in_editor=True)
    for order, name, title, run, shortcut, tip in (
        (100, "all", "&All", _select_all, "Ctrl+A", "Select every cell"),
        (101, "none", "&None", lambda view: view.select(Selection()), "Esc", "Drop the selection"),
        (200, "rows", "Whole &Rows", _select_rows, "Alt+R", "Widen the selection to whole rows"),
        (201, "columns", "Whole &Columns", _select_columns, "Alt+C", "Select every row here"),
        (202, "to_start", "To the &Start", partial(_to_edge, direction=-1), "", "Extend leftwards"),
        (203, "to_end", "To the &End", partial(_to_edge, direction=1), "", "Extend rightwards"),
        (210, "other_rows", "&Other Rows", _invert_rows, "Ctrl+I", "Select the unselected rows"),
        (211, "other_columns", "O&ther Columns", _invert_columns, "", "Select the other columns"),
    ):
        workbench.actions.add(
            action(
                f"select.{name}",
                title,
                partial(lambda command: command(workbench.view), run),
                menu="Select/Extend" if order >= 200 else "Select",
                order=order,
                tip=tip,
                shortcut=shortcut or (),
                context=("cells",) if name in ("rows", "columns") else (),
            )
        )
    workbench.actions.add(
        action(
            "select.keep",
            "&Keep and Add Another",
            lambda: workbench.editor.canvas.keep_selection(),
            menu="Select/Extend",
            order=220,
            tip="Keep the selection while the arrow keys move on to select more",
            shortcut="Alt+K",
            enabled=workbench.has_selection,
        ),
        action(
            "select.go_to",
            "&Go To…",
            go_to,
            order=400,
            tip="Go to a column or to a residue number",
            shortcut="Ctrl+G",
            in_editor=False,
        ),
        action(
            "select.next_weak",
            "Next &Weak Region",
            partial(to_weak_region, 1),
            order=401,
            tip="Go to the next poorly conserved stretch",
            shortcut="F8",
        ),
        action(
            "select.previous_weak",
            "Pre&vious Weak Region",
            partial(to_weak_region, -1),
            order=402,
            tip="Go to the previous poorly conserved stretch",
            shortcut="Shift+F8",
        ),
    )
