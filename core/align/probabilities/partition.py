"""Match probabilities from the partition function over all alignments (Mückstein 2001, §2.7).

An alignment is a chain of matches, and weighs the product of

- the odds of each match;
- for positions of one side skipped between two matches, a short gap plus a long one. The short
  gap's weights depend on where it opens and closes, on each position in it, and on the two
  positions of the other side between which it lies;
- the flank weights before the first match and after the last, times `both_flanks` wherever both
  sides have a flank.

That model reads the same in both directions, so one sweep gives the forward sums and, on the
mirrored problem, the backward ones.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.probabilities.lanes import (
    Lanes,
    any_above,
    load,
    load_wide,
    pick,
    spread,
    store,
    total,
)
from aligndesk.core.runtime.arrays import F32x1, F32x2, F64x1, F64x2, I32x1
from aligndesk.core.runtime.jit import inline, kernel

# The rows of a gap table, which has a column for each position of one side.
OPEN, CLOSE, EXTEND, SITE, FLANK_BEFORE, FLANK_AFTER = range(6)
GAP_ROWS = 6
# Rows that a sweep derives from those.
_SHARED_BEFORE, _SHARED_AFTER, _OVER_PAIR, _OVER_HALF, _OVER_ALL = range(6, 11)

WIDE = 32
"""Rows of odds are padded with zeros to a multiple of this."""

_LEVEL = 1e130  # of a row's largest sum: high, yet a forward times a backward sum stays finite
_RESCALE_EVERY = 8


class LongGaps(NamedTuple):
    """The weights that are the same at every position."""

    open: float
    extend: float
    both_flanks: float
    switch: float


@kernel
def mixed_rows(shares: F32x2, count: int, rows: F32x2) -> F32x2:
    """The first `count` rows of `shares.T @ rows`. Zero shares, the usual case, cost nothing."""
    width = rows.shape[1]
    mixed = np.empty((count, width), np.float32)
    starts = np.zeros(len(rows) + 1, np.int64)
    present = np.zeros(len(rows) + 1, np.float32)
    for i in range(count):
        used = 0
        for symbol in range(len(rows)):
            starts[used], present[used] = symbol * width, shares[symbol, i]
            used += shares[symbol, i] != 0
        for j in range(0, width, WIDE):
            lanes = load_wide(rows, starts[0] + j) * present[0]
            for k in range(1, used):
                lanes = lanes + load_wide(rows, starts[k] + j) * present[k]
            store(mixed, i * width + j, lanes)
    return mixed


@kernel
def _oriented(gaps: F64x2, width: int, both_flanks: float, mirrored: bool) -> F64x2:
    """A gap table padded to `width` and perhaps mirrored, with the rows that a sweep derives."""
    length = gaps.shape[1]
    table = np.zeros((_OVER_ALL + 1, width))
    for k in range(length):
        j = width - 1 - k if mirrored else k
        before = gaps[FLANK_BEFORE, k] * (both_flanks if k > 0 else 1.0)
        after = gaps[FLANK_AFTER, k] * (both_flanks if k < length - 1 else 1.0)
        neighbour = max(k - 1, 0) if mirrored else min(k + 1, length - 1)
        table[OPEN, j] = gaps[CLOSE if mirrored else OPEN, k] * gaps[EXTEND, k]
        table[CLOSE, j] = gaps[OPEN if mirrored else CLOSE, k]
        table[EXTEND, j] = gaps[EXTEND, k]
        table[SITE, j] = gaps[SITE, k] * gaps[SITE, neighbour]
        table[FLANK_BEFORE, j] = gaps[FLANK_AFTER if mirrored else FLANK_BEFORE, k]
        table[FLANK_AFTER, j] = gaps[FLANK_BEFORE if mirrored else FLANK_AFTER, k]
        table[_SHARED_BEFORE, j] = after if mirrored else before
        table[_SHARED_AFTER, j] = before if mirrored else after
    for j in range(0, width - 3, 4):
        a, b = table[EXTEND, j], table[EXTEND, j + 1]
        c, d = table[EXTEND, j + 2], table[EXTEND, j + 3]
        table[_OVER_PAIR, j + 1], table[_OVER_PAIR, j + 3] = b, d
        table[_OVER_HALF, j + 2], table[_OVER_HALF, j + 3] = c, c * d
        table[_OVER_ALL, j], table[_OVER_ALL, j + 1] = a, a * b
        table[_OVER_ALL, j + 2], table[_OVER_ALL, j + 3] = a * b * c, a * b * c * d
    return table


@inline
def _running_sum(new: Lanes, earlier: Lanes, pair: Lanes, half: Lanes, whole: Lanes) -> Lanes:
    """sum[j] = new[j] + extend[j] · sum[j − 1] in four lanes, given the products of `extend`."""
    sums = new + pick(new, new, 0, 0, 2, 2) * pair
    sums = sums + pick(sums, sums, 1, 1, 1, 1) * half
    return sums + pick(earlier, earlier, 3, 3, 3, 3) * whole


@inline
def _shifted(earlier: Lanes, lanes: Lanes) -> Lanes:
    return pick(earlier, lanes, 3, 4, 5, 6)


@inline
def _mirrored(lanes: Lanes) -> Lanes:
    return pick(lanes, lanes, 3, 2, 1, 0)


@inline
def _rescale(sums: F64x2, floor: float) -> float:
    """Bring the largest of `sums`, or `floor` if that is larger, near `_LEVEL`."""
    mass = spread(floor)
    for at in range(0, sums.size, 4):
        mass = mass + load(sums, at)
    factor = _LEVEL / total(mass)
    for at in range(0, sums.size, 4):
        store(sums, at, load(sums, at) * factor)
    return factor


@kernel
def _sweep(
    odds: F32x2,
    row_gaps: F64x2,
    column_gaps: F64x2,
    long: LongGaps,
    backward: bool,
    weights: F64x2,
    log_scales: F64x1,
) -> float:
    """Sum over the alignments that lead to each match, and return ln Z.

    Forward, `weights` becomes that sum times the match's odds; backward, it is multiplied by the
    sum over what follows the match. The logarithm of each row's scale is added to `log_scales`.
    """
    height, width = weights.shape
    rows = _oriented(row_gaps, height, long.both_flanks, backward)
    columns = _oriented(column_gaps, width, long.both_flanks, backward)
    sums = np.zeros((3, width))
    ready, short_above, long_above = 0, width, 2 * width  # where the rows of `sums` start
    step = long.extend
    powers = np.array([0, step, 0, step, 0, 0, step, step**2, step, step**2, step**3, step**4])
    pair, half, whole = load(powers, 0), load(powers, 4), load(powers, 8)
    unit, log_scale, z = _LEVEL, -math.log(_LEVEL), 0.0
    for i in range(height):
        row = height - 1 - i if backward else i
        before = (_SHARED_BEFORE if i > 0 else FLANK_BEFORE) * width
        after = (_SHARED_AFTER if i < height - 1 else FLANK_AFTER) * width
        begin, site = unit * rows[FLANK_BEFORE, i], rows[SITE, i]
        extend, close = rows[EXTEND, min(i + 1, height - 1)], rows[CLOSE, i]
        opening = rows[OPEN, min(i + 1, height - 1)]
        match = feed = short_left = long_left = leaving = ending = spread(0.0)
        for j in range(0, width, 4):
            entering = load(sums, ready + j) + load(columns, before + j) * begin
            earlier_match, earlier_leaving, earlier_feed = match, leaving, feed
            if backward:
                match = entering * _mirrored(load(odds, row * odds.shape[1] + width - 4 - j))
                cell = row * width + width - 4 - j
                store(weights, cell, load(weights, cell) * _mirrored(entering))
            else:
                match = entering * load(odds, row * odds.shape[1] + j)
                store(weights, row * width + j, match)
                ending = ending + match * load(columns, after + j)
            short_up, long_up = load(sums, short_above + j), load(sums, long_above + j)
            left = _shifted(earlier_match, match)
            short_left = _running_sum(
                left * load(columns, OPEN * width + j),
                short_left,
                load(columns, _OVER_PAIR * width + j),
                load(columns, _OVER_HALF * width + j),
                load(columns, _OVER_ALL * width + j),
            )
            feed = match + long_up * long.switch
            long_left = _running_sum(_shifted(earlier_feed, feed), long_left, pair, half, whole)
            leaving = (
                match
                + short_up * load(columns, SITE * width + j) * close
                + (long_up + long_left) * long.open
                + short_left * load(columns, CLOSE * width + j) * site
            )
            store(sums, ready + j, _shifted(earlier_leaving, leaving))
            store(sums, short_above + j, match * opening + short_up * extend)
            store(sums, long_above + j, match + long_up * step)
        z += total(ending) * rows[FLANK_AFTER, i]
        log_scales[row] += log_scale
        if i % _RESCALE_EVERY == _RESCALE_EVERY - 1:
            factor = _rescale(sums, max(z, unit))
            unit, z, log_scale = unit * factor, z * factor, log_scale - math.log(factor)
    return math.log(z) + log_scale


@kernel
def likely_matches(
    odds: F32x2, row_gaps: F64x2, column_gaps: F64x2, long: LongGaps, cutoff: float
) -> tuple[I32x1, I32x1, F32x1, float]:
    """The row, column and probability of each match above `cutoff`, in that order, and ln Z."""
    height, length = row_gaps.shape[1], column_gaps.shape[1]
    width = (length + 3) // 4 * 4
    weights, log_scales = np.empty((height, width)), np.zeros(height)
    log_z = _sweep(odds, row_gaps, column_gaps, long, False, weights, log_scales)
    _sweep(odds, row_gaps, column_gaps, long, True, weights, log_scales)

    room = int(min(height * length, min(height, length) / cutoff)) + 4
    rows, columns = np.empty(room, np.int32), np.empty(room, np.int32)
    probabilities, found = np.empty(room, np.float32), 0
    for i in range(height):
        factor = math.exp(min(log_scales[i] - log_z, 700.0))
        limit = cutoff / factor
        for start in range(0, width, 4):
            if any_above(load(weights, i * width + start), limit) and found + 4 <= room:
                for j in range(start, start + 4):
                    rows[found], columns[found] = i, j
                    probabilities[found] = min(weights[i, j] * factor, 1.0)
                    found += weights[i, j] > limit
    return rows[:found].copy(), columns[:found].copy(), probabilities[:found].copy(), log_z
