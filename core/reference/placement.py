"""Aligning one sequence to the reference.

A chain of exact matches gives the strand and the rough path. The middle of each long match is
taken as it is, and all else is aligned in a band along the chain. A genome close to the reference
so takes time linear in its length.
"""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, COMPLEMENT, GAP, Alphabet
from aligndesk.core.model.genes import Gene
from aligndesk.core.model.selection import runs_of
from aligndesk.core.reference.banded import (
    GAP_OPEN,
    MOST_CELLS,
    Band,
    PairScores,
    align_in_band,
    band_along,
)
from aligndesk.core.reference.seeds import best_chain, index_words
from aligndesk.core.runtime.arrays import Boolx1, I32x2, I64x2, U8x1
from aligndesk.core.runtime.task import Task

UNKNOWN = Alphabet.DNA.symbols.index("N")
UNKNOWN_RUN = 10
"""The length of a run of this many N or more is taken to be a guess."""

# Scores are log odds for sequences that are 85 % identical, in eighths of a nat.
_NAT = 8
_MATCH, _TRANSITION, _TRANSVERSION = 10, -8, -14
_INSIDE_CODON = 7  # more than a transversion costs beyond a transition, and less than a mismatch
# A frameshift in a close relative is about as likely as a substitution; in a distant one it is
# usually a misalignment.
_FRAMESHIFT_IF_CLOSE, _FRAMESHIFT_IF_DISTANT = 8, 30
_CLOSE = 0.9  # the share of a sequence in exact matches, at about 3 % divergence

_NEAR_END = 8  # bases; a gap here is too easily explained by a chance match beyond it
_SLACK = 24  # bases at each end of a match that may yet be aligned otherwise
_LONGEST_STRETCH = 5_000  # of the reference, in one band
_CLEAR_MATCH = 100  # bases' worth of score; less will do for a short sequence


class Projection(NamedTuple):
    """A sequence in the reference's coordinates.

    `bases` has a letter or a gap for each base of the reference. `insertions[n]` holds the letters
    that come after n bases of the reference.
    """

    bases: U8x1
    insertions: dict[int, bytes]


class Placement(NamedTuple):
    """Where a sequence lies on the reference, once it has been turned if it is `reverse`.

    Each line of `blocks` is a stretch without gaps: its start in the reference, its start in the
    sequence, and its length.
    """

    blocks: I64x2
    reverse: bool

    def unaligned(self, length: int) -> Iterator[tuple[int, int, int]]:
        """Yield each insertion: the reference's bases before it, and its start and stop."""
        after, used = int(self.blocks[0, 0]), 0
        for at, start, size in self.blocks.tolist():
            if start > used:
                yield after, used, start
            after, used = at + size, start + size
        if used < length:
            yield after, used, length

    def insertions(self, letters: U8x1) -> dict[int, bytes]:
        return {at: letters[a:b].tobytes() for at, a, b in self.unaligned(len(letters))}

    def project(self, letters: U8x1, length: int) -> Projection:
        """Lay out `letters`, which are on the reference's strand, on a reference of `length`."""
        bases = np.full(length, GAP, np.uint8)
        for at, start, size in self.blocks.tolist():
            bases[at : at + size] = letters[start : start + size]
        return Projection(bases, self.insertions(letters))


class ReferenceAligner:
    """Places sequences on one reference. Several threads may use it at once."""

    def __init__(self, letters: U8x1, genes: Sequence[Gene] = ()) -> None:
        self._codes = Alphabet.DNA.encode(letters)
        self._index = index_words(self._codes)
        coding, between_codons = _sites_in_genes(len(letters), genes)
        self._gap_open = {
            close: (GAP_OPEN + frameshift * coding).astype(np.int32)
            for close, frameshift in ((True, _FRAMESHIFT_IF_CLOSE), (False, _FRAMESHIFT_IF_DISTANT))
        }
        inside_codons = coding & ~between_codons
        self._codon_gap_open = (GAP_OPEN + _INSIDE_CODON * inside_codons).astype(np.int32)

    def place(self, letters: U8x1, task: Task) -> Placement | None:
        """The alignment of the better strand, or None if it is no better than chance."""
        strands = [Alphabet.DNA.encode(letters)]
        known = int(np.count_nonzero(strands[0] < 4))
        if not known:
            return None
        chains = [best_chain(self._index, strands[0])]
        if chains[0][1] < 0.6 * known:
            strands.append(Alphabet.DNA.encode(COMPLEMENT[Alphabet.DNA][letters[::-1]]))
            chains.append(best_chain(self._index, strands[1]))
        needed = _needed_score(known, len(self._codes))
        strand = max(range(len(chains)), key=lambda each: chains[each][1])
        if len(chain := chains[strand][0]):
            scores = self._scores(strands[strand], close=chains[strand][1] >= _CLOSE * known)
            blocks = self._along(chain, scores, task)
            if self._score(blocks, strands[strand]) >= needed:
                return Placement(blocks, bool(strand))
        if len(letters) * len(self._codes) > MOST_CELLS // 2:
            return None
        paths = [self._everywhere(self._scores(codes, close=False)) for codes in strands]
        totals = [self._score(blocks, codes) for blocks, codes in zip(paths, strands, strict=True)]
        strand = int(np.argmax(totals))
        return Placement(paths[strand], bool(strand)) if totals[strand] >= needed else None

    def _scores(self, codes: U8x1, *, close: bool) -> PairScores:
        surcharge = np.zeros(len(codes) + 1, np.int32)
        surcharge[:_NEAR_END] = surcharge[-_NEAR_END:] = GAP_OPEN
        for start, stop in runs_of(np.flatnonzero(codes == UNKNOWN)).tolist():
            if stop - start >= UNKNOWN_RUN:
                surcharge[start + 1 : stop] = -GAP_OPEN // 4
        return PairScores(
            self._codes,
            codes,
            _substitution(),
            self._gap_open[close],
            self._codon_gap_open,
            surcharge,
        )

    def _along(self, chain: I64x2, scores: PairScores, task: Task) -> I64x2:
        """The blocks of the best alignment near a chain."""
        blocks = []
        stretches = list(_stretches(chain, len(self._codes), len(scores.sequence)))
        for number, (guides, fixed) in enumerate(stretches):
            task.check()
            band = Band(guides[0][0], *band_along(np.array(guides)))
            blocks += align_in_band(scores, band, number == 0, fixed is None).tolist()
            blocks += [fixed] if fixed and fixed[2] else []
        return _merged(blocks)

    def _everywhere(self, scores: PairScores) -> I64x2:
        """The blocks of the best alignment of all, for a short sequence without a good chain."""
        low = np.zeros(len(self._codes) + 1, np.int64)
        return align_in_band(scores, Band(0, low, low + len(scores.sequence)), True, True)

    def _score(self, blocks: I64x2, codes: U8x1) -> int:
        """The score of the blocks, with every gap at its opening cost."""
        total = -GAP_OPEN * (len(blocks) - 1)
        for at, start, length in blocks.tolist():
            ours, theirs = self._codes[at : at + length], codes[start : start + length]
            other = np.flatnonzero((ours != theirs) | (ours >= 4))
            total += _MATCH * (length - len(other))
            total += int(_substitution()[ours[other], theirs[other]].sum())
        return total if len(blocks) else 0


def _needed_score(known: int, reference_length: int) -> float:
    """The least score that shows a sequence to be related to the reference.

    It is more than chance gives, and more than a shared poly(A) tail gives to two genomes.
    """
    shorter = min(known, reference_length)
    by_chance = _NAT * (math.log(known * reference_length) + 7)
    if max(known, reference_length) <= 2 * shorter:  # two very short sequences cannot beat chance
        by_chance = min(by_chance, _MATCH * shorter / 3)
    return max(by_chance, _MATCH * min(_CLEAR_MATCH, shorter / 5))


def _stretches(
    chain: I64x2, reference_length: int, length: int
) -> Iterator[tuple[list[list[int]], list[int] | None]]:
    """Yield the guides of each band, with the fixed block that follows it; the last has none."""
    ends = chain[:, :2] + chain[:, 2:]
    # Two matches overlap by as much as the gap between them can slide.
    overlaps = [0, *np.maximum(ends[:-1] - chain[1:, :2], 0).max(axis=1).tolist(), 0]
    at, start = chain[0, :2].tolist()
    lead = min(at, start)
    guides = [[at - lead, start - lead, 0]]
    if lead < at:  # the sequence may begin earlier than its diagonal says
        guides.insert(0, [max(0, at - lead - _reach(lead)), 0, 0])
    elif lead < start:
        guides.insert(0, [0, max(0, start - lead - _reach(lead)), 0])
    for number, (at, start, size) in enumerate(chain.tolist()):
        left, right = overlaps[number] + _SLACK, overlaps[number + 1] + _SLACK
        if size < left + right + _SLACK and at - guides[0][0] > _LONGEST_STRETCH:
            left = min(max(size // 2, overlaps[number]), size - overlaps[number + 1])
            right = size - left if left >= overlaps[number] else size
        elif size < left + right + _SLACK:
            right = size
        if left + right > size:
            guides.append([at, start, size])
            continue
        yield [*guides, [at, start, left]], [at + left, start + left, size - left - right]
        guides = [[at + size - right, start + size - right, right]]
    at, start = ends[-1].tolist()
    tail = min(reference_length - at, length - start)
    corner = [
        min(at + tail + _reach(tail), reference_length),
        min(start + tail + _reach(tail), length),
    ]
    yield [*guides, [at + tail, start + tail, 0], [*corner, 0]], None


def _reach(unmatched: int) -> int:
    """How long a gap is looked for in an end that has no exact match."""
    return min(64 + unmatched, 512)


def _merged(blocks: list[list[int]]) -> I64x2:
    merged: list[list[int]] = []
    for at, start, length in blocks:
        if merged and at - merged[-1][0] == start - merged[-1][1] == merged[-1][2]:
            merged[-1][2] += length
        else:
            merged.append([at, start, length])
    return np.array(merged, np.int64).reshape(-1, 3)


def _sites_in_genes(length: int, genes: Sequence[Gene]) -> tuple[Boolx1, Boolx1]:
    """After each number of bases: whether that is inside a gene, and between two of its codons."""
    coding, between_codons = np.zeros(length + 1, bool), np.zeros(length + 1, bool)
    for gene in genes:
        adjacent = np.abs(np.diff(gene.positions)) == 1
        cuts = np.maximum(gene.positions[:-1], gene.positions[1:])
        coding[cuts[adjacent]] = True
        between_codons[cuts[2::3][adjacent[2::3]]] = True
    return coding, between_codons


@cache
def _substitution() -> I32x2:
    """N scores 0, and another ambiguity code half a match against a base that it may be."""
    scores = np.zeros((CODES, CODES), np.int32)
    meanings = [set(bases) for bases in Alphabet.DNA.meanings.values()]
    for a, first in enumerate(meanings[:UNKNOWN]):
        for b, second in enumerate(meanings[:UNKNOWN]):
            if first & second:
                scores[a, b] = _MATCH if len(first | second) == 1 else _MATCH // 2
            else:
                transition = first | second in ({"A", "G"}, {"C", "T"})
                scores[a, b] = _TRANSITION if transition else _TRANSVERSION
    return scores
