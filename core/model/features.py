"""Annotations, such as genes and anchors.

They refer to residues rather than columns, so moving gaps or rows leaves them as they are.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from typing import NamedTuple

TRANSLATABLE_TYPES = ("CDS", "gene")
"""Genes are read from the first of these types that a sequence has."""

FRAMESHIFT_MARK, STOP_MARK = "frameshift", "early_stop"
"""The types of the features with which codon alignment marks what it finds."""


class Span(NamedTuple):
    """Residues `start` to `stop` (from 0, `stop` excluded) of the row whose id is `row_id`."""

    row_id: int
    start: int
    stop: int


class Remainder(NamedTuple):
    """A span after an edit, and the numbers of residues that it lost at each end."""

    span: Span
    lost_left: int = 0
    lost_right: int = 0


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
        """Whether an alignment method made it, so that the next alignment replaces it."""
        return self in (Kind.FRAGMENT, Kind.CUT)

    @property
    def is_tied(self) -> bool:
        """Whether its spans are to be aligned with each other, residue by residue."""
        return self in (Kind.ANCHOR, Kind.FRAGMENT)


@dataclass(frozen=True)
class Feature:
    """Named stretches of residues. Spans of deleted rows are kept, for undo, and ignored.

    `colour` is `#rrggbb`, or empty for one that is derived from the name. `type` and `qualifiers`
    are as in GenBank: "CDS", with ("transl_table", "11") and ("codon_start", "2").

    `strand` is 1, -1, or 0 for none. A feature with a strand lies in one row, and its spans are in
    the order in which they are read. If it is trans-spliced, `opposite` holds the indexes of the
    spans that lie on the other strand.
    """

    name: str
    spans: tuple[Span, ...]
    kind: Kind = Kind.REGION
    colour: str = ""
    note: str = ""
    type: str = ""
    strand: int = 0
    qualifiers: tuple[tuple[str, str], ...] = ()
    opposite: tuple[int, ...] = ()

    def qualifier(self, key: str) -> str:
        """The first value of a qualifier, or an empty string."""
        return next((value for name, value in self.qualifiers if name == key), "")

    @property
    def phase(self) -> int:
        """The number of bases (0 to 2) that are read before the first whole codon."""
        return {"2": 1, "3": 2}.get(self.qualifier("codon_start"), 0)

    @property
    def genetic_code(self) -> int | None:
        """The number of its NCBI genetic code, if it names one."""
        table = self.qualifier("transl_table")
        return int(table) if re.fullmatch("[0-9]{1,3}", table) else None

    @property
    def strands(self) -> list[int]:
        """The strand of each span."""
        return [self.strand * (-1 if n in self.opposite else 1) for n in range(len(self.spans))]

    @property
    def description(self) -> str:
        """Such as `CDS; reverse strand; ATP synthase`."""
        parts = (self.type, "reverse strand" * (self.strand < 0), self.qualifier("product"))
        return "; ".join(dict.fromkeys(filter(None, (*parts, self.note))))

    def with_phase(self, phase: int) -> Feature:
        if phase == self.phase:
            return self
        others = (pair for pair in self.qualifiers if pair[0] != "codon_start")
        return replace(self, qualifiers=(*others, ("codon_start", str(phase + 1))))

    def cropped(self, remains: Sequence[Remainder | None]) -> Feature | None:
        """The feature with what remains of each span, or None if nothing remains of any.

        A gene that loses its first bases keeps its reading frame.
        """
        kept = {n: each for n, each in enumerate(remains) if each}
        if not kept:
            return None
        first = min(kept)
        lost = sum(span.stop - span.start for span in self.spans[:first])
        lost += kept[first].lost_right if self.strands[first] < 0 else kept[first].lost_left
        feature = replace(
            self,
            spans=tuple(each.span for each in kept.values()),
            opposite=tuple(new for new, old in enumerate(kept) if old in self.opposite),
        )
        translatable = self.strand and self.type in TRANSLATABLE_TYPES
        return feature.with_phase((self.phase - lost) % 3) if translatable else feature


def usable_colour(text: str) -> str:
    """A colour from a file in lower case, or an empty string unless it is `#rrggbb`."""
    return text.lower() if re.fullmatch("#[0-9a-fA-F]{6}", text) else ""
