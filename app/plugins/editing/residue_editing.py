"""Changing the sequences themselves: the clipboard, typing over residues, and deleting columns."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtGui import QGuiApplication

from aligndesk.app.services.workbench import Workbench, while_in_force
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits import residues
from aligndesk.core.model.edits.changes import Edit
from aligndesk.core.model.edits.rows import delete_rows, insert_rows
from aligndesk.core.model.excerpt import selected_part
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.realign import realign_rows
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.translated import protein_of, reading_of
from aligndesk.widgets.editor.view import Cell, View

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
        start = view.cell_at(0, view.place_of(start)).column

        def build(alignment: Alignment) -> Edit:
            self._require_overtyping()
            typed = Alignment.from_sequences([text], ["What you typed"]).matrix
            in_lower_case = (alignment.matrix[rows[0]] >= ord("a")).mean() > 0.5
            cells = typed if in_lower_case else np.frombuffer(typed.tobytes().upper(), np.uint8)
            return residues.overtype(alignment, rows, start, np.tile(cells, (len(rows), 1)))

        if self._workbench.edit(view.document, "Type", build):
            following = view.cell_at(view.line_of(cursor.row), view.place_of(start) + 1)
            column = Selection.of(Block(rows, following.column, following.column + 1))
            view.go_to(following, column if selection else None)

    def erase(self) -> None:
        view = self._workbench.view
        hidden = view.alignment.hidden_columns
        blocks = [part for block in view.target.blocks for part in hidden.shown_parts(block)]

        def build(alignment: Alignment) -> Edit:
            self._require_overtyping()
            return residues.erase(alignment, blocks)

        self._workbench.edit(view.document, "Erase residues", build)

    def delete_columns(self) -> None:
        view = self._workbench.view
        columns = view.target_columns
        delete = partial(residues.delete_columns, columns=columns)
        if self._workbench.edit(view.document, "Delete columns", delete):
            view.go_to(Cell(view.cursor.row, int(columns[0])))

    def copy(self) -> None:
        """What is shown: in a translated view without its bases, that is protein."""
        view = self._workbench.view
        if (reading := reading_of(view)) is None or reading.with_bases:
            self._copy_cells()
            return
        whole_row = Selection.of(Block.of([view.cursor.row], 0, view.alignment.width))
        protein = protein_of(view, reading, view.selection or whole_row)
        _put_on_clipboard(protein)
        self._workbench.status(f"Copied {counted(len(protein), 'row')} as protein.")

    def _copy_cells(self) -> None:
        view = self._workbench.view
        alignment = view.alignment
        selection = view.selection or Selection.of(Block.of([view.cursor.row], 0, alignment.width))
        part = selected_part(alignment, selection, annotated=False)
        _put_on_clipboard(part)
        hidden = selection.column_count - part.width
        without = f", without {counted(hidden, 'hidden column')}" * bool(hidden)
        self._workbench.status(f"Copied {counted(len(part), 'row')} as FASTA{without}.")

    def cut(self) -> None:
        view = self._workbench.view
        if view.has_whole_rows:  # their hidden columns go too, so the clipboard must have them
            rows = view.selection.rows
            _put_on_clipboard(view.alignment.take(rows))
            self._workbench.edit(view.document, "Cut rows", partial(delete_rows, rows=rows))
            return
        self._copy_cells()
        if all(len(rows) == len(view.alignment) for rows, _, _ in view.selection.blocks):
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
            workbench.edit(view.document, "Paste", partial(_pasted_over, view, pasted))
            return
        below, was_aligned = int(view.target.rows[-1]) + 1, not view.alignment.looks_unaligned()
        if not workbench.edit(view.document, "Paste rows", lambda a: insert_rows(a, pasted, below)):
            return
        view.select_rows(np.arange(below, below + len(pasted)))
        view.reveal(view.cell_at(view.line_of(below), view.across.first))
        for warning in loaded.warnings:
            workbench.notify(warning, lasts=while_in_force(view.document))
        if pasted.alphabet.is_nucleotide != view.alignment.alphabet.is_nucleotide:
            stack, revision = view.document.undo_stack, view.document.revision
            workbench.notify(
                f"The pasted rows look like {pasted.alphabet.title}, but the alignment is "
                f"{view.alignment.alphabet.title}.",
                {"Undo": partial(stack.setIndex, stack.index() - 1)},
                lasts=lambda: view.document.revision == revision,
            )
        elif was_aligned and (
            pasted.width != view.alignment.width or not (pasted.matrix == GAP).any()
        ):
            self._offer_to_align(view.document, view.alignment.row_ids[below : below + len(pasted)])

    def _offer_to_align(self, document: Document, row_ids: list[int]) -> None:
        def work(alignment: Alignment, task: Task) -> Result:
            rows = np.flatnonzero(np.isin(alignment.row_ids, row_ids))
            return realign_rows(alignment, rows, None, task)

        revision = document.revision
        subject = "The pasted row is" if len(row_ids) == 1 else "The pasted rows are"
        self._workbench.notify(
            f"{subject} not aligned with the others yet.",
            {
                "Align to the Rest": lambda: self._workbench.compute(
                    document, "Align pasted rows", work
                )
            },
            about=document,
            lasts=lambda: document.revision == revision,
        )

    def _require_overtyping(self) -> None:
        if not self.overtyping:
            raise AlignDeskError(_GUARDED)


def _put_on_clipboard(part: Alignment) -> None:
    part.unaligned = False  # so that the gaps at the ends of rows are copied too
    QGuiApplication.clipboard().setText(render(part, "fasta").data.decode())


def _pasted_over(view: View, pasted: Alignment, alignment: Alignment) -> Edit:
    """Write over the shown cells from the cursor on, leaving hidden columns as they are."""
    rows, start, _ = view.target.hull
    top, place = view.line_and_place(Cell(int(rows[0]), start))
    rows = view.rows[top : top + len(pasted)]
    if len(rows) < len(pasted):
        raise AlignDeskError(
            f"The clipboard has {counted(len(pasted), 'row')}, and only {len(rows):,} "
            "fit from the cursor down."
        )
    columns = alignment.hidden_columns.columns(place + np.arange(pasted.width))
    start, stop = int(columns[0]), int(columns[-1]) + 1
    cells = alignment.matrix[rows, start:stop]
    cells = np.pad(cells, ((0, 0), (0, stop - start - cells.shape[1])), constant_values=GAP)
    cells[:, columns - start] = pasted.matrix
    return residues.overtype(alignment, rows, start, cells)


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
