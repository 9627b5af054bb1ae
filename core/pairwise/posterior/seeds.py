"""Shared k-mers ("words") of two sequences: an estimate of identity, and seed matches.

Words that occur once in each sequence and lie in runs on one diagonal are taken as certain
matches, at which a long comparison is cut into short ones. The time is O(n log n).
"""

from __future__ import annotations

import math

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.runtime.arrays import I64x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

HASHES = 1 << 32
"""Words hash to numbers below this, of which the high bits are well mixed."""

_GOLDEN = 0x61C88647
_SUPPORT = 4  # seeds on the same diagonal that a cut needs on either side
_SPACING = 96  # between cuts: shorter pieces have fewer cells, but each has an overhead
_MOST_WORDS = 300_000  # of a longer sequence, a sample of the words is compared


def word_length(length: int, size: int) -> int:
    """A word length at which few words recur in `length` letters from an alphabet of `size`."""
    return max(2, math.ceil(math.log(32 * length, size)))


@kernel
def sampled_words(codes: U8x1, size: int, span: int, share: float) -> tuple[I64x1, I64x1]:
    """The hash and the middle position of about that `share` of the words of standard residues.

    Whether a word is sampled depends on its letters alone, so relatives keep the same ones.
    """
    hashes, positions = np.empty(len(codes), np.int64), np.empty(len(codes), np.int64)
    bits = 2 if size == 4 else 5
    word = clean = found = 0
    for at in range(len(codes)):
        if codes[at] == GAP_CODE:
            continue
        clean = clean + 1 if codes[at] < size else 0
        word = ((word << bits) + int(codes[at])) & ((1 << bits * span) - 1)
        mixed = (word + 1) * _GOLDEN & HASHES - 1
        if clean >= span and mixed <= share * HASHES:
            hashes[found], positions[found] = mixed, at - span // 2
            found += 1
    return hashes[:found].copy(), positions[:found].copy()


def identity(first: U8x1, second: U8x1, size: int) -> float:
    """A low estimate of the share of identical residues, from the words that both have."""
    if len(first) > len(second):
        first, second = second, first
    span = word_length(len(second), size)
    return float(_shared_share(first, second, size, span) ** (1 / span))


@kernel
def _shared_share(short: U8x1, long: U8x1, size: int, span: int) -> float:
    """The share of the words of `short` that `long` has, less what chance explains."""
    slots = 64
    while slots < 64 * len(long):
        slots *= 2
    seen = np.zeros(slots, np.bool_)
    for word in sampled_words(long, size, span, 1.0)[0]:
        seen[word * slots // HASHES] = True
    words, shared = sampled_words(short, size, span, 1.0)[0], 0
    for word in words:
        shared += seen[word * slots // HASHES]
    chance = len(words) * len(long) * (1 / slots + 1.5 / float(size) ** span)
    return max(shared - chance - 2 * math.sqrt(chance), 0.0) / max(len(words), 1)


def cuts(first: U8x1, second: U8x1, size: int, task: Task) -> tuple[I64x1, I64x1]:
    """Return seed matches as positions in both sequences, rising and about 100 apart."""
    longest = max(len(first), len(second))
    span, share = word_length(longest, size), min(1.0, _MOST_WORDS / longest)
    words, places = [], []
    for codes in (first, second):
        task.check()
        hashes, positions = sampled_words(codes, size, span, share)
        order = np.argsort(hashes)
        differs = np.diff(hashes[order], prepend=-1, append=-1) != 0
        unique = order[differs[:-1] & differs[1:]]
        words.append(hashes[unique])
        places.append(positions[unique].astype(np.int32))
    task.check()
    _, in_first, in_second = np.intersect1d(words[0], words[1], True, return_indices=True)
    seeds = Matches(places[0][in_first], places[1][in_second], np.ones(len(in_first), np.float32))
    task.check()
    chain = seeds.take(np.argsort(seeds.first)).chain()
    runs = np.cumsum(np.diff(chain.first - chain.second, prepend=0) != 0)
    sure = chain.take(np.flatnonzero(runs[: -2 * _SUPPORT] == runs[2 * _SUPPORT :]) + _SUPPORT)
    spaced = sure.take(np.diff(sure.first // _SPACING, prepend=-1) > 0)
    return spaced.first.astype(np.int64), spaced.second.astype(np.int64)
