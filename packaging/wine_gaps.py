"""What Wine 8 lacks, switched off as Windows' Python starts. None of it is needed on Windows.

`wine.py` installs this as `sitecustomize`, and builds it into the bundle that it tries.
"""

import builtins
import sys
from typing import Any

# The standard library uses both only if they are there.
sys.modules["_wmi"] = None  # type: ignore[assignment]
vars(__import__("_winapi")).pop("CopyFile2", None)


def _import(name: str, *arguments: Any, usual: Any = builtins.__import__, **keywords: Any) -> Any:
    """Qt aborts on asking for the desktop's colours. Most commands never load it, so wait."""
    module = usual(name, *arguments, **keywords)
    if name == "PySide6.QtWidgets":
        builtins.__import__ = usual
        sys.modules["PySide6.QtGui"].QGuiApplication.setDesktopSettingsAware(False)
    return module


builtins.__import__ = _import
