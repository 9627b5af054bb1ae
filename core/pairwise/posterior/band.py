"""The band of a comparison: the cells that an alignment through its strong seeds can reach.

A seed is a short word that both sequences have, in a gap-free window that is far too similar for
chance. Seeds that cross, as those of repeats do, are not used. Between two seeds the band is the
whole rectangle, so it limits no gap, and without seeds it is the whole matrix. The time is about
linear in the lengths.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.runtime.arrays import F32x2, I32x1, I32x2, U8x1
from aligndesk.core.runtime.jit import inline, kernel

_REACH = 12  # of a seed's window, on either side
_SURPRISE = 0.3  # the least odds of a window, for each cell of the matrix
_MARGIN = 8  # positions around a seed that stay open
_SPACING = 8  # between the seeds of one diagonal
_MOST_REPEATS = 8  # occurrences of a word that are tried
_SLOTS = 1 << 13


@kernel
def band_of(first: U8x1, second: U8x1, size: int, odds: F32x2) -> I32x2:
    """For each position of `first`, the start and the stop of its positions of `second`."""
    rows, columns = _uncrossed(*_seeds(first, second, size, odds))
    band, width = np.empty((2, len(first)), np.int32), (len(second) + 3) // 4 * 4
    behind = ahead = 0
    for i in range(len(first)):
        while behind < len(rows) and rows[behind] <= i - _MARGIN:
            behind += 1
        while ahead < len(rows) and rows[ahead] < i + _MARGIN:
            ahead += 1
        band[0, i] = max(columns[behind - 1] - _MARGIN, 0) // 4 * 4 if behind else 0
        band[1, i] = (
            min((columns[ahead] + _MARGIN + 4) // 4 * 4, width) if ahead < len(rows) else width
        )
    return band


@inline
def _seeds(first: U8x1, second: U8x1, size: int, odds: F32x2) -> tuple[I32x1, I32x1]:
    """The middles of the strong windows, in the order of `first`."""
    span, bits = (6, 2) if size == 4 else (3, 5)
    latest, earlier = np.full(_SLOTS, -1, np.int32), np.empty(len(second), np.int32)
    for j in range(_REACH, len(second) - _REACH):
        slot = _slot(second, j, span, bits)
        earlier[j], latest[slot] = latest[slot], j
    seeds, found = np.empty((2, len(first) * _MOST_REPEATS), np.int32), 0
    tried = np.zeros(len(first) + len(second), np.int32)  # the last row tried on each diagonal
    least = _SURPRISE * len(first) * len(second)
    for i in range(_REACH, len(first) - _REACH):
        j = latest[_slot(first, i, span, bits)]
        for _ in range(_MOST_REPEATS):
            if j < 0:
                break
            if i - tried[len(first) + j - i] >= _SPACING:
                tried[len(first) + j - i] = i
                before = after = 1.0
                for step in range(_REACH):
                    before *= odds[min(first[i - 1 - step], size), min(second[j - 1 - step], size)]
                    after *= odds[min(first[i + step], size), min(second[j + step], size)]
                seeds[0, found], seeds[1, found] = i, j
                found += before * after > least and min(before, after) > 1
            j = earlier[j]
    return seeds[0, :found], seeds[1, :found]


@inline
def _slot(codes: U8x1, middle: int, span: int, bits: int) -> int:
    word = 0
    for at in range(middle - span // 2, middle - span // 2 + span):
        word = (word << bits) + int(codes[at])
    return (word ^ word >> 13) & _SLOTS - 1


@inline
def _uncrossed(rows: I32x1, columns: I32x1) -> tuple[I32x1, I32x1]:
    """The seeds that lie to the right of all seeds above them, and to the left of all below."""
    kept, count, lowest, highest = np.empty((2, len(rows)), np.int32), 0, columns.copy(), -1
    for k in range(len(rows) - 2, -1, -1):
        lowest[k] = min(lowest[k], lowest[k + 1])
    for k in range(len(rows)):
        kept[0, count], kept[1, count] = rows[k], columns[k]
        count += columns[k] > highest and (k + 1 == len(rows) or columns[k] < lowest[k + 1])
        highest = max(highest, columns[k])
    return kept[0, :count], kept[1, :count]
