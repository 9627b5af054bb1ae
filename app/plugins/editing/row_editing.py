"""Renaming, moving, hiding, sorting and removing rows."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.identity import identity_to, redundant_rows
from aligndesk.core.io.tables.metadata import MatchedTable, read_metadata
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits import rows as edits
from aligndesk.core.model.edits.changes import Assign, DeleteRows, Edit
from aligndesk.core.model.edits.residues import reverse_complement
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import natural_key
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.editor.rename_dialog import RenameDialog

DELETE_ROWS = "Ctrl+Del"


@dataclass(frozen=True, kw_only=True)
class RowName(Options):
    name: str = option("", "Name", "What the row is called here, in trees and in files.")
    description: str = option("", "Description", "What follows the name in a FASTA header.")


@dataclass(frozen=True, kw_only=True)
class RedundancyOptions(Options):
    identity: float = option(
        100.0,
        "Identity, %",
        "Remove a row if a row that is kept has this share of its residues in the same columns.",
        minimum=1,
        maximum=100,
    )


class RowEditing:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def on_rows(self, text: str, build: Callable[[Alignment, I64x1], Edit]) -> None:
        rows = self._workbench.view.target.rows
        self._workbench.edit(
            self._workbench.document, text, lambda alignment: build(alignment, rows)
        )

    def move(self, by: int) -> None:
        self.on_rows("Move rows", partial(edits.move_rows, by=by))
        view = self._workbench.view
        view.reveal(view.cursor)

    def rename(self) -> None:
        view = self._workbench.view
        row = view.current_row
        old = RowName(name=view.alignment.names[row], description=view.alignment.descriptions[row])
        new = OptionsDialog(self._workbench.window, "Rename Row", old, explained=False).ask()
        if new is not None and new != old:
            self._workbench.edit(
                view.document, "Rename", lambda _: edits.rename_row(row, new.name, new.description)
            )

    def rename_many(self) -> None:
        """The selected rows if there are several, or else all that are shown."""
        workbench, view = self._workbench, self._workbench.view
        alignment, rows = view.alignment, view.selection.rows

        def read_table() -> MatchedTable | None:
            kinds = {"Tables": ["csv", "tsv", "txt", "xlsx", "xls", "ods"]}
            paths = workbench.prompts.files_to_open("Rename From a Table", kinds)
            return (
                read_metadata(paths[0], alignment.names, alignment.descriptions) if paths else None
            )

        rows = rows if len(rows) > 1 else view.rows
        if edit := RenameDialog(workbench.window, alignment, rows, read_table).ask():
            view.document.apply("Rename rows", edit)

    def show_all(self) -> None:
        self._workbench.edit(
            self._workbench.document, "Show rows", lambda _: Assign("hidden", frozenset())
        )

    def sort(self, keys: Callable[[Alignment], Sequence[Any]]) -> None:
        self._workbench.edit(
            self._workbench.document,
            "Sort rows",
            lambda alignment: edits.sort_rows(keys(alignment)),
        )

    def sort_by_identity(self) -> None:
        row = self._workbench.view.current_row

        def keys(alignment: Alignment) -> list[tuple[float, bool]]:
            return [(-share, n != row) for n, share in enumerate(identity_to(alignment, row))]

        self.sort(keys)

    def remove_redundant(self) -> None:
        workbench, view = self._workbench, self._workbench.view
        chosen = workbench.prompts.options(
            "Remove Redundant Rows", RedundancyOptions, "redundancy", verb="Remove"
        )
        if chosen is None:
            return
        rows = view.selection.rows
        rows = rows if len(rows) > 1 else view.rows

        def work(alignment: Alignment, task: Task) -> Edit:
            redundant = redundant_rows(alignment, rows, chosen.identity / 100, task)
            if not len(redundant):
                raise AlignDeskError(f"No row is {chosen.identity:g} % identical to another.")
            return DeleteRows(redundant)

        workbench.compute(view.document, "Remove redundant rows", work)


def install(workbench: Workbench) -> None:
    do = RowEditing(workbench)
    action = partial(Action, enabled=workbench.has_document, in_editor=True, context=("names",))
    row = partial(action, menu="Edit/Rows")
    sort = partial(action, menu="Edit/Rows/Sort", enabled=workbench.has_several_rows)
    workbench.actions.add(
        row(
            "rows.rename",
            "Re&name…",
            do.rename,
            order=400,
            tip="Change the name and the description of the highlighted row",
            shortcut="F2",
        ),
        row(
            "rows.rename_many",
            "Rename Man&y…",
            do.rename_many,
            order=400.5,
            tip="Rename the selected rows, or all, by field, by pattern or from a table",
            shortcut="Shift+F2",
        ),
        row(
            "rows.duplicate",
            "D&uplicate",
            partial(do.on_rows, "Duplicate rows", edits.duplicate_rows),
            order=401,
            tip="Add copies of the selected rows",
            shortcut="Ctrl+D",
        ),
        row(
            "rows.reverse_complement",
            "Reverse-&Complement",
            partial(do.on_rows, "Reverse-complement", reverse_complement),
            order=402,
            tip="Turn the selected rows into the other strand",
            enabled=workbench.has_nucleotides,
        ),
        *(
            row(
                f"rows.move_{side.lower()}",
                f"Move {side}",
                partial(do.move, by),
                order=411 + by,
                tip=f"Move the selected rows {side.lower()}; dragging their names does the same",
                shortcut=f"Ctrl+{side}",
            )
            for side, by in (("Up", -1), ("Down", 1))
        ),
        row(
            "rows.hide",
            "&Hide",
            partial(do.on_rows, "Hide rows", edits.hide_rows),
            order=420,
            tip="Take the selected rows out of view; they still count, and are still saved",
            shortcut="Ctrl+Shift+H",
        ),
        row(
            "rows.show",
            "&Show Hidden",
            do.show_all,
            order=421,
            tip="Bring every hidden row back",
            enabled=lambda: workbench.has_document() and bool(workbench.view.alignment.hidden),
        ),
        row(
            "rows.delete",
            "&Delete",
            partial(do.on_rows, "Delete rows", edits.delete_rows),
            order=430,
            tip="Remove the selected rows",
            shortcut=DELETE_ROWS,
        ),
        row(
            "rows.remove_redundant",
            "Remove &Redundant…",
            do.remove_redundant,
            order=431,
            tip="Keep one of each group of nearly identical rows",
            enabled=workbench.has_several_rows,
        ),
        sort(
            "sort.name",
            "By &Name",
            partial(do.sort, lambda alignment: [natural_key(n) for n in alignment.names]),
            order=440,
            tip="Sort the rows by name, reading numbers as numbers",
        ),
        sort(
            "sort.length",
            "By &Length",
            partial(do.sort, lambda alignment: (-alignment.lengths()).tolist()),
            order=441,
            tip="Put the longest sequences first",
        ),
        sort(
            "sort.identity",
            "By &Identity to This Row",
            do.sort_by_identity,
            order=442,
            tip="Put the highlighted row first, then the rows most like it",
        ),
    )
    workbench.editor_created.connect(
        lambda editor: editor.names.rename_requested.connect(do.rename)
    )
