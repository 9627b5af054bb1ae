"""Profiles: a sequence or an alignment as weighted counts, and as one side of a comparison.

Counts have a row for each column of the alignment. It holds the weight of each standard residue,
then of unknown residues, then of the sequences that start there and of those that end there.
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.probabilities.model import Gaps
from aligndesk.core.align.probabilities.partition import (
    CLOSE,
    EXTEND,
    FLANK_AFTER,
    FLANK_BEFORE,
    GAP_ROWS,
    OPEN,
    SITE,
    WIDE,
)
from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import F32x2, F64x1, F64x2, U8x1
from aligndesk.core.runtime.jit import kernel

STARTS, ENDS = -2, -1
_LEAST_FLANK = 1e-60  # a flank of any length stays possible


class Side(NamedTuple):
    """What the partition function needs to know of a profile."""

    shares: F32x2  # symbols × positions, padded
    gaps: F64x2  # a gap table

    @property
    def length(self) -> int:
        return int(self.gaps.shape[1])


@cache
def symbol_counts(alphabet: Alphabet) -> F32x2:
    """What one letter adds to the counts of its column, by code."""
    counts = np.zeros((CODES, alphabet.size + 3), np.float32)
    for code, meanings in enumerate(alphabet.meanings.values()):
        if len(meanings) == alphabet.size:
            counts[code, alphabet.size] = 1
        else:
            counts[code, [alphabet.symbols.index(each) for each in meanings]] = 1 / len(meanings)
    return counts


def sequence_counts(codes: U8x1, alphabet: Alphabet) -> F32x2:
    """The counts of one sequence, which has at least one residue."""
    counts = symbol_counts(alphabet).take(codes, axis=0)
    counts[0, STARTS] = counts[-1, ENDS] = 1
    return counts


@kernel
def describe(counts: F32x2, loops: F64x1, model: Gaps) -> tuple[F32x2, F64x2]:
    """The fields of a profile's `Side`. No column of the profile may be empty."""
    length, symbols = counts.shape[0], counts.shape[1] - 2
    present, filled, loop = np.zeros(length), np.zeros(length), np.zeros(length)
    weight = covering = 0.0
    for j in range(length):
        for symbol in range(symbols):
            present[j] += counts[j, symbol]
        for symbol in range(symbols - 1):
            loop[j] += counts[j, symbol] * loops[symbol]
        weight += counts[j, STARTS]
        covering += counts[j, STARTS]
        filled[j] = present[j] / max(covering, present[j])  # a fragment's flanks are no gaps
        loop[j] *= filled[j] / present[j]
        covering -= counts[j, ENDS]

    shares = np.zeros((symbols, (length + WIDE - 1) // WIDE * WIDE), np.float32)
    gaps = np.empty((GAP_ROWS, length))
    for j in range(length):
        before, after = max(j - 1, 0), min(j + 1, length - 1)
        leaving, returning = max(filled[before] - filled[j], 0), max(filled[after] - filled[j], 0)
        gaps[OPEN, j] = math.sqrt(model.open + model.known_gap * leaving)
        gaps[CLOSE, j] = math.sqrt(model.open + model.known_gap * returning)
        extend = model.extend * math.exp(model.loop_skip * loop[j] / filled[j])
        gaps[EXTEND, j] = 1 - filled[j] * (1 - extend)
        gaps[SITE, j] = math.exp(
            model.loop_site * (loop[before] + loop[j] + loop[after]) / 2
            + model.gap_site * (3 - filled[before] - filled[j] - filled[after]) / 3
        )
        share = ((1 - 0.95 * leaving) * (1 - 0.95 * returning)) ** model.detour
        vague = model.thin * (1 - present[j] / weight)
        for symbol in range(symbols):
            shares[symbol, j] = counts[j, symbol] * (share * (1 - vague) / present[j])
        shares[symbols - 1, j] += share * vague

    log_open, log_extend = math.log(model.flank_open), math.log(model.flank_extend)
    before_log = after_log = 0.0
    for j in range(length):
        k = length - 1 - j
        gaps[FLANK_BEFORE, j] = max(math.exp(before_log / weight), _LEAST_FLANK)
        gaps[FLANK_AFTER, k] = max(math.exp(after_log / weight), _LEAST_FLANK)
        before_log += counts[j, STARTS] * log_open + present[j] * log_extend
        after_log += counts[k, ENDS] * log_open + present[k] * log_extend
    return shares, gaps


@kernel
def excerpt(
    shares: F32x2, gaps: F64x2, start: int, stop: int, pinned: tuple[bool, bool], model: Gaps
) -> tuple[F32x2, F64x2]:
    """The fields of the `Side` of positions `start` to `stop`.

    At an end that is `pinned` to a match just outside, a flank weighs what an inner gap does.
    """
    length = stop - start
    own_shares = np.zeros((len(shares), (length + WIDE - 1) // WIDE * WIDE), np.float32)
    own_gaps = np.empty((GAP_ROWS, length))
    for j in range(length):
        for symbol in range(len(shares)):
            own_shares[symbol, j] = shares[symbol, start + j]
        for row in range(GAP_ROWS):
            own_gaps[row, j] = gaps[row, start + j]
    for end in range(2):
        flank, step, first = (FLANK_AFTER, -1, length - 1) if end else (FLANK_BEFORE, 1, 0)
        short, long = own_gaps[CLOSE if end else OPEN, first], model.long_open
        own_gaps[flank, first] = 1.0
        for skipped in range(length - 1 if pinned[end] else 0):
            j = first + step * skipped
            short *= own_gaps[EXTEND, j]
            inner = short * own_gaps[OPEN if end else CLOSE, j] + long
            own_gaps[flank, j + step] = max(inner, _LEAST_FLANK)
            long *= model.long_extend
    return own_shares, own_gaps
