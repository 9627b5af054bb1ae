"""Giving a region of one alignment the layout that it has in another."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import Batch, DeleteColumns, Edit, InsertColumns, Overwrite
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import U8x2


def transplant(target: Alignment, old: Block, source: Alignment, new: Block) -> Edit:
    """Lay out the residues of `old` as in `new`, whose rows hold the same ones in the same order.

    The target keeps its own letters. Its other rows keep their columns among themselves, and
    lose only gaps.
    """
    layout = source.matrix[new.rows, new.start : new.stop] != GAP
    layout = layout[:, layout.any(axis=0)]
    before = target.matrix[:, old.start : old.stop]
    others = np.setdiff1d(np.arange(len(target)), old.rows)
    kept = _narrowed(before[others], layout.shape[1])

    width = max(layout.shape[1], kept.shape[1])
    cells = np.full((len(target), max(width, before.shape[1])), GAP, np.uint8)
    cells[others, : kept.shape[1]] = kept
    moved, letters = np.full(layout.shape, GAP, np.uint8), before[old.rows]
    moved[layout] = letters[letters != GAP]
    cells[old.rows, : layout.shape[1]] = moved

    edits: list[Edit] = [Overwrite(np.arange(len(target)), old.start, cells)]
    stop = old.start + width
    if stop > old.stop:
        edits.insert(0, InsertColumns(np.arange(old.stop, stop)))
    elif stop < old.stop:
        edits.append(DeleteColumns(np.arange(stop, old.stop)))
    return Batch(edits)


def _narrowed(cells: U8x2, width: int) -> U8x2:
    """Without as many empty columns as it takes to reach `width`, if there are so many."""
    empty = np.flatnonzero((cells == GAP).all(axis=0))
    return np.delete(cells, empty[::-1][: max(0, cells.shape[1] - width)], axis=1)
