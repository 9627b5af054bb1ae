"""Small tables, as people type them and as spreadsheets save them."""

from __future__ import annotations

import csv
import re
from typing import NamedTuple

from aligndesk.core.runtime.errors import error_at
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text

_DELIMITERS = "\t;,"
_QUOTED = re.compile(r'"[^"]*"')
_EXCEL_HINT = re.compile(r'"?sep=(.)"?\s*')


class TableRow(NamedTuple):
    """A row's line in the file, from 1, and its trimmed cells up to the last that is filled."""

    line: int
    cells: list[str]


def read_table(path: PathLike) -> list[TableRow]:
    return parse_table(read_text(path), origin_of(path))


def parse_table(text: str, origin: str) -> list[TableRow]:
    """Split at tabs, semicolons or commas, whichever most lines have, or else at spaces.

    Empty rows and `#` comments are left out. A title or a header is a row like any other.
    """
    lines = text.replace("\xa0", " ").split("\n")
    lines = ["" if line.lstrip(' \t"').startswith("#") else line for line in lines]
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        delimiter, lines[0] = hint[1], ""
    else:
        delimiter = _delimiter_of(lines)
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    rows, line = [], 1
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=False)
        for cells in reader:
            trimmed = [cell.strip() for cell in cells]
            while trimmed and not trimmed[-1]:
                trimmed.pop()
            if trimmed:
                rows.append(TableRow(line, trimmed))
            line = reader.line_num + 1
    except (csv.Error, ValueError) as error:
        raise error_at(origin, line, f"expected a table row ({error})") from None
    return rows


def _delimiter_of(lines: list[str]) -> str:
    bare = [_QUOTED.sub("x", line).strip(" ") for line in lines if line.strip()]
    votes = {mark: sum(mark in line for line in bare) for mark in _DELIMITERS}
    best = max(votes, key=votes.__getitem__)
    spaced = sum(len(line.split()) > 1 for line in bare if best not in line)
    return best if votes[best] and votes[best] >= spaced else " "
