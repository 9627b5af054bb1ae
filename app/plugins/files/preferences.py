"""The Preferences dialog and the choice of a theme."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.editor.appearance import THEMES, Preferences


def install(workbench: Workbench) -> None:
    appearance = workbench.appearance

    def ask() -> None:
        before = appearance.preferences
        if chosen := workbench.prompts.options("Preferences", Preferences, "preferences"):
            appearance.prefer(**asdict(chosen))
            if chosen.letter_size != before.letter_size:
                for view in workbench.views:
                    view.zoom_to(*view.natural_cell())

    workbench.actions.add(
        Action(
            "edit.preferences",
            "Pre&ferences…",
            ask,
            menu="Edit",
            order=900,
            tip="Set the theme, the size of letters, and how the tracks are worked out",
            shortcut="Ctrl+,",
            icon="cog-outline",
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
