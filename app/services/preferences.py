"""Asking for the preferences, and applying those for other programs."""

from __future__ import annotations

from dataclasses import asdict
from pathlib import Path
from typing import Any

from aligndesk.app.services.workbench import Workbench
from aligndesk.core.inference.registry import tree_methods
from aligndesk.core.msa.registry import known_methods
from aligndesk.core.runtime.programs import Setup, configure, usual_folders
from aligndesk.widgets.common.preferences_dialog import PreferencesDialog

_KEY = "programs"


def set_up_programs(workbench: Workbench) -> None:
    """From now on, find and run other programs as the preferences say."""
    configure(_stored_setups(workbench), usual_folders(Path.home()))


def ask_for_preferences(workbench: Workbench, *, programs: bool = False) -> None:
    """Show the dialog, at its page for other programs if `programs` is set."""
    methods: list[Any] = [*known_methods().values(), *tree_methods().values()]
    known = list({each.program.name: each.program for each in methods if each.program}.values())
    appearance, stored = workbench.appearance, _stored_setups(workbench)
    before = appearance.preferences
    dialog = PreferencesDialog(workbench.window, before, known, stored)
    dialog.tabs.setCurrentIndex(int(programs))
    if (chosen := dialog.ask()) is None:
        return
    # The setup of a plug-in's program is kept while that plug-in is not installed.
    setups = {
        name: each for name, each in stored.items() if name not in dialog.rows
    } | dialog.setups
    workbench.settings.set(_KEY, {name: each._asdict() for name, each in setups.items()})
    set_up_programs(workbench)
    appearance.prefer(**asdict(chosen))
    if chosen.letter_size != before.letter_size:
        for view in workbench.views:
            view.zoom_to(*view.natural_cell())


def _stored_setups(workbench: Workbench) -> dict[str, Setup]:
    stored: dict[str, Any] = workbench.settings.get(_KEY, {})
    return {
        name: Setup(str(each.get("path", "")), str(each.get("arguments", "")))
        for name, each in stored.items()
        if isinstance(each, dict)
    }
