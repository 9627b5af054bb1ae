"""The distinct columns of an alignment, which are all that its likelihood depends on."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import F64x1, I32x1, I32x2, I64x1, U8x2

_LEAST_FREQUENCY = 1e-4


@cache
def state_sets(alphabet: Alphabet) -> I32x1:
    """For each code, a bit for every state that it may stand for. A gap may stand for all."""
    sets = np.full(CODES, 2**alphabet.size - 1, np.int32)
    for code, states in enumerate(alphabet.meanings.values()):
        sets[code] = sum(1 << alphabet.symbols.index(state) for state in states)
    return sets


def canonical_codes(letters: U8x2, alphabet: Alphabet) -> U8x2:
    """Codes in which all letters that mean the same, such as a gap and N, are equal."""
    sets = state_sets(alphabet)
    first = (sets[:, None] == sets).argmax(axis=1).astype(np.uint8)
    codes: U8x2 = first[alphabet.table][letters]
    return codes


def distinct_rows(matrix: U8x2) -> tuple[I64x1, I64x1]:
    """The first row of each distinct kind, in order, and the kind of every row."""
    kinds: dict[bytes, int] = {}
    kind_of = np.array([kinds.setdefault(row.tobytes(), len(kinds)) for row in matrix], np.int64)
    return np.unique(kind_of, return_index=True)[1], kind_of


class Patterns(NamedTuple):
    """The distinct columns of one partition."""

    codes: U8x2  # rows × patterns
    weights: F64x1  # how many columns have each pattern
    alphabet: Alphabet

    @classmethod
    def of(cls, codes: U8x2, alphabet: Alphabet) -> tuple[Patterns, I64x1]:
        """The patterns of these columns, and the pattern of each column."""
        first, pattern_of = distinct_rows(np.ascontiguousarray(codes.T))
        return cls(codes[:, first], np.bincount(pattern_of).astype(float), alphabet), pattern_of

    @property
    def sets(self) -> I32x2:
        sets: I32x2 = state_sets(self.alphabet)[self.codes]
        return sets

    def take(self, patterns: I64x1 | slice) -> Patterns:
        return self._replace(codes=self.codes[:, patterns], weights=self.weights[patterns])

    def constant_states(self) -> U8x2:
        """Patterns × states: whether every row may have that state."""
        common = np.bitwise_and.reduce(self.sets, axis=0)
        states: U8x2 = (common[:, None] >> np.arange(self.alphabet.size) & 1).astype(np.uint8)
        return states

    def frequencies(self) -> F64x1:
        """The states' shares. An ambiguous letter is divided among its states by those shares."""
        size = self.alphabet.size
        counts = sum(np.bincount(row, self.weights, CODES) for row in self.codes) + np.zeros(CODES)
        members = state_sets(self.alphabet)[:, None] >> np.arange(size) & 1
        counts[members.all(axis=1)] = 0
        shares: F64x1 = np.full(size, 1 / size)
        for _ in range(8 if counts.any() else 0):
            shares *= counts / np.maximum(members @ shares, 1e-300) @ members / counts.sum()
        shares = np.maximum(shares, _LEAST_FREQUENCY)
        shares[shares.argmax()] -= shares.sum() - 1
        return shares
