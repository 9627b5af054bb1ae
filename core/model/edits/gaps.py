"""Guided editing: edits that move gaps, and so can never change or reorder residues.

Each function returns an edit without making it, or raises `AlignDeskError` to say why there is
none. Blocks given together share no row.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import (
    Batch,
    DeleteColumns,
    Edit,
    InsertColumns,
    Overwrite,
    Resize,
    Rotate,
)
from aligndesk.core.model.edits.residues import delete_columns
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import I64x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError


def insert_gaps(alignment: Alignment, blocks: Sequence[Block], count: int = 1) -> Edit:
    """Put `count` gaps before each block. The alignment widens if the rows' ends need it."""
    width = alignment.width
    spare = min(_gaps_beside(alignment, rows, width, -count) for rows, _, _ in blocks)
    spare = min(spare, *(width - block.start for block in blocks))
    wider = width + count - spare
    return Batch([Resize(wider), *(Rotate(rows, start, wider, count) for rows, start, _ in blocks)])


def remove_gaps(alignment: Alignment, blocks: Sequence[Block]) -> Edit:
    """Close up blocks that hold nothing but gaps. Columns that empty at the end are dropped."""
    width = alignment.width
    shift = np.zeros(len(alignment), np.int64)
    for rows, start, stop in blocks:
        if start < 0 or stop > width:
            raise AlignDeskError("There is no gap to remove there.")
        _require_gaps(alignment, Block(rows, start, stop), "Only gaps can be removed")
        shift[rows] = stop - start
    others = np.flatnonzero(shift == 0)
    freed = _gaps_beside(alignment, others, width, -int(shift[shift > 0].min()))
    closing = [Rotate(rows, start, width, start - stop) for rows, start, stop in blocks]
    return Batch([*closing, Resize(max(1, width - freed))])


def slidable(alignment: Alignment, blocks: Sequence[Block], by: int) -> tuple[list[Block], int]:
    """What to slide, and how far of `by` it can go.

    Blocks that are stuck give up the gaps at their edges, so their residues can move into them.
    """
    if not _room(alignment, blocks, by):
        blocks = [_without_outer_gaps(alignment, block) for block in blocks]
    return list(blocks), _room(alignment, blocks, by)


def no_room(by: int) -> str:
    side = "right" if by > 0 else "left"
    return f"There is no gap to the {side} in every selected row; pushing moves the neighbours too."


def slide(alignment: Alignment, blocks: Sequence[Block], by: int) -> Edit:
    """Move the blocks through the gaps beside them, leaving the rest of their rows in place."""
    if _room(alignment, blocks, by) != by:
        raise AlignDeskError(no_room(by))
    wider = max(alignment.width, *(block.stop + by for block in blocks))
    moves = (
        Rotate(rows, min(start, start + by), max(stop, stop + by), by)
        for rows, start, stop in blocks
    )
    return Batch([Resize(wider), *moves])


def push(alignment: Alignment, blocks: Sequence[Block], direction: int) -> Edit:
    """Move the blocks one column (right for 1, left for −1), and their neighbours up to a gap."""
    moves = []
    for rows, start, stop in blocks:
        reach = np.empty(len(rows), np.int64)
        for index, row in enumerate(rows):
            ahead = alignment.matrix[row, stop:] if direction > 0 else alignment.matrix[row, :start]
            is_gap = (ahead == GAP)[::direction]
            if direction < 0 and not is_gap.any():
                raise AlignDeskError(f"{alignment.names[row]} has no gap to the left to push into.")
            reach[index] = 1 + (is_gap.argmax() if is_gap.any() else len(is_gap))
        for distance in np.unique(reach).tolist():
            left, right = (start, stop + distance) if direction > 0 else (start - distance, stop)
            moves.append(Rotate(rows[reach == distance], left, right, direction))
    return Batch([Resize(max(alignment.width, *(move.stop for move in moves))), *moves])


def justify(alignment: Alignment, blocks: Sequence[Block], direction: int) -> Edit:
    """Gather each block's residues at its right (1) or left (−1) edge."""
    edits = []
    for rows, start, stop in blocks:
        cells = alignment.matrix[rows, start:stop]
        packed = np.full_like(cells, GAP)
        for old, new in zip(cells[:, ::-direction], packed[:, ::-direction], strict=True):
            residues = old[old != GAP]
            new[: len(residues)] = residues
        moved = (packed != cells).any(axis=1)
        if moved.any():
            edits.append(Overwrite(rows[moved], start, packed[moved]))
    if not edits:
        raise AlignDeskError("The residues are already at that edge.")
    return Batch(edits)


def drop_empty_columns(alignment: Alignment) -> Edit:
    occupied = np.zeros(alignment.width, bool)
    for row in alignment.matrix:
        occupied |= row != GAP
    if occupied.all():
        raise AlignDeskError("No column is all gaps.")
    return delete_columns(alignment, np.flatnonzero(~occupied))


def splice(alignment: Alignment, block: Block, cells: U8x2) -> Edit:
    """Put `cells`, of any width, in the place of `block`, keeping the columns outside it."""
    rows, start, stop = block
    end = start + cells.shape[1]
    if end > stop:
        return Batch([InsertColumns(np.arange(stop, end)), Overwrite(rows, start, cells)])
    padded = np.pad(cells, ((0, 0), (0, stop - end)), constant_values=GAP)
    others = np.delete(alignment.matrix[:, end:stop], rows, axis=0)
    emptied = end + np.flatnonzero((others == GAP).all(axis=0))
    written = Overwrite(rows, start, padded)
    return Batch([written, DeleteColumns(emptied)]) if len(emptied) else written


def _room(alignment: Alignment, blocks: Sequence[Block], by: int) -> int:
    """How far, up to `by` columns (leftwards if negative), all the blocks can slide."""
    room = abs(by)
    for rows, start, stop in blocks:
        gaps = _gaps_beside(alignment, rows, stop if by > 0 else start, by)
        if by < 0 or stop + gaps < alignment.width:  # beyond the last column there is always room
            room = min(room, gaps)
    return room if by > 0 else -room


def _without_outer_gaps(alignment: Alignment, block: Block) -> Block:
    """`block` less the columns at its edges in which it has no residue."""
    rows, start, stop = block
    filled = np.flatnonzero((alignment.matrix[rows, start:stop] != GAP).any(axis=0))
    return (
        Block(rows, start + int(filled[0]), start + int(filled[-1]) + 1) if len(filled) else block
    )


def _gaps_beside(alignment: Alignment, rows: I64x1, edge: int, reach: int) -> int:
    """How many columns from `edge` on (leftwards if `reach` < 0) are gaps in all of `rows`."""
    start, stop = sorted((edge, max(0, edge + reach)))
    empty = (alignment.matrix[rows, start:stop] == GAP).all(axis=0)[:: 1 if reach > 0 else -1]
    return len(empty) if empty.all() else int(empty.argmin())


def _require_gaps(alignment: Alignment, block: Block, complaint: str) -> None:
    filled = alignment.matrix[block.rows, block.start : block.stop] != GAP
    if filled.any():
        row, column = np.unravel_index(filled.argmax(), filled.shape)
        name = alignment.names[block.rows[row]]
        raise AlignDeskError(
            f"{complaint}, and {name} has a residue in column {block.start + column + 1:,}."
        )
