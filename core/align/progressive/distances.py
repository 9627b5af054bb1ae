"""Quick distances between unaligned sequences, good enough for a guide tree.

Short sequences are compared by their longest common subsequence, as in FAMSA, computed a machine
word at a time. Long ones are compared by a sample of their words.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.align.probabilities.lanes import load_wide, store
from aligndesk.core.align.probabilities.seeds import sampled_words, word_length
from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import F64x2, I32x2, I64x1, U8x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

_LANES = 16
_BITS = 63  # of a word; the top one catches the carry
_FULL = (1 << _BITS) - 1
_LONG = 1_500  # from this root mean square length, words are compared
_SAMPLED_WORDS = 1_500  # of a typical sequence
_STEPS_PER_CALL = 60_000_000


class Distances:
    """Distances between any of some sequences, from 0 for identical ones."""

    def __init__(self, sequences: Sequence[U8x1], alphabet: Alphabet, task: Task) -> None:
        self.lengths = np.array([len(codes) for codes in sequences])
        self._span = 0
        if np.mean(self.lengths**2.0) < _LONG**2:
            self._letters = np.concatenate(sequences)
            self._starts = np.cumsum([0, *self.lengths])
            return
        self._span = word_length(int(self.lengths.max()), alphabet.size)
        share = min(1.0, _SAMPLED_WORDS / float(np.mean(self.lengths)))

        def sketch(codes: U8x1) -> I64x1:
            return np.sort(sampled_words(codes, alphabet.size, self._span, share)[0])

        sketches = task.map(sketch, sequences)
        self._words = np.concatenate(sketches)
        self._starts = np.cumsum([0, *map(len, sketches)])

    def between(self, rows: I64x1, others: I64x1, task: Task) -> F64x2:
        """The distance of each of `rows` from each of `others`."""
        return self._table(rows, others, False, task)

    def among(self, rows: I64x1, task: Task) -> F64x2:
        """The distances between `rows`, below the diagonal only."""
        return self._table(rows, rows, True, task)

    def _table(self, rows: I64x1, others: I64x1, lower: bool, task: Task) -> F64x2:
        table = np.zeros((len(rows), len(others)))
        sizes = np.diff(self._starts)
        passes = np.cumsum(sizes[others])

        def fill(start: int) -> None:
            block = rows[start : start + _LANES]
            stop = start + len(block) if lower else len(others)
            steps = _LANES * (4 if self._span else sizes[block].max() // _BITS + 1)
            calls = min(stop, passes[stop - 1] * steps // _STEPS_PER_CALL + 1)
            for call in range(calls):
                task.check()
                part = slice(stop * call // calls, stop * (call + 1) // calls)
                table[start : start + _LANES, part] = self._block(block, others[part], sizes)

        task.map(fill, range(0, len(rows), _LANES))
        return table

    def _block(self, rows: I64x1, others: I64x1, sizes: I64x1) -> F64x2:
        own, theirs = sizes[rows, None], sizes[others]
        if self._span:
            shared = _shared_words(self._words, self._starts, rows, others)
            kept = shared / np.maximum(np.minimum(own, theirs), 1)
            return np.asarray(1 - kept ** (1 / self._span))
        common = _common_lengths(self._letters, self._starts, rows, others)
        return np.asarray(1 - common / np.sqrt(own * theirs))


@inline
def _ones(word: int) -> int:
    count = 0
    while word:  # LLVM knows this loop as one instruction
        word &= word - 1
        count += 1
    return count


@kernel
def _common_lengths(letters: U8x1, starts: I64x1, rows: I64x1, others: I64x1) -> I32x2:
    """The longest common subsequences of up to 16 `rows`, one a lane, with each of `others`.

    A zero bit of `flat` marks a position of the row at which the table of lengths steps up.
    """
    size = _LANES
    for row in rows:
        size = max(size, ((starts[row + 1] - starts[row]) // _BITS + 1) * _LANES)
    places = np.zeros(CODES * size, np.int64)
    for lane in range(len(rows)):
        for at in range(starts[rows[lane] + 1] - starts[rows[lane]]):
            code = letters[starts[rows[lane]] + at]
            places[code * size + at // _BITS * _LANES + lane] |= 1 << at % _BITS
    common, flat = np.zeros((len(rows), len(others)), np.int32), np.zeros(size, np.int64)
    zero = load_wide(flat, 0)
    for other in range(len(others)):
        for word in range(0, size, _LANES):
            store(flat, word, zero | _FULL)
        for at in range(starts[others[other]], starts[others[other] + 1]):
            carry, base = zero, letters[at] * size
            for word in range(0, size, _LANES):
                before = load_wide(flat, word)
                matched = before & load_wide(places, base + word)
                added = before + matched + carry
                carry = added >> _BITS
                store(flat, word, (added | (before ^ matched)) & _FULL)
        for lane in range(len(rows)):
            for word in range(lane, size, _LANES):
                common[lane, other] += _ones(flat[word] ^ _FULL)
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
