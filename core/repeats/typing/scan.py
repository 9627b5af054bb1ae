"""Finding an array of repeats in DNA, on either strand.

Words shared with known repeats point to a few short stretches, even in a whole genome. Each stretch
is then tiled with repeats by a local wraparound alignment (Benson 1997): the end of any repeat
leads to the start of any other, so an unknown repeat gets its boundaries from its nearest relative.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.repeats.typing.repeats import RepeatTable
from aligndesk.core.runtime.arrays import I64x1, I64x2, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

# A tile pays its way with up to a fifth of its bases changed. The DNA that follows the spa repeats
# resembles one, but differs in more than that.
_MATCH, _MISMATCH, _GAP = 1, -4, -5
_WORD = 10
_RUN = 6  # words in a row, which chance seldom gives; single words are the second try
_STRETCHES = 3  # for each strand
_CELLS_AT_ONCE = 20_000_000
_SHORTEST_STUB = 6

_CODES = np.full(256, 4, np.uint8)
_CODES[list(b"ACGT")] = range(4)


class Array(NamedTuple):
    """The DNA of neighbouring repeats. `start` and `stop` count along the sequence as given."""

    score: int
    reverse: bool
    start: int
    stop: int
    tiles: tuple[str, ...]
    cut_short: bool
    """Whether the sequence begins or ends in what looks like part of one more repeat."""

    @property
    def place(self) -> str:
        return f"{self.start + 1}–{self.stop}" + " (reverse strand)" * self.reverse

    def overlaps(self, other: Array) -> bool:
        return max(self.start, other.start) < min(self.stop, other.stop)


class Scanner:
    def __init__(self, table: RepeatTable) -> None:
        self._known = list(dict.fromkeys(repeat.dna for repeat in table.repeats))
        lengths = [len(dna) for dna in self._known]
        self._shortest, self._longest = min(lengths), max(lengths)
        self._bases = _encoded("".join(self._known))
        self._bounds = np.cumsum([0, *lengths], dtype=np.int64)
        self._word = min(_WORD, self._shortest)
        self._is_known_word = np.zeros(4**self._word, np.bool_)
        self._is_known_word[_words(_encoded("N".join(self._known)), self._word)[1]] = True

    def arrays(self, dna: str, task: Task) -> list[Array]:
        """The arrays in upper-case DNA, best first."""
        run = min(_RUN, self._shortest - self._word + 1)
        return self._seeded(dna, run, task) or self._seeded(dna, 1, task)

    def _seeded(self, dna: str, run: int, task: Task) -> list[Array]:
        found = []
        other = dna.encode().translate(COMPLEMENT[Alphabet.DNA].tobytes())[::-1].decode()
        for reverse, strand in ((False, dna), (True, other)):
            codes = _encoded(strand)
            for begin, end in self._stretches(codes, run, task):
                score, cuts = self._best_tiling(codes, begin, end, task)
                if 2 * score < self._shortest:
                    continue
                found.append(self._array(strand, reverse, score, cuts))
                for beside in ((begin, cuts[0]), (cuts[-1], end)):
                    score, cuts = self._best_tiling(codes, *beside, task)
                    if score >= self._shortest:
                        found.append(self._array(strand, reverse, score, cuts))
        return sorted((array for array in found if array.tiles), key=lambda array: -array.score)

    def _stretches(self, codes: U8x1, run: int, task: Task) -> list[tuple[int, int]]:
        """Where `run` known words in a row are commonest, without a long break."""
        pieces = []
        for at in range(0, len(codes), 1_000_000):
            task.check()
            places, words = _words(codes[at : at + 1_000_000 + self._word - 1], self._word)
            pieces.append(at + places[self._is_known_word[words]])
        hits = np.concatenate(pieces)
        ahead = hits[run - 1 :]
        hits = ahead[ahead - hits[: len(ahead)] == run - 1]
        if not len(hits):
            return []
        margin = 2 * self._longest + self._word + run
        firsts = np.flatnonzero(np.diff(hits, prepend=-2 * margin - 1) > 2 * margin)
        lasts = np.append(firsts[1:], len(hits)) - 1
        adjacent = np.add.reduceat(np.diff(hits, prepend=-2) == 1, firsts)
        best = np.argsort(-adjacent, kind="stable")[:_STRETCHES]
        return [
            (max(0, int(hits[firsts[k]]) - margin), min(len(codes), int(hits[lasts[k]]) + margin))
            for k in best
        ]

    def _best_tiling(self, codes: U8x1, begin: int, end: int, task: Task) -> tuple[int, list[int]]:
        """The score and the boundaries of the best run of tiles in `codes[begin:end]`."""
        cells = np.full((len(self._bases), 2), -(1 << 40), np.int64)
        ends = np.zeros((end - begin + 1, 2), np.int64)
        step = 1 + _CELLS_AT_ONCE // len(cells)
        for at in range(0, end - begin, step):
            task.check()
            _tile(codes[begin:end][: at + step], at, self._bases, self._bounds, cells, ends)
        cuts = [int(ends[:, 0].argmax())]
        score = int(ends[cuts[0], 0])
        while ends[cuts[-1], 0] > 0:
            cuts.append(int(ends[cuts[-1], 1]))
        return score, [begin + cut for cut in reversed(cuts)]

    def _array(self, strand: str, reverse: bool, score: int, cuts: list[int]) -> Array:
        """Drop a tile that is only the part of a repeat at which the sequence ends."""
        if cuts[0] == 0 and self._is_stub(strand[: cuts[1]], head=False):
            cuts = cuts[1:]
        if (
            cuts[-1] == len(strand)
            and len(cuts) > 1
            and self._is_stub(strand[cuts[-2] :], head=True)
        ):
            cuts = cuts[:-1]
        before, after = strand[: cuts[0]], strand[cuts[-1] :]
        cut_short = self._is_stub(before, head=False) or self._is_stub(after, head=True)
        tiles = tuple(strand[start:stop] for start, stop in pairwise(cuts))
        start, stop = (len(after), len(strand) - len(before)) if reverse else (cuts[0], cuts[-1])
        return Array(score, reverse, start, stop, tiles, cut_short)

    def _is_stub(self, dna: str, *, head: bool) -> bool:
        """Whether this is no repeat, but the head or else the tail of one."""
        if not _SHORTEST_STUB <= len(dna) < self._longest or dna in self._known:
            return False
        return any(known.startswith(dna) if head else known.endswith(dna) for known in self._known)


def _encoded(dna: str) -> U8x1:
    return _CODES[np.frombuffer(dna.encode("ascii"), np.uint8)]


def _words(codes: U8x1, length: int) -> tuple[I64x1, I64x1]:
    """The places and the values of all words without an ambiguous base."""
    count = max(0, len(codes) - length + 1)
    values, clean = np.zeros(count, np.int64), np.ones(count, np.bool_)
    for offset in range(length):
        values = 4 * values + codes[offset : offset + count]
        clean &= codes[offset : offset + count] < 4
    return np.flatnonzero(clean), values[clean]


@kernel
def _tile(dna: U8x1, begin: int, bases: U8x1, bounds: I64x1, cells: I64x2, ends: I64x2) -> None:
    """Advance the alignment over `dna[begin:]`.

    Each row of `cells` holds the best score that ends at that base of a known repeat, and where
    its tile began. Each row of `ends` holds the same for a tile that ends at that place in `dna`.
    """
    for at in range(begin, len(dna)):
        for repeat in range(len(bounds) - 1):
            diagonal, diagonal_start = ends[at, 0], at
            score, start = ends[at, 0] + _GAP, at
            for k in range(bounds[repeat], bounds[repeat + 1]):
                above, above_start = cells[k, 0], cells[k, 1]
                paired = diagonal + (_MATCH if bases[k] == dna[at] else _MISMATCH)
                score += _GAP
                if above + _GAP > score:
                    score, start = above + _GAP, above_start
                if paired >= score:
                    score, start = paired, diagonal_start
                cells[k, 0], cells[k, 1] = score, start
                diagonal, diagonal_start = above, above_start
                skipped = ends[at, 0] + (k + 1 - bounds[repeat]) * _GAP
                if skipped > diagonal:  # a tile that lacks the repeat's first bases
                    diagonal, diagonal_start = skipped, at
            if score > ends[at + 1, 0]:
                ends[at + 1, 0], ends[at + 1, 1] = score, start
