"""Annotations. They attach to residues, so moving gaps or rows never has to touch them."""

from __future__ import annotations

import re
from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple


class Span(NamedTuple):
    """Residues `start` to `stop` (from 0, `stop` excluded) of the row whose id is `row_id`."""

    row_id: int
    start: int
    stop: int


class Kind(StrEnum):
    """What a feature is for."""

    REGION = "region"  # marked by the user or read from a file
    CHARSET = "charset"  # a set of columns, as in NEXUS
    REPEAT = "repeat"  # its name is the repeat's type
    ANCHOR = "anchor"  # spans of one length, to be aligned residue by residue
    FRAGMENT = "fragment"  # the same, but chosen by a method
    CUT = "cut"  # an empty span in each row, where divide and conquer cut it

    @property
    def is_derived(self) -> bool:
        """Whether it describes one run of a method, and so ends with the next."""
        return self in (Kind.FRAGMENT, Kind.CUT)

    @property
    def is_tied(self) -> bool:
        """Whether its spans pair off, residue by residue."""
        return self in (Kind.ANCHOR, Kind.FRAGMENT)


@dataclass(frozen=True)
class Feature:
    """Named stretches of residues. A span whose row is absent is ignored, until undo returns it.

    `colour` is `#rrggbb`, or empty for one that is derived from the name.
    """

    name: str
    spans: tuple[Span, ...]
    kind: Kind = Kind.REGION
    colour: str = ""
    note: str = ""


def usable_colour(text: str) -> str:
    """What a file gives as a feature's colour, or nothing unless it is `#rrggbb`."""
    return text.lower() if re.fullmatch("#[0-9a-fA-F]{6}", text) else ""
