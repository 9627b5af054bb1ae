"""Exact matches between a sequence and the reference, and the best chain of them.

Words of the sequence are looked up in a hash table of the reference and extended to maximal
matches. These are chained by dynamic programming over a bounded number of predecessors, as in
minimap2 (Li 2018). Time and memory are linear in the two lengths.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import I32x1, I64x2, U8x1
from aligndesk.core.runtime.jit import inline, kernel

_MOST_COPIES = 12  # of a word in the reference; a commoner one is part of a repeat
_PREDECESSORS = 200
_LONG_MATCH = 48  # no other match is looked for inside one of this length
_MOST_MISMATCHES = 2  # between two matches that are joined; a pair of gaps would cost more


class WordIndex(NamedTuple):
    """`last[slot]` is the last start of a word in that slot, and `previous[start]` the one before.

    Both hold -1 for none.
    """

    codes: U8x1
    word: int
    last: I32x1
    previous: I32x1


def index_words(codes: U8x1) -> WordIndex:
    """Index words of such a length that about one in fifty occurs by chance."""
    word = max(7, round(math.log(len(codes) + 1, 4)) + 3)
    slots = 1 << (2 * len(codes)).bit_length()
    index = WordIndex(codes, word, np.full(slots, -1, np.int32), np.full(len(codes), -1, np.int32))
    _fill(index)
    return index


def best_chain(index: WordIndex, codes: U8x1) -> tuple[I64x2, float]:
    """The matches of the best chain, and its score, which is about the number of bases in them.

    Each line is a start in the reference, a start in the sequence and a length. Neighbours may
    overlap. Those on one diagonal are joined if little but N lies between them.
    """
    matches = _maximal_matches(index, codes)
    if not len(matches):
        return matches, 0.0
    chain, score = _chain(matches[np.argsort(matches[:, 1], kind="stable")])
    return _joined(chain, index.codes, codes), score


@inline
def _slot(word: int, slots: int) -> int:
    return (word * 0x2545F491 >> 15 ^ word) & (slots - 1)


@kernel
def _fill(index: WordIndex) -> None:
    word, known, mask = 0, 0, (1 << 2 * index.word) - 1
    for end, code in enumerate(index.codes):
        word = (word << 2 | int(code) & 3) & mask
        known = known + 1 if code < 4 else 0
        if known >= index.word:
            start, slot = end + 1 - index.word, _slot(word, len(index.last))
            index.previous[start] = index.last[slot]
            index.last[slot] = start


@kernel
def _maximal_matches(index: WordIndex, codes: U8x1) -> I64x2:
    reference, size, last, previous = index
    found = np.empty((256, 3), np.int64)
    reached = np.zeros(len(reference) + len(codes), np.int32)  # how far each diagonal is known
    count, word, known, resume, mask = 0, 0, 0, 0, (1 << 2 * size) - 1
    for end, code in enumerate(codes):
        word = (word << 2 | int(code) & 3) & mask
        known = known + 1 if code < 4 else 0
        if known < size or end < resume:
            continue
        start = end + 1 - size
        hit = int(last[_slot(word, len(last))])
        for _ in range(_MOST_COPIES):
            if hit < 0:
                break
            shift, hit = hit - start, int(previous[hit])
            if reached[shift + len(codes)] > start:
                continue
            left = right = start
            stop = min(len(codes), len(reference) - shift)
            while right < stop and codes[right] == reference[right + shift] and codes[right] < 4:
                right += 1
            if right <= end:  # another word with the same slot
                continue
            while left > max(0, -shift) and codes[left - 1] == reference[left - 1 + shift] < 4:
                left -= 1
            if count == len(found):
                found = np.concatenate((found, found))
            found[count, 0], found[count, 1], found[count, 2] = left + shift, left, right - left
            count += 1
            reached[shift + len(codes)] = right
            if right - left >= _LONG_MATCH:
                resume = max(resume, right)
    return found[:count].copy()


@kernel
def _chain(matches: I64x2) -> tuple[I64x2, float]:
    """A link costs what it takes to say where the next match is, in bases of two bits each."""
    scores = matches[:, 2].astype(np.float64)
    parents = np.full(len(matches), -1)
    best = 0
    for this in range(len(matches)):
        at, start, length = matches[this, 0], matches[this, 1], matches[this, 2]
        oldest = max(0, this - _PREDECESSORS)
        for candidate in range(oldest - 1, this):
            other = candidate if candidate >= oldest else best
            in_reference = at - matches[other, 0] - matches[other, 2]
            in_sequence = start - matches[other, 1] - matches[other, 2]
            between = min(in_reference, in_sequence)
            score = scores[other] + length + min(between, 0)
            if -between >= min(length, matches[other, 2]) or score <= scores[this]:
                continue
            score -= 0.5 * math.log2(1 + max(between, 0))
            if in_reference != in_sequence:
                score -= 3 + math.log2(abs(in_reference - in_sequence))
            if score > scores[this]:
                scores[this], parents[this] = score, other
        if scores[this] > scores[best]:
            best = this
    members = np.zeros(len(matches), np.bool_)
    this = best
    while this >= 0:
        members[this] = True
        this = parents[this]
    return matches[members], scores[best]


@kernel
def _joined(chain: I64x2, reference: U8x1, codes: U8x1) -> I64x2:
    last = 0
    for this in range(1, len(chain)):
        shift = chain[this, 0] - chain[this, 1]
        if shift == chain[last, 0] - chain[last, 1]:
            mismatches = 0
            for base in range(chain[last, 1] + chain[last, 2], chain[this, 1]):
                mismatches += 4 > codes[base] != reference[base + shift]
            if mismatches <= _MOST_MISMATCHES:
                chain[last, 2] = chain[this, 1] + chain[this, 2] - chain[last, 1]
                continue
        last += 1
        for field in range(3):
            chain[last, field] = chain[this, field]
    return chain[: last + 1].copy()
