"""Undo and redo."""

from __future__ import annotations

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.common.text import without_mnemonic


def install(workbench: Workbench) -> None:
    actions = workbench.actions
    actions.add(
        Action(
            "edit.undo",
            "&Undo",
            lambda: workbench.document.undo_stack.undo(),
            menu="Edit",
            order=100,
            tip="Take back the last change",
            shortcut="Ctrl+Z",
            icon="undo",
            enabled=lambda: workbench.has_document() and workbench.document.undo_stack.canUndo(),
        ),
        Action(
            "edit.redo",
            "&Redo",
            lambda: workbench.document.undo_stack.redo(),
            menu="Edit",
            order=101,
            tip="Make the change that was taken back",
            shortcut=("Ctrl+Shift+Z", "Ctrl+Y"),
            icon="redo",
            enabled=lambda: workbench.has_document() and workbench.document.undo_stack.canRedo(),
        ),
    )

    def name_steps() -> None:
        stack = workbench.document.undo_stack if workbench.has_document() else None
        undo, redo = (stack.undoText(), stack.redoText()) if stack is not None else ("", "")
        actions["edit.undo"].setText(f"&Undo {without_mnemonic(undo)}".strip())
        actions["edit.redo"].setText(f"&Redo {without_mnemonic(redo)}".strip())

    actions.refreshed.connect(name_steps)
