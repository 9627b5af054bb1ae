"""Match probabilities from the partition function over all alignments (Mückstein 2001, §2.7).

An alignment is a chain of matches, and weighs the product of

- the odds of each match;
- for positions of one profile skipped between two matches, a short gap plus a long one. The short
  gap's weights depend on where it opens and closes, on each position in it, and on the two
  positions of the other profile between which it lies;
- the flank weights before the first match and after the last, on both profiles.

That model reads the same in both directions, so one sweep gives the forward sums and, on the
mirrored problem, the backward ones. Time and memory are O(mn) for lengths m and n,
and a band saves time in proportion.
"""

from __future__ import annotations

import math

import numpy as np

from aligndesk.core.runtime.arrays import F32x1, F32x2, F64x1, F64x2, I32x1, I32x2
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.simd import (
    any_above,
    broadcast,
    horizontal_sum,
    load,
    load_wide,
    reverse,
    store,
)

# The rows of a gap table, which has a column for each position of one profile.
OPEN, CLOSE, EXTEND, SITE, FLANK_BEFORE, FLANK_AFTER = range(6)
GAP_ROWS = 6
# Rows that a sweep derives from those.
_THROUGH_FOUR = 6  # extending a short gap over this position and the three before it
_FROM_BACK = 7  # four rows: a short gap that opens 0 to 3 positions back and reaches this one

ROW_PADDING = 32
"""Rows of odds are padded with zeros to a multiple of this."""

_LEVEL = 1e130  # of a row's sums: high, yet a forward times a backward sum stays finite
_RESCALE_EVERY = 8


LongGaps = tuple[float, float]
"""The weights of opening and of extending a long gap, which are the same at every position."""


@kernel
def mixed_rows(shares: F32x2, count: int, rows: F32x2) -> F32x2:
    """The first `count` rows of `shares.T @ rows`. Zero shares, the usual case, cost nothing."""
    band = np.zeros((2, count), np.int32)
    band[1, :] = rows.shape[1]
    return mixed_in_band(shares, rows, band, rows[:0], rows[:0])


@inline
def mixed_in_band(shares: F32x2, rows: F32x2, band: I32x2, own: F32x2, theirs: F32x2) -> F32x2:
    """`shares.T @ rows` times about `exp(own.T @ theirs[::-1])`. Only the band is filled in."""
    width = rows.shape[1]
    mixed = np.empty((band.shape[1], width), np.float32)
    starts = np.zeros(len(rows) + 1, np.int64)
    present = np.zeros(len(rows) + 1, np.float32)
    for i in range(len(mixed)):
        used = 0
        for symbol in range(len(rows)):
            starts[used], present[used] = symbol * width, shares[symbol, i]
            used += shares[symbol, i] != 0
        for j in range(band[0, i] // ROW_PADDING * ROW_PADDING, band[1, i], ROW_PADDING):
            lanes = load_wide(rows, starts[0] + j) * present[0]
            for k in range(1, used):
                lanes = lanes + load_wide(rows, starts[k] + j) * present[k]
            if len(own):
                power = load_wide(theirs, j) * own[len(own) - 1, i]
                for k in range(1, len(own)):
                    power = power + load_wide(theirs, k * width + j) * own[len(own) - 1 - k, i]
                factor = power * 0.125 + 1.0  # (1 + x/8)⁸ is close enough to exp(x)
                factor = factor * factor
                factor = factor * factor
                lanes = lanes * (factor * factor)
            store(mixed, i * width + j, lanes)
    return mixed


@inline
def _oriented(gaps: F64x2, width: int, mirrored: bool) -> F64x2:
    """A gap table padded to `width` and perhaps mirrored, with the rows that a sweep derives."""
    length = gaps.shape[1]
    table = np.zeros((_FROM_BACK + 4, width))
    for k in range(length):
        j = width - 1 - k if mirrored else k
        neighbour = max(k - 1, 0) if mirrored else min(k + 1, length - 1)
        table[OPEN, j] = gaps[CLOSE if mirrored else OPEN, k]
        table[CLOSE, j] = gaps[OPEN if mirrored else CLOSE, k]
        table[EXTEND, j] = gaps[EXTEND, k]
        table[SITE, j] = gaps[SITE, k] * gaps[SITE, neighbour]
        table[FLANK_BEFORE, j] = gaps[FLANK_AFTER if mirrored else FLANK_BEFORE, k]
        table[FLANK_AFTER, j] = gaps[FLANK_BEFORE if mirrored else FLANK_AFTER, k]
    for j in range(width):
        through = 1.0
        for back in range(min(4, j + 1)):
            through *= table[EXTEND, j - back]
            table[_FROM_BACK + back, j] = table[OPEN, j - back] * through
        table[_THROUGH_FOUR, j] = through
    return table


@inline
def _rescale(sums: F64x2, start: int, stop: int, floor: float) -> float:
    """Bring the total of `sums` and `floor` near `_LEVEL`, and return the factor that did so."""
    mass, size = broadcast(floor), sums.shape[1]
    for j in range(start, stop + 4, 4):
        mass = mass + (load(sums, j) + load(sums, size + j) + load(sums, 2 * size + j))
    factor = _LEVEL / horizontal_sum(mass)
    for j in range(start, stop + 4, 4):
        for at in (j, size + j, 2 * size + j):
            store(sums, at, load(sums, at) * factor)
    return factor


@inline
def _cross_gaps(
    matched: F64x1,
    rows: F64x2,
    i: int,
    columns: F64x2,
    span: tuple[int, int],
    long: LongGaps,
    sums: F64x2,
) -> None:
    """Advance `sums` past row `i`, whose matches in the `span` of columns weigh `matched[4:]`.

    The rows of `sums` are the alignments that are ready for a match in the next row, and those
    that skip the next row in a short gap and in a long one. A gap along the row is a running
    sum; taken four positions back at a time, its four lanes do not depend on each other.
    """
    width, (long_open, step) = columns.shape[1], long
    short_down, long_down = sums.shape[1], 2 * sums.shape[1]
    opening, extend = rows[_FROM_BACK, i + 1], rows[EXTEND, i + 1]
    close, site = rows[CLOSE, i], rows[SITE, i]
    short_along = long_along = broadcast(0.0)
    sums[0, span[0]] = 0.0
    for j in range(span[0], span[1], 4):
        match, back1, back2 = load(matched, j + 4), load(matched, j + 3), load(matched, j + 2)
        back3, back4 = load(matched, j + 1), load(matched, j)
        short_along = short_along * load(columns, _THROUGH_FOUR * width + j) + (
            back1 * load(columns, _FROM_BACK * width + j)
            + back2 * load(columns, (_FROM_BACK + 1) * width + j)
            + back3 * load(columns, (_FROM_BACK + 2) * width + j)
            + back4 * load(columns, (_FROM_BACK + 3) * width + j)
        )
        long_along = long_along * step**4 + (
            back1 + back2 * step + (back3 + back4 * step) * step**2
        )
        short_above, long_above = load(sums, short_down + j), load(sums, long_down + j)
        ready = (
            match
            + short_above * load(columns, SITE * width + j) * close
            + short_along * load(columns, CLOSE * width + j) * site
            + (long_above + long_along) * long_open
        )
        store(sums, j + 1, ready)
        store(sums, short_down + j, match * opening + short_above * extend)
        store(sums, long_down + j, match + long_above * step)


@inline
def _sweep(
    odds: F32x2,
    row_gaps: F64x2,
    column_gaps: F64x2,
    long: LongGaps,
    band: I32x2,
    backward: bool,
    weights: F64x2,
    log_scales: F64x1,
) -> float:
    """Sum over the alignments that lead to each match, and return ln Z, or 0 if `backward`.

    Forward, `weights` becomes that sum times the match's odds; backward, it is multiplied by the
    sum over what follows the match. The logarithm of each row's scale is added to `log_scales`.
    """
    height, width = weights.shape
    rows = _oriented(row_gaps, height, backward)
    columns = _oriented(column_gaps, width, backward)
    sums, matched = np.zeros((3, width + 4)), np.zeros(width + 4)
    unit, log_scale, z = _LEVEL, -math.log(_LEVEL), 0.0
    for i in range(height):
        row = height - 1 - i if backward else i
        begin, ending = unit * rows[FLANK_BEFORE, i], broadcast(0.0)
        start, stop = int(band[0, row]), int(band[1, row])
        if backward:
            start, stop = width - stop, width - start
        store(matched, start, broadcast(0.0))
        for j in range(start, stop, 4):
            entering = load(sums, j) + load(columns, FLANK_BEFORE * width + j) * begin
            if backward:
                mirrored = width - 4 - j
                match = entering * reverse(load(odds, row * odds.shape[1] + mirrored))
                cell = row * width + mirrored
                store(weights, cell, load(weights, cell) * reverse(entering))
            else:
                match = entering * load(odds, row * odds.shape[1] + j)
                store(weights, row * width + j, match)
                ending = ending + match * load(columns, FLANK_AFTER * width + j)
            store(matched, j + 4, match)
        z += horizontal_sum(ending) * rows[FLANK_AFTER, i]
        if i < height - 1:
            _cross_gaps(matched, rows, i, columns, (start, stop), long, sums)
        log_scales[row] += log_scale
        if i % _RESCALE_EVERY == _RESCALE_EVERY - 1:
            factor = _rescale(sums, start, stop, max(z, unit))
            unit, z, log_scale = unit * factor, z * factor, log_scale - math.log(factor)
    return 0.0 if backward else math.log(z) + log_scale


@kernel
def forward_backward(
    odds: F32x2, row_gaps: F64x2, column_gaps: F64x2, long: LongGaps, band: I32x2, cutoff: float
) -> tuple[I32x1, I32x1, F32x1, float]:
    """The row, column and probability of each match above `cutoff`, in that order, and ln Z.

    Row `i` has the columns `band[0, i]` to `band[1, i]`. Both are multiples of 4 and never fall.
    """
    height, length = row_gaps.shape[1], column_gaps.shape[1]
    width = (length + 3) // 4 * 4
    weights, log_scales = np.empty((height, width)), np.zeros(height)
    log_z = 0.0
    for turn in range(2):
        log_z += _sweep(odds, row_gaps, column_gaps, long, band, turn == 1, weights, log_scales)

    room = int(min(height * length, min(height, length) / cutoff)) + 4
    rows, columns = np.empty(room, np.int32), np.empty(room, np.int32)
    probabilities, found = np.empty(room, np.float32), 0
    for i in range(height):
        factor = math.exp(min(log_scales[i] - log_z, 700.0))
        limit = cutoff / factor
        for start in range(band[0, i], band[1, i], 4):
            if any_above(load(weights, i * width + start), limit) and found + 4 <= room:
                for j in range(start, start + 4):
                    rows[found], columns[found] = i, j
                    probabilities[found] = min(weights[i, j] * factor, 1.0)
                    found += weights[i, j] > limit
    return rows[:found].copy(), columns[:found].copy(), probabilities[:found].copy(), log_z
