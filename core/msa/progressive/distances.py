"""Quick distances between sequences, good enough for a guide tree.

Short sequences are compared by their longest common subsequence, as in FAMSA, computed a machine
word at a time. Long ones are compared by a sample of their words, and those of a draft alignment
by their columns.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.pairwise.posterior.seeds import sampled_words, word_length
from aligndesk.core.phylo.distance.bitplanes import popcount
from aligndesk.core.runtime.arrays import F64x2, I32x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.jit.simd import load_wide, store
from aligndesk.core.runtime.task import Task

_LANES = 16
_BITS = 63  # of a word; the top one catches the carry
_FULL = (1 << _BITS) - 1
_SAMPLED_WORDS = 1_500  # of a typical sequence
_FEW_COLUMNS = 5  # an overlap this short says little
_STEPS_PER_CALL = 60_000_000


class Distances(ABC):
    """Distances between any of some sequences, from 0 for identical ones to 1."""

    def __init__(self, sizes: Sequence[int]) -> None:
        self.sizes = np.array(sizes, np.int64)  # what is compared of each sequence

    def between(self, rows: I64x1, others: I64x1, task: Task) -> F64x2:
        """The distance of each of `rows` from each of `others`."""
        return self._table(rows, others, False, task)

    def among(self, rows: I64x1, task: Task) -> F64x2:
        """The distances between `rows`, below the diagonal only."""
        return self._table(rows, rows, True, task)

    def _table(self, rows: I64x1, others: I64x1, lower: bool, task: Task) -> F64x2:
        table, passes = np.zeros((len(rows), len(others))), np.cumsum(self.sizes[others])

        def fill(start: int) -> None:
            block = rows[start : start + _LANES]
            stop = start + len(block) if lower else len(others)
            calls = min(stop, passes[stop - 1] * self._steps(block) // _STEPS_PER_CALL + 1)
            for call in range(calls):
                task.check()
                part = slice(stop * call // calls, stop * (call + 1) // calls)
                table[start : start + _LANES, part] = self._block(block, others[part])

        task.map(fill, range(0, len(rows), _LANES))
        return table

    def _steps(self, rows: I64x1) -> int:
        """The work of comparing `rows` with one unit of another sequence's size."""
        return 4 * len(rows)

    @abstractmethod
    def _block(self, rows: I64x1, others: I64x1) -> F64x2:
        """The distances of up to `_LANES` rows from the others."""


class SubsequenceDistances(Distances):
    def __init__(self, sequences: Sequence[U8x1]) -> None:
        super().__init__([len(codes) for codes in sequences])
        self._letters, self._starts = np.concatenate(sequences), np.cumsum([0, *self.sizes])

    def _steps(self, rows: I64x1) -> int:
        return _LANES * (int(self.sizes[rows].max()) // _BITS + 1)

    def _block(self, rows: I64x1, others: I64x1) -> F64x2:
        common = _common_lengths(self._letters, self._starts, rows, others)
        return np.asarray(1 - common / np.sqrt(np.outer(self.sizes[rows], self.sizes[others])))


class WordDistances(Distances):
    def __init__(self, sequences: Sequence[U8x1], alphabet: Alphabet, task: Task) -> None:
        lengths = [len(codes) for codes in sequences]
        self._span = word_length(max(lengths), alphabet.size)
        share = min(1.0, _SAMPLED_WORDS / float(np.mean(lengths)))

        def sketch(codes: U8x1) -> I64x1:
            return np.sort(sampled_words(codes, alphabet.size, self._span, share)[0])

        sketches = task.map(sketch, sequences)
        super().__init__([len(words) for words in sketches])
        self._words, self._starts = np.concatenate(sketches), np.cumsum([0, *self.sizes])

    def _block(self, rows: I64x1, others: I64x1) -> F64x2:
        shared = _shared_words(self._words, self._starts, rows, others)
        fewer = np.minimum.outer(self.sizes[rows], self.sizes[others])
        return np.asarray(1 - (shared / np.maximum(fewer, 1)) ** (1 / self._span))


class ColumnDistances(Distances):
    """From the codes of an alignment. Unshared columns count against a pair, though only half."""

    def __init__(self, codes: U8x2) -> None:
        super().__init__([int(np.count_nonzero(row != GAP_CODE)) for row in codes])
        self._codes = codes

    def _block(self, rows: I64x1, others: I64x1) -> F64x2:
        same, shared = _agreement(self._codes, rows, others)
        lengths = np.sqrt(np.outer(self.sizes[rows], self.sizes[others]))
        return np.asarray(1 - same / np.maximum(np.sqrt(shared * lengths), _FEW_COLUMNS))


@kernel
def _common_lengths(letters: U8x1, starts: I64x1, rows: I64x1, others: I64x1) -> I32x2:
    """The longest common subsequences of up to 16 `rows`, one a lane, with each of `others`.

    A zero bit of `flat` marks a position of the row at which the table of lengths steps up.
    """
    size = _LANES
    for row in rows:
        size = max(size, ((starts[row + 1] - starts[row]) // _BITS + 1) * _LANES)
    places = np.zeros(CODES * size, np.uint64)
    for lane in range(len(rows)):
        for at in range(starts[rows[lane] + 1] - starts[rows[lane]]):
            code = np.int64(letters[starts[rows[lane]] + at])
            places[code * size + at // _BITS * _LANES + lane] |= np.uint64(1 << at % _BITS)
    common, flat = np.zeros((len(rows), len(others)), np.int32), np.zeros(size, np.uint64)
    zero = load_wide(flat, 0)
    for other in range(len(others)):
        for word in range(0, size, _LANES):
            store(flat, word, zero | _FULL)
        for at in range(starts[others[other]], starts[others[other] + 1]):
            carry, base = zero, int(letters[at]) * size
            for word in range(0, size, _LANES):
                before = load_wide(flat, word)
                matched = before & load_wide(places, base + word)
                added = before + matched + carry
                carry = added >> _BITS
                store(flat, word, (added | (before ^ matched)) & _FULL)
        for lane in range(len(rows)):
            for word in range(lane, size, _LANES):
                common[lane, other] += popcount(flat[word] ^ np.uint64(_FULL))
    return common


@kernel
def _shared_words(words: I64x1, starts: I64x1, rows: I64x1, others: I64x1) -> I32x2:
    shared = np.zeros((len(rows), len(others)), np.int32)
    for row in range(len(rows)):
        for other in range(len(others)):
            i, j, count = starts[rows[row]], starts[others[other]], 0
            while i < starts[rows[row] + 1] and j < starts[others[other] + 1]:
                own, theirs = words[i], words[j]
                count += own == theirs
                i += own <= theirs
                j += theirs <= own
            shared[row, other] = count
    return shared


@kernel
def _agreement(codes: U8x2, rows: I64x1, others: I64x1) -> tuple[I32x2, I32x2]:
    """For each pair, the columns in which both have the same residue, and both have any."""
    same = np.zeros((len(rows), len(others)), np.int32)
    shared = np.zeros((len(rows), len(others)), np.int32)
    for other in range(len(others)):
        for row in range(len(rows)):
            own, theirs = codes[rows[row]], codes[others[other]]
            equal = both = np.int32(0)  # narrow sums fit more lanes
            for column in range(len(own)):
                present = (own[column] != GAP_CODE) & (theirs[column] != GAP_CODE)
                both = np.int32(both + present)
                equal = np.int32(equal + (present & (own[column] == theirs[column])))
            same[row, other], shared[row, other] = equal, both
    return same, shared
