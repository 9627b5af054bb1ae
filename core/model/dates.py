"""Dates as people, databases and spreadsheets write them."""

from __future__ import annotations

import calendar
import datetime
import re
from typing import NamedTuple

_MONTHS = [
    "january", "february", "march", "april", "may", "june",
    "july", "august", "september", "october", "november", "december",
]  # fmt: skip
_TIME = re.compile(r"[T ]\d\d?:\d\d(:\d\d([.,]\d+)?)? ?([AP]M|Z|UTC|[+-]\d\d:?\d\d)?$", re.I)
_YEAR_FIRST = re.compile(r"([12]\d{3})(?:([-/.])(\d\d?|XX)(?:\2(\d\d?|XX))?)?", re.I)
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?([12]\d{3})")
_MONTH_AND_YEAR = re.compile(r"(\d\d?)/([12]\d{3})")
_WITH_MONTH_NAME = (
    re.compile(r"(?:(?P<day>\d\d?)[-/. ]*)?(?P<month>[a-z]{3,9})[-/., ]*(?P<year>[12]\d{3})"),
    re.compile(r"(?P<month>[a-z]{3,9})[-/. ]+(?P<day>\d\d?)[-/, ]+(?P<year>[12]\d{3})"),
    re.compile(r"(?P<year>[12]\d{3})[-/ ](?P<month>[a-z]{3,9})(?:[-/ ](?P<day>\d\d?))?"),
)
SHORT_YEAR = re.compile(r"\d\d?([-/.])(\d\d?|[A-Za-z]{3})\1\d\d")
"""A date such as 03/07/16, which gives neither its century nor the order of its parts."""


class Date(NamedTuple):
    """A day, or a month or a year where the later parts are 0."""

    year: int
    month: int = 0
    day: int = 0

    def __str__(self) -> str:
        """The date in ISO 8601."""
        return "-".join(f"{part:02}" for part in self if part)

    def decimal_year(self) -> float:
        """The middle of the day, month or year, as dated trees give it."""
        if not self.month:
            return self.year + 0.5
        start = datetime.date(self.year, self.month, self.day or 1).timetuple().tm_yday - 1
        days = 1 if self.day else calendar.monthrange(self.year, self.month)[1]
        return self.year + (start + days / 2) / (365 + calendar.isleap(self.year))


def parse_date(text: str, day_first: bool) -> Date | None:
    """The date in `text`, without any time of day, or None if it is not a date.

    `day_first` decides between 7 March and 3 July for 07/03/2016. With dots, as in 07.03.2016,
    the day is always first.
    """
    text = _TIME.sub("", text.strip())
    if found := _YEAR_FIRST.fullmatch(text):
        if found[2] == "." and not found[4]:  # 2016.5 is a number
            return None
        return _valid(found[1], found[3], found[4])
    if found := _YEAR_LAST.fullmatch(text):
        day, month = found.group(1, 3) if day_first or found[2] == "." else found.group(3, 1)
        return _valid(found[4], month, day) if int(day) and int(month) else None
    if found := _MONTH_AND_YEAR.fullmatch(text):
        return _valid(found[2], found[1], None)
    for pattern in _WITH_MONTH_NAME:
        if found := pattern.fullmatch(text.lower()):
            months = (
                str(n) for n, name in enumerate(_MONTHS, 1) if name.startswith(found["month"])
            )
            if month := next(months, ""):
                return _valid(found["year"], month, found["day"])
    return None


def _valid(*parts: str | None) -> Date | None:
    year, month, day = (int(part) if part and part.isdigit() else 0 for part in parts)
    if month > 12 or (month and day > calendar.monthrange(year, month)[1]):
        return None
    return Date(year, month, day if month else 0)
