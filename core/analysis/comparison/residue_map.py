"""Finding the residues of one alignment's cells in another alignment of the same sequences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.coordinates import residues_before
from aligndesk.core.model.selection import Selection, runs_of
from aligndesk.core.runtime.arrays import Boolx1, I64x1, I64x2


class ResidueMap:
    """Maps cells of `source` to `target`. `row_ids` gives the target's id for each source row."""

    def __init__(self, source: Alignment, target: Alignment, row_ids: Mapping[int, int]) -> None:
        self._source, self._target = source, target
        self._row_ids, self._target_rows = row_ids, target.rows_by_id()

    def row(self, row: int) -> int | None:
        return self._target_rows.get(self._row_ids.get(self._source.row_ids[row], -1))

    def column(self, row: int, column: int) -> int | None:
        """The target's column for a cell. A gap keeps its distance from the residue before it."""
        if (other := self.row(row)) is None:
            return None
        ours, theirs = self._source.columns_of(row), self._target.columns_of(other)
        passed = min(residues_before(self._source, row, column + 1), len(theirs))
        if not passed:
            ahead = int(theirs[0] - ours[0]) if len(ours) and len(theirs) else 0
            return max(0, column + ahead)
        beyond = int(theirs[passed - 1] + column - ours[passed - 1])
        return min(beyond, int(theirs[passed]) if passed < len(theirs) else self._target.width - 1)

    def middle_column(self, rows: Iterable[int], column: int) -> int | None:
        """The median of the target's columns for this column's residues in these rows."""
        places = {row: found for row in rows if (found := self.column(row, column)) is not None}
        cells = self._source.matrix[:, column : column + 1]
        filled = [found for row, found in places.items() if (cells[row] != GAP).any()]
        ordered = sorted(filled or places.values())
        return ordered[len(ordered) // 2] if ordered else None

    def stretches(self, selection: Selection, among: I64x1) -> I64x2:
        """Lines of row, start and stop column: the selected residues in these target rows."""
        wanted = set(among.tolist())
        chosen: dict[int, Boolx1] = {}  # which residues are selected, by the target's row
        for rows, columns in _by_rows(selection, self._source.width):
            for row in rows.tolist():
                if (other := self.row(row)) in wanted and other is not None:
                    residues = columns[self._source.matrix[row] != GAP]
                    chosen[other] = chosen.get(other, residues) | residues
        lines = []
        for row, residues in chosen.items():
            places = self._target.columns_of(row)
            if len(places) == len(residues):
                lines += [(row, start, stop) for start, stop in runs_of(places[residues]).tolist()]
        return np.array(lines, np.int64).reshape(-1, 3)


def _by_rows(selection: Selection, width: int) -> Iterable[tuple[I64x1, Boolx1]]:
    """Join blocks that have the same rows into one mask of columns."""
    groups: dict[int, tuple[I64x1, Boolx1]] = {}
    for rows, start, stop in selection.blocks:
        if id(rows) not in groups:
            groups[id(rows)] = rows, np.zeros(width, bool)
        groups[id(rows)][1][start:stop] = True
    return groups.values()
