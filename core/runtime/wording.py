"""Counts and lists in messages, such as "2 rows" and "a, b and c", and the order of names."""

import re
from collections.abc import Sequence


def counted(number: int, noun: str, plural: str = "") -> str:
    """`1 row`, `1,200 rows`."""
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def listed(names: Sequence[str], most: int = 5) -> str:
    """`a, b and c`, or `a, b, c, d, e and 7 more`."""
    shown = list(names[:most])
    if len(names) > most:
        shown.append(f"{len(names) - most:,} more")
    return f"{', '.join(shown[:-1])} and {shown[-1]}" if len(shown) > 1 else "".join(shown)


def natural_key(text: str) -> tuple[list[str | int], str]:
    """A sort key that ignores case and puts `seq2` before `seq10`."""
    pieces = re.split(r"([0-9]{1,18})", text.casefold())
    return [int(piece) if n % 2 else piece for n, piece in enumerate(pieces)], text
