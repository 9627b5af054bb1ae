"""Undo and redo."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtGui import QUndoStack

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.common.text import without_mnemonic


def install(workbench: Workbench) -> None:
    actions = workbench.actions

    def stack_that(can: Callable[[QUndoStack], bool]) -> QUndoStack:
        """The alignment's or that of a tree beside it; an empty one if neither can."""
        stacks = (document.undo_stack for document in workbench.documents_in_use)
        return next(filter(can, stacks), empty)

    empty = QUndoStack(workbench)
    undoing, redoing = (
        partial(stack_that, can) for can in (QUndoStack.canUndo, QUndoStack.canRedo)
    )
    actions.add(
        Action(
            "edit.undo",
            "&Undo",
            lambda: undoing().undo(),
            menu="Edit",
            order=100,
            tip="Take back the last change",
            shortcut="Ctrl+Z",
            icon="undo",
            enabled=lambda: undoing().canUndo(),
        ),
        Action(
            "edit.redo",
            "&Redo",
            lambda: redoing().redo(),
            menu="Edit",
            order=101,
            tip="Make the change that was taken back",
            shortcut=("Ctrl+Shift+Z", "Ctrl+Y"),
            icon="redo",
            enabled=lambda: redoing().canRedo(),
        ),
    )

    def name_steps() -> None:
        undo, redo = undoing().undoText(), redoing().redoText()
        actions["edit.undo"].setText(f"&Undo {without_mnemonic(undo)}".strip())
        actions["edit.redo"].setText(f"&Redo {without_mnemonic(redo)}".strip())

    actions.refreshed.connect(name_steps)
