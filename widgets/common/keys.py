"""Keys on each system. Shortcuts are declared as on Windows and Linux, and translated for a Mac.

On a Mac, Qt's `Ctrl` is the Command key, `Alt` is Option and `Meta` is Control.
"""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable

ON_MAC = sys.platform == "darwin"

_MAC_KEYS = {
    # The system keeps these for itself: Spotlight, Minimise, Hide Others, and switching programs.
    "Ctrl+Space": ("Alt+Space",),
    "Ctrl+M": ("Meta+M",),
    "Ctrl+Alt+H": ("Meta+H",),
    "Ctrl+Tab": ("Meta+Tab", "Ctrl+}"),
    "Ctrl+Shift+Tab": ("Meta+Shift+Tab", "Ctrl+{"),
    # No Mac has an Insert key, and a laptop has Del and F1 only together with Fn.
    "Ins": ("Meta+I",),
    "Ctrl+Del": ("Ctrl+Backspace", "Ctrl+Del"),
    "Shift+Del": ("Shift+Backspace", "Shift+Del"),
    "F1": ("Ctrl+/", "F1"),
    # Every Mac program finds the next match with Command+G.
    "F3": ("Ctrl+G", "F3"),
    "Shift+F3": ("Ctrl+Shift+G", "Shift+F3"),
    "Ctrl+G": ("Ctrl+Alt+G",),
}
_MAC_WORDS = {"Ctrl": "Cmd", "Alt": "Option", "Meta": "Control"}
_KEYS_IN_TEXT = re.compile(r"\b(?:(?:Ctrl|Alt|Shift)\+)+\w+|\b(?:Ins|F\d+)\b")


def native_keys(keys: Iterable[str]) -> list[str]:
    """The shortcuts that take the place of `keys` on this system, in Qt's notation."""
    return [each for key in keys for each in (_MAC_KEYS.get(key, (key,)) if ON_MAC else (key,))]


def key_label(key: str) -> str:
    """One of the `native_keys`, in the words on this system's keyboard."""
    return re.sub(r"\w+", lambda word: _MAC_WORDS.get(word[0], word[0]), key) if ON_MAC else key


def with_native_keys(text: str) -> str:
    """Our own text, with the keys that it names as on this system. Never pass a user's text."""
    return key_label(_KEYS_IN_TEXT.sub(lambda key: native_keys([key[0]])[0], text))
