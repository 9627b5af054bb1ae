"""Selections: sets of rectangular blocks of cells."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import I64x1, I64x2


class Block(NamedTuple):
    """Columns `start` to `stop` of some rows, which are sorted but need not be adjacent."""

    rows: I64x1
    start: int
    stop: int

    @classmethod
    def of(cls, rows: Iterable[int], start: int, stop: int) -> Block:
        return cls(np.unique(np.fromiter(rows, np.int64)), start, stop)

    def shifted(self, columns: int) -> Block:
        return Block(self.rows, self.start + columns, self.stop + columns)


@dataclass(frozen=True, eq=False)
class Selection:
    """Any number of blocks, which may overlap."""

    blocks: tuple[Block, ...] = ()

    @classmethod
    def of(cls, *blocks: Block) -> Selection:
        return cls(tuple(block for block in blocks if len(block.rows) and block.start < block.stop))

    @classmethod
    def of_columns(cls, rows: I64x1, columns: I64x1) -> Selection:
        return cls.of(*(Block(rows, start, stop) for start, stop in runs_of(columns).tolist()))

    def __bool__(self) -> bool:
        return bool(self.blocks)

    def __contains__(self, cell: tuple[int, int]) -> bool:
        row, column = cell
        return any(start <= column < stop and row in rows for rows, start, stop in self.blocks)

    @property
    def rows(self) -> I64x1:
        """The rows that have a selected cell."""
        distinct = {id(block.rows): block.rows for block in self.blocks}
        return np.unique(np.concatenate([np.empty(0, np.int64), *distinct.values()]))

    @property
    def columns(self) -> I64x1:
        """The columns that have a selected cell."""
        chosen = np.zeros(self.hull.stop, bool)
        for _, start, stop in self.blocks:
            chosen[start:stop] = True
        return np.flatnonzero(chosen)

    @property
    def column_count(self) -> int:
        count = reached = 0
        for start, stop in sorted(block[1:] for block in self.blocks):
            count += max(0, stop - max(start, reached))
            reached = max(reached, stop)
        return count

    @property
    def hull(self) -> Block:
        """The smallest block that holds the selection."""
        start = min((block.start for block in self.blocks), default=0)
        return Block(self.rows, start, max((block.stop for block in self.blocks), default=0))

    def strips(self) -> list[Block]:
        """Blocks that share no row: each row from its first selected cell to its last."""
        if len(self.blocks) < 2:
            return list(self.blocks)
        rows = self.rows
        extents = np.tile([np.iinfo(np.int64).max, 0], (rows[-1] + 1, 1))
        for within, start, stop in self.blocks:
            extents[within, 0] = np.minimum(extents[within, 0], start)
            extents[within, 1] = np.maximum(extents[within, 1], stop)
        distinct, group = np.unique(extents[rows], axis=0, return_inverse=True)
        return [Block(rows[group == n], *extent) for n, extent in enumerate(distinct.tolist())]

    def shifted(self, columns: int) -> Selection:
        return Selection(tuple(block.shifted(columns) for block in self.blocks))

    def without(self, hole: Block) -> Selection:
        parts = []
        for rows, start, stop in self.blocks:
            if stop <= hole.start or hole.stop <= start:
                parts.append(Block(rows, start, stop))
                continue
            hit = np.isin(rows, hole.rows)
            parts += [
                Block(rows[~hit], start, stop),
                Block(rows[hit], start, hole.start),
                Block(rows[hit], hole.stop, stop),
            ]
        return Selection.of(*parts)


def runs_of(indices: I64x1) -> I64x2:
    """The start and stop of each run of consecutive numbers in sorted `indices`."""
    if not len(indices):
        return np.empty((0, 2), np.int64)
    breaks = np.flatnonzero(np.diff(indices) != 1)
    return np.column_stack([indices[np.append(0, breaks + 1)], indices[np.append(breaks, -1)] + 1])
