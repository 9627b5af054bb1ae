"""Starting Qt, after checking for a display and the libraries without which it would abort."""

from __future__ import annotations

import ctypes
import os
import sys
from pathlib import Path
from typing import TYPE_CHECKING

from aligndesk.app.startup.system_libraries import install_command, missing_libraries
from aligndesk.core.runtime.errors import AlignDeskError

if TYPE_CHECKING:
    from PySide6.QtWidgets import QApplication

_NO_DISPLAY = (
    "There is no display to open the window on; commands such as `aligndesk align`, `score` and "
    "`tree` work without one (see `aligndesk --help`)."
)


def start_on_screen() -> QApplication:
    """The application object for the window."""
    platform = os.environ.get("QT_QPA_PLATFORM", "")
    if not sys.platform.startswith("linux") or platform.startswith(("offscreen", "minimal", "vnc")):
        return _application([], x11=False)
    if platform != "xcb" and _wayland_is_up():
        return _application(["-platform", "wayland;xcb"], x11=False)
    if not _x11_is_up():
        raise AlignDeskError(_NO_DISPLAY)
    return _application(["-platform", "xcb"], x11=True)


def start_for_drawing() -> QApplication:
    """The application object for a command that draws a figure. It needs no display."""
    on_linux = sys.platform.startswith("linux")  # elsewhere only the native platform has fonts
    return _application(["-platform", "offscreen"] if on_linux else [], x11=False)


def _application(arguments: list[str], *, x11: bool) -> QApplication:
    if missing := missing_libraries(x11=x11):
        command = " ".join(install_command(x11=x11))
        remedy = f"install them with: sudo {command}" if command else "install their packages."
        raise AlignDeskError(f"Qt lacks the system libraries {', '.join(missing)}; {remedy}")
    from PySide6.QtWidgets import QApplication

    from aligndesk.app.startup.application import Application

    running = QApplication.instance()
    return running if isinstance(running, QApplication) else Application(["aligndesk", *arguments])


def _wayland_is_up() -> bool:
    name = os.environ.get("WAYLAND_DISPLAY")
    return name is not None and Path(os.environ.get("XDG_RUNTIME_DIR", "/"), name).is_socket()


def _x11_is_up() -> bool:
    """Whether the X server in `DISPLAY` answers; the variable often outlives an SSH connection."""
    if not os.environ.get("DISPLAY"):
        return False
    try:
        xcb = ctypes.CDLL("libxcb.so.1")
    except OSError:
        return True  # the missing library is the better message
    xcb.xcb_connect.restype = ctypes.c_void_p
    connection = ctypes.c_void_p(xcb.xcb_connect(None, None))
    # Left open on success: a server resets when its last client leaves, and may then refuse Qt.
    return not xcb.xcb_connection_has_error(connection)
