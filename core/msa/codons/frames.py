"""A first reading of each sequence: its strand, its frame and roughly where the frame shifts.

Each sequence is divided into the codons that best avoid stops and have a protein's usual
composition. It is then read again, preferring the peptides that the other sequences were found to
have, which settles frames that are equally open. Time is linear in the number of bases.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cache
from itertools import product
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.model.translation import translate
from aligndesk.core.runtime.arrays import F32x1, F64x1, F64x2, I32x1, I64x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.matrices import similarity

# Costs are in nats. An incomplete codon is a frameshift unless it is at an end of its sequence.
FRAMESHIFT, STOP, INCOMPLETE_END, OTHER_STRAND = 9.0, 5.0, 2.0, 6.0

UNKNOWN_ACID, STOP_ACID = 20, 21
ACIDS = Alphabet.PROTEIN.symbols[:20] + "X*"
ALL_CODONS = np.array([list(codon) for codon in product(b"ACGT", repeat=3)], np.uint8).ravel()

_PEPTIDE = 4
_VOTE = 0.3  # the weight of the logarithm of the number of sequences with a peptide
_SAMPLE = 15
_OTHER_CODES = (4, 6)  # one reads TGA, as most mitochondria do; the other TAA and TAG


class Codons(NamedTuple):
    """A sequence, turned if it is `reverse`, and divided into codons of `sizes` 1 to 3."""

    letters: U8x1
    reverse: bool
    sizes: I64x1

    @property
    def starts(self) -> I64x1:
        return np.cumsum(self.sizes) - self.sizes

    def acids(self, code: int) -> U8x1:
        """The index in `ACIDS` of each codon's amino acid."""
        found = acids_at(self.letters, code)[self.starts]
        return np.where(self.sizes == 3, found, np.uint8(UNKNOWN_ACID))

    def faults(self, code: int) -> int:
        """The number of frameshifts and early stops."""
        whole = self.acids(code)[self.sizes == 3]
        return int((self.sizes[1:-1] < 3).sum() + (whole[:-1] == STOP_ACID).sum())


def first_readings(sequences: Sequence[U8x1], code: int, turn: bool, task: Task) -> list[Codons]:
    """The likeliest codons of each sequence. Only with `turn` is the other strand considered."""
    readings, scores, votes = [], [], np.zeros(len(ACIDS) ** _PEPTIDE, np.int32)
    for letters in sequences:
        task.check()
        reading, score = _best_reading(letters, code, turn, None)
        readings.append(reading)
        scores.append(score / max(len(letters), 1))
        votes[_peptides_of(reading, code)] += 1
    for row in np.argsort(scores, kind="stable").tolist():  # the doubtful ones give way first
        task.check()
        votes[_peptides_of(readings[row], code)] -= 1
        readings[row] = _best_reading(sequences[row], code, turn, votes)[0]
        votes[_peptides_of(readings[row], code)] += 1
    return readings


def likelier_code(sequences: Sequence[U8x1], code: int, turn: bool) -> int | None:
    """A genetic code under which most sequences are open reading frames, if `code` is not one."""
    sample = [each for each in sequences[:: len(sequences) // _SAMPLE + 1] if len(each)]
    scores = [_best_reading(letters, code, turn, None)[1] for letters in sample]
    for other in _OTHER_CODES:
        readings = (_best_reading(letters, other, turn, None) for letters in sample)
        better = sum(
            score > old + OTHER_STRAND and not reading.faults(other)
            for (reading, score), old in zip(readings, scores, strict=True)
        )
        if better > max(1, len(sample) / 2):
            return other
    return None


def acids_at(letters: U8x1, code: int) -> U8x1:
    """The index in `ACIDS` of the codon that starts at each base."""
    acids = np.empty(len(letters), np.uint8)
    for frame in range(3):
        acids[frame::3] = _INDEX[translate(letters[frame:], code)]
    return acids


def stop_costs(acids: U8x1) -> F32x1:
    """The cost of the codon that starts at each base. The last whole codon may be a stop."""
    costs = np.where(acids == STOP_ACID, np.float32(STOP), np.float32(0))
    costs[-5:] = 0
    return costs


def other_strand(letters: U8x1) -> U8x1:
    return COMPLEMENT[Alphabet.DNA][letters[::-1]]


@cache
def amino_acid_odds() -> tuple[F64x1, F64x2]:
    """The frequency of each amino acid, and the odds of each pair, that BLOSUM62 implies."""
    odds = 2 ** (similarity("BLOSUM62", Alphabet.PROTEIN)[:20, :20] / 2.14)
    frequencies = np.linalg.solve(odds, np.ones(20))
    return frequencies / frequencies.sum(), odds * frequencies.sum()


_INDEX = np.array([ACIDS.find(chr(byte)) % len(ACIDS) for byte in range(256)], np.uint8)


def _best_reading(
    letters: U8x1, code: int, turn: bool, votes: I32x1 | None
) -> tuple[Codons, float]:
    found = []
    for reverse in (False, True)[: 1 + turn]:
        strand = other_strand(letters) if reverse else letters
        acids = acids_at(strand, code)
        gains = _composition(code)[acids] - stop_costs(acids)
        if votes is not None:
            words = _words(acids, 3)
            gains[: len(words)] += _VOTE * np.log1p(votes[words])
        sizes, score = _divide(gains, INCOMPLETE_END if votes is None else INCOMPLETE_END / 8)
        found.append((Codons(strand, reverse, sizes), score - reverse * OTHER_STRAND))
    return max(found, key=lambda each: each[1])


def _words(acids: U8x1, step: int) -> I64x1:
    """A number for the peptide that starts at each index; 0 if it has an unknown amino acid."""
    count = max(len(acids) - step * (_PEPTIDE - 1), 0)
    words, known = np.zeros(count, np.int64), np.ones(count, bool)
    for offset in range(0, step * _PEPTIDE, step):
        words = words * len(ACIDS) + (acids[offset : offset + count] + 2) % len(ACIDS)
        known &= acids[offset : offset + count] < UNKNOWN_ACID
    return words * known


def _peptides_of(reading: Codons, code: int) -> I64x1:
    words = _words(reading.acids(code), 1)
    return words[words > 0]


@cache
def _composition(code: int) -> F32x1:
    """The log odds of a codon for each amino acid, in a gene against random DNA, at half weight."""
    counts = np.bincount(_INDEX[translate(ALL_CODONS, code)], minlength=len(ACIDS))[:20]
    odds = amino_acid_odds()[0] * counts.sum() / counts
    return np.append(np.log(odds) / 2, [0, 0]).astype(np.float32)


@kernel
def _divide(gains: F32x1, incomplete_end: float) -> tuple[I64x1, float]:
    """The sizes of the codons with the highest sum, where a codon at base i gains `gains[i]`."""
    length = len(gains)
    best, last = np.zeros(length + 1), np.zeros(length + 1, np.int64)
    for stop in range(1, length + 1):
        best[stop], last[stop] = best[stop - 3] + gains[stop - 3] if stop >= 3 else -np.inf, 3
        for size in range(1, min(stop, 2) + 1):
            cost = FRAMESHIFT
            if size == stop or stop == length:
                cost = incomplete_end if size == stop else incomplete_end / 2
            if best[stop - size] - cost > best[stop]:
                best[stop], last[stop] = best[stop - size] - cost, size
    sizes, count, stop = np.empty(length, np.int64), 0, length
    while stop:
        sizes[count] = last[stop]
        stop, count = stop - last[stop], count + 1
    return sizes[:count][::-1].copy(), best[length]
