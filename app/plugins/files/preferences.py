"""The Preferences dialog and the choice of a theme."""

from __future__ import annotations

from functools import partial

from PySide6.QtGui import QAction

from aligndesk.app.services.preferences import ask_for_preferences
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.editor.appearance import THEMES


def install(workbench: Workbench) -> None:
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
