"""The consensus of assembled reads, weighted by quality.

In each column, every read that reaches it votes for its base with its quality. A gap gets half the
least quality of the calls near it, since base callers miss merged peaks more often than they invent
one. The winner's quality is its lead over the next. A column is heterozygous if the signals show a
second peak, on average over the reads. What the user has typed or confirmed outvotes all else.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.edits.changes import Assign, Batch, Change, Edit
from aligndesk.core.model.edits.residues import overtype
from aligndesk.core.runtime.arrays import Boolx1, F64x2, F64x3, I64x1, U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted
from aligndesk.core.sanger.trace import (
    DOUBLE_PEAK,
    MEANS,
    Read,
    Trace,
    as_rows,
    contigs_of,
    reads_of,
    windows,
    with_reads,
)

_DECIDED = 10_000.0  # the vote of a call that the user has decided on
_TOO_CLOSE = 5  # a lead in quality below which two bases give an ambiguity code
_BEST = 93
_GAP_VOTE = 4
_CODE_OF = np.full(16, ord("N"), np.uint8)  # by the bits of the bases
_CODE_OF[(MEANS @ [1, 2, 4, 8]).astype(int)] = list(Alphabet.DNA.symbols.encode())


class ContigCalls(NamedTuple):
    """One entry for each column. A column that no read reaches has a gap and depth 0."""

    letters: U8x1
    qualities: U8x1
    depth: I64x1
    conflicts: Boolx1
    """Where reads disagree, and the user has not decided."""
    heterozygous: Boolx1
    """Where there is a double peak, and the user has not decided."""

    @property
    def doubtful(self) -> I64x1:
        """The columns with a conflict, a double peak, or no call at all."""
        uncalled = (self.letters == ord("N")) & (self.qualities == 0)
        return np.flatnonzero(self.conflicts | self.heterozygous | uncalled)

    def describe(self, column: int) -> str:
        if not self.depth[column]:
            return "No read reaches this column."
        reads = counted(int(self.depth[column]), "read")
        letter, quality = chr(self.letters[column]), self.qualities[column]
        text = f"Consensus {letter}, quality {quality}, from {reads}."
        return (
            text
            + " The reads disagree." * bool(self.conflicts[column])
            + " Double peak." * bool(self.heterozygous[column])
        )


def consensus_of(alignment: Alignment, reads: Mapping[int, Read]) -> ContigCalls:
    """`reads` are by row."""
    width = alignment.width
    votes, pairs = np.zeros((width, 5)), np.zeros((width, 4, 4))
    weights, depth, seen = np.zeros(width), np.zeros(width, np.int64), np.zeros((width, 5), bool)
    for row, read in reads.items():
        columns, letters = alignment.columns_of(row), alignment.residues(row)
        if not len(columns):
            continue
        decided, trace = read.is_decided(letters), read.trace
        means = MEANS[Alphabet.DNA.encode(letters)]
        means *= (means.sum(axis=1, keepdims=True) < 4) | decided[:, None]  # an N has no vote
        quality = np.where(decided, _DECIDED, trace.qualities[read.calls] + 0.5)
        votes[columns, :4] += means * quality[:, None]
        seen[columns, :4] |= (means > 0) & (means.sum(axis=1, keepdims=True) == 1)
        shares = np.where(decided[:, None], means, trace.shares[read.calls])
        weight = np.where(decided, _DECIDED, trace.nearby_qualities[read.calls] + 0.5)
        pairs[columns] += weight[:, None, None] * np.minimum(shares[:, :, None], shares[:, None])
        weights[columns] += weight
        depth[columns[0] : columns[-1] + 1] += 1
        gaps = np.setdiff1d(np.arange(columns[0], columns[-1]), columns)
        after = np.searchsorted(columns, gaps)
        beside = windows(trace.qualities[read.calls] / 2, 2).min(axis=1)
        votes[gaps, _GAP_VOTE] += np.minimum(beside[after - 1], beside[after])
        seen[gaps, _GAP_VOTE] = True
    return _called(
        votes, pairs / np.maximum(weights, 1e-9)[:, None, None], depth, seen.sum(axis=1) > 1
    )


def _called(votes: F64x2, pairs: F64x3, depth: I64x1, disagree: Boolx1) -> ContigCalls:
    """`pairs[column, a, b]` is the mean height of the lower of the two bases' peaks."""
    columns = np.arange(len(votes))
    second, first = np.argsort(votes, axis=1, kind="stable")[:, -2:].T
    best, lead = votes[columns, first], votes[columns, first] - votes[columns, second]
    decided, is_base = best >= _DECIDED, (first < 4) & (best > 0)
    peaks = pairs[columns, np.minimum(first, 3)] >= DOUBLE_PEAK
    peaks[columns, np.minimum(first, 3)] = True
    heterozygous = is_base & ~decided & (peaks.sum(axis=1) > 1)
    close = (votes[:, :4] > best[:, None] - _TOO_CLOSE) & (votes[:, :4] > 0)
    letters = _CODE_OF[np.where(heterozygous[:, None], peaks, close) @ [1, 2, 4, 8]]
    letters[(depth == 0) | ((first == _GAP_VOTE) & (best > 0))] = GAP
    qualities = np.minimum(np.where(heterozygous | decided, best, lead), _BEST).astype(np.uint8)
    return ContigCalls(letters, qualities, depth, disagree & ~decided, heterozygous)


def consensus_sequences(assembly: Alignment) -> Alignment:
    """A row for each contig, with qualities. A stretch between reads is filled with N."""
    names, traces = [], []
    backbone = next((row for row in range(len(assembly)) if row not in reads_of(assembly)), None)
    for name, reads in contigs_of(assembly).items():
        found = consensus_of(assembly, reads)
        reached = np.flatnonzero(found.depth)
        if not len(reached):
            continue
        letters, part = found.letters.copy(), slice(reached[0], reached[-1] + 1)
        unread = found.depth == 0
        if backbone is not None:  # columns that only other contigs have are no part of this one
            unread &= assembly.matrix[backbone] != GAP
        letters[unread] = ord("N")
        kept = letters[part] != GAP
        names.append(name)
        traces.append(Trace.without_signal(letters[part][kept], found.qualities[part][kept]))
    if not names:
        raise AlignDeskError("There are no assembled reads here. Assemble the traces first.")
    return as_rows(names, traces)


def set_call(alignment: Alignment, reads: Mapping[int, Read], column: int, letter: str) -> Edit:
    """Write a base, an ambiguity code or a gap into every read that reaches the column."""
    letter = letter.strip().upper()
    if len(letter) != 1 or letter not in Alphabet.DNA.symbols + "-":
        raise AlignDeskError("A call is one of A, C, G and T, an ambiguity code such as R, or -.")
    spans = {row: alignment.columns_of(row) for row in reads}
    rows = [row for row, span in spans.items() if len(span) and span[0] <= column <= span[-1]]
    if not rows:
        raise AlignDeskError("No read reaches this column.")
    edit = overtype(
        alignment, np.array(rows), column, np.full((len(rows), 1), ord(letter), np.uint8)
    )
    after = alignment.copy()
    edit.apply(after, Change())
    changed, confirmed = reads_of(after), []
    for row in rows if letter != "-" else ():
        call = int(changed[row].calls[np.searchsorted(after.columns_of(row), column)])
        confirmed.append(replace(changed[row], confirmed=changed[row].confirmed | {call} - {-1}))
    return Batch([edit, Assign("attachments", with_reads(after, confirmed))])
