"""The copies of repeats, and the features that stand for them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted, listed

_ALIGNED_AS = "Aligned within its type as "


class Copy(NamedTuple):
    """Residues `start` to `stop` of a row (from 0, `stop` excluded)."""

    row: int
    start: int
    stop: int
    type: str
    aligned: str = ""
    """Its row in an alignment of its type, if one was supplied. The feature's note keeps it."""

    @property
    def extent(self) -> str:
        return f"{self.start + 1:,}–{self.stop:,}"

    def letters(self, alignment: Alignment) -> str:
        return alignment.residues(self.row)[self.start : self.stop].tobytes().decode().upper()

    def feature(self, alignment: Alignment) -> Feature:
        span = Span(alignment.row_ids[self.row], self.start, self.stop)
        return Feature(
            self.type, (span,), Kind.REPEAT, note=self.aligned and _ALIGNED_AS + self.aligned
        )


def marked_copies(alignment: Alignment) -> list[Copy]:
    """The repeats of the rows that are present, by row and position."""
    rows = alignment.rows_by_id()
    return sorted(
        Copy(rows[row_id], start, stop, feature.name, feature.note.partition(_ALIGNED_AS)[2])
        for feature in alignment.features
        if feature.kind is Kind.REPEAT
        for row_id, start, stop in feature.spans
        if row_id in rows and start < stop
    )


def check_copies(copies: Sequence[Copy], alignment: Alignment) -> None:
    lengths = alignment.lengths()
    for copy in copies:
        if copy.stop > lengths[copy.row]:
            name = alignment.names[copy.row]
            raise AlignDeskError(f"The repeat {copy.extent} runs past the end of {name}.")
    if overlap := first_overlap(copies):
        one, other = (copies[index] for index in overlap)
        raise AlignDeskError(
            f"The repeats {one.type} {one.extent} and {other.type} {other.extent} of "
            f"{alignment.names[one.row]} overlap."
        )


def first_overlap(copies: Sequence[Copy]) -> tuple[int, int] | None:
    """The indices of two copies that share a residue."""
    for one, other in pairwise(sorted(range(len(copies)), key=copies.__getitem__)):
        if copies[one].row == copies[other].row and copies[other].start < copies[one].stop:
            return one, other
    return None


def with_copies(
    alignment: Alignment, copies: Iterable[Copy], colours: Mapping[str, str] | None = None
) -> tuple[Feature, ...]:
    """The alignment's features, with these copies as its repeats. `colours` are by type."""
    colours = colours or {}
    others = (feature for feature in alignment.features if feature.kind is not Kind.REPEAT)
    new = (replace(each.feature(alignment), colour=colours.get(each.type, "")) for each in copies)
    return (*others, *new)


def aligned_as_in(supplied: Alignment, origin: str, alignment: Alignment) -> list[Copy]:
    """The alignment's repeats. A copy that is a row of `supplied` gets that row's gaps."""
    require_aligned(supplied, origin)
    rows = {text.replace("-", ""): text for text in map(str.upper, supplied)}
    copies = marked_copies(alignment)
    texts = [rows.get(copy.letters(alignment), "") for copy in copies]
    types = {copy.type for copy, text in zip(copies, texts, strict=True) if text}
    if not types:
        raise AlignDeskError(f"No row of {origin} has the residues of any of the repeats.")
    return [
        copy._replace(aligned=text) if copy.type in types else copy
        for copy, text in zip(copies, texts, strict=True)
    ]


def describe_copies(copies: Sequence[Copy]) -> str:
    """`12 repeats of 2 types (ANK and TPR)`."""
    types = sorted({copy.type for copy in copies})
    return f"{counted(len(copies), 'repeat')} of {counted(len(types), 'type')} ({listed(types, 3)})"
