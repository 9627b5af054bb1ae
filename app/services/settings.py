"""What is remembered between starts."""

from __future__ import annotations

import json
from dataclasses import asdict
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QSettings

from aligndesk.app.services.folders import settings_folder
from aligndesk.core.runtime.options import Chosen, Options, restored

Value = TypeVar("Value")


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
