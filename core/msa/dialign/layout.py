"""The narrowest alignment that keeps a set of ties."""

from __future__ import annotations

import numpy as np

from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, I64x1
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task


def layout_of(frontiers: Frontiers, task: Task) -> Boolx2:
    """Where each row has its residues. An untied residue goes beside the nearest tied one."""
    columns = _leftmost_columns(frontiers, task)
    rows, width = len(frontiers.starts), int(columns.max()) + 1
    check_shape(rows, width, "The alignment would be too large")
    occupied = np.zeros((rows, width), bool)
    for row, part in enumerate(map(slice, frontiers.starts, frontiers.stops)):
        tied = np.count_nonzero(frontiers.pred[part] == frontiers.succ[part], axis=1) > 1
        occupied[row, _leaning(columns[part], tied)] = True
    return np.asarray(occupied[:, occupied.any(axis=0)])


def _leftmost_columns(frontiers: Frontiers, task: Task) -> I64x1:
    """Put each residue in the first column that comes after all its predecessors."""
    pred, succ, _, starts, stops = frontiers
    columns, following, column = np.zeros(len(pred), np.int64), starts.copy(), 0
    while (unfinished := following < stops).any():
        task.check()
        last = pred[following]
        ready = unfinished & (last - (last == succ[following]) < following).all(axis=1)
        columns[following[ready]] = column
        following += ready
        column += 1
    return columns


def _leaning(columns: I64x1, tied: Boolx1) -> I64x1:
    """Move each free residue up to the nearest tied one of its row."""
    held, indices = np.flatnonzero(tied), np.arange(len(columns))
    if not len(held):
        return columns
    nearest = held[np.searchsorted((held[:-1] + held[1:]) / 2, indices)]
    return np.asarray(columns[nearest] + indices - nearest)
