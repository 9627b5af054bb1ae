"""Alignments printed in blocks, each line holding a name and a piece of its row."""

from __future__ import annotations

from collections import Counter

import numpy as np

from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.source import DOT
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.runtime.arrays import U8x2


class Blocks:
    """Joins the pieces of each row, and keeps apart the rows that share a name.

    Blank lines are not trusted to mark the blocks, as editors add and remove them. Most names occur
    once in each block, so a name that occurs twice as often as that belongs to two rows.
    """

    def __init__(self) -> None:
        self._pieces: dict[str, list[bytes]] = {}
        self._order: list[str] = []
        self._paragraphs = 0
        self._after_blank = True

    def __bool__(self) -> bool:
        return bool(self._order)

    def add(self, name: str, cells: bytes) -> None:
        self._pieces.setdefault(name, []).append(cells)
        self._order.append(name)
        self._paragraphs += self._after_blank
        self._after_blank = False

    def blank_line(self) -> None:
        self._after_blank = True

    def rows(self) -> Rows:
        rows = Rows()
        blocks = self._count_blocks()
        seen: Counter[str] = Counter()
        for name in self._order:
            pieces = self._pieces[name]
            namesakes = max(1, round(len(pieces) / blocks))
            if seen[name] < namesakes:
                rows.add(name, b"".join(pieces[seen[name] :: namesakes]))
                seen[name] += 1
        return rows

    def _count_blocks(self) -> int:
        tally = Counter(map(len, self._pieces.values()))
        usual = min(tally, key=lambda count: (-tally[count], count), default=1)
        cycle = len(self._pieces)
        if cycle > 1 and self._order[cycle:] == self._order[:-cycle] and len(tally) == 1:
            return usual
        return max(1, min(usual, self._paragraphs))


def settle_dots(rows: Rows, *, declared: bool = False) -> None:
    """Replace each dot by a gap, or by the first row's cell where dots mean "the same".

    Unless the file has `declared` that meaning, it shows in rows that never repeat the first.
    """
    if DOT not in rows.cells:
        return
    if len(set(rows.lengths)) == 1:
        matrix = np.frombuffer(rows.cells, np.uint8).reshape(len(rows.lengths), -1)
        if declared or _abbreviates(matrix):
            np.copyto(matrix[1:], matrix[0].copy(), where=matrix[1:] == DOT)
            if not declared:
                rows.warnings.append("Dots were read as 'the same as in the first sequence'.")
    elif declared:
        cells, start = np.frombuffer(rows.cells, np.uint8), 0
        for length in rows.lengths:
            row = cells[start : start + min(length, rows.lengths[0])]
            np.copyto(row, cells[: len(row)].copy(), where=row == DOT)
            start += length
    rows.cells = rows.cells.replace(b".", b"-")


def _abbreviates(matrix: U8x2) -> bool:
    first, others = matrix[0], matrix[1:]
    repeated = (others == first) & (first != GAP) & (first != ord("?"))
    return DOT not in first and not repeated.any() and np.mean(others == DOT) > 0.3
