"""The table of a locus's repeats, and successions written with their names."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import cache
from importlib import resources
from typing import NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.text import origin_of, read_text
from aligndesk.core.tandem.entries import parse_entries

_SEPARATORS = re.compile(r"[-\s,;:./_]+")
_NUMBER = re.compile(r"[rR]?(\d+)")
_LETTER = re.compile(r"[A-Za-z]\d?")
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


def _run_together(word: str) -> list[str]:
    """The names in a word such as `YGD2`, or `r11r12`."""
    if re.fullmatch(r"(r\d\d+)+|\d+", word):
        return re.findall(r"r?\d+", word)
    return re.findall(r"[A-Za-z]\d*|\d+|.", word)


def _key(name: str) -> str:
    """The same for `r07`, `07` and `7`, and for `a`, `A` and `A1`. `R1` is Kreiswirth's R."""
    if _LETTER.fullmatch(name) and name[0] != "r":
        return name.upper().removesuffix("1")
    number = _NUMBER.fullmatch(name)
    return number[1].lstrip("0") or "0" if number else name.upper()


def spelled(names: Sequence[str]) -> str:
    """Letters run together, and any other names joined by hyphens."""
    letters = all(_LETTER.fullmatch(name) and name.isupper() for name in names)
    return ("" if letters else "-").join(names)


@cache
def kreiswirth_table() -> RepeatTable:
    """The spa repeats that have letters; their Ridom numbers are understood too."""
    text = (resources.files("aligndesk.resources") / "tandem/kreiswirth.txt").read_text("utf-8")
    rows = (line.split() for line in text.splitlines() if not line.startswith("#"))
    repeats = [Repeat(letter, "".join(codons), number) for letter, number, *codons in rows]
    return RepeatTable(repeats, "the built-in table of Kreiswirth repeats")


def load_repeat_table(path: str | None, task: Task) -> RepeatTable:
    """The table in a file, or the built-in one."""
    if not path:
        return kreiswirth_table()
    return parse_repeat_table(read_text(path), origin_of(path), task)


def parse_repeat_table(text: str, origin: str, task: Task) -> RepeatTable:
    """Read names with their DNA. Spa repeats among them answer to Kreiswirth's names as well."""
    dna_of: dict[str, str] = {}
    faults = []
    for entry in parse_entries(text, origin, lambda cell: bool(_as_dna(cell))):
        name = re.sub(r"^r(?=\d+$)", "", entry.name)
        dna = _as_dna(entry.text)
        if not dna or not name:
            faults.append(f"{origin}, line {entry.line}, is not a repeat's name with its DNA")
        elif dna_of.setdefault(name, dna) != dna:
            raise AlignDeskError(
                f"{origin}, line {entry.line}, gives the repeat {entry.name} a second sequence."
            )
    if len(faults) > len(dna_of):
        raise AlignDeskError(f"{faults[0]}, so the file is not a table of repeats.")
    for fault in faults:
        task.warn(f"{fault}, and is left out.")
    return _with_spa_names([Repeat(name, dna) for name, dna in dna_of.items()], origin)


def _as_dna(text: str) -> str:
    dna = re.sub(r"[-\s]", "", text).upper().replace("U", "T")
    return dna if re.fullmatch(r"[ACGT]+", dna) else ""


def _with_spa_names(repeats: list[Repeat], title: str) -> RepeatTable:
    spa = kreiswirth_table()
    if any(_LETTER.fullmatch(repeat.name) for repeat in repeats):  # the table has its own letters
        aliases = {known.dna: known.alias for known in spa.repeats}
        return RepeatTable([r._replace(alias=aliases.get(r.dna, "")) for r in repeats], title)
    aliases = {known.dna: known.name for known in reversed(spa.repeats)}
    table = RepeatTable([r._replace(alias=aliases.get(r.dna, "")) for r in repeats], title)
    for known in spa.repeats:  # one repeat has two letters
        table.accept_name(known.name, known.dna)
    return table
