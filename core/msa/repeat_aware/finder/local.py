"""Local alignment of a profile with a sequence, in log-odds scores."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.scoring.matrices import similarity

ABSENT = -1

_GAP_OPENING, _GAP_EXTENSION = 3.9, 0.4
_BASE_GAP_EXTENSION = 1.0
_NATS_PER_POINT = 0.32  # of BLOSUM62
_BASE_ODDS = 7  # of a base staying the same against one given change: 70 % identity
_PSEUDOCOUNTS, _MOST_OBSERVATIONS = 6, 10
_SCALE, _DENSITY = 0.85, 0.05  # Karlin and Altschul's λ and K, about as BLAST has them with gaps
_START, _PAIRED, _DOWN, _ACROSS, _GOES_ON_DOWN, _GOES_ON_ACROSS = 0, 1, 2, 3, 4, 8


class Hit(NamedTuple):
    score: float
    residues: I64x1  # for each position of the profile, or `ABSENT`

    @property
    def covered(self) -> I64x1:
        return np.flatnonzero(self.residues != ABSENT)


class LogOdds(NamedTuple):
    """Scores against the family's own composition, so that a biased region is no repeat."""

    background: F64x1
    substitutes: F64x2  # [a, b]: the chance of b in place of a
    extension: float

    @classmethod
    def of(cls, sequences: list[U8x1], alphabet: Alphabet) -> LogOdds:
        size = alphabet.size
        counts = np.bincount(np.concatenate(sequences), minlength=CODES)[:size] + 20
        if alphabet.is_nucleotide:
            odds, extension = 1 + (_BASE_ODDS - 1) * np.eye(size), _BASE_GAP_EXTENSION
        else:
            points = similarity("BLOSUM62", alphabet)[:size, :size]
            odds, extension = np.exp(_NATS_PER_POINT * points), _GAP_EXTENSION
        odds = odds * counts
        return cls(counts / counts.sum(), odds / odds.sum(axis=1, keepdims=True), extension)

    def profile(self, rows: U8x2) -> F64x2:
        """[position, code] for aligned rows of codes. Ambiguous residues count slightly against."""
        size = len(self.background)
        counts = (rows[:, :, None] == np.arange(size)).sum(axis=0) + 1e-6 * self.background
        seen = counts / counts.sum(axis=1, keepdims=True)
        trust = min(len(rows) - 1, _MOST_OBSERVATIONS)
        chances = (trust * seen + _PSEUDOCOUNTS * seen @ self.substitutes) / (trust + _PSEUDOCOUNTS)
        profile = np.full((rows.shape[1], CODES), -_GAP_EXTENSION)
        profile[:, :size] = np.log(chances / self.background)
        profile[(rows == GAP_CODE).all(axis=0)] = -np.inf
        return profile

    def best_hit(self, profile: F64x2, codes: U8x1, least_offset: int | None = None) -> Hit:
        """No hit crosses a `GAP_CODE`, nor lies below the diagonal `least_offset`."""
        residues = np.full(len(profile), ABSENT)
        offset = -len(profile) if least_offset is None else least_offset
        return Hit(_align(profile, codes, offset, self.extension, residues), residues)


def least_score(cells: float, expected: float) -> float:
    """The score that so many chance hits reach in a search of so many cells."""
    return math.log(max(math.e, _DENSITY * cells / expected)) / _SCALE


@kernel
def _align(profile: F64x2, codes: U8x1, offset: int, extension: float, residues: I64x1) -> float:
    """Smith and Waterman's recurrence with affine gaps."""
    best, down = np.zeros(len(codes)), np.zeros(len(codes))
    trace = np.zeros((len(profile), len(codes)), np.uint8)
    top, top_i, top_j = 0.0, -1, -1
    for i in range(len(profile)):
        first = max(0, i + offset)
        diagonal = best[first - 1] if 0 < first <= len(codes) else 0.0
        left = across = 0.0
        for j in range(first, len(codes)):
            opened, extended = best[j] - _GAP_OPENING, down[j] - extension
            down[j], flags = max(opened, extended), _GOES_ON_DOWN * (extended > opened)
            opened, extended = left - _GAP_OPENING, across - extension
            across, flags = max(opened, extended), flags + _GOES_ON_ACROSS * (extended > opened)
            left, state = diagonal + profile[i, codes[j]], _PAIRED
            if down[j] > left:
                left, state = down[j], _DOWN
            if across > left:
                left, state = across, _ACROSS
            if left <= 0:
                left, state = 0.0, _START
            if codes[j] == GAP_CODE:
                left, across, state = 0.0, 0.0, _START
            diagonal, best[j], trace[i, j] = best[j], left, state + flags
            if left > top:
                top, top_i, top_j = left, i, j
    i, j, state = top_i, top_j, _PAIRED
    while i >= 0 and j >= 0 and state != _START:
        goes_on = state != _PAIRED and trace[i, j] & 4 * (state - 1) != 0
        if state == _PAIRED:
            residues[i] = j
        i, j = i - (state != _ACROSS), j - (state != _DOWN)
        if not goes_on:
            state = trace[i, j] & 3
    return top
