"""Inserting, removing and moving gaps."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QKeySequence

from aligndesk.app.plugins.editing.row_editing import DELETE_ROWS
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits import gaps
from aligndesk.core.model.edits.changes import Edit, Replace
from aligndesk.core.model.selection import Block, Selection

_MOST_GAPS = 100_000


class GapEditing:
    """Each command acts on the selection or the cursor, which then moves with its residues."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench = workbench

    def insert(self, count: int = 1) -> None:
        blocks = self._strips()
        self._move("Insert gaps", lambda a: gaps.insert_gaps(a, blocks, count), blocks, count)

    def insert_column(self) -> None:
        view = self._workbench.view
        every_row = [Block.of(range(len(view.alignment)), *Selection.of(*self._strips()).hull[1:])]
        self._move("Insert gap column", lambda a: gaps.insert_gaps(a, every_row), self._strips(), 1)

    def remove_before(self, count: int = 1) -> None:
        blocks = self._strips()
        before = [Block(rows, start - count, start) for rows, start, _ in blocks]
        self._move("Remove gaps", lambda a: gaps.remove_gaps(a, before), blocks, -count)

    def remove_here(self) -> None:
        workbench, blocks, view = self._workbench, self._strips(), self._workbench.view
        if self._edit("Remove gaps", lambda a: gaps.remove_gaps(a, blocks)):
            view.go_to(view.cell_at(view.line_of(view.cursor.row), blocks[0].start))
        elif view.has_whole_rows:
            keys = QKeySequence(DELETE_ROWS).toString(QKeySequence.SequenceFormat.NativeText)
            workbench.status(f"Del removes only gaps. {keys} deletes the selected rows.")
        elif len(blocks[0].rows) == len(view.rows) > 1:
            workbench.status("Del removes only gaps. Edit → Delete Columns removes these columns.")

    def insert_many(self) -> None:
        if count := self._workbench.prompts.number("Insert Gaps", "How many:", 3, 1, _MOST_GAPS):
            self.insert(count)

    def remove_many(self) -> None:
        question = "How many, to the left:"
        if count := self._workbench.prompts.number("Remove Gaps", question, 3, 1, _MOST_GAPS):
            self.remove_before(count)

    def insert_pushing_left(self) -> None:
        edges = [Block(rows, start, start) for rows, start, _ in self._strips()]
        self._edit("Push", lambda alignment: gaps.push(alignment, edges, -1))

    def slide(self, by: int) -> None:
        blocks, _ = gaps.slidable(self._workbench.view.alignment, self._strips(), by)
        self._move("Slide", lambda alignment: gaps.slide(alignment, blocks, by), blocks, by)

    def push(self, by: int) -> None:
        blocks = self._strips()
        self._move("Push", lambda alignment: gaps.push(alignment, blocks, by), blocks, by)

    def justify(self, direction: int) -> None:
        blocks = self._strips()
        self._edit("Justify", lambda alignment: gaps.justify(alignment, blocks, direction))

    def drop_empty_columns(self) -> None:
        self._edit("Remove all-gap columns", gaps.drop_empty_columns)

    def unalign(self) -> None:
        self._edit("Remove all gaps", lambda alignment: Replace(alignment.ungapped()))

    def _edit(self, text: str, build: Callable[[Alignment], Edit]) -> bool:
        return self._workbench.edit(self._workbench.document, text, build)

    def _strips(self) -> list[Block]:
        return self._workbench.view.target_strips()

    def _move(
        self, text: str, build: Callable[[Alignment], Edit], blocks: list[Block], by: int
    ) -> None:
        view = self._workbench.view
        (line, place), selected = view.line_and_place(view.cursor), bool(view.selection)
        if self._edit(text, build):
            moved = view.selection_of(block.shifted(by) for block in blocks if selected)
            view.go_to(view.cell_at(line, place + by), moved)


def install(workbench: Workbench) -> None:
    do = GapEditing(workbench)
    action = partial(Action, enabled=workbench.has_document, in_editor=True)
    gap = partial(action, menu="Edit/Gaps", context=("cells",))
    move = partial(action, menu="Edit/Move", context=("cells",))
    workbench.actions.add(
        gap(
            "gaps.insert",
            "&Insert Gap",
            do.insert,
            order=300,
            tip="Put a gap before the selection, moving the rest of the row right",
            shortcut=("Space", "-"),
        ),
        gap(
            "gaps.insert_left",
            "Insert Gap, Pushing &Left",
            do.insert_pushing_left,
            order=301,
            tip="Put a gap before the selection, pushing what is left of it into the nearest gap",
            shortcut="Shift+Space",
        ),
        gap(
            "gaps.insert_many",
            "Insert &Several Gaps…",
            do.insert_many,
            order=302,
            tip="Put a number of gaps before the selection",
        ),
        gap(
            "gaps.insert_column",
            "Insert Gap &Column",
            do.insert_column,
            order=303,
            tip="Put a gap into every row",
            shortcut="Ctrl+Space",
            context=("cells", "ruler"),
        ),
        gap(
            "gaps.remove_before",
            "Remove Gap &Before",
            do.remove_before,
            order=310,
            tip="Remove the gap left of the selection",
            shortcut="Backspace",
        ),
        gap(
            "gaps.remove",
            "&Remove Selected Gaps",
            do.remove_here,
            order=311,
            tip="Remove the selected cells, which must all be gaps",
            shortcut="Del",
        ),
        gap(
            "gaps.remove_many",
            "Remove Se&veral Gaps…",
            do.remove_many,
            order=312,
            tip="Remove a number of gaps left of the selection",
        ),
        gap(
            "gaps.drop_columns",
            "Remove All-&Gap Columns",
            do.drop_empty_columns,
            order=320,
            tip="Remove every column that has no residue",
            shortcut="Ctrl+E",
            context=("ruler",),
        ),
        gap(
            "gaps.unalign",
            "Remove &All Gaps",
            do.unalign,
            order=321,
            tip="Go back to unaligned sequences",
            context=(),
        ),
    )
    for offset, (side, by) in enumerate((("Left", -1), ("Right", 1))):
        word = side.lower()
        workbench.actions.add(
            move(
                f"move.slide_{word}",
                f"Slide {side}",
                partial(do.slide, by),
                order=330 + offset,
                tip=f"Move the selection {word} through a gap; dragging it does the same",
                shortcut=f"Ctrl+{side}",
            ),
            move(
                f"move.push_{word}",
                f"Push {side}",
                partial(do.push, by),
                order=340 + offset,
                tip=f"Move the selection {word}, and its neighbours as far as the next gap",
                shortcut=f"Ctrl+Shift+{side}",
            ),
            move(
                f"move.justify_{word}",
                f"Justify {side}",
                partial(do.justify, by),
                order=350 + offset,
                tip=f"Gather the selected residues at the {word} edge of the selection",
                shortcut=f"Alt+{side}",
                enabled=workbench.has_selection,
            ),
        )
