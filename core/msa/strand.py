"""Finding nucleotide sequences that were given as their reverse complement.

A table holds, for each k-mer, how many sequences have it less how many have it on their other
strand. A sequence whose k-mers have a clearly negative balance is reversed. Time is linear in the
number of bases.
"""

from __future__ import annotations

import math

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.rows import insert_rows
from aligndesk.core.pairwise.posterior.seeds import HASHES, sampled_words, word_length
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task

_VOTERS = 100
_WORDS = 5_000  # k-mers are sampled so that the longest sequence has this many
_SLOTS = 1 << 22
_CLEAR = 4.5  # standard deviations of the votes of unrelated sequences


def reversed_rows(alignment: Alignment, task: Task) -> list[int]:
    """The rows that look reverse-complemented beside the majority, or beside the first row."""
    if not alignment.alphabet.is_nucleotide or len(alignment) < 2:
        return []
    votes = _WordVotes(alignment, task)
    by_length = np.argsort(-votes.lengths, kind="stable").tolist()
    voters = by_length[:: math.ceil(len(by_length) / _VOTERS)]
    for row in voters * 2:  # the second pass counts the votes of later rows too
        votes.vote(row, -1 if votes.score(row) < -_CLEAR / 2 else 1)
    scores = np.array([votes.score(row) for row in range(len(alignment))])
    sides = np.sign(scores) * (np.abs(scores) > _CLEAR)
    usual = np.sign(sides.sum()) or sides[np.abs(sides).argmax()]
    return np.flatnonzero(sides * usual < 0).tolist()


def reversed_newcomers(alignment: Alignment, new: Alignment, task: Task) -> list[int]:
    """The rows of `new` that look like the other strand from the rows of `alignment`."""
    if not (alignment.alphabet.is_nucleotide and new.alphabet.is_nucleotide):
        return []
    both = alignment.copy()
    insert_rows(both, new, len(both)).apply(both, Change())
    flagged = np.isin(np.arange(len(both)), reversed_rows(both, task))
    if flagged[: len(alignment)].mean() > 0.5:  # the alignment sets the direction
        flagged = ~flagged
    return [int(row) for row in np.flatnonzero(flagged[len(alignment) :])]


class _WordVotes:
    """The balance of each k-mer, in a hash table."""

    def __init__(self, alignment: Alignment, task: Task) -> None:
        self.lengths = alignment.lengths()
        longest = max(int(self.lengths.max()), 1)
        self._alignment, self._task = alignment, task
        self._span, self._share = word_length(longest, 4), min(1.0, _WORDS / longest)
        self._votes = np.zeros(_SLOTS, np.int16)
        self._cast: dict[int, int] = {}

    def vote(self, row: int, side: int) -> None:
        """Cast or change the vote of a row: 1 as it stands, or -1 for its other strand."""
        own, opposite = self._words(row)
        change = side - self._cast.get(row, 0)
        self._votes[own] += change
        self._votes[opposite] -= change
        self._cast[row] = side

    def score(self, row: int) -> float:
        """How well the other rows support this row's present strand, in standard deviations."""
        own, opposite = self._words(row)
        cast = self._cast.get(row, 0)
        votes = np.sign(np.concatenate([self._votes[own] - cast, -self._votes[opposite] - cast]))
        repeats = 1 + self._share  # a word may be sampled on both strands, and then votes twice
        return float(votes.sum()) / math.sqrt(repeats * (np.count_nonzero(votes) + 1))

    def _words(self, row: int) -> tuple[I64x1, I64x1]:
        """The slots of the words that only one strand has, for both strands."""
        self._task.check()
        codes = self._alignment.alphabet.encode(self._alignment.residues(row))
        own, opposite = (
            sampled_words(strand, 4, self._span, self._share)[0] * _SLOTS // HASHES
            for strand in (codes, codes[::-1] ^ np.uint8(3))
        )
        slots = np.sort(np.concatenate([own * 2, opposite * 2 + 1]))
        apart = np.diff(slots // 2, prepend=-1, append=-1) != 0
        single = slots[apart[:-1] & apart[1:]]
        return single[single % 2 == 0] // 2, single[single % 2 == 1] // 2
