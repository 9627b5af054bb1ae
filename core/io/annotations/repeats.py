"""Typed repeats, from GFF3 or from a table of sequence, start, end and type."""

from __future__ import annotations

import re
from collections.abc import Sequence
from urllib.parse import unquote

from aligndesk.core.io.annotations.gff import records_of
from aligndesk.core.io.annotations.positions import Positions, whole_number
from aligndesk.core.io.source import Source
from aligndesk.core.io.tables.delimited import TableRow, parse_table
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import Copy, first_overlap
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, read_text
from aligndesk.core.runtime.files.names import separator_for
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.task import Task

_HEADER = ("sequence", "start", "end", "type")

_UNTYPED = "repeat"
_TITLES = (
    r"seq(uence)?([ _]?(id|name))?|protein|gene|accession|entry",
    r"(start|begin|from|first)([ _]?pos(ition)?)?",
    r"(end|stop|to|last)([ _]?pos(ition)?)?",
    r"(repeat[ _]?)?(type|family|class)|motif|repeat|domain",
)
_GFF_LINE = re.compile(r"^(?:[^\t\n]+\t){3}\d+\t\d+\t[^\t\n]*\t[-+.?]\t", re.MULTILINE)
_GFF_TYPE_KEYS = ("rpt_family", "repeat_type", "family", "type", "name", "target", "note")


def read_repeats(path: PathLike, alignment: Alignment) -> list[Copy]:
    text, origin = read_text(path), origin_of(path)
    positions = Positions(alignment, origin)
    if text.lstrip().startswith("##gff-version") or _GFF_LINE.search(text):
        rows = _gff_rows(Source(text.encode(), origin, Task()))
    else:
        rows = positions.without_heading(_in_our_order(parse_table(text, origin)), slice(1, 3))
    if not rows:
        raise AlignDeskError(
            f"{origin} has no repeats: expected GFF3, or a table of sequence, start, end, type."
        )
    return _copies_in(rows, positions)


def render_repeats(copies: Sequence[Copy], alignment: Alignment, path: PathLike) -> str:
    """The table for `path`: with commas if that ends in .csv, or else with tabs."""
    rows = [(alignment.names[each.row], each.start + 1, each.stop, each.type) for each in copies]
    return to_csv([_HEADER, *rows], separator_for(path))


def _copies_in(rows: Sequence[TableRow], positions: Positions) -> list[Copy]:
    """The repeats of rows with the cells of `_HEADER`. Positions count from 1, both ends in."""
    copies = []
    for line, cells in rows:
        name, first, last, kind = [*cells, "", "", "", ""][:4]
        row = positions.row(line, name)
        start = positions.number(line, "a start position", first) - 1
        stop = positions.number(line, "an end position", last)
        if stop <= start:
            raise positions.error(
                line, f"the repeat ends at {stop:,}, before its start {start + 1:,}"
            )
        positions.check_inside(line, "repeat", row, start, stop)
        copies.append(Copy(row, start, stop, kind.removeprefix("'") or _UNTYPED))
    if overlap := first_overlap(copies):
        earlier, later = sorted(overlap)
        raise positions.error(
            rows[later].line,
            f"the repeat {copies[later].extent} of {positions.alignment.names[copies[later].row]} "
            f"overlaps {copies[earlier].extent} in line {rows[earlier].line:,}",
        )
    return copies


def _in_our_order(rows: list[TableRow]) -> list[TableRow]:
    """If a header names the columns, they may come in any order and among others."""
    for index, (_, cells) in enumerate(rows):
        if any(whole_number(cell) is not None for cell in cells[1:]):
            break
        found = [
            [n for n, cell in enumerate(cells) if re.fullmatch(title, cell, re.IGNORECASE)]
            for title in _TITLES
        ]
        if found[1] and found[2]:
            named = {columns[0] for columns in found if columns}
            spare = (n for n in range(len(cells) + 2) if n not in named)
            order = [columns[0] if columns else next(spare) for columns in found]
            return [
                TableRow(line, ["".join(cells[n : n + 1]) for n in order])
                for line, cells in rows[index + 1 :]
            ]
    return rows


def _gff_rows(source: Source) -> list[TableRow]:
    """The repeat units if there are any, or else the repeats, or else all features."""
    records = list(records_of(source))
    for wanted in ("repeat_unit", "repeat", "^(?!(region|source|chain)$)"):
        rows = [
            TableRow(line, [unquote(name), first, last, _gff_type(attributes) or kind])
            for line, name, kind, first, last, _, _, attributes in records
            if re.search(wanted, kind.lower())
        ]
        if rows:
            return rows
    return []


def _gff_type(attributes: dict[str, str]) -> str:
    key = next((key for key in _GFF_TYPE_KEYS if attributes.get(key)), "")
    value = attributes.get(key, "")
    if key == "target":  # as RepeatMasker writes it: "Motif:AluY" 1 300
        return re.split(r'"|\s\d+\s\d', value)[0].strip().removeprefix("Motif:")
    if key == "note":  # as UniProt numbers the copies: ANK 3, or only 3
        return re.sub(r"\s*\b\d+$", "", value.split(";")[0])
    return value
