"""The sheets of Excel and OpenDocument workbooks, as rows of text."""

from __future__ import annotations

import datetime
import io

from aligndesk.core.io.tables.delimited import TableRow, trimmed
from aligndesk.core.runtime.errors import AlignDeskError

_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_MEMBERS = (b"xl/workbook", b"opendocument.spreadsheet")


def is_workbook(data: bytes) -> bool:
    if data.startswith(_OLD_EXCEL):
        return "Workbook".encode("utf-16-le") in data
    return data.startswith(b"PK\x03\x04") and any(member in data for member in _MEMBERS)


def read_workbook(data: bytes, origin: str) -> dict[str, list[TableRow]]:
    """The rows of each sheet that has any, by the sheet's name."""
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except CalamineError as error:
        raise AlignDeskError(f"{origin} is a damaged or protected workbook ({error}).") from None
    sheets = {}
    for name, grid in grids.items():
        rows = (TableRow(line, trimmed(map(_text, cells))) for line, cells in enumerate(grid, 1))
        if filled := [row for row in rows if row.cells]:
            sheets[name] = filled
    if not sheets:
        raise AlignDeskError(f"{origin} is empty.")
    return sheets


def _text(cell: object) -> str:
    """A cell as the spreadsheet shows it, with dates as year-month-day."""
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return f"{cell:.15g}"
    if isinstance(cell, datetime.datetime):
        return str(cell).removesuffix(" 00:00:00")
    return str(cell).replace("\xa0", " ")
