"""Tables of metadata: finding the header and the column of names, and matching rows by name."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from statistics import median_low

from aligndesk.core.io.tables.delimited import TableRow, parse_table
from aligndesk.core.io.tables.workbooks import is_workbook, read_workbook
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.column_types import ColumnType, typed_column
from aligndesk.core.model.metadata import Metadata, unused_title
from aligndesk.core.model.names import match_names
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, decode_text, origin_of, read_bytes
from aligndesk.core.runtime.files.names import separator_for
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

TABLE_EXTENSIONS = (".csv", ".tsv", ".txt", ".xlsx", ".xls", ".ods")

_NAME_TITLE = re.compile(
    r"#? ?(old|isolate|strain|sample|seq|sequence|taxon|tip)?[ _.]?(name|id|label)?s?"
    r"|taxa|accession",
    re.IGNORECASE,
)
_SPREADSHEET_ERRORS = frozenset(["#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!"])
_TITLE_ROWS = 30  # how far down the header may be


@dataclass(frozen=True)
class MatchedTable:
    """A table's cells for the names that it matched, and what did not match.

    `metadata` is keyed by each name's index in the list that was given. `missing` holds the names
    that the table has no row for, and `unused` the names in the table that matched nothing.
    `warnings` says all of that in sentences, followed by the `doubts` about ambiguous columns.
    """

    metadata: Metadata
    name_column: str
    matched: int
    missing: list[str]
    unused: list[str]
    warnings: list[str]
    doubts: list[str]


def read_metadata(
    path: PathLike, names: Sequence[str], descriptions: Sequence[str] = ()
) -> MatchedTable:
    """Match a CSV, TSV or workbook to `names`. Of a workbook, the sheet that fits best is read."""
    data, origin = read_bytes(path), Path(origin_of(path)).name
    if not is_workbook(data):
        doubts: list[str] = []
        text = decode_text(data, origin, Task(1, on_warning=doubts.append))
        found = parse_metadata(text, origin, names, descriptions)
        return replace(found, warnings=doubts + found.warnings)
    sheets = read_workbook(data, origin)
    best = max(sheets, key=lambda sheet: _name_column(sheets[sheet], names, descriptions)[1])
    origin += f" (sheet {best})" if len(sheets) > 1 else ""
    return _matched(sheets[best], origin, names, descriptions)


def parse_metadata(
    text: str, origin: str, names: Sequence[str], descriptions: Sequence[str] = ()
) -> MatchedTable:
    """The same for text, such as cells that were pasted from a spreadsheet."""
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    return _matched(parse_table(text, origin, comments=True), origin, names, descriptions)


def metadata_text(alignment: Alignment, path: PathLike) -> str:
    """The table for `path`: with commas if that ends in .csv, or else with tabs."""
    table = alignment.metadata
    columns = [table.values(title, alignment.row_ids) for title in table.columns]
    rows = [("name", *table.columns), *zip(alignment.names, *columns, strict=True)]
    return to_csv(rows, separator_for(path))


def _matched(
    rows: list[TableRow], origin: str, names: Sequence[str], descriptions: Sequence[str]
) -> MatchedTable:
    key, count = _name_column(rows, names, descriptions)
    if not count:
        examples = listed([row.cells[0] for row in rows[:4] if row.cells[0]], 4) or "nothing"
        raise AlignDeskError(
            f"No column of {origin} holds names such as {listed(names[:2])}. "
            f"Its first column begins with {examples}."
        )
    found = match_names(names, _column(rows, key), descriptions)
    header, body = _split_header(rows, key, {index for index in found if index is not None})
    titles = _titles(header, body, key)
    keys = _column(body, key)
    found = match_names(names, keys, descriptions)
    columns = {}
    for index, title in titles.items():
        texts = ["" if text in _SPREADSHEET_ERRORS else text for text in _column(body, index)]
        if index != key:
            cells = ((row, texts[at]) for row, at in enumerate(found) if at is not None)
            columns[title] = {row: text for row, text in cells if text}
    if not columns:
        raise AlignDeskError(f"{origin} has a column of names, but no other column.")

    metadata, used = Metadata(columns), {keys[at]: body[at] for at in found if at is not None}
    missing = [name for name, at in zip(names, found, strict=True) if at is None]
    unused = [text for text in dict.fromkeys(keys) if text and text not in used]
    differing = [
        text for text, row in zip(keys, body, strict=True) if row[1] != used.get(text, row)[1]
    ]
    warnings = []
    if missing:
        share = f"{len(missing):,} of {counted(len(names), 'name')}"
        warnings.append(f"{origin} has no row for {share}: {listed(missing)}.")
    if unused:
        warnings.append(
            f"{counted(len(unused), 'row')} of {origin} matched no name: {listed(unused)}."
        )
    if differing:
        repeated = listed(list(dict.fromkeys(differing)))
        warnings.append(f"{origin} has different rows for {repeated}. The first was used.")
    typed = (typed_column(metadata.values(title, range(len(names))), title) for title in columns)
    doubts, matched = [column.doubt for column in typed if column.doubt], len(names) - len(missing)
    return MatchedTable(metadata, titles[key], matched, missing, unused, warnings + doubts, doubts)


def _column(rows: Sequence[TableRow], index: int) -> list[str]:
    """A column's cells, without the apostrophe that keeps a spreadsheet from seeing a formula."""
    texts = (cells[index] if index < len(cells) else "" for _, cells in rows)
    return [text[1:] if text.startswith(("'=", "'+", "'-", "'@")) else text for text in texts]


def _name_column(
    rows: list[TableRow], names: Sequence[str], descriptions: Sequence[str]
) -> tuple[int, int]:
    """The first column that matches the most names, and how many it matches."""
    best, most = 0, 0
    for index in range(max((len(row.cells) for row in rows), default=0)):
        count = len(names) - match_names(names, _column(rows, index), descriptions).count(None)
        if count > most:
            best, most = index, count
        if most > len(names) / 2 and most >= min(len(names), len(rows) / 2):
            break
    return best, most


def _split_header(
    rows: list[TableRow], key: int, matched: set[int]
) -> tuple[list[str], list[TableRow]]:
    """The header, if there is one, and the rows of data. Titles and comments are left out."""
    data = [rows[index] for index in sorted(matched)[:200]]
    above = list(enumerate(rows[: min(*matched, _TITLE_ROWS)]))
    candidates = [
        (at, row.cells) for at, row in above if len(row.cells) > 1 and not _is_data(row, data, key)
    ]
    width = median_low(len(row.cells) for row in data)

    def rank(candidate: tuple[int, list[str]]) -> tuple[bool, int]:
        """A known title above the names counts most, and then a title for every column."""
        cells = candidate[1]
        known = any(map(_NAME_TITLE.fullmatch, filter(None, cells[key : key + 1])))
        return known, min(width, 1 + sum(map(bool, cells[1:])))

    start, header = max(candidates, key=rank, default=(-1, []))
    if not header and len(above) == 1 and not _is_data(rows[0], data, key) and not key:
        start, header = 0, rows[0].cells  # one title, above R's row names and one column
    body = [
        row
        for at, row in enumerate(rows)
        if at in matched or (at > start and row.cells != header and row.cells[0][:1] != "#")
    ]
    return header, body


def _is_data(row: TableRow, data: list[TableRow], key: int) -> bool:
    """Whether most cells of `row` are like those of the matched rows: numbers, dates or repeats."""
    if _NAME_TITLE.fullmatch(_column([row], key)[0]):
        return False
    alike = []
    for index, text in enumerate(row.cells):
        if text and index != key:
            column = _column(data, index)
            is_value = typed_column([text, *column]).type is not ColumnType.CATEGORY
            alike.append(is_value or text in column)
    return sum(alike) > len(alike) / 2


def _titles(header: list[str], body: list[TableRow], key: int) -> dict[int, str]:
    """A different title for each column that has a title or a cell, by the column's index."""
    width = max(len(row.cells) for row in body)
    usual = Counter(len(row.cells) for row in body).most_common(1)[0][0]
    if header and not key and usual == len(header) + 1 and not _NAME_TITLE.fullmatch(header[0]):
        header = ["", *header]  # R gives its row names no title
    titles: dict[int, str] = {}
    for index in range(max(width, len(header))):
        title = "".join(header[index : index + 1])
        title = title if index else title.lstrip("# ")
        if title or any(_column(body, index)):
            titles[index] = unused_title(title or f"Column {index + 1}", titles.values())
    return titles
