"""Quit, and the Help menu."""

from __future__ import annotations

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMessageBox

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import MENUS, Action, Actions
from aligndesk.widgets.common.shortcuts_dialog import ShortcutsDialog

_ABOUT = """<h3>AlignDesk {version}</h3>
<p>A workbench for multiple sequence alignment.</p>
<p>It descends from Michael Sammeth's QAlign, and implements Jens Stoye's divide-and-conquer
alignment and Ulrike Mückstein's partition function.</p>
<p>The examples are from HMMER's tutorial, Pfam and Dfam.
The icons are Material Design Icons.</p>"""

# What the editor does by itself, without an action.
_GESTURES = (
    ("Arrows, Home, End, PgUp, PgDown", "Move the cursor; with Shift, select"),
    ("Ctrl+Home, Ctrl+End", "Go to the first or the last cell"),
    ("Ctrl+PgUp, Ctrl+PgDown", "Go a page left or right"),
    ("Ctrl+Tab, Ctrl+Shift+Tab", "Go to the next or the previous tab"),
    ("Drag", "Select cells, or rows by their names, or columns on the ruler"),
    ("Ctrl+drag", "Add to the selection, or take from it"),
    ("Drag a selection", "Slide it through gaps, or move its rows"),
    ("Double click", "Select a run of residues; on a name, rename"),
    ("Ctrl+wheel", "Zoom; with Shift, only the width"),
    ("Shift+wheel", "Scroll sideways"),
)


def shortcut_groups(actions: Actions) -> dict[str, list[tuple[str, str]]]:
    """Keys and what they do, by menu."""
    groups: dict[str, list[tuple[str, str]]] = {title.replace("&", ""): [] for title in MENUS}
    for record in sorted(actions.records.values(), key=lambda record: record.order):
        native = QKeySequence.SequenceFormat.NativeText
        if keys := [key.toString(native) for key in actions[record.id].shortcuts()]:
            groups[record.menu.split("/")[0]].append((" or ".join(keys), record.tip))
    return {"In the editor": list(_GESTURES)} | {
        name: rows for name, rows in groups.items() if rows
    }


def install(workbench: Workbench) -> None:
    def about() -> None:
        from importlib.metadata import version

        text = _ABOUT.format(version=version("aligndesk"))
        QMessageBox.about(workbench.window, "About AlignDesk", text)

    workbench.actions.add(
        Action(
            "file.quit",
            "&Quit",
            workbench.window.close,
            menu="File",
            order=999,
            tip="Close AlignDesk",
            shortcut="Ctrl+Q",
        ),
        Action(
            "help.shortcuts",
            "&Keyboard and Mouse",
            lambda: ShortcutsDialog(workbench.window, shortcut_groups(workbench.actions)).show(),
            menu="Help",
            order=100,
            tip="List every shortcut",
            shortcut="F1",
            icon="keyboard-outline",
        ),
        Action(
            "help.about",
            "&About AlignDesk",
            about,
            menu="Help",
            order=200,
            tip="Show the version and the credits",
        ),
    )
