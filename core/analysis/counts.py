"""How often each symbol occurs in each column."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.runtime.arrays import I32x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.task import Task

_CHUNK = 1 << 17  # cells counted at a time; their indices then stay in the processor's cache
_REMEMBERED = 1 << 16  # columns
_COLUMNS_AT_ONCE = 4096


def count_codes(letters: U8x2, table: U8x1) -> I32x2:
    """Columns × codes, for a block of letters and an alphabet's table."""
    rows, width = letters.shape
    counts = np.zeros((width, CODES), np.int32)
    step = min(max(1, width), max(256, _CHUNK // max(1, rows)), 8192)
    wide = table.astype(np.intp)
    for left in range(0, width, step):
        part = counts[left : left + step]
        offsets = np.arange(len(part)) * CODES
        for top in range(0, rows, _CHUNK // step):
            index = wide.take(letters[top : top + _CHUNK // step, left : left + step])
            index += offsets
            part += np.bincount(index.ravel(), minlength=part.size).reshape(part.shape)
    return counts


def counts_in_pieces(alignment: Alignment, task: Task) -> Iterator[I32x2]:
    """The counts of all columns, a few thousand at a time, so that they need little memory."""
    for start in range(0, max(1, alignment.width), _COLUMNS_AT_ONCE):
        task.report(start / max(1, alignment.width))
        letters = alignment.matrix[:, start : start + _COLUMNS_AT_ONCE]
        yield count_codes(letters, alignment.alphabet.table)


class ColumnCounts:
    """The counts of an alignment that is being edited.

    A column is counted when first asked for, and from then on corrected by each edit's patches.
    So the cost of an edit does not depend on the width of the alignment.
    """

    _columns: I64x1  # sorted
    _counts: I32x2

    def __init__(self, alignment: Alignment) -> None:
        self._alignment = alignment
        self._forget()

    def at(self, columns: I64x1) -> I32x2:
        """Columns × codes, for sorted columns."""
        if len(columns) + len(self._columns) > _REMEMBERED:
            self._forget()
        places = np.searchsorted(self._columns, columns)
        unknown = np.append(self._columns, -1)[places] != columns
        if unknown.any():
            new = np.unique(columns[unknown])
            counts = count_codes(self._letters(new), self._alignment.alphabet.table)
            places = np.searchsorted(self._columns, new)
            self._columns = np.insert(self._columns, places, new)
            self._counts = np.insert(self._counts, places, counts, axis=0)
            places = np.searchsorted(self._columns, columns)
        return self._counts[places]

    def update(self, change: Change) -> None:
        if change.reshaped:
            self._forget()
        table = self._alignment.alphabet.table
        for patch in change.patches:
            known = slice(*np.searchsorted(self._columns, (patch.start, patch.stop)))
            if 2 * len(patch.rows) > len(self._alignment):  # counting afresh is less work
                self._columns = np.delete(self._columns, known)
                self._counts = np.delete(self._counts, known, axis=0)
                continue
            within = self._columns[known] - patch.start
            self._counts[known] += count_codes(patch.after[:, within], table)
            self._counts[known] -= count_codes(patch.before[:, within], table)

    def _forget(self) -> None:
        self._columns = np.empty(0, np.int64)
        self._counts = np.empty((0, CODES), np.int32)

    def _letters(self, columns: I64x1) -> U8x2:
        matrix = self._alignment.matrix
        steps = np.diff(columns)
        if len(steps) and (steps == steps[0]).all():  # a view, where indexing would copy
            return matrix[:, columns[0] : columns[-1] + 1 : steps[0]]
        return matrix[:, columns]
