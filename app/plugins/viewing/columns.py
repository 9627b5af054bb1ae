"""Hiding columns: the selected ones, the gappy ones, insertions, or those that do not vary."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.trimming import constant_columns, gappy_columns, insertion_columns
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.coordinates import shown_columns, shown_width
from aligndesk.core.model.edits.changes import Change, Edit
from aligndesk.core.model.edits.columns import hide_columns, show_columns
from aligndesk.core.model.edits.rows import shown_rows
from aligndesk.core.model.selection import Selection
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.common.document import Document

_MOST_GAPS = "hide/most_gaps"
_NEARLY_EMPTY = 0.9  # of a column's rows are gaps
_OFFER_FROM = 0.5  # of the columns are nearly empty
_SAMPLE = 256  # rows, and columns


class Hiding:
    """Each rule adds to what is hidden already, and looks at the rows that are shown."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def selected(self) -> None:
        view = self._workbench.view
        hide = partial(hide_columns, columns=view.target.columns)
        if self._workbench.edit(view.document, "Hide columns", hide):
            view.select(Selection())

    def gappy(self) -> None:
        workbench, document = self._workbench, self._workbench.document
        question = "Hide the columns in which more than this percentage of the rows have a gap:"
        last = workbench.settings.get(_MOST_GAPS, 50)
        percent = workbench.prompts.number("Hide Gappy Columns", question, last, 0, 99)
        if percent is not None:
            workbench.settings.set(_MOST_GAPS, percent)
            self._hide_gappy(document, percent)

    def insertions(self) -> None:
        """Without a reference, the highlighted row becomes it."""
        view = self._workbench.view
        row = view.current_row if view.reference_row is None else view.reference_row

        def build(alignment: Alignment) -> Edit:
            columns = insertion_columns(alignment, row)
            if not len(columns):
                raise AlignDeskError(f"No row has an insertion against {alignment.names[row]}.")
            return hide_columns(alignment, columns)

        if self._workbench.edit(view.document, "Hide insertions", build):
            view.restyle(reference=view.alignment.row_ids[row])

    def constant(self) -> None:
        self._hide_by_rule(
            self._workbench.document,
            "Show only variable columns",
            constant_columns,
            ("Every shown column is variable.", "No shown column has two different residues."),
        )

    def show_all(self) -> None:
        document = self._workbench.document
        self._workbench.edit(document, "Show columns", lambda a: show_columns(a, 0, a.width))

    def show_selected(self) -> None:
        """Those within the selection, or right beside it."""
        view = self._workbench.view
        hidden = view.alignment.hidden_columns
        _, first, stop = hidden.to_places(view.target.hull)
        edges = hidden.column(first - 1) + 1, hidden.column(stop)
        self._workbench.edit(view.document, "Show columns", lambda a: show_columns(a, *edges))

    def offer(self, document: Document) -> None:
        """Offer to hide the gappy columns of an alignment that they make unreadable."""
        alignment = document.alignment
        if alignment.hidden_columns or alignment.unaligned or not alignment.matrix.size:
            return
        steps = (slice(None, None, size // _SAMPLE + 1) for size in alignment.matrix.shape)
        gaps = (alignment.matrix[tuple(steps)] == GAP).mean(axis=0)
        if (share := (gaps > _NEARLY_EMPTY).mean()) >= _OFFER_FROM:
            self._workbench.notify(
                f"About {share:.0%} of the columns are nearly empty.".replace("%", " %"),
                {"Hide Them": partial(self._hide_gappy, document, round(100 * _NEARLY_EMPTY))},
                about=document,
                lasts=lambda: not document.alignment.hidden_columns,
            )

    def mention_moves(self, change: Change) -> None:
        """Say so when an edit has changed cells that the user cannot see."""
        alignment = self._workbench.document.alignment
        hidden, rows = alignment.hidden_columns, []
        for patch in change.patches if hidden and not change.reshaped else ():
            moved = (patch.before != patch.after) & hidden.mask(patch.start, patch.stop)
            rows += patch.rows[moved.any(axis=1)].tolist()
        if rows:
            names = listed([alignment.names[row] for row in dict.fromkeys(rows)], 3)
            say = partial(
                self._workbench.status, f"Residues of {names} moved through hidden columns."
            )
            QTimer.singleShot(
                0, self._workbench, say
            )  # after the cursor has moved, which clears it

    def _hide_gappy(self, document: Document, percent: int) -> None:
        self._hide_by_rule(
            document,
            "Hide gappy columns",
            lambda rows, task: gappy_columns(rows, percent, task),
            tuple(
                f"{which} shown column has more than {percent} % gaps." for which in ("No", "Every")
            ),
        )

    def _hide_by_rule(
        self,
        document: Document,
        title: str,
        rule: Callable[[Alignment, Task], I64x1],
        refusals: tuple[str, ...],
    ) -> None:
        """`refusals` are the messages for when the rule takes no column, or all of them."""

        def work(alignment: Alignment, task: Task) -> Edit:
            rows = alignment.take(shown_rows(alignment)) if alignment.hidden else alignment
            columns = shown_columns(alignment, rule(rows, task))
            if len(columns) in (0, shown_width(alignment)):
                raise AlignDeskError(refusals[len(columns) > 0])
            return hide_columns(alignment, columns)

        self._workbench.compute(document, title, work)


def install(workbench: Workbench) -> None:
    do = Hiding(workbench)
    action = partial(
        Action, menu="View/Columns", enabled=workbench.has_document, context=("ruler",)
    )

    def has_hidden() -> bool:
        return workbench.has_document() and bool(workbench.view.alignment.hidden_columns)

    workbench.actions.add(
        action(
            "columns.hide",
            "&Hide Selected Columns",
            do.selected,
            order=140,
            tip="Take the selected columns out of view; they still count, and are still saved",
            shortcut="Ctrl+Alt+H",
            context=("ruler", "cells"),
        ),
        action(
            "columns.hide_gappy",
            "Hide &Gappy Columns…",
            do.gappy,
            order=141,
            tip="Hide the columns that are mostly gaps",
        ),
        action(
            "columns.hide_insertions",
            "Hide &Insertions Against the Reference",
            do.insertions,
            order=142,
            tip="Hide the columns in which the reference row has a gap. Without a reference, "
            "this row becomes it",
            enabled=workbench.has_several_rows,
            context=("ruler", "names"),
        ),
        action(
            "columns.only_variable",
            "Show Only &Variable Columns",
            do.constant,
            order=143,
            tip="Hide every column that lacks two different residues",
            enabled=workbench.has_several_rows,
        ),
        action(
            "columns.show_selected",
            "&Show Hidden Columns Here",
            do.show_selected,
            order=150,
            tip="Bring back the hidden columns within and beside the selection",
            enabled=has_hidden,
        ),
        action(
            "columns.show_all",
            "Show &All Columns",
            do.show_all,
            order=151,
            tip="Bring every hidden column back",
            enabled=has_hidden,
        ),
    )
    workbench.edited.connect(do.mention_moves)
    workbench.opened.connect(do.offer)
