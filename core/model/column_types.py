"""Whether a column of metadata holds categories, numbers or dates, and what its values are."""

from __future__ import annotations

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

import numpy as np

from aligndesk.core.model.dates import SHORT_YEAR, parse_date
from aligndesk.core.runtime.arrays import F64x1
from aligndesk.core.runtime.wording import natural_key

# Among categories these stay as they are: NA is also North America, and neuraminidase.
_MISSING = frozenset(
    {"", "?", "-", "–", ".", "na", "n/a", "n.a.", "nan", "nd", "n.d.", "null", "none"}
    | {"unknown", "missing", "not collected", "not applicable", "not provided", "xxxx-xx-xx"}
)
_NUMBERS = {
    point: re.compile(
        rf"[+-]?(?:(?:0|[1-9]\d*|[1-9]\d{{0,2}}(?:[{group} '’\u202f]\d{{3}})+)(?:[{point}]\d*)?"
        rf"|[{point}]\d+)(?:[eE][+-]?\d+)?",
        re.ASCII,
    )
    for point, group in (".,", ",.")
}
_DAY_NUMBERS = range(20_000, 60_000)  # 1954 to 2064, as spreadsheets count days


class ColumnType(StrEnum):
    CATEGORY = "category"
    NUMBER = "number"
    DATE = "date"


@dataclass(frozen=True, eq=False)
class TypedColumn:
    """A column's cells and their values.

    `values` holds each number, or each date as a decimal year, or the index of each category in
    `categories`. It is NaN where a cell is empty. `doubt` is a sentence that says why cells that
    look like dates or numbers were left as categories.
    """

    type: ColumnType
    texts: Sequence[str]
    values: F64x1
    categories: Sequence[str] = ()
    doubt: str = ""

    @property
    def needs_date_order(self) -> bool:
        """Whether the cells are dates, once the user says if the day or the month comes first."""
        filled = {text for text in self.texts if text.lower() not in _MISSING}
        return (
            self.type is ColumnType.CATEGORY
            and bool(self.doubt)
            and all(parse_date(text, True) and parse_date(text, False) for text in filled)
        )

    def order(self, descending: bool = False) -> list[int]:
        """The cells' indices sorted by value. Ties keep their order, and empty cells come last."""
        indices = np.argsort(-self.values if descending else self.values, kind="stable")
        return [int(index) for index in indices]


def typed_column(texts: Sequence[str], title: str = "") -> TypedColumn:
    """The column as numbers if all its cells are, or else as dates, or else as categories."""
    filled = [text for text in dict.fromkeys(texts) if text.lower() not in _MISSING]
    doubts: list[str] = []
    for kind, parse in ((ColumnType.NUMBER, _numbers), (ColumnType.DATE, _dates)):
        if filled and (values := parse(filled, doubts)):
            by_text = dict(zip(filled, values, strict=True))
            if "date" in title.lower() and all(value in _DAY_NUMBERS for value in values):
                doubts.append(
                    f"{filled[0]} looks like a spreadsheet's day number, so it was read as a "
                    "number; format the cells as dates and save the table again"
                )
            numbers = np.array([by_text.get(text, math.nan) for text in texts])
            return TypedColumn(kind, texts, numbers, doubt=_sentence(title, doubts))
    categories = sorted(set(texts) - {""}, key=natural_key)
    index = {text: float(number) for number, text in enumerate(categories)}
    numbers = np.array([index.get(text, math.nan) for text in texts])
    return TypedColumn(ColumnType.CATEGORY, texts, numbers, categories, _sentence(title, doubts))


def iso_dates(texts: Sequence[str], day_first: bool) -> list[str]:
    """The cells with each date rewritten as year-month-day, which settles what it means."""
    return [str(parse_date(text, day_first) or text) for text in texts]


def _sentence(title: str, doubts: list[str]) -> str:
    where = f"In the column {title!r}" if title else "In this column"
    return f"{where}, {doubts[0]}." if doubts else ""


def _numbers(texts: list[str], doubts: list[str]) -> list[float] | None:
    """Numbers with a decimal point, or else with a decimal comma. `007` is a code, not a number."""
    bare = [unicodedata.normalize("NFKC", t).replace("−", "-").rstrip("% ") for t in texts]
    points = [point for point, form in _NUMBERS.items() if all(map(form.fullmatch, bare))]
    if len(points) == 2 and (text := next((text for text in bare if "," in text), "")):
        doubts.append(
            f"the comma in {text} may mark decimals or thousands, so the cells were read as text; "
            "write them with a decimal point and no comma"
        )
        return None
    if not points:
        strays = [text for text in bare if not any(f.fullmatch(text) for f in _NUMBERS.values())]
        if 0 < len(strays) <= len(texts) / 5:
            doubts.append(f"{strays[0]!r} is not a number, so all the cells were read as text")
        return None
    grouping = re.compile(rf"[^0-9eE+\-{points[0]}]")
    numbers = [float(grouping.sub("", text).replace(",", ".")) for text in bare]
    return numbers if all(map(math.isfinite, numbers)) else None


def _dates(texts: list[str], doubts: list[str]) -> list[float] | None:
    """Dates, if one order of day and month fits them all and the other gives nothing different."""
    if not any(
        parse_date(texts[0], first) or SHORT_YEAR.match(texts[0]) for first in (True, False)
    ):
        return None
    day_first, month_first = (
        [parse_date(text, first) for text in texts] for first in (True, False)
    )
    readings = list(zip(texts, day_first, month_first, strict=True))
    strays = [text for text, one, other in readings if not one and not other]
    if strays:
        if all(map(SHORT_YEAR.fullmatch, strays)):
            problem = f"{strays[0]} does not give its century; write dates as 2016-07-03"
        elif len(strays) <= len(texts) / 4:
            problem = f"{strays[0]!r} is not a date, so all the cells were read as text"
        else:
            return None
    elif all(day_first) != all(month_first) or day_first == month_first:
        dates = day_first if all(day_first) else month_first
        return [date.decimal_year() for date in dates if date]
    elif all(day_first):
        text, one, other = next(reading for reading in readings if reading[1] != reading[2])
        problem = (
            f"{text} may be {one} or {other}, and no other date settles whether the day or the "
            "month comes first, so the cells were read as text; write dates as year-month-day"
        )
    else:
        problem = (
            f"{texts[month_first.index(None)]} has the day first and "
            f"{texts[day_first.index(None)]} the month, so the cells were read as text"
        )
    doubts.append(problem)
    return None
