"""Aligning one DNA sequence to the columns of a codon alignment, with frameshifts.

As in MACSE (Ranwez et al. 2011), a codon may have one or two bases at the cost of a frameshift, and
may be a stop at a lower cost. A codon is scored by both its amino acid and its bases. Time and
memory are linear in the cells of the band.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.codons.frames import (
    ACIDS,
    FRAMESHIFT,
    INCOMPLETE_END,
    STOP,
    STOP_ACID,
    UNKNOWN_ACID,
    Codons,
    acids_at,
    amino_acid_odds,
    stop_costs,
)
from aligndesk.core.runtime.arrays import F32x1, F32x2, F32x3, I64x1, U8x1
from aligndesk.core.runtime.jit import inline, kernel

_GAP_OPEN, _GAP_EXTEND = 4.0, 0.4
_BASE_WEIGHT = 0.3  # the bases repeat much of what the amino acid says
_MARGIN = 30  # columns on either side of a row's present place
_MOST_CELLS = 1 << 25
_NEVER = -1e30

# A cell's trace: the state in the low three bits, where 1 to 3 match so many bases to the column;
# then the size of an inserted codon in two bits; then whether each kind of gap goes on.
_START, _INSERTION, _DELETION = 0, 4, 5
_INSERTION_GOES_ON, _DELETION_GOES_ON = 32, 64


class PlacedCodons(NamedTuple):
    """A row's codons and the column of each, or -1 for one that has no column."""

    codons: Codons
    columns: I64x1


class ColumnScores(NamedTuple):
    """Log odds by column and amino acid, and by column, codon position and base (4 is unknown).

    `occupancy` is the share of the rows that have a codon in each column.
    """

    acids: F32x2
    bases: F32x3
    occupancy: F32x1


class CodonProfile:
    """The amino acids and bases that rows have in each column."""

    def __init__(self, width: int, code: int) -> None:
        self._code = code
        self._acids = np.zeros((width, len(ACIDS)), np.float32)
        self._bases = np.zeros((width, 3, 5), np.float32)
        self._ends = np.zeros(width + 1, np.float32)  # where rows start, less where they stop

    def count(self, row: PlacedCodons, weight: int) -> None:
        """Add a row with a weight of 1, or take it out with -1."""
        whole = (row.columns >= 0) & (row.codons.sizes == 3)
        if len(columns := row.columns[whole]):
            self._acids[columns, row.codons.acids(self._code)[whole]] += weight
            bases, starts = base_indexes(row.codons.letters), row.codons.starts[whole]
            for position in range(3):
                self._bases[columns, position, bases[starts + position]] += weight
            self._ends[[columns[0], columns[-1] + 1]] += (weight, -weight)

    def commonest_acids(self) -> I64x1:
        """For each column; the unknown one where it is empty."""
        found = self._acids.argmax(axis=1)
        return np.where(self._acids.any(axis=1), found, UNKNOWN_ACID)

    def scores(self) -> ColumnScores:
        background, odds = amino_acid_odds()
        present = self._acids.sum(axis=1)
        occupancy = present / np.maximum(np.cumsum(self._ends)[:-1], 1)
        # Rows with an unknown amino acid or base are left out; an empty column scores 0.
        shares = self._acids[:, :20] + 1e-3 * background
        shares /= shares.sum(axis=1, keepdims=True)
        acids = np.zeros_like(self._acids)
        acids[:, :20] = np.log((shares / background + shares @ odds) / 2)
        acids[:, STOP_ACID] = STOP * self._acids[:, STOP_ACID] / np.maximum(present, 1)
        counts = self._bases[:, :, :4] + 1e-3
        bases = np.zeros_like(self._bases)
        bases[:, :, :4] = np.log(0.3 + 0.7 * 4 * counts / counts.sum(axis=2, keepdims=True))
        return ColumnScores(acids, bases * np.float32(_BASE_WEIGHT), occupancy)


def base_indexes(letters: U8x1) -> U8x1:
    return np.minimum(Alphabet.DNA.table[letters], np.uint8(4))


def realigned_nearby(
    row: PlacedCodons, scores: ColumnScores, code: int
) -> tuple[PlacedCodons, float]:
    """The best division into codons, with their columns, close to the present one; its score."""
    width, placed = len(scores.occupancy), row.columns >= 0
    after = np.repeat(np.maximum.accumulate(np.where(placed, row.columns + 1, 0)), row.codons.sizes)
    first = int(row.columns[placed][0]) if placed.any() else 0
    path = np.maximum(np.append(0, after), first)
    bases = np.arange(len(path))
    low = path[np.maximum(bases - 3 * _MARGIN, 0)] - _MARGIN // 2
    high = path[np.minimum(bases + 3 * _MARGIN, len(path) - 1)] + _MARGIN // 2
    return _realigned(row.codons, scores, code, np.maximum(low, 0), np.minimum(high, width))


def realigned_anywhere(
    codons: Codons, scores: ColumnScores, code: int
) -> tuple[PlacedCodons, float] | None:
    """The same without a band, or None if that would take too much memory."""
    low, width = np.zeros(len(codons.letters) + 1, np.int64), len(scores.occupancy)
    affordable = len(low) * width <= _MOST_CELLS
    return _realigned(codons, scores, code, low, low + width) if affordable else None


def _realigned(
    codons: Codons, scores: ColumnScores, code: int, low: I64x1, high: I64x1
) -> tuple[PlacedCodons, float]:
    acids, bases = acids_at(codons.letters, code), base_indexes(codons.letters)
    sizes, columns, score = _align(bases, acids, stop_costs(acids), scores, low, high)
    return PlacedCodons(codons._replace(sizes=sizes), columns), score


@inline
def _incomplete(scores: F32x3, column: int, bases: U8x1, stop: int, size: int) -> float:
    """The best score of the `size` bases before `stop` in a column."""
    last = bases[stop - 1]
    if size == 1:
        return float(max(scores[column, 0, last], scores[column, 1, last], scores[column, 2, last]))
    first = bases[stop - 2]
    return float(
        max(
            scores[column, 0, first] + max(scores[column, 1, last], scores[column, 2, last]),
            scores[column, 1, first] + scores[column, 2, last],
        )
    )


@kernel
def _align(
    bases: U8x1, acids: U8x1, stops: F32x1, scores: ColumnScores, low: I64x1, high: I64x1
) -> tuple[I64x1, I64x1, float]:
    """After i bases, `low[i]` to `high[i]` columns are used. Columns at either end are free."""
    acid_scores, base_scores, occupancy = scores
    length, width = len(bases), len(occupancy)
    offsets = np.zeros(length + 2, np.int64)
    offsets[1:] = np.cumsum(high - low + 1)
    trace = np.zeros(offsets[-1], np.uint8)
    offsets[:-1] -= low
    best = np.full((4, width + 1), _NEVER)  # for the last four numbers of bases
    inserting = best.copy()
    best[0, low[0] : high[0] + 1] = 0
    for i in range(1, length + 1):
        now, deleting = i & 3, _NEVER
        if i >= 4:
            best[now, low[i - 4] : high[i - 4] + 1] = _NEVER
            inserting[now, low[i - 4] : high[i - 4] + 1] = _NEVER
        for j in range(low[i], high[i] + 1):
            score, state, inserted, how = _NEVER, _START, _NEVER, 0
            gap_open = _GAP_OPEN if 0 < j < width else 0.0
            for size in range(min(i, 3), 0, -1):
                before = (i - size) & 3
                if size == 3:
                    cost, opening = float(stops[i - 3]), gap_open
                else:
                    cost = INCOMPLETE_END if size == i or i == length else FRAMESHIFT
                    opening = gap_open / 4
                if j:
                    matched = best[before, j - 1] - cost - _GAP_EXTEND * (1 - occupancy[j - 1])
                    if size == 3:
                        matched += acid_scores[j - 1, acids[i - 3]]
                        for position in range(3):
                            matched += base_scores[j - 1, position, bases[i - 3 + position]]
                    elif matched + 1 > score:  # two bases cannot gain more than 1
                        matched += _incomplete(base_scores, j - 1, bases, i, size)
                    if matched > score:
                        score, state = matched, size
                opened = best[before, j] - opening
                if max(opened, inserting[before, j]) - cost - _GAP_EXTEND > inserted:
                    inserted = max(opened, inserting[before, j]) - cost - _GAP_EXTEND
                    how = size << 3 | _INSERTION_GOES_ON * (inserting[before, j] > opened)
            if inserted > score:
                score, state = inserted, _INSERTION
            if j > low[i]:
                opened = best[now, j - 1] - _GAP_OPEN * occupancy[j - 1]
                if deleting > opened:
                    how |= _DELETION_GOES_ON
                deleting = max(opened, deleting) - _GAP_EXTEND * occupancy[j - 1]
                if deleting > score:
                    score, state = deleting, _DELETION
            best[now, j], inserting[now, j] = score, inserted
            trace[offsets[i] + j] = state | how

    i, j = length, int(np.argmax(best[length & 3]))
    total = best[length & 3, j]
    sizes, columns, count = np.empty(length, np.int64), np.empty(length, np.int64), 0
    state = _START
    while i:
        cell = int(trace[offsets[i] + j])
        state = state if state >= _INSERTION else cell & 7
        if state == _DELETION:
            j, state = j - 1, state if cell & _DELETION_GOES_ON else _START
            continue
        if state == _INSERTION:
            sizes[count], columns[count] = cell >> 3 & 3, -1
            state = state if cell & _INSERTION_GOES_ON else _START
        else:
            j -= 1
            sizes[count], columns[count] = state, j
        i, count = i - sizes[count], count + 1
    return sizes[:count][::-1].copy(), columns[:count][::-1].copy(), total
