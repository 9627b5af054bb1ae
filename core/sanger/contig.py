"""Growing a contig from overlapping reads.

A contig starts from one read, or from the reference. The read that shares most words with it, on
either strand, is aligned to it next, with free end gaps. This goes on until no read overlaps; the
rest start contigs of their own. It suits tens of reads a sample, not thousands.
"""

from __future__ import annotations

from functools import cache
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, Alphabet
from aligndesk.core.runtime.arrays import I64x1, U8x1
from aligndesk.core.runtime.task import Task
from aligndesk.core.sanger.trace import MEANS

_WORD = 10
_SLACK = 150  # columns by which an overlap may stray from the diagonal of its words
SHORTEST_OVERLAP = 25
_LEAST_IDENTITY = 0.8
_RELATED = 0.65  # the identity at which two samples' contigs are taken for one gene
_MOST_GENES = 12
_LETTERS = np.frombuffer(Alphabet.DNA.symbols.encode(), np.uint8)
_N = Alphabet.DNA.symbols.index("N")


class Contig:
    """Rows laid out in shared columns. `guide` holds a base for every column."""

    def __init__(self, row: int, letters: U8x1) -> None:
        self.guide = Alphabet.DNA.encode(letters)
        self.columns = {row: np.arange(len(letters))}
        self.turned: set[int] = set()

    def add(self, row: int, codes: U8x1, diagonal: int, identity: float = _LEAST_IDENTITY) -> bool:
        """Align a read that starts near column `diagonal`. Return False if it does not overlap."""
        start = max(diagonal - _SLACK, 0)
        window = self.guide[start : max(diagonal + len(codes) + _SLACK, start + 1)]
        ours, theirs = (
            overlap_aligner().align(window.astype(np.int32), codes.astype(np.int32))[0].indices
        )
        paired = np.flatnonzero((ours >= 0) & (theirs >= 0))
        if len(paired) < SHORTEST_OVERLAP:
            return False
        alike = (MEANS[window[ours[paired]]] * MEANS[codes[theirs[paired]]]).any(axis=1)
        known = (window[ours[paired]] != _N) & (codes[theirs[paired]] != _N)
        if np.count_nonzero(alike & known) < identity * (paired[-1] - paired[0] + 1):
            return False
        # A read that overhangs the window, though the contig goes on, does not belong here.
        if (ours[0] < 0 and start) or (ours[-1] < 0 and start + len(window) < len(self.guide)):
            return False
        old = np.arange(len(self.guide))
        moved = np.concatenate(
            [
                old[:start],
                start + np.flatnonzero(ours >= 0),
                old[start + len(window) :] + len(ours) - len(window),
            ]
        )
        guide = np.full(len(self.guide) + len(ours) - len(window), _N, np.uint8)
        self.columns = {each: moved[columns] for each, columns in self.columns.items()}
        self.columns[row] = start + np.flatnonzero(theirs >= 0)
        guide[self.columns[row]] = codes
        guide[moved[self.guide != _N]] = self.guide[self.guide != _N]
        self.guide = guide
        return True


@cache
def overlap_aligner() -> Any:
    """Biopython's aligner for DNA codes: 2 for a match, 1 for a fitting ambiguity code."""
    from Bio.Align import PairwiseAligner

    scores = np.where(MEANS @ MEANS.T > 0, 1.0, -3.0) + np.diag(
        [1.0] * 4 + [0.0] * (len(MEANS) - 4)
    )
    scores[_N] = scores[:, _N] = 0
    return PairwiseAligner(
        substitution_matrix=scores, open_gap_score=-5, extend_gap_score=-2, end_gap_score=0
    )


class _Words(NamedTuple):
    """The different words of a sequence, sorted, and where each first occurs."""

    values: I64x1
    places: I64x1

    @classmethod
    def of(cls, codes: U8x1) -> _Words:
        words = sliding_window_view(np.append(codes, [_N] * _WORD), _WORD)
        plain = np.flatnonzero(words.max(axis=1) < 4)
        values, first = np.unique(words[plain] @ 4 ** np.arange(_WORD), return_index=True)
        return cls(values, plain[first])

    def best_diagonal(self, read: _Words) -> tuple[int, int]:
        """The most shared words that lie near one diagonal, and the read's start on that one."""
        _, ours, theirs = np.intersect1d(self.values, read.values, True, True)
        diagonals = np.sort(self.places[ours] - read.places[theirs])
        counts = np.searchsorted(diagonals, diagonals + _SLACK // 5) - np.arange(len(diagonals))
        return (int(counts.max()), int(diagonals[counts.argmax()])) if len(counts) else (0, 0)


def grow(contig: Contig, rows: list[int], reads: Alignment, task: Task) -> list[int]:
    """Add as many of `rows` as overlap, and return the others."""
    strands = {
        (row, turned): Alphabet.DNA.encode(
            COMPLEMENT[Alphabet.DNA][letters[::-1]] if turned else letters
        )
        for row in rows
        for letters in [reads.residues(row)]
        for turned in (False, True)
    }
    words, left = {key: _Words.of(codes) for key, codes in strands.items()}, list(rows)
    while left:
        task.check()
        guide = _Words.of(contig.guide)
        found = {key: guide.best_diagonal(each) for key, each in words.items() if key[0] in left}
        for row, turned in sorted(found, key=lambda key: -found[key][0]):
            shared, diagonal = found[row, turned]
            if shared >= 3 and contig.add(row, strands[row, turned], diagonal):
                contig.turned |= {row} if turned else set()
                left.remove(row)
                break
        else:
            break
    return left


def line_up(contigs: list[Contig], task: Task) -> None:
    """Give the contigs of one gene the same columns, so that their samples can be compared."""
    genes: list[Contig] = []  # here a row is a whole contig
    for number, contig in enumerate(contigs):
        task.check()
        words = _Words.of(contig.guide)
        for gene in genes[-_MOST_GENES:]:
            shared, diagonal = _Words.of(gene.guide).best_diagonal(words)
            if shared >= 3 and gene.add(number, contig.guide, diagonal, _RELATED):
                break
        else:
            genes.append(Contig(number, _LETTERS[contig.guide]))
    for gene in genes:
        for number, places in gene.columns.items():
            own = contigs[number].columns
            contigs[number].columns = {row: places[columns] for row, columns in own.items()}
