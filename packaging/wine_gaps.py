"""What Wine 8 lacks, switched off as Windows' Python starts. None of it is needed on Windows.

`wine.py` installs this as `sitecustomize`, and builds it into the bundle that it tries.
"""

import sys

# The standard library uses both only if they are there.
sys.modules["_wmi"] = None  # type: ignore[assignment]
vars(__import__("_winapi")).pop("CopyFile2", None)


def _prepare_qt(event: str, details: tuple[object, ...]) -> None:
    """Most commands never load Qt, so this waits until one does."""
    if event == "import" and details[0] == "PySide6.QtWidgets":
        from PySide6.QtGui import QFont, QGuiApplication

        QGuiApplication.setDesktopSettingsAware(False)  # asking for the desktop's colours aborts
        QFont.insertSubstitution("MS Shell Dlg", "DejaVu Sans")


sys.addaudithook(_prepare_qt)
