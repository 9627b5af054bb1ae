"""Columns that are out of view, and the numbering of those that remain.

A column's *place* is its index among the shown columns. While nothing is hidden, places and
columns are the same. A conversion costs O(log r) for r hidden runs, however wide the alignment.
"""

from __future__ import annotations

from functools import cached_property

import numpy as np

from aligndesk.core.model.selection import Block, runs_of
from aligndesk.core.runtime.arrays import Boolx1, I64x1, I64x2


class HiddenColumns:
    """An immutable set of columns. Its length is their number.

    `runs` has the start and stop of each run of hidden columns, and `marks` the place before
    which each run lies. Columns beyond the last run count as shown, so the alignment may widen.
    """

    def __init__(self, columns: I64x1 | None = None) -> None:
        """`columns` are sorted and distinct."""
        self.runs: I64x2 = runs_of(np.empty(0, np.int64) if columns is None else columns)
        self._starts = np.ascontiguousarray(self.runs[:, 0])
        self._stops = np.append(0, self.runs[:, 1])  # of the run before each run
        self._before = np.append(0, np.cumsum(self.runs[:, 1] - self._starts))
        self.marks: I64x1 = self._starts - self._before[:-1]

    @classmethod
    def of_runs(cls, runs: I64x2, width: int) -> HiddenColumns:
        """From starts and stops in any order. Columns outside the alignment are left out."""
        edges = np.clip(runs[runs[:, 0] < runs[:, 1]], 0, width)
        opened, closed = (np.bincount(edges[:, side], minlength=width + 1) for side in (0, 1))
        return cls(np.flatnonzero(np.cumsum(opened - closed)))

    def __len__(self) -> int:
        return int(self._before[-1])

    def __contains__(self, column: int) -> bool:
        return self.place(column + 1) == self.place(column)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, HiddenColumns) and np.array_equal(self.runs, other.runs)

    @property
    def stop(self) -> int:
        """The column after the last hidden one."""
        return int(self._stops[-1])

    def mask(self, start: int, stop: int) -> Boolx1:
        """Whether each of these columns is hidden."""
        known = self._mask[start:stop]
        return np.append(known, np.zeros(stop - start - len(known), bool))

    def places(self, columns: I64x1) -> I64x1:
        """The number of shown columns before each column. A hidden one gets the next place."""
        if not self:
            return columns
        begun = np.searchsorted(self._starts, columns, side="right")
        ahead = np.maximum(self._stops[begun] - columns, 0) * (begun > 0)
        places: I64x1 = columns - self._before[begun] + ahead
        return places

    def columns(self, places: I64x1) -> I64x1:
        """The column that is shown at each place."""
        if not self:
            return places
        columns: I64x1 = places + self._before[np.searchsorted(self.marks, places, side="right")]
        return columns

    def place(self, column: int) -> int:
        if not len(self.runs) or column <= self._starts[0]:
            return column
        begun = self._starts.searchsorted(column, "right")
        return int(max(column, self._stops[begun]) - self._before[begun])

    def column(self, place: int) -> int:
        return place + int(self._before[self.marks.searchsorted(place, "right")])

    def to_places(self, block: Block) -> Block:
        """A block of columns, counted in places. It is empty if all its columns are hidden."""
        return Block(block.rows, self.place(block.start), self.place(block.stop))

    def to_columns(self, block: Block) -> Block:
        """A block of places, from its first shown column to its last."""
        start = self.column(block.start)
        return Block(block.rows, start, max(start, self.column(block.stop - 1) + 1))

    def shown_parts(self, block: Block) -> list[Block]:
        """The blocks that are left of a block of columns when the hidden ones are cut out."""
        runs = block.start + runs_of(np.flatnonzero(~self.mask(block.start, block.stop)))
        return [Block(block.rows, start, stop) for start, stop in runs.tolist()]

    @cached_property
    def _mask(self) -> Boolx1:
        lengths = np.diff(self.runs.ravel(), prepend=0)
        return np.repeat(np.arange(len(lengths)) % 2 == 1, lengths)


NONE_HIDDEN = HiddenColumns()
