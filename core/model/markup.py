"""What a file holds besides its alignment, kept so that saving in the same format can restore it.

Examples are the trees and program blocks of NEXUS, and the `#=GC` lines of Stockholm. They refer
to the file's rows and columns, so `Markup` also remembers the column that each residue was in.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import Boolx1, I64x1, I64x2


class Note(NamedTuple):
    """A piece of markup, such as ("trees", "tree", "tree t = (a,b)") or ("GF", "ID", "Kinase")."""

    section: str
    tag: str
    text: str
    row_id: int | None = None


class ColumnMap(NamedTuple):
    """Where the file's columns are now.

    `new[c]` is the present place of the file's column `c`, or -1. `scattered` counts the columns
    that have no place because their residues are no longer aligned with each other.
    """

    new: I64x1
    scattered: int
    width: int

    @property
    def is_identity(self) -> bool:
        return np.array_equal(self.new, np.arange(self.width))


@dataclass(frozen=True, eq=False)
class Markup:
    """The `notes` of a file in `format`, whose alignment had `width` columns.

    `names` holds the file's name of each row, by row id and in the file's order. `runs[row_id]`
    lists the file's columns of that row's residues, as runs (start, stop). A run of negative
    numbers stands for residues that were added later.
    """

    format: str
    notes: tuple[Note, ...]
    names: Mapping[int, str]
    width: int
    runs: Mapping[int, I64x2] = field(default_factory=dict)

    def origins(self, row_id: int, length: int) -> I64x1:
        """The file's column of each of a row's `length` residues, or a negative number."""
        runs = self.runs.get(row_id, np.zeros((0, 2), np.int64))
        sizes = runs[:, 1] - runs[:, 0]
        if sizes.sum() != length:
            return np.full(length, -1)
        origins: I64x1 = np.repeat(runs[:, 1] - np.cumsum(sizes), sizes) + np.arange(length)
        return origins

    def with_origins(self, origins: Iterable[tuple[int, I64x1]]) -> Markup:
        """The same markup, with these rows' residues from these columns of the file."""
        runs = dict(self.runs)
        for row_id, columns in origins:
            columns = np.where(columns < 0, -2, columns)  # so that no run goes from -1 to 0
            starts = np.flatnonzero(np.diff(columns, prepend=-9) != 1)
            sizes = np.diff(starts, append=len(columns))
            runs[row_id] = np.stack([columns[starts], columns[starts] + sizes], axis=1)
        return replace(self, runs=runs)

    def column_map(
        self, row_ids: Iterable[int], columns_of: Callable[[int], I64x1], width: int
    ) -> ColumnMap:
        """Place each of the file's columns where more than half of its residues now are.

        The place is found by Boyer and Moore's majority vote, in two passes over the residues.
        """

        def moves() -> Iterable[tuple[I64x1, I64x1]]:
            for row, row_id in enumerate(row_ids):
                now = columns_of(row)
                before = self.origins(row_id, len(now))
                yield before[before >= 0], now[before >= 0]

        new, lead, votes, total = np.zeros((4, self.width), np.int64)
        for before, now in moves():
            vacant = lead[before] == 0
            new[before[vacant]] = now[vacant]
            lead[before] += np.where(new[before] == now, 1, -1)
        for before, now in moves():
            total[before] += 1
            votes[before] += new[before] == now
        new[2 * votes <= total] = -1
        new[1:][new[1:] <= np.maximum.accumulate(new)[:-1]] = -1  # two columns cannot share a place
        scattered = int(np.count_nonzero((new < 0) & (total > 0)))
        if total.any():
            _place_empty_columns(new, total == 0, width)
        return ColumnMap(new, scattered, width)


def _place_empty_columns(new: I64x1, empty: Boolx1, width: int) -> None:
    """Columns without residues keep their places if their neighbours are as far apart as before."""
    placed = np.flatnonzero(new >= 0)
    old_ends, new_ends = np.r_[-1, placed, len(new)], np.r_[-1, new[placed], width]
    kept = np.diff(old_ends) == np.diff(new_ends)
    columns = np.flatnonzero(empty)
    stretch = np.searchsorted(placed, columns)
    columns, stretch = columns[kept[stretch]], stretch[kept[stretch]]
    new[columns] = columns + (new_ends - old_ends)[stretch]
