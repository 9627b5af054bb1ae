"""How alike rows are, as they are aligned."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x1, U8x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_STRIDE = 128  # columns compared between two looks at whether a pair can still pass


def identity_to(alignment: Alignment, row: int) -> F64x1:
    """For each row, the share of `row`'s residues that it has in the same column."""
    columns = alignment.columns_of(row)
    model = alignment.matrix[row, columns] | 32  # lower case
    same = [np.count_nonzero(other[columns] | 32 == model) for other in alignment.matrix]
    return np.array(same) / max(1, len(columns))


def redundant_rows(alignment: Alignment, rows: I64x1, identity: float, task: Task) -> I64x1:
    """Those of `rows` that share at least `identity` of their residues with a row that is kept.

    Longer rows are kept first, and of equally long ones the upper.
    """
    codes, lengths = alignment.codes(), alignment.lengths()
    kept = np.empty(len(rows), np.int64)
    count = 0
    for done, row in enumerate(rows[np.argsort(-lengths[rows], kind="stable")]):
        task.report((done / len(rows)) ** 2)
        allowed = int((1 - identity) * lengths[row] + 1e-9)
        if not _has_near_copy(codes[row], codes, kept[:count], allowed):
            kept[count] = row
            count += 1
    return np.setdiff1d(rows, kept[:count])


@kernel
def _has_near_copy(row: U8x1, codes: U8x2, candidates: I64x1, allowed: int) -> bool:
    for candidate in candidates:
        differences = 0
        for start in range(0, len(row), _STRIDE):
            ours, theirs = row[start : start + _STRIDE], codes[candidate, start : start + _STRIDE]
            for column in range(len(ours)):
                differences += (ours[column] != theirs[column]) & (ours[column] != GAP_CODE)
            if differences > allowed:
                break
        if differences <= allowed:
            return True
    return False
