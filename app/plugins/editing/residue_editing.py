"""Changing the sequences themselves: the clipboard, typing over residues, and deleting columns."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtGui import QGuiApplication

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits import residues
from aligndesk.core.model.edits.changes import Edit
from aligndesk.core.model.edits.rows import delete_rows, insert_rows
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.editor.view import Cell

_GUARDED = "Residues are protected; turn on Edit → Type Over Residues to change them."


class ResidueEditing:
    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench
        self.overtyping = False

    def toggle_overtyping(self) -> None:
        self.overtyping = not self.overtyping
        self._workbench.status(
            "Typing now replaces residues." if self.overtyping else "Residues are protected again."
        )

    def type_letter(self, text: str) -> None:
        view = self._workbench.view
        cursor, selection = view.cursor, view.selection
        rows, start, _ = view.target.hull

        def build(alignment: Alignment) -> Edit:
            self._require_overtyping()
            typed = Alignment.from_sequences([text], ["What you typed"]).matrix
            in_lower_case = (alignment.matrix[rows[0]] >= ord("a")).mean() > 0.5
            cells = typed if in_lower_case else np.frombuffer(typed.tobytes().upper(), np.uint8)
            return residues.overtype(alignment, rows, start, np.tile(cells, (len(rows), 1)))

        if self._workbench.edit(self._workbench.document, "Type", build):
            following = min(start + 1, view.alignment.width - 1)
            column = Selection.of(Block(rows, following, following + 1))
            view.go_to(Cell(cursor.row, following), column if selection else None)

    def erase(self) -> None:
        blocks = self._workbench.view.target.blocks

        def build(alignment: Alignment) -> Edit:
            self._require_overtyping()
            return residues.erase(alignment, blocks)

        self._workbench.edit(self._workbench.document, "Erase residues", build)

    def delete_columns(self) -> None:
        view = self._workbench.view
        columns = view.target.columns
        if self._workbench.edit(
            self._workbench.document,
            "Delete columns",
            partial(residues.delete_columns, columns=columns),
        ):
            view.go_to(Cell(view.cursor.row, int(columns[0])))

    def copy(self) -> None:
        """The selected rows and columns; what is not selected where they cross becomes gaps."""
        view = self._workbench.view
        selection = view.selection or Selection.of(
            Block.of([view.cursor.row], 0, view.across.count)
        )
        rows, columns = selection.rows, selection.columns
        part = view.alignment.take(rows)
        part.features = ()
        part.matrix = np.full((len(rows), len(columns)), GAP, np.uint8)
        for within, start, stop in selection.blocks:
            left = np.searchsorted(columns, start)
            cells = view.alignment.matrix[within, start:stop]
            part.matrix[np.searchsorted(rows, within), left : left + stop - start] = cells
        QGuiApplication.clipboard().setText(render(part, "fasta").data.decode())
        self._workbench.status(f"Copied {counted(len(rows), 'row')} as FASTA.")

    def cut(self) -> None:
        view = self._workbench.view
        blocks, width = view.selection.blocks, view.alignment.width
        self.copy()
        if all((start, stop) == (0, width) for _, start, stop in blocks):
            self._workbench.edit(
                self._workbench.document, "Cut rows", partial(delete_rows, rows=view.selection.rows)
            )
        elif all(len(rows) == len(view.alignment) for rows, _, _ in blocks):
            self.delete_columns()
        else:
            self.erase()

    def paste(self) -> None:
        """New rows under the cursor; or, while typing over residues, cells from the cursor on."""
        workbench = self._workbench
        if not workbench.has_document():
            workbench.paste_requested.emit()
            return
        loaded = parse(QGuiApplication.clipboard().text().encode(errors="replace"), "The clipboard")
        view, pasted = workbench.view, loaded.alignment
        if self.overtyping:
            rows, start, _ = view.target.hull
            top = view.line_of(int(rows[0]))
            rows = view.rows[top : top + len(pasted)]
            if len(rows) < len(pasted):
                raise AlignDeskError(
                    f"The clipboard has {counted(len(pasted), 'row')}, and only {len(rows):,} "
                    "fit from the cursor down."
                )
            workbench.edit(
                workbench.document,
                "Paste",
                lambda a: residues.overtype(a, rows, start, pasted.matrix),
            )
            return
        below = int(view.target.rows[-1]) + 1
        workbench.edit(
            workbench.document,
            "Paste rows",
            lambda alignment: insert_rows(alignment, pasted, below),
        )
        view.select_rows(np.arange(below, below + len(pasted)))
        view.reveal(Cell(below, view.across.first))
        for warning in loaded.warnings:
            workbench.notify(warning)
        if pasted.alphabet.is_nucleotide != view.alignment.alphabet.is_nucleotide:
            workbench.notify(
                f"The pasted rows look like {pasted.alphabet.title}, but the alignment is "
                f"{view.alignment.alphabet.title}."
            )

    def _require_overtyping(self) -> None:
        if not self.overtyping:
            raise AlignDeskError(_GUARDED)


def install(workbench: Workbench) -> None:
    do = ResidueEditing(workbench)
    action = partial(Action, menu="Edit", enabled=workbench.has_document)
    everywhere = ("cells", "names", "ruler")
    workbench.actions.add(
        action(
            "edit.cut",
            "Cu&t",
            do.cut,
            order=200,
            tip="Copy the selection as FASTA, and remove it",
            shortcut="Ctrl+X",
            icon="content-cut",
            enabled=workbench.has_selection,
            context=everywhere,
            in_editor=True,
        ),
        action(
            "edit.copy",
            "&Copy",
            do.copy,
            order=201,
            tip="Copy the selection, or the cursor's row, as FASTA",
            shortcut="Ctrl+C",
            icon="content-copy",
            context=everywhere,
            in_editor=True,
        ),
        Action(
            "edit.paste",
            "&Paste",
            do.paste,
            menu="Edit",
            order=202,
            tip="Add the clipboard's sequences as rows, or write them over cells while typing over",
            shortcut="Ctrl+V",
            icon="content-paste",
            context=("cells", "names"),
        ),
        action(
            "edit.overtype",
            "Type &Over Residues",
            do.toggle_overtyping,
            order=500,
            tip="Let typing, erasing and pasting change residues",
            shortcut="Ins",
            icon="pencil-outline",
            checked=lambda: do.overtyping,
        ),
        action(
            "edit.erase",
            "&Erase Residues",
            do.erase,
            order=501,
            tip="Turn the selected residues into gaps",
            shortcut="Shift+Del",
            enabled=lambda: workbench.has_document() and do.overtyping,
            context=("cells",),
            in_editor=True,
        ),
        action(
            "edit.delete_columns",
            "Delete Co&lumns",
            do.delete_columns,
            order=502,
            tip="Remove the selected columns from every row",
            enabled=workbench.has_selection,
            context=("ruler",),
        ),
    )
    workbench.editor_created.connect(lambda editor: editor.canvas.typed.connect(do.type_letter))
