"""What is known about rows besides their sequences. All of it refers to rows by id."""

from __future__ import annotations

import itertools
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field

from aligndesk.core.runtime.arrays import I64x1


@dataclass(frozen=True)
class Metadata:
    """A table of text about rows, such as each sample's country and date.

    `columns[title][row_id]` is one cell, and an empty cell is left out. The cells of a row that
    has been removed stay in the table, so that undo brings them back. A table is never changed
    in place.
    """

    columns: Mapping[str, Mapping[int, str]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.columns)

    def values(self, title: str, row_ids: Iterable[int]) -> list[str]:
        """One column's cells for these rows, with "" for an empty cell."""
        cells = self.columns[title]
        return [cells.get(row_id, "") for row_id in row_ids]

    def updated(self, other: Metadata) -> Metadata:
        """This table with the cells of `other` written over it. An empty text clears a cell."""
        columns = dict(self.columns)
        for title, cells in other.columns.items():
            merged = {**columns.get(title, {}), **cells}
            columns[title] = {row_id: text for row_id, text in merged.items() if text}
        return Metadata(columns)

    def renumbered(self, new_ids: Mapping[int, int]) -> Metadata:
        """The cells of the rows in `new_ids`, under their new ids."""
        return Metadata(
            {
                title: {new_ids[old]: text for old, text in cells.items() if old in new_ids}
                for title, cells in self.columns.items()
            }
        )


def unused_title(title: str, taken: Collection[str]) -> str:
    """`title`, with a number after it if a column has that title already."""
    numbered = (f"{title} {number}" for number in itertools.count(2))
    return next(each for each in itertools.chain([title], numbered) if each not in taken)


@dataclass(frozen=True, eq=False)
class Attachment:
    """The base class of data that a row carries, such as a sequencing trace or a structure."""

    row_id: int

    def carried(self, origins: I64x1) -> Attachment:
        """This attachment after its row has gained or lost residues.

        Residue `k` of the row used to be residue `origins[k]`, or is new if that is -1.
        """
        return self

    def reverse_complemented(self) -> Attachment:
        """This attachment after its row has been turned into the other strand."""
        return self

    def describe(self, residue: int) -> str:
        """A few words for the status bar on one of the row's residues, counting from 0."""
        return ""
