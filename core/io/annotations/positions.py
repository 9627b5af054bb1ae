"""Reading the sequence names and positions in a table, with errors that give the line."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import dropwhile

from aligndesk.core.io.source import excerpt
from aligndesk.core.io.tables.delimited import TableRow
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError, error_at

# As spreadsheets show whole numbers: 1234, 1234.00, 1,234 or 1 234. But 1.000 might be 1.
_PLAIN = re.compile(r"\+?([0-9]{1,15})(?:[.,]00?)?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}(?:[, '’\u202f][0-9]{3}|\.(?!000$)[0-9]{3}){1,4}")


def whole_number(text: str) -> int | None:
    if plain := _PLAIN.fullmatch(text):
        return int(plain[1])
    return int(re.sub("[^0-9]", "", text)) if _GROUPED.fullmatch(text) else None


def accession_in(name: str) -> str:
    """`P69905` for `sp|P69905|HBA_HUMAN`, as UniProt's GFF and tables call it; or nothing."""
    return name.split("|")[1] if name.startswith(("sp|", "tr|")) else ""


class Positions:
    """Reads cells that refer to the sequences of an alignment."""

    def __init__(self, alignment: Alignment, origin: str) -> None:
        self.alignment, self.origin = alignment, origin
        self._lengths = alignment.lengths().tolist()
        self._rows: dict[str, list[int]] = {}
        for row, name in enumerate(alignment.names):
            aliases = {name, f"{name} {alignment.descriptions[row]}".strip()}
            if accession := accession_in(name):
                aliases.add(accession)
            for alias in aliases:
                self._rows.setdefault(alias, []).append(row)

    def without_heading(self, rows: Sequence[TableRow], numeric: slice) -> list[TableRow]:
        """Leave out a title and a header: first rows with no sequence, and nothing `numeric`."""

        def is_heading(row: TableRow) -> bool:
            numbers = (whole_number(cell) is not None for cell in row.cells[numeric])
            return row.cells[0] not in self._rows and not any(numbers)

        return list(dropwhile(is_heading, rows))

    def error(self, line: int, problem: str) -> AlignDeskError:
        return error_at(self.origin, line, problem)

    def row(self, line: int, name: str) -> int:
        rows = self._rows.get(name) or self._rows.get(name.lstrip("'>"))
        if not rows:
            raise self.error(line, f"there is no sequence called {excerpt(name)}")
        if len(rows) > 1:
            raise self.error(line, f"{len(rows):,} sequences are called {excerpt(name)}")
        return rows[0]

    def number(self, line: int, what: str, text: str) -> int:
        number = whole_number(text)
        if not number:
            found = excerpt(text) if text else "nothing"
            raise self.error(line, f"expected {what}, a whole number from 1, but found {found}")
        return number

    def check_inside(self, line: int, what: str, row: int, start: int, stop: int) -> None:
        if stop > self._lengths[row]:
            raise self.error(
                line,
                f"the {what} {start + 1:,}–{stop:,} runs past the end of "
                f"{self.alignment.names[row]}, which has {self._lengths[row]:,} residues",
            )
