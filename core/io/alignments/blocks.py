"""Alignments printed in blocks, each line holding a name and a piece of its row."""

from __future__ import annotations

from collections import Counter

from aligndesk.core.io.alignments.rows import Rows


class Blocks:
    """Joins the pieces of each row, and keeps apart the rows that share a name.

    Blank lines are not trusted to mark the blocks, as editors add and remove them. Most names occur
    once in each block, so a name that occurs twice as often as that belongs to two rows.
    """

    def __init__(self) -> None:
        self._pieces: dict[str, list[bytes]] = {}
        self._order: list[str] = []
        self._lengths: Counter[str] = Counter()
        self._paragraphs = 0
        self._after_blank = True

    def add(self, name: str, cells: bytes) -> None:
        self._pieces.setdefault(name, []).append(cells)
        self._order.append(name)
        self._lengths[name] += len(cells)
        self._paragraphs += self._after_blank
        self._after_blank = False

    def length_of(self, name: str) -> int:
        """The number of cells under this name so far."""
        return self._lengths[name]

    def blank_line(self) -> None:
        self._after_blank = True

    def rows(self) -> Rows:
        rows = Rows()
        blocks = self._count_blocks()
        seen: Counter[str] = Counter()
        for name in self._order:
            pieces = self._pieces[name]
            copies = max(1, round(len(pieces) / blocks))
            if seen[name] < copies:
                rows.add(name, b"".join(pieces[seen[name] :: copies]))
                seen[name] += 1
        return rows

    def _count_blocks(self) -> int:
        tally = Counter(map(len, self._pieces.values()))
        usual = min(tally, key=lambda count: (-tally[count], count), default=1)
        cycle = len(self._pieces)
        if cycle > 1 and self._order[cycle:] == self._order[:-cycle] and len(tally) == 1:
            return usual
        return max(1, min(usual, self._paragraphs))
