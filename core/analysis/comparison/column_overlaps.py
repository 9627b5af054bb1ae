"""The contingency table of two alignments' columns, from which SP, TC and agreement follow.

The residues that share a column in both alignments form a *group*. A group of n holds n(n − 1)/2
common pairs, so no pair is enumerated, and c cells cost O(c log c).
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.runtime.arrays import Boolx2, I64x1
from aligndesk.core.runtime.task import Task

_CELLS_AT_ONCE = 1 << 19


@dataclass(frozen=True)
class Comparison:
    """How far a test alignment agrees with a reference. Each figure runs from 0 to 1."""

    sp: float
    """The share of the reference's residue pairs that the test has."""
    tc: float
    """The share of the reference's columns of two residues or more that the test keeps together."""
    overlap: float
    """The shared pairs over the mean number of pairs in the two."""


class Slice(NamedTuple):
    """A batch of paired rows. `keys` identifies the group of each of their residues, row by row."""

    rows: tuple[I64x1, I64x1]
    occupied: tuple[Boolx2, Boolx2]
    keys: I64x1


def slices(test: Alignment, reference: Alignment, match: RowMatch, task: Task) -> Iterator[Slice]:
    step = _CELLS_AT_ONCE // max(test.width, reference.width, 1) + 1
    for start in range(0, len(match), step):
        task.report(start / len(match))
        rows = match.rows[0][start : start + step], match.rows[1][start : start + step]
        occupied = test.matrix[rows[0]] != GAP, reference.matrix[rows[1]] != GAP
        ours, theirs = (np.broadcast_to(np.arange(o.shape[1]), o.shape)[o] for o in occupied)
        yield Slice(rows, occupied, ours * reference.width + theirs)


@dataclass(frozen=True, eq=False)
class ColumnOverlaps:
    """The groups, ordered by their column in the test and then by that in the reference."""

    keys: I64x1
    sizes: I64x1
    columns: tuple[I64x1, I64x1]  # of each group, in the test and in the reference
    column_sizes: tuple[I64x1, I64x1]  # the residues in each column of the two

    @classmethod
    def of(
        cls, test: Alignment, reference: Alignment, match: RowMatch, task: Task, core: bool = False
    ) -> ColumnOverlaps:
        """Group the paired rows' residues; with `core`, those in upper case in the reference."""
        found = [(np.empty(0, np.int64), np.empty(0, np.int64))]
        for rows, occupied, keys in slices(test, reference, match, task):
            if core:
                letters = reference.matrix[rows[1]][occupied[1]]
                keys = keys[(letters >= ord("A")) & (letters <= ord("Z"))]
            found.append(np.unique(keys, return_counts=True))
        repeated, counts = map(np.concatenate, zip(*found, strict=True))
        keys, group = np.unique(repeated, return_inverse=True)
        sizes = _totals(group, counts, len(keys))
        ours, theirs = np.divmod(keys, max(reference.width, 1))
        column_sizes = _totals(ours, sizes, test.width), _totals(theirs, sizes, reference.width)
        return cls(keys, sizes, (ours, theirs), column_sizes)

    def column_size(self, side: int) -> I64x1:
        """How many residues are in each group's column of the test (0) or the reference (1)."""
        return self.column_sizes[side][self.columns[side]]

    def comparison(self) -> Comparison | None:
        """SP, TC and overlap, or None if the reference aligns no two residues."""
        shared, ours, theirs = (
            int((n * (n - 1)).sum()) // 2 for n in (self.sizes, *self.column_sizes)
        )
        if not theirs:
            return None
        whole = np.count_nonzero((self.sizes > 1) & (self.sizes == self.column_size(1)))
        columns = np.count_nonzero(self.column_sizes[1] > 1)
        return Comparison(shared / theirs, float(whole / columns), 2 * shared / (ours + theirs))


def _totals(bins: I64x1, counts: I64x1, length: int) -> I64x1:
    return np.bincount(bins, counts, length).astype(np.int64)
