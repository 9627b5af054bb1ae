"""A table with a column of names and a column of sequences, as saved from a spreadsheet."""

from __future__ import annotations

import csv
import re
from collections import Counter

from aligndesk.core.io.alignments.cells import cells_of, is_prose, is_residues
from aligndesk.core.io.alignments.dots import settle_dots
from aligndesk.core.io.alignments.review import empty_placeholders
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import Source, excerpt
from aligndesk.core.io.tables.delimited import TableRow, parse_table
from aligndesk.core.model.metadata import Metadata, unused_title
from aligndesk.core.runtime.errors import AlignDeskError

_DELIMITER = re.compile(rb"[\t,;]")
_SEQUENCE_TITLE = re.compile(r"(\w+[ _])?(seq|sequence)s?\b.{0,12}|dna|protein|peptide", re.I)
_NAME_TITLE = re.compile(r"(\w+[ _]?)?(name|id)|sample|isolate|strain|taxon|species|header", re.I)
_HEAD = 1 << 18


def is_table(source: Source) -> bool:
    """Whether the first lines have a column of sequences, and are not blocks of an alignment."""
    end = source.data.find(b"\n", _HEAD)
    head = source.data if end < 0 else source.data[:end]
    if len(_DELIMITER.findall(head, 0, _HEAD)) < head.count(b"\n", 0, _HEAD) / 4 + 0.5:
        return False
    try:
        table = _parsed(head, source)
    except AlignDeskError:
        return False
    column, header = _layout(table)
    if column is None or header is not None:
        return column is not None
    labels = Counter(tuple(cells[:column]) for _, cells in table if len(cells) > column)
    return not column or min(labels.values()) == 1


def read(source: Source) -> Rows:
    table = _parsed(source.data, source)
    column, header = _layout(table)
    assert column is not None
    first = (
        header + 1
        if header is not None
        else next(n for n, row in enumerate(table) if len(row.cells) > 1)
    )
    titles = [] if header is None else table[header].cells
    body = [row for row in table[first:] if row.cells != titles]
    others = [n for n in range(max(len(row.cells) for row in table)) if n != column]
    others = [n for n in others if any(_cell(row.cells, n) for row in body)] or others
    key = next((n for n in others if _NAME_TITLE.fullmatch(_cell(titles, n))), others[0])
    rows = Rows(format="table")
    above = table[: first if header is None else header]
    rows.note_title(" ".join(cell for row in above for cell in row.cells).encode())
    for line, cells in body:
        name, text = _cell(cells, key).removeprefix(">"), _cell(cells, column).removeprefix("'")
        if is_prose(text) or text in ("#N/A", "N/A", "n/a"):
            source.doubt(line, "words", f"the words {excerpt(text)} were left out of {name}.")
            text = ""
        elif text.startswith("#"):
            raise source.error(line, f"the spreadsheet has turned the sequence into {text[:20]}")
        rows.add(name, cells_of(source, line, name, text))
    columns: dict[str, dict[int, str]] = {}
    for n in others:
        texts = {row: _cell(cells, n) for row, (_, cells) in enumerate(body) if _cell(cells, n)}
        if n != key and texts:
            columns[unused_title(_cell(titles, n) or f"Column {n + 1}", columns)] = texts
    rows.metadata = Metadata(columns)
    empty_placeholders(rows)
    settle_dots(rows)
    return rows


def _parsed(data: bytes, source: Source) -> list[TableRow]:
    csv.field_size_limit(max(csv.field_size_limit(), min(len(data), 2**31 - 1)))
    return parse_table(data.decode(), source.origin, comments=True, spaces=False)


def _cell(cells: list[str], column: int) -> str:
    return cells[column] if column < len(cells) else ""


def _layout(table: list[TableRow]) -> tuple[int | None, int | None]:
    """The column of the sequences and the index of the header's row, if there are any."""
    sample = [(n, cells) for n, (_, cells) in enumerate(table[:100]) if len(cells) > 1]
    best: tuple[int, int | None, int | None] = (0, None, None)
    for column in range(max((len(cells) for _, cells in sample), default=0)):
        texts = {n: "".join(_cell(cells, column).removeprefix("'").split()) for n, cells in sample}
        titled = [n for n, cells in sample[:10] if _is_title(_cell(cells, column))]
        below = [text for n, text in texts.items() if text and n > (titled[0] if titled else -1)]
        found = [t for t in below if is_residues(t) or (t.isalpha() and (titled or len(t) > 24))]
        size = sum(map(len, found))
        if len(found) > 0.6 * len(below) and size > best[0] and (titled or size >= 10 * len(found)):
            top, top_text = next(iter(texts.items()))
            untitled = None if top_text in found or not top_text.istitle() else top
            best = size, column, titled[0] if titled else untitled
    return best[1:]


def _is_title(text: str) -> bool:
    return bool(_SEQUENCE_TITLE.fullmatch(text)) and not _NAME_TITLE.fullmatch(text)
