"""Splitting CSV, TSV and space-separated text into rows of cells."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterable
from typing import NamedTuple

from aligndesk.core.runtime.errors import error_at
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text

_DELIMITERS = "\t;,"
_QUOTED = re.compile(r'"[^"]*"')
_EXCEL_HINT = re.compile(r'"?sep=([^"])"?\s*')


class TableRow(NamedTuple):
    """A row's line in the file, from 1, and its trimmed cells up to the last that is filled."""

    line: int
    cells: list[str]


def read_table(path: PathLike) -> list[TableRow]:
    return parse_table(read_text(path), origin_of(path))


def parse_table(
    text: str, origin: str, *, comments: bool = False, spaces: bool = True
) -> list[TableRow]:
    """Split at tabs, semicolons or commas, whichever most lines have, or else at `spaces`.

    Empty rows are left out, and so are lines that begin with `#` unless `comments` is set. A title
    or a header is a row like any other.
    """
    lines = text.replace("\xa0", " ").split("\n")
    lines = ["" if line.startswith("```") else line for line in lines]  # as copied from a chat
    uncommented = ["" if line.lstrip(' \t"').startswith("#") else line for line in lines]
    lines = lines if comments else uncommented
    if hint := _EXCEL_HINT.fullmatch(lines[0]):
        delimiter, lines[0] = hint[1], ""
    else:
        delimiter = _delimiter_of(uncommented if any(uncommented) else lines, spaces)
    if delimiter == " ":
        lines = [line.replace("\t", " ").strip() for line in lines]
    rows, line = [], 1
    try:
        ended = (f"{line}\n" for line in lines)
        reader = csv.reader(ended, delimiter=delimiter, skipinitialspace=True, strict=False)
        for cells in reader:
            if reader.line_num > line and "".join(lines[line - 1 : reader.line_num]).count('"') % 2:
                raise error_at(
                    origin, line, "a cell begins with a quotation mark that is not closed"
                )
            if row := trimmed(cells):
                rows.append(TableRow(line, row))
            line = reader.line_num + 1
    except csv.Error as error:
        raise error_at(origin, line, f"expected a table row ({error})") from None
    return rows


def trimmed(cells: Iterable[str]) -> list[str]:
    """Each cell on one line and without space around it, up to the last cell that is filled."""
    row = [cell.strip().replace("\n", " ") for cell in cells]
    while row and not row[-1]:
        row.pop()
    return row


def _delimiter_of(lines: list[str], spaces: bool) -> str:
    bare = [_QUOTED.sub("x", line).strip(" ") for line in lines if line.strip()]
    votes = {mark: sum(mark in line for line in bare) for mark in _DELIMITERS}
    best = max(votes, key=votes.__getitem__)
    spaced = sum(len(line.split()) > 1 for line in bare if best not in line)
    return best if votes[best] and votes[best] >= spaced else " " if spaces else "\0"
