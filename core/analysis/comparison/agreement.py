"""Where two alignments agree: by residue, by column and in whole regions."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.analysis.comparison.column_overlaps import ColumnOverlaps, Comparison, slices
from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1, I64x3, U8x2
from aligndesk.core.runtime.task import Task


@dataclass(frozen=True, eq=False)
class Agreement:
    """Side 0 is the test and side 1 the reference. Regions are arrays [region, side, edge].

    A residue's agreement is the share of its partners, in either alignment, that it has in both.
    It is 100 % only if its column is identical.
    """

    match: RowMatch
    comparison: Comparison | None
    percentages: tuple[U8x2, ...]  # for each cell of each side; none in rows left out
    columns: tuple[F64x1, ...]  # the mean over each column's residues, from 0 to 1
    identical: I64x3  # the runs of columns that are the same on both sides
    differences: I64x3  # each holds the same residues of every row on both sides

    @classmethod
    def of(
        cls, test: Alignment, reference: Alignment, match: RowMatch, task: Task, core: bool = False
    ) -> Agreement:
        """`core` applies to SP, TC and overlap only, not to the colours and regions."""
        overlaps = ColumnOverlaps.of(test, reference, match, task)
        scored = ColumnOverlaps.of(test, reference, match, task, core) if core else overlaps
        common = overlaps.sizes - 1
        either = overlaps.column_size(0) + overlaps.column_size(1) - common - 2
        same = common == either
        shares = np.where(same, 1.0, common / np.maximum(either, 1))
        of_groups = np.where(same, 100, 100 * common // np.maximum(either, 1)).astype(np.uint8)

        percentages = tuple(np.full(a.matrix.shape, NO_VALUE, np.uint8) for a in (test, reference))
        for part in slices(test, reference, match, task):
            values = of_groups[np.searchsorted(overlaps.keys, part.keys)]
            for cells, rows, occupied in zip(percentages, part.rows, part.occupied, strict=True):
                some = cells[rows]
                some[occupied] = values
                cells[rows] = some
        columns = tuple(
            np.bincount(column, shares * overlaps.sizes, len(sizes)) / np.maximum(sizes, 1)
            for column, sizes in zip(overlaps.columns, overlaps.column_sizes, strict=True)
        )
        regions = _identical(overlaps, same), _differences(overlaps, same)
        return cls(match, scored.comparison(), percentages, columns, *regions)

    def differing_rows(self, side: int, start: int, stop: int) -> I64x1:
        """The rows that make these columns of one side differ, the worst first.

        When one row moves, every other row loses one partner, and that row loses all. So these
        are the rows whose mean agreement is nearer to the lowest row's than to the highest's.
        """
        cells = self.percentages[side][:, start:stop]
        known = cells != NO_VALUE
        rows = np.flatnonzero(known.any(axis=1))
        means = (cells * known).sum(axis=1)[rows] / known.sum(axis=1)[rows]
        order = np.argsort(means, kind="stable")
        middle = (means.min(initial=100) + means.max(initial=0)) / 2
        differing: I64x1 = rows[order][means[order] <= middle]
        return differing

    def differences_at(self, side: int, columns: I64x1) -> I64x3:
        """The differences that have any of these sorted columns on this side."""
        before_start, before_stop = np.searchsorted(columns, self.differences[:, side]).T
        found: I64x3 = self.differences[before_start < before_stop]
        return found


def _identical(overlaps: ColumnOverlaps, same: Boolx1) -> I64x3:
    columns = np.column_stack(overlaps.columns)[same]
    continues = (np.diff(columns, axis=0, prepend=-2) == 1).all(axis=1)
    ends = np.roll(~continues, -1)
    return np.stack([columns[~continues], columns[ends] + 1], axis=2)


def _differences(overlaps: ColumnOverlaps, same: Boolx1) -> I64x3:
    """Split the alignments wherever no residue crosses over, and keep the pieces that differ."""
    if same.all():
        return np.empty((0, 2, 2), np.int64)
    ours, theirs = overlaps.columns
    reached = np.maximum.accumulate(theirs)
    ahead = np.minimum.accumulate(theirs[::-1])[::-1]
    cuts = np.flatnonzero((ours[:-1] < ours[1:]) & (reached[:-1] < ahead[1:])) + 1
    edges = np.concatenate([[0], cuts, [len(same)]])
    differs = ~np.logical_and.reduceat(same, edges[:-1])
    first, stop = edges[np.diff(differs, prepend=False, append=False)].reshape(-1, 2).T
    starts = np.column_stack([ours[first], ahead[first]])
    return np.stack([starts, np.column_stack([ours[stop - 1], reached[stop - 1]]) + 1], axis=2)
