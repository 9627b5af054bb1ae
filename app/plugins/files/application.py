"""Commands for the window itself: Quit, Preferences, themes, tabs, and the Help menu."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMessageBox, QWidget

from aligndesk.app.services.preferences import ask_for_preferences
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import MENUS, Action, Actions
from aligndesk.widgets.common.command_palette import CommandPalette
from aligndesk.widgets.common.keys import key_label, with_native_keys
from aligndesk.widgets.common.shortcuts_dialog import ShortcutsDialog
from aligndesk.widgets.editor.appearance import THEMES

_ABOUT = """<h3>AlignDesk {version}</h3>
<p>A workbench for multiple sequence alignment.</p>
<p>It descends from Michael Sammeth's QAlign, and implements Jens Stoye's divide-and-conquer
alignment and Ulrike Mückstein's partition function.</p>
<p>The examples are from HMMER's tutorial, Pfam, Dfam and the Protein Data Bank, or simulated.
The icons are Material Design Icons.</p>"""
_RECENT_KEY, _MOST_RECENT = "recent_commands", 6

# What the editor does by itself, without an action.
_GESTURES = (
    ("Arrows, Home, End, PgUp, PgDown", "Move the cursor; with Shift, select"),
    ("Ctrl+Home, Ctrl+End", "Go to the first or the last cell"),
    ("Ctrl+PgUp, Ctrl+PgDown", "Go a page left or right"),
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
        if keys := " or ".join(map(key_label, record.keys)):
            groups[record.menu.split("/")[0]].append((keys, with_native_keys(record.tip)))
    gestures = [(with_native_keys(keys), effect) for keys, effect in _GESTURES]
    return {"In the editor": gestures} | {name: rows for name, rows in groups.items() if rows}


def install(workbench: Workbench) -> None:
    def about() -> None:
        from importlib.metadata import version

        text = _ABOUT.format(version=version("aligndesk"))
        QMessageBox.about(workbench.window, "About AlignDesk", text)

    _add_preferences(workbench)
    workbench.actions.add(
        Action(
            "file.quit",
            "&Quit",
            workbench.window.close,
            menu="File",
            order=999,
            tip="Close AlignDesk",
            shortcut="Ctrl+Q",
            role=QAction.MenuRole.QuitRole,
        ),
        *(
            Action(
                f"tab.{word.lower()}",
                f"{word} Tab",
                partial(_switch_tab, workbench, step),
                menu="View/Panels",
                order=891 - step,
                tip=f"Go to the {word.lower()} tab",
                shortcut=keys,
                enabled=workbench.has_document,
            )
            for word, step, keys in (("Next", 1, "Ctrl+Tab"), ("Previous", -1, "Ctrl+Shift+Tab"))
        ),
        Action(
            "help.commands",
            "&Find a Command…",
            partial(_find_command, workbench),
            menu="Help",
            order=100,
            tip="Find any command by typing a few letters of it",
            shortcut="Ctrl+Shift+A",
            icon="lightning-bolt-outline",
        ),
        Action(
            "help.shortcuts",
            "&Keyboard and Mouse",
            lambda: ShortcutsDialog(workbench.window, shortcut_groups(workbench.actions)).show(),
            menu="Help",
            order=101,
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
            role=QAction.MenuRole.AboutRole,
        ),
    )


def _switch_tab(workbench: Workbench, step: int) -> None:
    documents = workbench.documents
    workbench.show(documents[(workbench.pages.currentIndex() + step) % len(documents)])


def _find_command(workbench: Workbench) -> None:
    """The commands that were run from here last come first."""
    owner, itself = QWidget(workbench.window), workbench.actions["help.commands"]
    stored: list[object] = workbench.settings.get(_RECENT_KEY, [])
    commands = [each for each in workbench.actions.commands(owner) if each.action is not itself]
    ages = {str(name): age for age, name in enumerate(stored)}
    commands.sort(key=lambda each: ages.get(each.action.objectName(), len(ages)))
    if chosen := CommandPalette(workbench.window, commands).ask():
        if name := chosen.action.objectName():
            workbench.settings.set(_RECENT_KEY, [*dict.fromkeys([name, *ages])][:_MOST_RECENT])
        chosen.action.trigger()
    owner.deleteLater()


def _add_preferences(workbench: Workbench) -> None:
    appearance = workbench.appearance

    workbench.actions.add(
        Action(
            "edit.preferences",
            "Pre&ferences…",
            partial(ask_for_preferences, workbench),
            menu="Edit",
            order=900,
            tip="Set the theme, the size of letters, the tracks, and where other programs are",
            shortcut="Ctrl+,",
            icon="cog-outline",
            role=QAction.MenuRole.PreferencesRole,
        )
    )
    for order, (name, title) in enumerate(THEMES.items()):
        workbench.actions.add(
            Action(
                f"theme.{name}",
                title,
                partial(appearance.prefer, theme=name),
                menu="View/Theme",
                order=810 + order,
                tip="Choose the colours of the window",
                checked=partial(lambda each: appearance.preferences.theme == each, name),
                one_of=True,
            )
        )
