"""A hint from base pairing, for short nucleotide sequences that may be structural RNA.

Two bases are likelier to match if the bases that they pair with do. Pairing probabilities come
from a partition function over secondary structures with a deliberately crude energy model: the
hint needs the likely stems, not the true fold. Sequences without a common fold get next to none.
Folding follows McCaskill (1990) and takes O(L³) time.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from itertools import combinations

import numpy as np

from aligndesk.core.model.alphabet import CODES
from aligndesk.core.msa.consistency.library import Library, library_of, relaxed
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import full_matrix_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import Profile
from aligndesk.core.runtime.arrays import F32x1, F32x2, F64x2, I32x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

LONGEST = 400
"""Folding is cubic in the length, and structural RNAs are mostly shorter than this."""

# Natural logarithms of weights. Two stacked pairs weigh the sum of their strengths.
_STRENGTHS = {(1, 2): 2.2, (0, 3): 0.8, (2, 3): 0.35}  # C–G, A–U and G–U, by code
_HAIRPIN, _LOOP = math.exp(-7.0), math.exp(-5.0)
_SHORTEST_LOOP = 3
_PER_BASE = math.exp(-0.8)  # changes no probability, but keeps the sums within a double
_FAINTEST = 0.002
_THIRD = 1.5  # the weight of a third sequence in the first matches
_HINT = 2.5  # what a match's odds gain, as a multiple, when sure partners surely match


class PairingEvidence:
    """Match probabilities that favour the pairing partners of what the whole family matches.

    The family's matches come from the sequences alone, and in further `rounds` with the hint too.
    """

    def __init__(self, profiles: list[Profile], model: PairModel, task: Task, rounds: int) -> None:
        self._profiles, self._model = profiles, model
        self._stems = task.map(base_pairs, profiles)
        self._bounds = np.cumsum([0, *(each.columns[-1] + 1 for each in profiles)])
        self._library = self._consistent(
            lambda a, b: full_matrix_matches(profiles[a], profiles[b], model)[0], task
        )
        for _ in range(rounds - 1):
            self._library = self._consistent(self.matches, task)

    def _consistent(self, match: Callable[[int, int], Matches], task: Task) -> Library:
        offsets, count = self._bounds.tolist(), len(self._profiles)

        def placed(pair: tuple[int, int]) -> Matches:
            (a, b), found = pair, match(*pair)
            return Matches(found.first + offsets[a], found.second + offsets[b], found.weight)

        library = library_of(task.map(placed, combinations(range(count), 2)), offsets[-1], task)
        return relaxed(library, self._bounds, np.full((count, count), _THIRD, np.float32), task)

    def matches(self, a: int, b: int) -> Matches:
        known = self._library.between(self._bounds[a : a + 2], self._bounds[b : b + 2])
        profiles, stems = (self._profiles[a], self._profiles[b]), (self._stems[a], self._stems[b])
        return with_base_pairing(known, profiles, stems, self._model)


def base_pairs(profile: Profile) -> Matches:
    """The likely base pairs, both ways round, with the square roots of their probabilities."""
    strengths = np.zeros((CODES, CODES))
    for (one, other), strength in _STRENGTHS.items():
        strengths[one, other] = strengths[other, one] = math.exp(strength)
    upper = pairing_probabilities(profile.consensus, strengths)
    table = upper + upper.T
    first, second = np.nonzero(table > _FAINTEST)
    weights = np.sqrt(table[first, second]).astype(np.float32)
    return Matches(first.astype(np.int32), second.astype(np.int32), weights)


def with_base_pairing(
    matches: Matches,
    profiles: tuple[Profile, Profile],
    pairs: tuple[Matches, Matches],
    model: PairModel,
) -> Matches:
    """Compare the profiles again, favouring the pairing partners of their first `matches`."""
    rows, columns = (
        np.searchsorted(s.columns, at) for s, at in zip(profiles, matches[:2], strict=True)
    )
    factors = np.ones((profiles[0].length, profiles[1].length), np.float32)
    _add_support(rows.astype(np.int32), columns.astype(np.int32), matches.weight, *pairs, factors)
    return full_matrix_matches(*profiles, model, factors)[0]


@kernel
def _add_support(
    rows: I32x1, columns: I32x1, weights: F32x1, own: Matches, theirs: Matches, factors: F32x2
) -> None:
    starts = np.zeros((2, max(factors.shape[0], factors.shape[1]) + 1), np.int64)
    for axis, positions in enumerate((own.first, theirs.first)):
        for position in positions:
            starts[axis, position + 1] += 1
        for position in range(1, starts.shape[1]):
            starts[axis, position] += starts[axis, position - 1]
    for k in range(len(rows)):
        for a in range(starts[0, rows[k]], starts[0, rows[k] + 1]):
            for b in range(starts[1, columns[k]], starts[1, columns[k] + 1]):
                if (own.second[a] > rows[k]) == (theirs.second[b] > columns[k]):
                    support = weights[k] * own.weight[a] * theirs.weight[b]
                    factors[own.second[a], theirs.second[b]] += _HINT * support


@kernel
def pairing_probabilities(codes: U8x1, strengths: F64x2) -> F64x2:
    """The probability that `i` pairs with `j > i`, by inside and outside sums.

    `closed[j, i]` sums the structures of `i` to `j` in which the two pair, and `folded[i, j]` all
    those of `i` up to `j`, exclusive. `bare[n]` is the weight of `n` unpaired bases.
    """
    n = len(codes)
    closed, folded, bare = np.zeros((n, n)), np.zeros((n + 1, n + 1)), np.ones(n + 1)
    for count in range(n):
        bare[count + 1] = bare[count] * _PER_BASE
    ends = _PER_BASE**2
    for i in range(n - 1, -1, -1):
        folded[i, i] = 1.0
        for j in range(i, n):
            strength = strengths[codes[i], codes[j]]
            if strength > 0 and j - i > _SHORTEST_LOOP:
                stacked = strength * strengths[codes[i + 1], codes[j - 1]] * closed[j - 1, i + 1]
                empty = bare[j - i - 1]
                closed[j, i] = ends * (
                    _HAIRPIN * empty + _LOOP * (folded[i + 1, j] - empty) + stacked
                )
            total = folded[i, j] * _PER_BASE
            for k in range(i, j):
                total += folded[i, k] * closed[j, k]
            folded[i, j + 1] = total

    around_closed, around_folded = np.zeros((n, n)), np.zeros((n + 1, n + 1))
    around_folded[0, n] = 1 / folded[0, n]
    probabilities = np.zeros((n, n))
    for i in range(n):
        for j in range(n - 1, i - 1, -1):
            around = around_folded[i, j + 1]
            around_folded[i, j] += around * _PER_BASE
            for k in range(i, j):
                around_folded[i, k] += around * closed[j, k]
                around_closed[j, k] += around * folded[i, k]
            if closed[j, i] > 0:
                stack = strengths[codes[i], codes[j]] * strengths[codes[i + 1], codes[j - 1]]
                around_folded[i + 1, j] += around_closed[j, i] * ends * _LOOP
                around_closed[j - 1, i + 1] += around_closed[j, i] * ends * stack
                probabilities[i, j] = around_closed[j, i] * closed[j, i]
    return probabilities
