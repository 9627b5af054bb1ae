"""Edits that only move gaps, and so can never change or reorder residues.

Each function returns an edit without making it, or raises `AlignDeskError` to say why there is
none. Blocks given together share no row. They are counted in places, that is, in shown columns,
so that an edit does what it looks like whichever columns are hidden.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.coordinates import shown_width
from aligndesk.core.model.edits.changes import (
    Batch,
    DeleteColumns,
    Edit,
    InsertColumns,
    Overwrite,
    Resize,
    Rotate,
    rearranged,
)
from aligndesk.core.model.edits.residues import delete_columns
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import Boolx2, I64x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError


def insert_gaps(alignment: Alignment, blocks: Sequence[Block], count: int = 1) -> Edit:
    """Put `count` gaps before each block. The alignment widens if the rows' ends need it."""
    if _moves_hidden_columns(alignment, blocks):
        first = alignment.hidden_columns.column(blocks[0].start)
        return InsertColumns(np.arange(first, first + count))
    width = shown_width(alignment)
    spare = min(_gaps_beside(alignment, rows, width, -count) for rows, _, _ in blocks)
    spare = min(spare, *(width - block.start for block in blocks))
    wider = width + count - spare
    opening = (Rotate(rows, start, wider, count) for rows, start, _ in blocks)
    return Batch([_resize(alignment, wider), *opening])


def remove_gaps(alignment: Alignment, blocks: Sequence[Block]) -> Edit:
    """Close up blocks that hold nothing but gaps. Columns that empty at the end are dropped."""
    width = shown_width(alignment)
    shift = np.zeros(len(alignment), np.int64)
    for rows, start, stop in blocks:
        if start < 0 or stop > width:
            raise AlignDeskError("There is no gap to remove there.")
        _require_gaps(alignment, Block(rows, start, stop), "Only gaps can be removed")
        shift[rows] = stop - start
    if _moves_hidden_columns(alignment, blocks):
        return DeleteColumns(alignment.hidden_columns.columns(np.arange(*blocks[0][1:])))
    others = np.flatnonzero(shift == 0)
    freed = _gaps_beside(alignment, others, width, -int(shift[shift > 0].min()))
    closing = [Rotate(rows, start, width, start - stop) for rows, start, stop in blocks]
    return Batch([*closing, _resize(alignment, max(1, width - freed))])


def slidable(alignment: Alignment, blocks: Sequence[Block], by: int) -> tuple[list[Block], int]:
    """The blocks to slide, and how many of the `by` columns they can move.

    If they cannot move as they are, the gaps at their edges are left out of them, to make room.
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
    wider = max(shown_width(alignment), *(block.stop + by for block in blocks))
    moves = (
        Rotate(rows, min(start, start + by), max(stop, stop + by), by)
        for rows, start, stop in blocks
    )
    return Batch([_resize(alignment, wider), *moves])


def push(alignment: Alignment, blocks: Sequence[Block], direction: int) -> Edit:
    """Move the blocks one column (right for 1, left for −1), and their neighbours up to a gap."""
    moves, width = [], shown_width(alignment)
    for rows, start, stop in blocks:
        reach = np.empty(len(rows), np.int64)
        ahead = (stop, width) if direction > 0 else (0, start)
        for index, row in enumerate(rows):
            is_gap = ~_occupied(alignment, Block(rows[index : index + 1], *ahead))[0, ::direction]
            if direction < 0 and not is_gap.any():
                raise AlignDeskError(f"{alignment.names[row]} has no gap to the left to push into.")
            reach[index] = 1 + (is_gap.argmax() if is_gap.any() else len(is_gap))
        for distance in np.unique(reach).tolist():
            left, right = (start, stop + distance) if direction > 0 else (start - distance, stop)
            moves.append(Rotate(rows[reach == distance], left, right, direction))
    return Batch([_resize(alignment, max(width, *(move.stop for move in moves))), *moves])


def justify(alignment: Alignment, blocks: Sequence[Block], direction: int) -> Edit:
    """Gather each block's residues at its right (1) or left (−1) edge."""
    edits, hidden = [], alignment.hidden_columns
    for block in blocks:
        rows, start, stop = hidden.to_columns(block)
        cells = alignment.matrix[rows, start:stop]
        occupied = np.sort(_occupied(alignment, block), axis=1)[:, ::direction]
        packed = rearranged(cells, np.flatnonzero(~hidden.mask(start, stop)), occupied)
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
    """Replace `block`, which is counted in columns, by `cells` of any width."""
    rows, start, stop = block
    end = start + cells.shape[1]
    if end > stop:
        return Batch([InsertColumns(np.arange(stop, end)), Overwrite(rows, start, cells)])
    padded = np.pad(cells, ((0, 0), (0, stop - end)), constant_values=GAP)
    others = np.delete(alignment.matrix[:, end:stop], rows, axis=0)
    emptied = end + np.flatnonzero((others == GAP).all(axis=0))
    written = Overwrite(rows, start, padded)
    return Batch([written, DeleteColumns(emptied)]) if len(emptied) else written


def transplant(target: Alignment, old: Block, source: Alignment, new: Block) -> Edit:
    """Give the block `old` the gaps of `new`, which has the same residues in another alignment.

    Both blocks are counted in columns. The target keeps its own letters. Its other rows stay
    aligned with each other, and lose only gaps.
    """
    layout = source.matrix[new.rows, new.start : new.stop] != GAP
    layout = layout[:, layout.any(axis=0)]
    before = target.matrix[:, old.start : old.stop]
    others = np.setdiff1d(np.arange(len(target)), old.rows)
    kept = _without_empty_columns(before[others], layout.shape[1])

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


def _without_empty_columns(cells: U8x2, width: int) -> U8x2:
    """Drop all-gap columns, from the right, until `width` are left or there are no more."""
    empty = np.flatnonzero((cells == GAP).all(axis=0))
    return np.delete(cells, empty[::-1][: max(0, cells.shape[1] - width)], axis=1)


def _room(alignment: Alignment, blocks: Sequence[Block], by: int) -> int:
    """How far, up to `by` columns (leftwards if negative), all the blocks can slide."""
    room = abs(by)
    for rows, start, stop in blocks:
        gaps = _gaps_beside(alignment, rows, stop if by > 0 else start, by)
        if by < 0 or stop + gaps < shown_width(alignment):  # there is always room at the end
            room = min(room, gaps)
    return room if by > 0 else -room


def _without_outer_gaps(alignment: Alignment, block: Block) -> Block:
    """`block` without its leading and trailing all-gap columns."""
    rows, start, _ = block
    filled = np.flatnonzero(_occupied(alignment, block).any(axis=0))
    return (
        Block(rows, start + int(filled[0]), start + int(filled[-1]) + 1) if len(filled) else block
    )


def _gaps_beside(alignment: Alignment, rows: I64x1, edge: int, reach: int) -> int:
    """How many columns from `edge` on (leftwards if `reach` < 0) are gaps in all of `rows`."""
    start, stop = sorted((edge, max(0, edge + reach)))
    occupied = _occupied(alignment, Block(rows, start, stop))[:, :: 1 if reach > 0 else -1]
    empty = np.atleast_1d(~occupied.any(axis=0))
    return len(empty) if empty.all() else int(empty.argmin())


def _require_gaps(alignment: Alignment, block: Block, complaint: str) -> None:
    filled = _occupied(alignment, block)
    if filled.any():
        row, place = divmod(int(filled.argmax()), filled.shape[1])
        name = alignment.names[block.rows[row]]
        column = alignment.hidden_columns.column(block.start + place)
        raise AlignDeskError(f"{complaint}, and {name} has a residue in column {column + 1:,}.")


def _occupied(alignment: Alignment, block: Block) -> Boolx2:
    """Whether each shown cell of the block holds a residue."""
    hidden = alignment.hidden_columns
    rows, start, stop = hidden.to_columns(block)
    occupied: Boolx2 = alignment.matrix[rows, start:stop] != GAP
    if hidden:
        return occupied.compress(~hidden.mask(start, start + occupied.shape[1]), axis=1)
    return occupied


def _resize(alignment: Alignment, places: int) -> Edit:
    """Have so many shown columns, or more if a hidden column would be cut off."""
    hidden = alignment.hidden_columns
    return Resize(max(places + len(hidden), hidden.stop))


def _moves_hidden_columns(alignment: Alignment, blocks: Sequence[Block]) -> bool:
    """Gaps in every row are whole columns, so the hidden columns after them move too."""
    return bool(alignment.hidden_columns) and len(blocks[0].rows) == len(alignment)
