"""The table of a locus's repeats, and successions written with their names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError

_SEPARATORS = re.compile(r"[-\s,;:./_]+")
_NUMBER = re.compile(r"[rR]?(\d+)")
LETTER = re.compile(r"[A-Za-z]\d?")
_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")


class Repeat(NamedTuple):
    """`alias` is a spa repeat's name in the other notation; a new repeat names its `nearest`."""

    name: str
    dna: str
    alias: str = ""
    nearest: str = ""


Succession = tuple[Repeat, ...]


class UnknownRepeat(AlignDeskError):
    def __init__(self, name: str) -> None:
        super().__init__(f"The repeat {name} is not in the table.")
        self.name = name


class RepeatTable:
    """The known repeats of one locus. `title` is what messages call the table."""

    def __init__(self, repeats: Sequence[Repeat], title: str) -> None:
        self.repeats, self.title = tuple(repeats), title
        self._by_dna = {repeat.dna: repeat for repeat in reversed(repeats)}
        self._by_name: dict[str, Repeat] = {}
        for repeat in reversed(repeats):
            self._by_name |= {_key(repeat.alias): repeat} if repeat.alias else {}
        for spell in (_key, str):  # a name as the table spells it has the last word
            self._by_name |= {spell(repeat.name): repeat for repeat in reversed(repeats)}

    def accept_name(self, name: str, dna: str) -> None:
        """Let `name` stand for the repeat with this DNA too, if there is one."""
        if dna in self._by_dna:
            self._by_name.setdefault(name, self._by_dna[dna])

    def with_dna(self, dna: str) -> Repeat | None:
        return self._by_dna.get(dna)

    def named(self, name: str) -> Repeat | None:
        return self._by_name.get(name) or self._by_name.get(_key(name))

    def read(self, text: str) -> Succession:
        """The repeats of `11-12-21`, `r11:r12`, `YGFD2` or `Y1-G1`, or else `UnknownRepeat`."""
        found = []
        for word in filter(None, _SEPARATORS.split(text.translate(_SUBSCRIPTS))):
            names = [word] if self.named(word) else _run_together(word)
            for name in names:
                repeat = self.named(name)
                if repeat is None:
                    raise UnknownRepeat(name)
                found.append(repeat)
        return tuple(found)

    def is_succession(self, text: str) -> bool:
        """Whether `text` names repeats of this table, or is numbers that might name others."""
        if re.fullmatch(r"\d+(-\d+)+", text):
            return True
        try:
            return bool(self.read(text))
        except UnknownRepeat:
            return False


def _run_together(word: str) -> list[str]:
    """The names in a word such as `YGD2`, or `r11r12`."""
    if re.fullmatch(r"(r\d\d+)+|\d+", word):
        return re.findall(r"r?\d+", word)
    return re.findall(r"[A-Za-z]\d*|\d+|.", word)


def _key(name: str) -> str:
    """The same for `r07`, `07` and `7`, and for `a`, `A` and `A1`. `R1` is Kreiswirth's R."""
    if LETTER.fullmatch(name) and name[0] != "r":
        return name.upper().removesuffix("1")
    number = _NUMBER.fullmatch(name)
    return number[1].lstrip("0") or "0" if number else name.upper()


def spelled(names: Sequence[str]) -> str:
    """Letters run together, and any other names joined by hyphens."""
    letters = all(LETTER.fullmatch(name) and name.isupper() for name in names)
    return ("" if letters else "-").join(names)


@dataclass(frozen=True)
class Isolate:
    """`type` is empty if no table names these repeats; `place` says where DNA had them."""

    name: str
    repeats: Succession
    type: str = ""
    place: str = ""

    @property
    def succession(self) -> str:
        return spelled([repeat.name for repeat in self.repeats])

    @property
    def other_notation(self) -> str:
        """Ridom's numbers for Kreiswirth's letters or the reverse, if every repeat has both."""
        aliases = [repeat.alias for repeat in self.repeats]
        return spelled(aliases) if all(aliases) else ""
