"""The system libraries that Qt needs on Linux, and the command that installs the missing ones.

The set-up script runs this file before anything is installed, so it imports only the standard
library.
"""

from __future__ import annotations

import ctypes
import shutil
import sys

_INSTALLERS = (
    ("apt-get", "install", "-y", "-qq"),
    ("dnf", "install", "-y"),
    ("pacman", "-S", "--noconfirm", "--needed"),
)
# Each library with its package for each of the installers above.
_ALWAYS = {
    "libEGL.so.1": ("libegl1", "libglvnd-egl", "libglvnd"),
    "libGL.so.1": ("libgl1", "libglvnd-glx", "libglvnd"),
    "libdbus-1.so.3": ("libdbus-1-3", "dbus-libs", "dbus"),
    "libfontconfig.so.1": ("libfontconfig1", "fontconfig", "fontconfig"),
    "libglib-2.0.so.0": ("libglib2.0-0", "glib2", "glib2"),
    "libxkbcommon.so.0": ("libxkbcommon0", "libxkbcommon", "libxkbcommon"),
}
_FOR_X11 = {
    "libX11-xcb.so.1": ("libx11-xcb1", "libX11-xcb", "libx11"),
    "libxcb-cursor.so.0": ("libxcb-cursor0", "xcb-util-cursor", "xcb-util-cursor"),
    "libxcb-icccm.so.4": ("libxcb-icccm4", "xcb-util-wm", "xcb-util-wm"),
    "libxcb-image.so.0": ("libxcb-image0", "xcb-util-image", "xcb-util-image"),
    "libxcb-keysyms.so.1": ("libxcb-keysyms1", "xcb-util-keysyms", "xcb-util-keysyms"),
    "libxcb-randr.so.0": ("libxcb-randr0", "libxcb", "libxcb"),
    "libxcb-render-util.so.0": (
        "libxcb-render-util0",
        "xcb-util-renderutil",
        "xcb-util-renderutil",
    ),
    "libxcb-shape.so.0": ("libxcb-shape0", "libxcb", "libxcb"),
    "libxcb-sync.so.1": ("libxcb-sync1", "libxcb", "libxcb"),
    "libxcb-xfixes.so.0": ("libxcb-xfixes0", "libxcb", "libxcb"),
    "libxcb-xkb.so.1": ("libxcb-xkb1", "libxcb", "libxcb"),
    "libxkbcommon-x11.so.0": ("libxkbcommon-x11-0", "libxkbcommon-x11", "libxkbcommon-x11"),
}


def missing_libraries(*, x11: bool = True) -> list[str]:
    """The libraries that cannot be loaded. Drawing into a file needs none of X11's."""
    if not sys.platform.startswith("linux"):
        return []
    missing = []
    for library in (_ALWAYS | _FOR_X11) if x11 else _ALWAYS:
        try:
            ctypes.CDLL(library)
        except OSError:
            missing.append(library)
    return missing


def install_command(*, x11: bool = True) -> list[str]:
    """What root must run; empty if nothing is missing or the package manager is unknown."""
    missing = missing_libraries(x11=x11)
    for index, installer in enumerate(_INSTALLERS):
        if missing and shutil.which(installer[0]):
            return [*installer, *sorted({(_ALWAYS | _FOR_X11)[name][index] for name in missing})]
    return []
