"""The best alignment of a stretch of a sequence to the reference, within a band.

This is Gotoh's (1982) recurrence with a second pair of gap states, for gaps of whole codons.
Opening costs depend on the position, which is how genes keep their frame. Among equally good
alignments, gaps lie leftmost. Time is linear in the band's cells, and memory is a byte for each.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import I32x1, I32x2, I64x1, I64x2, U8x1
from aligndesk.core.runtime.jit import inline, kernel

GAP_OPEN = 48
GAP_EXTEND = 1
MOST_CELLS = 1 << 25

_CLIP = GAP_OPEN  # for leaving out an end of the sequence that lies beside the reference
_LEAST_MARGIN, _MOST_MARGIN = 32, 256
_NEVER = -(1 << 29)

# The low three bits of a cell's trace name its best state. Bit 2 + state says that a gap goes on.
_MATCH, _DELETION, _INSERTION, _CODON_DELETION, _CODON_INSERTION, _START = range(6)


class PairScores(NamedTuple):
    """A gap after i bases of the reference and j of the sequence costs `gap_open[i]` to open.

    One of whole codons costs `codon_gap_open[i]` instead. `surcharge[j]` is added to both.
    """

    reference: U8x1
    sequence: U8x1
    substitution: I32x2
    gap_open: I32x1
    codon_gap_open: I32x1
    surcharge: I32x1


class Band(NamedTuple):
    """After `first + n` bases of the reference, `low[n]` to `high[n]` of the sequence are used."""

    first: int
    low: I64x1
    high: I64x1


@kernel
def band_along(guides: I64x2) -> tuple[I64x1, I64x1]:
    """The limits of a band around matches, from the start of the first to the end of the last.

    Each guide is a start in the reference, a start in the sequence and a length.
    """
    top, bottom = guides[0, 0], guides[-1, 0] + guides[-1, 2]
    left, right = guides[0, 1], guides[-1, 1] + guides[-1, 2]
    low, high = np.full(bottom - top + 1, right), np.full(bottom - top + 1, left)
    for link in range(len(guides) - 1):
        i0, j0 = guides[link, 0], guides[link, 1]
        i1, j1 = guides[link + 1, 0], guides[link + 1, 1]
        between = max(0, min(i1 - i0, j1 - j0) - guides[link, 2])
        affordable = 4 + MOST_CELLS // 2 // (between + 1)
        margin = min(_LEAST_MARGIN + between // 4, _MOST_MARGIN, affordable)
        i1, j1 = i1 + guides[link + 1, 2], j1 + guides[link + 1, 2]
        shift0, shift1 = j0 - i0, j1 - i1
        # Where unrelated stretches differ much in length, the long gap is sought in the middle.
        diagonal = min(i1 - i0, j1 - j0)
        narrow = diagonal * abs(shift1 - shift0) > MOST_CELLS
        i_turn, j_turn = i0 + diagonal // 2, j0 + diagonal // 2
        for i in range(max(i0, top), min(i1, bottom) + 1):
            least, most = i + min(shift0, shift1), i + max(shift0, shift1)
            if narrow and shift1 < shift0:
                least = most = max(min(i + shift0, j_turn), i + shift1)
            elif narrow and i != i_turn:
                least = most = i + (shift0 if i < i_turn else shift1)
            low[i - top] = min(low[i - top], max(max(least, j0) - margin, left))
            high[i - top] = max(high[i - top], min(min(most, j1) + margin, right))
    return low, high


@inline
def _gap(opened: int, extended: int, length: int) -> tuple[int, int]:
    """The score of a gap state, and 1 if the gap was open already."""
    return max(opened, extended) - length * GAP_EXTEND, int(extended > opened)


@kernel
def align_in_band(scores: PairScores, band: Band, free_start: bool, free_end: bool) -> I64x2:
    """The gap-free blocks of the best path: a start in each sequence, and a length.

    The path joins the band's corners. At a free end it may stop short: at no cost where either
    sequence ends, and otherwise at the cost of a gap.
    """
    reference, sequence, substitution, gap_open, codon_gap_open, surcharge = scores
    first, low, high = band
    offsets = np.zeros(len(low) + 1, np.int64)
    offsets[1:] = np.cumsum(high - low + 1)
    trace = np.empty(offsets[-1], np.uint8)
    # The last four rows of each state. Three unused cells precede the band's first column.
    origin = low.min() - 3
    width = high.max() - origin + 1
    best = np.full((4, width), _NEVER, np.int32)
    deletions, codon_deletions = best.copy(), best.copy()
    codon_insertions = best[0].copy()
    end_score, end_row, end = _NEVER, len(low) - 1, high[-1]
    for row in range(len(low)):
        i, now, above, codon_above = first + row, row & 3, (row - 1) & 3, (row - 3) & 3
        if row >= 4:
            for x in range(low[row - 4] - origin, high[row - 4] - origin + 1):
                best[now, x] = deletions[now, x] = codon_deletions[now, x] = _NEVER
        codon_insertions[low[row] - origin - 3 : low[row] - origin] = _NEVER
        base, insertion = reference[i - 1], _NEVER
        open_above, open_here = gap_open[max(i - 1, 0)], gap_open[i]
        codon_open_above, codon_open_here = codon_gap_open[max(i - 3, 0)], codon_gap_open[i]
        for j in range(low[row], high[row] + 1):
            x, extra = j - origin, surcharge[j]
            score, state = best[above, x - 1] + substitution[base, sequence[j - 1]], _MATCH
            deletion, on1 = _gap(best[above, x] - open_above - extra, deletions[above, x], 1)
            insertion, on2 = _gap(best[now, x - 1] - open_here - extra, insertion, 1)
            codon_deletion, on3 = _gap(
                best[codon_above, x] - codon_open_above - extra, codon_deletions[codon_above, x], 3
            )
            codon_insertion, on4 = _gap(
                best[now, x - 3] - codon_open_here - extra, codon_insertions[x - 3], 3
            )
            if codon_deletion > score:
                score, state = codon_deletion, _CODON_DELETION
            if codon_insertion > score:
                score, state = codon_insertion, _CODON_INSERTION
            if deletion > score:
                score, state = deletion, _DELETION
            if insertion > score:
                score, state = insertion, _INSERTION
            if free_start or (row == 0 and j == low[0]):
                afresh = -_CLIP if free_start and i > 0 and j > 0 else 0
                if afresh > score:
                    score, state = afresh, _START
            best[now, x], deletions[now, x] = score, deletion
            codon_deletions[now, x], codon_insertions[x] = codon_deletion, codon_insertion
            trace[offsets[row] + j - low[row]] = state | on1 << 3 | on2 << 4 | on3 << 5 | on4 << 6
            if free_end:
                score -= _CLIP if i < len(reference) and j < len(sequence) else 0
                if score > end_score:
                    end_score, end_row, end = score, row, j
    return _traced(trace, offsets[:-1] - low, first, end_row, end)


@inline
def _traced(trace: U8x1, offsets: I64x1, first: int, row: int, j: int) -> I64x2:
    blocks = np.empty((row + 1, 3), np.int64)
    count = 0
    while trace[offsets[row] + j] & 7 != _START:
        state = trace[offsets[row] + j] & 7
        if state == _MATCH:
            length = 0
            while trace[offsets[row] + j] & 7 == _MATCH:
                row, j, length = row - 1, j - 1, length + 1
            blocks[count, 0], blocks[count, 1], blocks[count, 2] = first + row, j, length
            count += 1
            continue
        step, goes_on = 3 if state >= _CODON_DELETION else 1, True
        while goes_on:
            goes_on = (trace[offsets[row] + j] & (4 << state)) != 0
            if state in (_DELETION, _CODON_DELETION):
                row -= step
            else:
                j -= step
    return blocks[:count][::-1].copy()
