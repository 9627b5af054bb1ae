"""Profiles: a sequence or an alignment as residue frequencies and position-specific gap weights.

A profile is made from counts, which have a row for each column of the alignment. A row holds the
weight of each standard residue, of unknown residues, of the sequences that start in that column
and of those that end in it.
"""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.pairwise.posterior.forward_backward import (
    CLOSE,
    EXTEND,
    FLANK_AFTER,
    FLANK_BEFORE,
    GAP_ROWS,
    OPEN,
    ROW_PADDING,
    SITE,
)
from aligndesk.core.pairwise.posterior.model import (
    GAP_PROPENSITY,
    HELIX_COST,
    HYDROPHOBICITY,
    ContextWeights,
    GapWeights,
    PairModel,
)
from aligndesk.core.runtime.arrays import F32x1, F32x2, F64x1, F64x2, I32x1, U8x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.simd import broadcast, horizontal_sum, load

STARTS, ENDS = -2, -1

_LEAST_FILL = 0.2  # an emptier column is an insertion of a few sequences, and is passed over
_KNOWN_GAP = 0.8  # the weight of opening a gap where all of a profile's sequences do
_WINDOW = 6  # positions on either side that make up the context
_LEAST_FLANK = 1e-60  # a flank of any length stays possible


class Profile(NamedTuple):
    """The input of the partition function. Its positions are the well-filled columns."""

    shares: F32x2  # symbols × positions, padded
    gaps: F64x2  # a gap table
    consensus: U8x1  # the commonest symbol, or `GAP_CODE` where most sequences have a gap
    columns: I32x1  # the alignment column of each position
    context: F32x2  # padded; row k of one profile times row -1 - k of another adds to the log-odds

    @property
    def length(self) -> int:
        return len(self.columns)

    def excerpt(
        self, start: int, stop: int, pinned: tuple[bool, bool], model: GapWeights
    ) -> Profile:
        """Positions `start` to `stop`, which keep their numbers as `columns`.

        At an end that is `pinned` to a match just outside, a flank weighs what an inner gap does.
        """
        padded = math.ceil((stop - start) / ROW_PADDING) * ROW_PADDING
        shares, context = (
            np.zeros((len(x), padded), np.float32) for x in (self.shares, self.context)
        )
        shares[:, : stop - start] = self.shares[:, start:stop]
        context[:, : stop - start] = self.context[:, start:stop]
        gaps = self.gaps[:, start:stop].copy()
        _restart_flanks(gaps, pinned, model)
        return Profile(
            shares,
            gaps,
            self.consensus[start:stop],
            np.arange(start, stop, dtype=np.int32),
            context,
        )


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


def profile_of(counts: F32x2, model: PairModel, needed: I32x1 | None = None) -> Profile:
    """The profile of counts without empty columns. Columns where `needed` is not 0 are kept."""
    needed = np.zeros(len(counts), np.int32) if needed is None else needed
    return Profile(*_describe(counts, needed, model.scales, model.gaps, model.context))


@inline
def column_weight(counts: F32x2, column: int) -> float:
    """The weight of a column's residues. Both alphabets have a multiple of four standard ones."""
    start, size = column * counts.shape[1], counts.shape[1] - 3
    weights = load(counts, start)
    for symbol in range(4, size, 4):
        weights = weights + load(counts, start + symbol)
    return horizontal_sum(weights) + float(counts[column, size])


@inline
def _positions(counts: F32x2, needed: I32x1) -> tuple[I32x1, F64x1, F64x1]:
    """Return the profile's columns, the weight of residues in each, and each one's occupancy."""
    columns = np.empty(len(counts), np.int32)
    present, filled = np.empty(len(counts)), np.empty(len(counts))
    covering, length = 0.0, 0  # a fragment's flanks are no gaps, so it covers only its own span
    for column in range(len(counts)):
        weight = column_weight(counts, column)
        covering += counts[column, STARTS]
        columns[length], present[length] = column, weight
        filled[length] = weight / max(covering, weight)
        length += filled[length] >= _LEAST_FILL or needed[column] != 0
        covering -= counts[column, ENDS]
    length = max(length, 1)  # if no column is full enough, the last stands for them all
    return columns[:length], present[:length], filled[:length]


@kernel
def _describe(
    counts: F32x2, needed: I32x1, scales: F64x2, model: GapWeights, weights: ContextWeights
) -> tuple[F32x2, F64x2, U8x1, I32x1, F32x2]:
    columns, present, filled = _positions(counts, needed)
    length, symbols = len(columns), counts.shape[1] - 2
    padded = (length + ROW_PADDING - 1) // ROW_PADDING * ROW_PADDING
    means = _mean_scales(counts, columns, present, scales)
    gaps, factors = np.empty((GAP_ROWS, length)), np.empty(length, np.float32)
    for j in range(length):
        before, after = filled[max(j - 1, 0)], filled[min(j + 1, length - 1)]
        leaving, returning = max(before - filled[j], 0), max(after - filled[j], 0)
        gaps[OPEN, j] = math.sqrt(model.open * before + _KNOWN_GAP * leaving)
        gaps[CLOSE, j] = math.sqrt(model.open * after + _KNOWN_GAP * returning)
        # Where the profile's own sequences leave or return, a match goes with those that stay.
        factors[j] = math.sqrt((1 - leaving / before) * (1 - returning / after)) / present[j]
    _favour_loops(gaps, means[GAP_PROPENSITY], filled, model, weights)
    _free_flanks(gaps, present, counts, model)
    context = np.zeros((4 if len(scales) else 0, padded), np.float32)
    if len(scales):
        _add_context(context, factors, means[HYDROPHOBICITY], means[HELIX_COST], weights)

    shares, consensus = np.zeros((symbols, padded), np.float32), np.zeros(length, np.uint8)
    most = np.zeros(length, np.float32)
    for symbol in range(symbols):
        for j in range(length):
            shares[symbol, j] = counts[np.uint32(columns[j]), symbol] * factors[j]
        for j in range(length):
            consensus[j] = symbol if shares[symbol, j] > most[j] else consensus[j]
            most[j] = max(most[j], shares[symbol, j])
    for j in range(length):
        consensus[j] = consensus[j] if filled[j] >= 0.5 else GAP_CODE
    return shares, gaps, consensus, columns, context


@inline
def _mean_scales(counts: F32x2, columns: I32x1, present: F64x1, scales: F64x2) -> F64x2:
    """Each scale's mean at each position, with `_WINDOW` zeros at both ends."""
    means, size = np.zeros((3, len(columns) + 2 * _WINDOW)), scales.shape[1]
    for j in range(len(columns) if len(scales) else 0):
        first = second = third = broadcast(0.0)
        for symbol in range(0, size, 4):
            some = load(counts, int(columns[j]) * counts.shape[1] + symbol)
            first = first + some * load(scales, symbol)
            second = second + some * load(scales, size + symbol)
            third = third + some * load(scales, 2 * size + symbol)
        share = 1 / present[j]
        means[0, _WINDOW + j] = horizontal_sum(first) * share
        means[1, _WINDOW + j] = horizontal_sum(second) * share
        means[2, _WINDOW + j] = horizontal_sum(third) * share
    return means


@inline
def _around(values: F64x1, j: int, distance: int) -> float:
    """The sum of a padded scale at that distance before and after position `j`."""
    return float(
        values[np.uint64(_WINDOW + j - distance)] + values[np.uint64(_WINDOW + j + distance)]
    )


@inline
def _exp(power: float) -> float:
    """(1 + x/16)¹⁶, which is close enough to exp(x) here and several times as fast."""
    return (1 + power / 16) ** 16


@inline
def _add_context(
    context: F32x2, factors: F32x1, hydrophobic: F64x1, helix: F64x1, weights: ContextWeights
) -> None:
    """Fill in the context, and favour matches in hydrophobic stretches; see `ContextWeights`."""
    for j in range(len(factors)):
        own, second, fifth = (
            hydrophobic[_WINDOW + j],
            _around(hydrophobic, j, 2),
            _around(hydrophobic, j, 5),
        )
        near = _around(hydrophobic, j, 1) + _around(hydrophobic, j, 3) + _around(hydrophobic, j, 4)
        factors[j] *= _exp(weights.core * (2 * own + near + second + fifth / 2))
        turn = 2.2 * _around(helix, j, 1) + _around(helix, j, 2) + 0.8 * _around(helix, j, 3)
        turn += 0.6 * _around(helix, j, 4) + 0.4 * _around(helix, j, 5)
        facing = weights.strand * second + weights.half_turn * (fifth + _around(hydrophobic, j, 6))
        context[0, j], context[3, j] = own, facing / 2
        context[1, j], context[2, j] = helix[_WINDOW + j], weights.helix * turn / 2


@inline
def _favour_loops(
    gaps: F64x2, propensity: F64x1, filled: F64x1, model: GapWeights, weights: ContextWeights
) -> None:
    """Fill in the weights of skipping each position, and of a gap beside it."""
    for j in range(len(filled)):
        own = propensity[_WINDOW + j]
        gaps[EXTEND, j] = 1 - filled[j] * (1 - model.extend * _exp(weights.in_gap * own))
        gaps[SITE, j] = _exp(weights.beside_gap * (own + _around(propensity, j, 1)))


@inline
def _free_flanks(gaps: F64x2, present: F64x1, counts: F32x2, model: GapWeights) -> None:
    """Fill in the flank weights. A position counts by the share of all sequences that have it."""
    weight = 0.0
    for column in range(len(counts)):
        weight += counts[column, STARTS]
    for end in range(2):
        near = 1 - model.long_flank
        for step in range(len(present)):
            j = len(present) - 1 - step if end else step
            gaps[FLANK_AFTER if end else FLANK_BEFORE, j] = near + model.long_flank
            near = near * model.flank_extend ** (present[j] / weight) if near > 1e-8 else 0.0


@kernel
def _restart_flanks(gaps: F64x2, pinned: tuple[bool, bool], model: GapWeights) -> None:
    """Make the flanks those of an excerpt; see `Profile.excerpt`."""
    length = gaps.shape[1]
    for end in range(2):
        flank, step, first = (FLANK_AFTER, -1, length - 1) if end else (FLANK_BEFORE, 1, 0)
        short, long = gaps[CLOSE if end else OPEN, first], model.long_open
        gaps[flank, first] = 1.0
        for skipped in range(length - 1 if pinned[end] else 0):
            j = first + step * skipped
            short *= gaps[EXTEND, j]
            gaps[flank, j + step] = max(
                short * gaps[OPEN if end else CLOSE, j] + long, _LEAST_FLANK
            )
            long *= model.long_extend
