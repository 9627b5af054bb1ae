"""Named pieces of text from a FASTA file, a list or a spreadsheet.

The alignment readers will not do here: they drop the digits of `11-12-21` and `D2`, and read its
hyphens as gaps.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import NamedTuple

from aligndesk.core.io.tables.delimited import parse_table
from aligndesk.core.runtime.errors import AlignDeskError

_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_INVISIBLE = str.maketrans({"\u00a0": " ", "\u200b": None, "\u2060": None, "\ufeff": None})
_SPREAD = re.compile(r"r?\d+( r?\d+){2,}|[A-Z]\d?( [A-Z]\d?){2,}")
_HEADING = re.compile(r"[A-Za-z]{3,} (\d{1,4}|isolates|strains|samples|results):?")
_WRAPPED_WIDTHS = {50, 60, 70, 80, 100}

# Column titles, in lower case and without punctuation. Earlier ones are preferred.
_VALUE_TITLES = (
    r"(repeat|spa)?(dna|sequences?|seq|bases)",
    r"(spa|ridom|kreiswirth)?(repeats?)?(successions?|profiles?|patterns?|motifs?|letters|codes?)",
    r"(spa|ridom)?repeats|kreiswirth|ridom",
    r"(ridom)?(spa)?types?|spa",
)
_NAME_TITLES = (
    r"(isolate|strain|sample|sequence|repeat)?(name|id|no|number)?s?|label|accession",
    r"letter|repeat|(ridom)?(spa)?types?",
)


class NamedText(NamedTuple):
    """A name, which may be empty, and the text that it names."""

    name: str
    text: str
    line: int


def parse_entries(text: str, origin: str, is_value: Callable[[str], bool]) -> list[NamedText]:
    """The entries of a file. `is_value` recognises their text where no column has a known title."""
    text = text.translate(_INVISIBLE)
    numbered = enumerate(map(str.strip, text.split("\n")), 1)
    lines = [(number, line) for number, line in numbered if line and not line.startswith("#")]
    if any(line.startswith(">") for _, line in lines):
        entries = _fasta(lines)
    elif _is_wrapped_dna([line for _, line in lines]):
        entries = [NamedText("", "".join(line for _, line in lines), lines[0][0])]
    else:
        entries = _table(text, origin, lambda cell: is_value(cell.translate(_DASHES)))
    if not entries:
        raise AlignDeskError(f"{origin} holds no entries.")
    return [entry._replace(text=entry.text.translate(_DASHES).strip()) for entry in entries]


def _fasta(lines: list[tuple[int, str]]) -> list[NamedText]:
    records: list[tuple[str, list[str], int]] = []
    for number, line in lines:
        if line.startswith(">"):
            records.append(("".join(line[1:].split()[:1]), [], number))
        elif records and not line.startswith(";"):
            records[-1][1].append(line)
    return [NamedText(name, " ".join(parts), number) for name, parts, number in records]


def _is_wrapped_dna(lines: list[str]) -> bool:
    """Whether these are the lines of one FASTA record that has lost its header."""
    widths = {len(line) for line in lines[:-1]}
    return (
        len(widths) <= 1
        and widths <= _WRAPPED_WIDTHS
        and all(len(lines[-1]) <= width for width in widths)
        and re.fullmatch(r"[ACGTUN]+", "".join(lines), re.IGNORECASE) is not None
    )


def _table(text: str, origin: str, is_value: Callable[[str], bool]) -> list[NamedText]:
    lines = text.split("\n")
    rows = [
        (line, _regrouped(cells, lines[line - 1], is_value))
        for line, cells in parse_table(text, origin)
    ]
    for at, (_, cells) in enumerate(rows[:10]):
        if columns := _titled_columns(cells):
            name, value = columns
            rows = [row for row in rows[at + 1 :] if row[1] != cells]
            return [NamedText(_cell(row, name), _cell(row, value), line) for line, row in rows]
        if len(cells) > 1 and any(map(is_value, cells[1:])):
            break
    return _untitled(rows[1:] if rows and _is_lone_title(rows[0][1]) else rows, is_value)


def _is_lone_title(cells: list[str]) -> bool:
    """`name` above a single column is no succession, though `ID` may be one."""
    return len(cells) == 1 and len(cells[0]) > 2 and _matches(_NAME_TITLES, cells[0]) is not None


def _regrouped(cells: list[str], line: str, is_value: Callable[[str], bool]) -> list[str]:
    """Rejoin a succession or a name that was split at its spaces or commas."""
    spaced = not re.search(r'[\t;,"]', line)
    words = " ".join(cells).split() if spaced else cells
    for first in (0, 1):
        spread = " ".join(words[first:])
        if _SPREAD.fullmatch(spread) and is_value(spread):
            return [*words[:first], spread]
    if not spaced and len(cells) == 1:
        return [*cells, ""]  # a name whose value is missing
    if not spaced or len(words) < 2:
        return cells
    if _HEADING.fullmatch(line.strip()) and _matches(_VALUE_TITLES, words[-1]) is None:
        return [line.strip()]
    if _matches(_VALUE_TITLES, line) is not None and _matches(_NAME_TITLES, words[0]) is None:
        return [line]
    first = next((k for k in range(1, min(len(words), 6)) if is_value(" ".join(words[k:]))), 1)
    return [" ".join(words[:first]).rstrip(":= "), " ".join(words[first:])]


def _matches(patterns: tuple[str, ...], cell: str) -> int | None:
    """The rank of the first pattern that this column title fits."""
    word = re.sub(r"\(.*\)|[\W_]", "", cell.lower()) if len(cell) < 60 else ""
    return next((n for n, each in enumerate(patterns) if word and re.fullmatch(each, word)), None)


def _titled_columns(cells: list[str]) -> tuple[int | None, int] | None:
    """The columns of the names and of the values, if these cells are a row of titles."""

    def best(patterns: tuple[str, ...], columns: list[int]) -> int | None:
        ranks = {k: rank for k in columns if (rank := _matches(patterns, cells[k])) is not None}
        return min(ranks, key=ranks.__getitem__, default=None)

    value = best(_VALUE_TITLES, list(range(len(cells)))[::-1])
    if value is None:
        return None
    others = [k for k in range(len(cells)) if k != value]
    name = best(_NAME_TITLES, others)
    return next(iter(others), None) if name is None else name, value


def _untitled(
    rows: list[tuple[int, list[str]]], is_value: Callable[[str], bool]
) -> list[NamedText]:
    """The values are in the column where most text is recognised, the names in the first other."""
    width = max((len(cells) for _, cells in rows), default=0)
    sample = [cells for _, cells in rows[:50] if len(cells) > 1]

    def recognised(k: int) -> int:
        shortest = 1 if k else 4  # in the first column, `A` or `12` is a name
        column = (_cell(cells, k) for cells in sample)
        return sum(len(cell) for cell in column if len(cell) >= shortest and is_value(cell))

    value = max([*range(1, width), 0], key=recognised)
    name = 1 if value == 0 else 0
    return [
        NamedText(_cell(cells, name), _cell(cells, value), number)
        if len(cells) > 1
        else NamedText("", cells[0], number)
        for number, cells in rows
    ]


def _cell(cells: list[str], column: int | None) -> str:
    return cells[column] if column is not None and column < len(cells) else ""
