"""Giving every menu entry a letter of its own, although many plug-ins add to one menu."""

from __future__ import annotations

import re

from PySide6.QtWidgets import QMenu

_MARK = re.compile(r"(?<!&)&(?=[^&])")


def assign_mnemonics(menu: QMenu) -> None:
    """Entries keep the letter they ask for with `&` while it is free; others get an initial."""
    entries = [action for action in menu.actions() if not action.isSeparator()]
    taken: set[str] = set()
    for action in sorted(entries, key=lambda action: not _MARK.search(action.text())):
        asked = [mark.start() for mark in _MARK.finditer(action.text())]
        text = _MARK.sub("", action.text())
        initials = [word.start() for word in re.finditer(r"\b\w", text)]
        for place in (*asked, *initials, *range(len(text))):
            letter = text[place].lower()
            if letter.isascii() and letter.isalnum() and letter not in taken:
                taken.add(letter)
                text = f"{text[:place]}&{text[place:]}"
                break
        action.setText(text)
    for submenu in menu.children():
        if isinstance(submenu, QMenu):
            assign_mnemonics(submenu)


def without_marks(title: str) -> str:
    """A menu entry's title as it is shown."""
    return re.sub("&(.)", r"\1", title)
