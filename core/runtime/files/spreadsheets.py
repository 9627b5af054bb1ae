"""Writing CSV in which a spreadsheet cannot take users' text for a formula."""

import csv
import io
import re
from collections.abc import Iterable

_NUMBER = re.compile(r"-[0-9]+(?:[.,][0-9]+)?")


def to_csv(rows: Iterable[Iterable[object]], delimiter: str = ",") -> str:
    """CSV in which text that a spreadsheet would run as a formula begins with an apostrophe.

    Negative numbers are left alone.
    """
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows([_inert(c) if isinstance(c, str) else c for c in row] for row in rows)
    return text.getvalue()


def _inert(text: str) -> str:
    """`text`, after an apostrophe if a spreadsheet would run it as a formula."""
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not _NUMBER.fullmatch(text)
    return f"'{text}" if is_formula or text.lstrip(" ").startswith(("\t", "\r")) else text
