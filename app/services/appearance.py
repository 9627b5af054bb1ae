"""Keeping the appearance from one start to the next, and menu entries for colours and tracks."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QApplication

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.widgets.common.text import title_case
from aligndesk.widgets.common.theme import DARK, LIGHT, apply_theme, current_theme
from aligndesk.widgets.editor.appearance import Preferences
from aligndesk.widgets.editor.schemes import Scheme
from aligndesk.widgets.editor.tracks import Track


class StoredAppearance(QObject):
    """Loads the appearance from the settings, stores each change, and applies the theme."""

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


def scheme_action(workbench: Workbench, scheme: Scheme, order: float) -> Action:
    def fits() -> bool:
        return workbench.has_document() and workbench.view.alignment.alphabet in scheme.alphabets

    def choose() -> None:
        workbench.view.restyle(own_scheme=None)
        workbench.appearance.choose_scheme(scheme.name, workbench.view.alignment.alphabet)

    return Action(
        f"scheme.{scheme.name}",
        title_case(scheme.title),
        choose,
        menu="View/Colours",
        order=order,
        tip=f"Colour the cells: {scheme.title}",
        enabled=fits,
        checked=lambda: fits() and workbench.view.scheme is scheme,
        one_of=True,
    )


def track_action(workbench: Workbench, track: Track, order: float) -> Action:
    def is_compared() -> bool:
        return workbench.has_document() and workbench.view.compared

    return Action(
        f"track.{track.name}",
        track.title,
        partial(workbench.appearance.toggle_track, track.name),
        menu="View/Tracks",
        order=order,
        tip=f"Show the {track.title.lower()} track under the alignment",
        enabled=lambda: not is_compared(),
        checked=lambda: track.name in workbench.appearance.shown_tracks and not is_compared(),
    )
