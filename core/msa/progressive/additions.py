"""Where new sequences, or the columns of a second alignment, belong in an existing alignment."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.msa.progressive.subalignment import Subalignment, merge, placements
from aligndesk.core.pairwise.posterior.model import model_for
from aligndesk.core.pairwise.posterior.profiles import ENDS, STARTS, sequence_counts, symbol_counts
from aligndesk.core.runtime.arrays import F32x2, I64x1, U8x1
from aligndesk.core.runtime.task import Task

_EXISTING = -1  # the number of the existing alignment among those of the new parts


def place_sequences(
    alignment: Alignment, sequences: Sequence[U8x1], alphabet: Alphabet, task: Task
) -> tuple[I64x1, Iterator[tuple[int, I64x1]], int]:
    """The new column of each old one, the columns of each sequence, and the new width.

    Sequences join the profile one by one, longest first, so an insertion that two of them share
    is aligned too.
    """
    counts, filled = _profile(alignment, alphabet, task.part(0, 0.05, "Adding sequences"))
    order = sorted(range(len(sequences)), key=lambda number: -len(sequences[number]))
    parts = ((n, sequence_counts(sequences[n], alphabet)) for n in order if len(sequences[n]))
    placed, width = _merge_all(counts, parts, len(order), alphabet, task.part(0.05, 1))
    old, moved = _with_empty_columns(placed.pop(_EXISTING), filled, alignment.width, width)
    width += alignment.width - len(filled)
    return (old, ((n, moved[columns]) for n, columns in placed.items()), width)


def place_alignment(
    first: Alignment, second: Alignment, alphabet: Alphabet, task: Task
) -> tuple[I64x1, I64x1, int]:
    """The new column of each column of both alignments, and the new width."""
    counts, filled = _profile(first, alphabet, task.part(0, 0.3, "Merging the alignments"))
    other_counts, other_filled = _profile(second, alphabet, task.part(0.3, 0.6))
    parts = [(0, other_counts)] if len(other_filled) else []
    placed, width = _merge_all(counts, iter(parts), 1, alphabet, task.part(0.6, 1))
    own, moved = _with_empty_columns(placed[_EXISTING], filled, first.width, width)
    width += first.width - len(filled)
    theirs = moved[placed.get(0, other_filled)]
    theirs, moved = _with_empty_columns(theirs, other_filled, second.width, width)
    return moved[own], theirs, width + second.width - len(other_filled)


def _merge_all(
    counts: F32x2, parts: Iterator[tuple[int, F32x2]], total: int, alphabet: Alphabet, task: Task
) -> tuple[dict[int, I64x1], int]:
    """The columns of each numbered profile after merging them all into `counts`, and the width."""
    model, placed = model_for(alphabet, conservative=True), {_EXISTING: np.empty(0, np.int64)}
    group = Subalignment(_EXISTING, counts, np.zeros(len(counts), np.int32))
    for done, (number, new_counts) in enumerate(parts):
        task.report(done / total)
        new = Subalignment(number, new_counts, np.zeros(len(new_counts), np.int32))
        group = merge(group, new, model, task) if len(group.counts) else new
    placed.update(placements(group.layout, len(group.counts)))
    return placed, len(group.counts)


def _with_empty_columns(
    placed: I64x1, filled: I64x1, own_width: int, width: int
) -> tuple[I64x1, I64x1]:
    """Put a part's empty columns back, each right after the column that it followed.

    Its `filled` columns are at `placed` in a merge of `width` columns. Returns where all its
    columns are then, and where those of the merge have moved.
    """
    empty = np.setdiff1d(np.arange(own_width), filled)
    slots = np.concatenate([[0], placed + 1])[np.searchsorted(filled, empty)]
    moved = np.arange(width) + np.searchsorted(slots, np.arange(width), side="right")
    own = np.empty(own_width, np.int64)
    own[filled], own[empty] = moved[placed], slots + np.arange(len(empty))
    return own, moved


def _profile(alignment: Alignment, alphabet: Alphabet, task: Task) -> tuple[F32x2, I64x1]:
    """The counts of the columns that have residues, and which those are.

    A row weighs more the rarer its letters are in their columns, so that near copies count once.
    """

    def rows() -> Iterator[tuple[I64x1, U8x1]]:
        for row in range(len(alignment)):
            task.check()
            if len(columns := alignment.columns_of(row)):
                yield columns, alphabet.encode(alignment.matrix[row, columns])

    tally = np.zeros((alignment.width, CODES), np.float32)
    for columns, codes in rows():
        tally[columns, codes] += 1
    counts = np.zeros((alignment.width, alphabet.size + 3), np.float32)
    for columns, codes in rows():
        weight = np.mean(1 / tally[columns, codes])
        counts[columns] += weight * symbol_counts(alphabet)[codes]
        counts[columns[0], STARTS] += weight
        counts[columns[-1], ENDS] += weight
    filled = np.flatnonzero(tally.any(axis=1))
    return counts[filled], filled
