"""Reading a table of repeats: the built-in one, or the user's."""

from __future__ import annotations

import re
from functools import cache

from aligndesk import resources
from aligndesk.core.repeats.typing.entries import parse_entries
from aligndesk.core.repeats.typing.repeats import LETTER, Repeat, RepeatTable
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import origin_of, read_text
from aligndesk.core.runtime.task import Task


@cache
def kreiswirth_table() -> RepeatTable:
    """The spa repeats that have letters; their Ridom numbers are understood too."""
    text = (resources.FOLDER / "tandem/kreiswirth.txt").read_text("utf-8")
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
    if any(LETTER.fullmatch(repeat.name) for repeat in repeats):  # the table has its own letters
        aliases = {known.dna: known.alias for known in spa.repeats}
        return RepeatTable([r._replace(alias=aliases.get(r.dna, "")) for r in repeats], title)
    aliases = {known.dna: known.name for known in reversed(spa.repeats)}
    table = RepeatTable([r._replace(alias=aliases.get(r.dna, "")) for r in repeats], title)
    for known in spa.repeats:  # one repeat has two letters
        table.accept_name(known.name, known.dna)
    return table
