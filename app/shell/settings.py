"""The user's settings, and the folders for AlignDesk's own files.

`ALIGNDESK_HOME` puts all those files in one folder.
"""

from __future__ import annotations

import json
import os
from dataclasses import asdict
from pathlib import Path
from typing import Any, TypeVar

import platformdirs
from PySide6.QtCore import QObject, QSettings

from aligndesk.core.runtime.options import Chosen, Options, restored

Value = TypeVar("Value")


def settings_folder() -> Path:
    chosen = os.environ.get("ALIGNDESK_HOME")
    return Path(chosen or platformdirs.user_config_dir("aligndesk", appauthor=False))


def state_folder() -> Path:
    """For the log and the recovery files."""
    chosen = os.environ.get("ALIGNDESK_HOME")
    return Path(chosen or platformdirs.user_state_dir("aligndesk", appauthor=False))


class Settings:
    """JSON values by key, in an INI file. A key never changes its meaning or its type."""

    def __init__(self, parent: QObject) -> None:
        path = settings_folder() / "settings.ini"
        self._store = QSettings(str(path), QSettings.Format.IniFormat, parent)

    def get(self, key: str, default: Value) -> Value:
        """The stored value, or `default` if there is none of the same type."""
        try:
            value: Any = json.loads(str(self._store.value(key, "")))
        except ValueError:
            return default
        return value if isinstance(value, type(default)) else default

    def set(self, key: str, value: object) -> None:
        self._store.setValue(key, json.dumps(value))

    def options(self, key: str, cls: type[Chosen]) -> Chosen:
        stored: dict[str, Any] = self.get(key, {})
        return restored(cls, stored)

    def set_options(self, key: str, options: Options) -> None:
        self.set(key, asdict(options))

    def flush(self) -> None:
        self._store.sync()
