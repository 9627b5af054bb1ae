"""Comparing more than two alignments of the same sequences, and finding what they agree on.

Mückstein (2001, §4.2) calls a region reliable if four of five programs align it alike. Here a
column of the consensus is *agreed* if the alignments have, on average, four fifths of its pairs.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np

from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.analysis.comparison.column_overlaps import ColumnOverlaps
from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.analysis.comparison.scores import comparable_rows
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted

_AGREED = 0.8 - 1e-9


@dataclass(frozen=True, eq=False)
class MultipleComparison:
    """How far several alignments agree with each other and with their consensus.

    In `sp`, `tc` and `overlap`, entry `[i, j]` scores alignment `i` against `j` as the reference.
    The last row and column are the consensus's.
    """

    names: list[str]
    consensus: Alignment
    sp: F64x2
    tc: F64x2
    overlap: F64x2
    support: F64x1
    """For each column of the consensus, the mean share of its pairs that the alignments have."""
    percentages: U8x2
    """The same for each residue and its partners, in percent."""

    @property
    def agreed_columns(self) -> I64x1:
        """The columns of two residues or more with a support of at least 0.8, from 0."""
        paired = np.count_nonzero(self.consensus.matrix != GAP, axis=0) > 1
        return np.flatnonzero(paired & (self.support >= _AGREED))

    @property
    def agreed_regions(self) -> list[tuple[int, int]]:
        """The first and last column of each run of agreed columns, from 1."""
        return [(start + 1, stop) for start, stop in runs_of(self.agreed_columns).tolist()]

    @property
    def summary(self) -> str:
        among = self.overlap[:-1, :-1][np.triu_indices(len(self.names), 1)]
        return (
            f"The {len(self.names):,} alignments overlap by {among.mean():.1%} on average, and "
            f"agree on {len(self.agreed_columns):,} of the "
            f"{counted(self.consensus.width, 'column')} of their consensus."
        ).replace("%", " %")


def compare_multiple(
    alignments: Sequence[Alignment], names: Sequence[str], task: Task
) -> MultipleComparison:
    """Compare the rows that all alignments have. The others are left out with a warning."""
    from aligndesk.core.msa.consensus import consensus_of

    if len(alignments) < 2:
        raise AlignDeskError(f"Comparing needs at least two alignments, not {len(alignments)}.")
    common = _common_rows(alignments, names, task)
    consensus = consensus_of(common, task.part(0.05, 0.5, "Finding the consensus"))
    consensus.features = tuple(each for each in consensus.features if not each.kind.is_derived)
    support, percentages = _support(consensus, common, task.part(0.5, 0.6))
    sp, tc, overlap = _scores([*common, consensus], task.part(0.6, 1, "Comparing all pairs"))
    return MultipleComparison(list(names), consensus, sp, tc, overlap, support, percentages)


def _common_rows(
    alignments: Sequence[Alignment], names: Sequence[str], task: Task
) -> list[Alignment]:
    """Each alignment's rows that all others have too, in the order of the first."""
    rows = np.full((len(alignments), len(alignments[0])), -1)
    rows[0] = np.arange(len(alignments[0]))
    for other in range(1, len(alignments)):
        titles = names[0], names[other]
        match = comparable_rows(alignments[0], alignments[other], titles, task)
        rows[other, match.rows[0]] = match.rows[1]
        for remark in match.remarks(titles):
            task.warn(remark)
    rows = rows[:, (rows >= 0).all(axis=0)]
    if np.count_nonzero(alignments[0].lengths()[rows[0]]) < 2:
        raise AlignDeskError("Comparing needs two sequences that are in all of the alignments.")
    return [each.take(taken) for each, taken in zip(alignments, rows, strict=True)]


def _support(consensus: Alignment, alignments: list[Alignment], task: Task) -> tuple[F64x1, U8x2]:
    """A residue that is alone in its column is supported by the alignments that leave it alone."""
    filled = consensus.matrix != GAP
    columns, heights = np.nonzero(filled)[1], filled.sum(axis=0)
    partners, shares = heights[columns] - 1, np.zeros(len(columns))
    for done, alignment in enumerate(alignments):
        task.report(done / len(alignments))
        theirs = np.nonzero(alignment.matrix != GAP)[1]
        _, group, sizes = np.unique(
            columns * alignment.width + theirs, return_inverse=True, return_counts=True
        )
        alone = np.bincount(theirs)[theirs] == 1
        shares += np.where(partners, (sizes[group] - 1) / np.maximum(partners, 1), alone)
    shares /= len(alignments)
    percentages = np.full(filled.shape, NO_VALUE, np.uint8)
    percentages[filled] = 100 * shares + 1e-6
    return np.bincount(columns, shares) / heights, percentages


def _scores(alignments: list[Alignment], task: Task) -> tuple[F64x2, F64x2, F64x2]:
    """SP, TC and overlap of all pairs. A reference without pairs has nothing to miss."""
    rows = np.arange(len(alignments[0]))
    match = RowMatch((rows, rows), [], [], ([], []))
    sp, tc, overlap = scores = np.ones((3, len(alignments), len(alignments)))

    def score(pair: tuple[int, int]) -> None:
        a, b = pair
        overlaps = ColumnOverlaps.of(alignments[a], alignments[b], match, task.quiet())
        swapped = replace(
            overlaps, columns=overlaps.columns[::-1], column_sizes=overlaps.column_sizes[::-1]
        )
        for (test, reference), each in (((a, b), overlaps), ((b, a), swapped)):
            if found := each.comparison():
                scores[:, test, reference] = found.sp, found.tc, found.overlap
                overlap[reference, test] = found.overlap

    task.map(score, combinations(range(len(alignments)), 2))
    return sp, tc, overlap
