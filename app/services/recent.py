"""The files that were opened or saved last."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from aligndesk.app.services.workbench import Workbench
from aligndesk.widgets.common.text import abridged, without_mnemonic

_KEY = "recent"
_MOST = 12


def recent_files(workbench: Workbench) -> list[str]:
    stored: list[object] = workbench.settings.get(_KEY, [])
    return [name for name in stored if isinstance(name, str)]


def remember(workbench: Workbench, path: Path) -> None:
    names = dict.fromkeys([str(path), *recent_files(workbench)])
    workbench.settings.set(_KEY, list(names)[:_MOST])


def fill_menu(workbench: Workbench, menu: QMenu) -> None:
    def open_file(path: Path) -> None:
        workbench.open_requested.emit([path])

    names = recent_files(workbench)
    for path in map(Path, names):
        title = f"{abridged(path.name, 50)} — {abridged(str(path.parent), 50)}"
        menu.addAction(without_mnemonic(title), partial(open_file, path))
    menu.addSeparator()
    menu.addAction("Clear List", lambda: workbench.settings.set(_KEY, [])).setEnabled(bool(names))
