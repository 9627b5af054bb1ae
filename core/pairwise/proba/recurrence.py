"""The forward and backward sums of the partition function, and stochastic traceback.

Cell (i, j) stands after i residues of the first sequence and j of the second. It is entered by a
`MATCH`, by a step `ACROSS` the second sequence alone, or by one `DOWN` the first. Where two gaps
meet, the one across comes first, so that each set of matches is one alignment (Mückstein §2.6).

A row of sums is an array [j, 2 × state + part], with the two parts of a `ScaledFloat` for each
state.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.pairwise.proba.scaled_floats import (
    ONE,
    ZERO,
    ScaledFloat,
    plus,
    scaled,
    share,
    times,
)
from aligndesk.core.runtime.arrays import F64x1, F64x2, F64x3, I64x2, U8x1, U8x2, U64x1
from aligndesk.core.runtime.jit import inline, kernel

MATCH, ACROSS, DOWN, END = range(4)
ROW_PARTS = 6
_OPEN, _EXTEND = 0, 1


class StepWeights(NamedTuple):
    """Two sequences of codes, and the weight of every step as a `ScaledFloat`."""

    first: U8x1
    second: U8x1
    matches: F64x3  # [code, code, part]
    gaps: F64x3  # [whether it is an end gap, opening or extending, part]


class Walkers(NamedTuple):
    """Alignments being drawn from the end. Each has its own generator, so none affects another."""

    places: I64x2  # [walker, (i, j, the state it came from, steps taken)]
    generators: U64x1
    steps: U8x2  # [walker, step], last step first


@inline
def _at(row: F64x2, j: int, state: int) -> ScaledFloat:
    return row[np.uint64(j), 2 * state], row[np.uint64(j), 2 * state + 1]


@inline
def _put(row: F64x2, j: int, match: ScaledFloat, across: ScaledFloat, down: ScaledFloat) -> None:
    at = np.uint64(j)
    row[at, 0], row[at, 1] = match
    row[at, 2], row[at, 3] = across
    row[at, 4], row[at, 5] = down


@inline
def _gap(gaps: F64x3, at_end: bool) -> tuple[ScaledFloat, ScaledFloat]:
    k = np.uint8(at_end)
    return (gaps[k, _OPEN, 0], gaps[k, _OPEN, 1]), (gaps[k, _EXTEND, 0], gaps[k, _EXTEND, 1])


@kernel
def forward(lattice: StepWeights, top: int, rows: F64x3) -> None:
    """Fill `rows[1:]` with the sums of rows `top` onwards, from the row above them in `rows[0]`."""
    first, second, matches, gaps = lattice
    m, n = len(first), len(second)
    for i in range(top, top + len(rows) - 1):
        above, row = rows[i - top], rows[i - top + 1]
        odds = matches[first[i - 1]]
        open_across, extend_across = _gap(gaps, i == 0 or i == m)
        match = across = diagonal = ZERO
        for j in range(len(row)):
            across = plus(times(match, open_across), times(across, extend_across))
            code = second[np.uint64(max(j - 1, 0))]
            match = ONE if i == j == 0 else times(diagonal, (odds[code, 0], odds[code, 1]))
            open_down, extend_down = _gap(gaps, j == 0 or j == n)
            may_open = plus(_at(above, j, MATCH), _at(above, j, ACROSS))
            down = plus(times(may_open, open_down), times(_at(above, j, DOWN), extend_down))
            diagonal = plus(may_open, _at(above, j, DOWN))
            _put(row, j, match, across, down)


@kernel
def backward(
    lattice: StepWeights,
    top: int,
    rows: F64x3,
    rest: F64x2,
    z: ScaledFloat,
    matched: F64x2,
    unmatched: F64x1,
) -> None:
    """Move the sums over all ways to finish, `rest`, up through the forward sums in `rows[1:]`.

    `matched[i − top, j]` becomes the probability of entering (i, j) by a match, and
    `unmatched[i − top]` that of entering row i by a step down.
    """
    first, second, matches, gaps = lattice
    m, n = len(first), len(second)
    for i in range(top + len(rows) - 2, top - 1, -1):
        row, odds = rows[i - top + 1], matches[first[min(i, m - 1)]]
        open_across, extend_across = _gap(gaps, i == 0 or i == m)
        across = diagonal = ZERO
        gapped = 0.0
        for j in range(n, -1, -1):
            code = second[np.uint64(min(j, n - 1))]
            by_match = times(diagonal, (odds[code, 0], odds[code, 1]))
            if i == m and j == n:
                by_match = ONE
            open_down, extend_down = _gap(gaps, j == 0 or j == n)
            not_across = plus(by_match, times(_at(rest, j, DOWN), open_down))
            match = plus(not_across, times(across, open_across))
            across = plus(not_across, times(across, extend_across))
            down = plus(by_match, times(_at(rest, j, DOWN), extend_down))
            diagonal = _at(rest, j, MATCH)
            _put(rest, j, match, across, down)
            matched[i - top, j] = share(_at(row, j, MATCH), match, z)
            gapped += share(_at(row, j, DOWN), down, z)
        unmatched[i - top] = gapped


@kernel
def walk_back(lattice: StepWeights, top: int, rows: F64x3, walkers: Walkers) -> None:
    """Take each walker back until it leaves the forward sums in `rows[1:]`, or arrives."""
    places, generators, steps = walkers
    m, n = len(lattice.first), len(lattice.second)
    for k in range(len(places)):
        i, j, state, taken = places[k, 0], places[k, 1], places[k, 2], places[k, 3]
        generator = generators[k]
        while i >= top and i + j > 0:
            row = rows[i - top + 1]
            match, across, down = _at(row, j, MATCH), _at(row, j, ACROSS), _at(row, j, DOWN)
            if state == ACROSS:
                opening, extending = _gap(lattice.gaps, i == 0 or i == m)
                match, across, down = times(match, opening), times(across, extending), ZERO
            elif state == DOWN:
                opening, extending = _gap(lattice.gaps, j == 0 or j == n)
                match, across = times(match, opening), times(across, opening)
                down = times(down, extending)
            generator, chance = _uniform(generator)
            state = _chosen(match, across, down, chance)
            steps[k, taken] = state
            taken += 1
            i -= state != ACROSS
            j -= state != DOWN
        places[k, 0], places[k, 1], places[k, 2], places[k, 3] = i, j, state, taken
        generators[k] = generator


@inline
def _chosen(match: ScaledFloat, across: ScaledFloat, down: ScaledFloat, chance: float) -> int:
    exponent = max(match[1], across[1], down[1])
    up_to_across = scaled(match, exponent) + scaled(across, exponent)
    point = chance * (up_to_across + scaled(down, exponent))
    return MATCH if point < scaled(match, exponent) else ACROSS if point < up_to_across else DOWN


@inline
def _uniform(generator: np.uint64) -> tuple[np.uint64, float]:
    """SplitMix64: the next state, and a number from 0 to just below 1."""
    generator += np.uint64(0x9E3779B97F4A7C15)
    bits = (generator ^ (generator >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return generator, float((bits ^ (bits >> np.uint64(31))) >> np.uint64(12)) * 2.0**-52
