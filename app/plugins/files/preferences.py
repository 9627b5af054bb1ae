"""The theme and the preferences, and keeping the appearance from one start to the next."""

from __future__ import annotations

from dataclasses import asdict
from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.common.theme import DARK, LIGHT, apply_theme, current_theme
from aligndesk.widgets.editor.appearance import THEMES, Preferences
from aligndesk.widgets.editor.view import View


class Keeper(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        appearance, settings = workbench.appearance, workbench.settings
        appearance.preferences = settings.options("preferences", Preferences)
        for family, default in appearance.chosen_schemes.items():
            appearance.chosen_schemes[family] = settings.get(f"scheme/{family}", default)
        appearance.shown_tracks = set(map(str, settings.get("tracks", [*appearance.shown_tracks])))
        appearance.shown_kinds = set(map(str, settings.get("features", [*appearance.shown_kinds])))
        self._apply_theme()
        appearance.changed.connect(self._store)
        appearance.changed.connect(self._apply_theme)
        QApplication.styleHints().colorSchemeChanged.connect(appearance.changed)

    def ask(self) -> None:
        workbench = self._workbench
        before = workbench.appearance.preferences
        if chosen := workbench.prompts.options("Preferences", Preferences, "preferences"):
            workbench.appearance.prefer(**asdict(chosen))
            if chosen.letter_size != before.letter_size:
                for view in workbench.pages.findChildren(View):
                    view.zoom_to(*view.natural_cell())

    def _store(self) -> None:
        appearance, settings = self._workbench.appearance, self._workbench.settings
        settings.set_options("preferences", appearance.preferences)
        for family, name in appearance.chosen_schemes.items():
            settings.set(f"scheme/{family}", name)
        settings.set("tracks", sorted(appearance.shown_tracks))
        settings.set("features", sorted(appearance.shown_kinds))

    def _apply_theme(self) -> None:
        choice = self._workbench.appearance.preferences.theme
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        before = current_theme()
        apply_theme(DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT)
        if current_theme() is not before:
            self._workbench.actions.refresh_icons()


def install(workbench: Workbench) -> None:
    keeper, appearance = Keeper(workbench), workbench.appearance
    workbench.actions.add(
        Action(
            "edit.preferences",
            "Pre&ferences…",
            keeper.ask,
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
