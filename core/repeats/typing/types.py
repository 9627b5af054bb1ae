"""The table that gives names, such as t036, to successions of repeats."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import cached_property

from aligndesk.core.repeats.typing.entries import NamedText, parse_entries
from aligndesk.core.repeats.typing.repeats import RepeatTable, Succession, UnknownRepeat
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import origin_of, read_text


class TypeTable:
    """Types by name and by succession. A faulty type does no harm until it is asked for."""

    def __init__(self, entries: Iterable[NamedText], repeats: RepeatTable, title: str) -> None:
        self.title, self._repeats = title, repeats
        self._entries = {_key(entry.name): entry for entry in entries if entry.name}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._entries

    def read(self, name: str) -> tuple[str, Succession]:
        """A type's name as the table spells it, and its repeats. Raises `UnknownRepeat`."""
        entry = self._entries[_key(name)]
        return entry.name, self._repeats.read(entry.text)

    def name_of(self, succession: Succession) -> str:
        """The type of these repeats, or an empty string."""
        return self._names.get(tuple(repeat.dna for repeat in succession), "")

    @cached_property
    def _names(self) -> dict[tuple[str, ...], str]:
        names: dict[tuple[str, ...], str] = {}
        for entry in self._entries.values():
            try:
                succession = self._repeats.read(entry.text)
            except UnknownRepeat:
                continue
            names.setdefault(tuple(repeat.dna for repeat in succession), entry.name)
        return names


def _key(name: str) -> str:
    """The same for `t036`, `T036` and `t36`."""
    return re.sub(r"^t0+(?=\d)", "t", name.lower())


def load_type_table(path: str | None, repeats: RepeatTable) -> TypeTable | None:
    return parse_type_table(read_text(path), origin_of(path), repeats) if path else None


def parse_type_table(text: str, origin: str, repeats: RepeatTable) -> TypeTable:
    """Read names with their successions, as in Ridom's `spatypes.txt`."""
    entries = parse_entries(text, origin, repeats.is_succession)
    named = [entry for entry in entries if entry.name and not repeats.with_dna(entry.text)]
    if 2 * len(named) < len(entries) or not any(
        repeats.is_succession(entry.text) for entry in named
    ):
        raise AlignDeskError(
            f"{origin} is not a table of types, which has a name and a succession of known repeats "
            "on each line, as in t036,11-12-21-17."
        )
    return TypeTable(entries, repeats, origin)
