"""From what the user has for each isolate to its repeats and its type."""

from __future__ import annotations

import re
from collections.abc import Sequence

from aligndesk.core.repeats.edsi.costs import differences
from aligndesk.core.repeats.typing.entries import NamedText
from aligndesk.core.repeats.typing.repeat_tables import kreiswirth_table
from aligndesk.core.repeats.typing.repeats import (
    Isolate,
    Repeat,
    RepeatTable,
    Succession,
    UnknownRepeat,
)
from aligndesk.core.repeats.typing.scan import Array, Scanner
from aligndesk.core.repeats.typing.types import TypeTable
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

MOST_REPEATS = 1000
_SURELY_DNA = 21  # bases; the shortest spa repeat, and far more than any type has of A, C, G and T
_TYPE_NAME = re.compile(r"t\d{2,}", re.IGNORECASE)
# Spreadsheets turn 07-23 and 11-12-21 into dates. No repeat has a month's name or four digits.
_MONTH = (
    r"jan(uary)?|feb(ruary)?|mar(ch)?|apr(il)?|may|june?|july?|aug(ust)?|sep(t|tember)?|oct(ober)?"
    r"|nov(ember)?|dec(ember)?|mär|mrz|mai|okt|dez|ene|abr|ago|dic|gen|mag|giu|lug|set|ott|mrt|mei"
    r"|janv|févr|mars|avr|juin|juil|août|déc"
)
_DATE = re.compile(
    rf"(\d\d?[-/. ]+({_MONTH})\.?([-/. ]+\d{{2,4}})?|({_MONTH})\.?[-/. ]+\d\d?(,?[-/ ]\d\d)?(\d\d)?"
    r"|(19|20)\d\d([-/.]\d\d?){1,2}|(\d\d?[-/.]){1,2}(19|20)\d\d|\d\d?/\d\d?/\d\d|\d+月\d+日)"
    r"([ T]\d\d?:\d\d.*)?",
    re.IGNORECASE,
)
_DAY_NUMBER = re.compile(r"[2-5]\d{4}")
_WORDS = re.compile(r"[A-Z][a-z]{2,}|[A-Za-z]{3,} [a-z]{2,}|[a-z]{3,} [A-Za-z]{2,}")
_NO_RESULT = re.compile(
    r"n[/.]?[adt]\.?|nan|#n/a|none|null|unknown|missing|failed|negative|pending|new|total"
    r"|(non|un)-?typ(e?able|ed)",
    re.IGNORECASE,
)


class _LeftOut(Exception):
    """Why one entry cannot be typed, as the middle of a sentence."""


class Typer:
    """Types entries against the tables, and numbers the new repeats that it meets."""

    def __init__(self, repeats: RepeatTable, types: TypeTable | None, task: Task) -> None:
        self._table, self._types, self._task = repeats, types, task
        self._new: dict[str, Repeat] = {}

    def recognises(self, text: str) -> bool:
        """Whether `text` is something to type, rather than a name."""
        if _as_dna(text) or _TYPE_NAME.fullmatch(text):
            return True
        if self._types is not None and text in self._types:
            return True
        if _DATE.fullmatch(text) and re.search("[^\\W\\d]", text) and len(text) < 7:
            return True  # a succession that has become a date, which `isolates` reports
        return not self._mistake_in(text) and self._table.is_succession(text)

    def _mistake_in(self, text: str) -> str:
        """Why `text` is no succession, although its letters and numbers may all name repeats."""
        if self._table.named(text) or (self._types is not None and text in self._types):
            return ""
        if _DATE.fullmatch(text) or _DAY_NUMBER.fullmatch(text):
            return (
                f"{text} looks like a date, which a spreadsheet may have made of its repeats; "
                "format the column as text and enter them again"
            )
        words = [word for word in _WORDS.findall(text) if not self._table.named(word)]
        if words or _NO_RESULT.fullmatch(text):
            return f"“{text[:60]}” looks like words, not repeats"
        return ""

    def isolates(self, entries: Sequence[NamedText]) -> list[Isolate]:
        """Type what can be typed and warn of the rest. It is an error if nothing can."""
        texts = list(dict.fromkeys(entry.text for entry in entries if _as_dna(entry.text)))
        scanner, task = Scanner(self._table), self._task
        scans = task.map(lambda text: scanner.arrays(_as_dna(text), task), texts)
        arrays = dict(zip(texts, scans, strict=True))
        dna_file = all(entry.text in arrays for entry in entries) and any(scans)
        isolates, refusals = [], []
        for name, entry in zip(self._names(entries), entries, strict=True):
            task.check()
            found = arrays.get(entry.text)
            try:
                if found is not None and (found or dna_file or len(entry.text) >= _SURELY_DNA):
                    isolates.append(self._from_dna(name, found))
                else:
                    isolates.append(self._from_names(name, entry.text))
            except _LeftOut as reason:
                refusals.append(f"{name} is left out: {reason}.")
        last = "" if isolates or not refusals else refusals.pop()
        for refusal in refusals:
            task.warn(refusal)
        if not isolates:
            raise AlignDeskError(f"Nothing could be typed. {last}".strip())
        self._report_new(isolates)
        return isolates

    def _names(self, entries: Sequence[NamedText]) -> list[str]:
        """A different name for each entry. One that has none is called by its text."""
        names: dict[str, None] = {}
        for entry in entries:
            stem = entry.name or (entry.text if 0 < len(entry.text) <= 60 else f"line_{entry.line}")
            name, copy = stem, 1
            while name in names:
                copy += 1
                name = f"{stem}_{copy}"
            if copy > 1 and entry.name:
                self._task.warn(f"The name {stem} occurs again, so that entry is called {name}.")
            names[name] = None
        return list(names)

    def _from_dna(self, name: str, arrays: list[Array]) -> Isolate:
        if not arrays:
            raise _LeftOut(f"neither strand of its DNA has a repeat from {self._table.title}")
        best = arrays[0]
        if best.cut_short:
            self._task.warn(
                f"{name} seems to begin or end within a repeat, so some may be missing."
            )
        apart = [other for other in arrays[1:] if not other.overlaps(best)]
        if others := [other.place for other in apart if len(other.tiles) > 1]:
            self._task.warn(
                f"{name} is typed from bases {best.place}, but has more repeats at "
                f"{listed(others)}."
            )
        repeats = tuple(self._table.with_dna(dna) or self._new_repeat(dna) for dna in best.tiles)
        return self._isolate(name, repeats, place=best.place)

    def _from_names(self, name: str, text: str) -> Isolate:
        subject, type_name = "it", ""
        if mistake := self._mistake_in(text):
            raise _LeftOut(mistake)
        try:
            if self._types is not None and text in self._types:
                subject = f"the type {text} in {self._types.title}"
                type_name, repeats = self._types.read(text)
            elif _TYPE_NAME.fullmatch(text) and not self._table.named(text):
                if self._types is None:
                    raise _LeftOut(f"the type name {text} needs a type table, such as spatypes.txt")
                raise _LeftOut(f"the type {text} is not in {self._types.title}")
            else:
                repeats = self._table.read(text)
        except UnknownRepeat as unknown:
            raise _LeftOut(f"{subject} cites {self._missing(unknown.name)}") from None
        if not repeats:
            raise _LeftOut(f"{subject} lists no repeats")
        return self._isolate(name, repeats, type_name)

    def _missing(self, name: str) -> str:
        if not name.removeprefix("r").isdigit():
            return f"the letter “{name}”, which is not in {self._table.title}"
        hint = " (Ridom's sparepeats.fasta has more)" if self._table is kreiswirth_table() else ""
        return f"the repeat {name}, which is not in {self._table.title}{hint}"

    def _isolate(
        self, name: str, repeats: Succession, type_name: str = "", place: str = ""
    ) -> Isolate:
        if len(repeats) > MOST_REPEATS:
            raise _LeftOut(f"its {len(repeats):,} repeats exceed the limit of {MOST_REPEATS:,}")
        if not type_name and self._types is not None:
            type_name = self._types.name_of(repeats)
        return Isolate(name, repeats, type_name, place)

    def _new_repeat(self, dna: str) -> Repeat:
        if dna not in self._new:
            known = self._table.repeats
            changes = differences([dna], [repeat.dna for repeat in known], self._task)[0]
            nearest = known[int(changes.argmin())]
            label = f"r{nearest.name}" if nearest.name.isdigit() else nearest.name
            note = f"{label}, {counted(int(changes.min()), 'base')} away"
            self._new[dna] = Repeat(f"new{len(self._new) + 1}", dna, nearest=note)
        return self._new[dna]

    def _report_new(self, isolates: list[Isolate]) -> None:
        for repeat in self._new.values():
            if names := [isolate.name for isolate in isolates if repeat in isolate.repeats]:
                doubt = "" if set(repeat.dna) <= set("ACGT") else " with ambiguous bases"
                self._task.warn(
                    f"New repeat{doubt} in {listed(names)}: {repeat.name} is {repeat.dna}; the "
                    f"nearest known one is {repeat.nearest}."
                )


def _as_dna(text: str) -> str:
    """The bases, if the text can be DNA. Most Kreiswirth letters are ambiguity codes too."""
    if re.fullmatch(r"\w(-\w)+", text):
        return ""
    numbered = re.sub(r"(?<!\S)\d+(?=\s+[A-Za-z]{10})", "", text) if " " in text else text
    dna = re.sub(r"[-.~*\s]", "", numbered).upper().replace("U", "T").replace("?", "N")
    plain = sum(map(dna.count, "ACGTN"))
    return dna if plain > 0.9 * len(dna) and re.fullmatch(r"[ACGTRYKMSWBDHVNX]+", dna) else ""
