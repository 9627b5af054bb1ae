"""Where new sequences, or the columns of a second alignment, belong in an existing alignment.

Profiles are merged as in a progressive alignment. The nearest relatives among the rows are also
matched directly, and the closer they are, the more those matches outweigh the profiles'.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.msa.progressive.paths import MergePath
from aligndesk.core.msa.progressive.relatives import (
    direct_matches,
    exact_matches,
    nearest_relatives,
)
from aligndesk.core.msa.progressive.subalignment import Subalignment, merge_path, merged_counts
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated, summed
from aligndesk.core.pairwise.posterior.model import PairModel, model_for
from aligndesk.core.pairwise.posterior.profiles import ENDS, STARTS, sequence_counts, symbol_counts
from aligndesk.core.runtime.arrays import F32x2, I64x1, U8x1
from aligndesk.core.runtime.task import Task

_MOST_PAIRS = 200  # of rows that are matched directly in a merge of two alignments
_DIRECT_CELLS = 200_000_000  # in all those pairs
_BAND = 1_500  # longer pairs are cut at shared words, so their work grows only linearly


def place_sequences(
    alignment: Alignment, sequences: Sequence[U8x1], alphabet: Alphabet, task: Task
) -> tuple[I64x1, Iterator[tuple[int, I64x1]], int]:
    """The new column of each old one, the columns of each sequence, and the new width.

    Sequences join one by one, longest first, so an insertion that two of them share is aligned too.
    """
    counts, filled = _profile(alignment, alphabet, task.part(0, 0.04, "Adding sequences"))
    order = sorted(range(len(sequences)), key=lambda number: -len(sequences[number]))
    order = [number for number in order if len(sequences[number])]
    members, rows = (
        _members(alignment, alphabet, task) + [sequences[n] for n in order],
        len(alignment),
    )
    limits = np.arange(len(members))
    limits[:rows] = 0
    nearest = nearest_relatives(members, limits, alphabet, task).nearest

    # Columns move as others are inserted, so each has an id, and `ids` lists those in their order.
    ids, member_ids = np.arange(len(counts)), dict[int, I64x1]()
    model, joining = model_for(alphabet, "conservative"), task.part(0.05, 1)
    for member in range(rows, len(members)):
        joining.report((member - rows) / len(order))
        codes, relative, direct = members[member], int(nearest[member]), None
        if relative >= 0:
            direct = direct_matches(members[relative], codes, model, task)
            if relative < rows:
                member_ids[relative] = np.searchsorted(filled, alignment.columns_of(relative))
            columns = _inverse(ids)[member_ids[relative]]
            direct = direct._replace(first=columns[direct.first].astype(np.int32))
            if exact_matches(members[relative], codes) is not None:
                member_ids[member] = ids[direct.first]
                continue
        path, counts = _merged(counts, sequence_counts(codes, alphabet), direct, model, task)
        earlier, ids = ids, np.empty(len(counts), np.int64)
        ids[path.first], ids[~path.first] = earlier, np.arange(len(earlier), len(ids))
        member_ids[member] = ids[path.second]

    columns = _inverse(ids)
    old, moved = _with_empty_columns(columns[: len(filled)], filled, alignment.width, len(ids))
    placed = ((n, moved[columns[member_ids[rows + k]]]) for k, n in enumerate(order))
    return old, placed, len(ids) + alignment.width - len(filled)


def place_alignment(
    first: Alignment, second: Alignment, alphabet: Alphabet, task: Task
) -> tuple[I64x1, I64x1, int]:
    """The new column of each column of both alignments, and the new width."""
    counts, filled = _profile(first, alphabet, task.part(0, 0.3, "Merging the alignments"))
    other_counts, other_filled = _profile(second, alphabet, task.part(0.3, 0.6))
    model = model_for(alphabet, "conservative")
    direct = _between_relatives((first, second), (filled, other_filled), model, task.part(0.6, 0.9))
    path, merged = _merged(counts, other_counts, direct, model, task.part(0.9, 1))
    own, moved = _with_empty_columns(np.flatnonzero(path.first), filled, first.width, len(merged))
    width = len(merged) + first.width - len(filled)
    theirs, moved = _with_empty_columns(moved[path.second], other_filled, second.width, width)
    return moved[own], theirs, width + second.width - len(other_filled)


def _between_relatives(
    parts: tuple[Alignment, Alignment], filled: tuple[I64x1, I64x1], model: PairModel, task: Task
) -> Matches:
    """The direct matches of the closest pairs of rows, between the `filled` columns of both."""
    members = [_members(part, model.alphabet, task) for part in parts]
    pairs = []  # the identity, the part that was searched, a row of it and a row of the other
    for part, (own, theirs) in enumerate((members, members[::-1])):
        limits = np.repeat([0, len(own)], [len(own), len(theirs)])
        nearest, identity = nearest_relatives(own + theirs, limits, model.alphabet, task)
        for query in np.flatnonzero(nearest >= 0).tolist():
            if len(theirs[query - len(own)]):
                pairs.append((identity[query], part, int(nearest[query]), query - len(own)))
    total, budget = concatenated([]), _DIRECT_CELLS
    for done, (_, part, relative, row) in enumerate(sorted(pairs, reverse=True)[:_MOST_PAIRS]):
        task.report(done / len(pairs))
        pair = members[part][relative], members[1 - part][row]
        found = direct_matches(*pair, model, task)
        own_columns, their_columns = (
            np.searchsorted(filled[k], parts[k].columns_of(at)).astype(np.int32)
            for k, at in ((part, relative), (1 - part, row))
        )
        columns = own_columns[found.first], their_columns[found.second]
        weights = found.weight / np.float32(2)  # most pairs are found from both parts
        total = summed([total, Matches(columns[part], columns[1 - part], weights)])
        if (budget := budget - len(pair[0]) * min(len(pair[1]), _BAND)) < 0:
            break
    return total


def _merged(
    first: F32x2, second: F32x2, direct: Matches | None, model: PairModel, task: Task
) -> tuple[MergePath, F32x2]:
    """The path and the counts of the merge of two profiles, either of which may be empty."""
    if not (len(first) and len(second)):
        in_first = np.arange(len(first) + len(second)) < len(first)
        return MergePath(in_first, ~in_first), np.concatenate([first, second])
    own, theirs = (Subalignment(0, each, np.zeros(len(each), np.int32)) for each in (first, second))
    path = merge_path(own, theirs, model, task, direct)
    return path, merged_counts(first, second, *path)


def _members(alignment: Alignment, alphabet: Alphabet, task: Task) -> list[U8x1]:
    return task.serial().map(
        lambda row: alphabet.encode(alignment.residues(row)), range(len(alignment))
    )


def _inverse(permutation: I64x1) -> I64x1:
    inverse = np.empty_like(permutation)
    inverse[permutation] = np.arange(len(permutation))
    return inverse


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
