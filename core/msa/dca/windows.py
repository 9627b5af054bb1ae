"""Aligning stretches of an alignment exactly: the pieces between cuts, and windows across them.

Stretches that do not touch are searched at the same time, each between its real neighbours.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from aligndesk.core.msa.dca.crossover import Costed, improved
from aligndesk.core.msa.dca.cuts import LONGEST_PIECE
from aligndesk.core.msa.dca.exact import Budget, Interval, Stretch, optimise, stretches
from aligndesk.core.msa.dca.problem import Problem, levels_of
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.task import Task

_STEPS_PER_CELL = 4000  # for each residue of a stretch's length and each unit of scale
_MEMORY = 256 << 20
_SHORTEST = 8  # a stretch of fewer columns is not halved again


class Realigner:
    """Holds an alignment, and lowers its cost stretch by stretch.

    A stretch may take work in proportion to its length and to `scale`, the length of a piece.
    """

    def __init__(self, problem: Problem, current: Costed, scale: int) -> None:
        self.current = current
        self._problem, self._scale = problem, min(max(scale, _SHORTEST), LONGEST_PIECE)

    def pieces(self, levels: Sequence[int], task: Task) -> list[bool]:
        """Align the pieces between these levels, and tell which are proven optimal.

        A piece that is too hard is cut in half, and so on, for as long as that may help.
        """
        spans = list(pairwise(levels))
        proven = solved = self._alternately(spans, task.part(0, 0.5))
        start = 0.5
        while spans := self._halves([s for s, done in zip(spans, solved, strict=True) if not done]):
            stop = (1 + start) / 2
            solved, start = self._alternately(spans, task.part(start, stop)), stop
        return proven

    def windows(self, levels: Sequence[int], width: int, task: Task) -> list[bool]:
        """Align `width` columns around each level, and tell which are proven optimal."""
        proven: dict[int, bool] = {}
        waiting = list(range(len(levels)))
        while waiting:
            spans: dict[int, Interval] = {}
            edge = -1
            centres = self._columns_at([levels[index] for index in waiting])
            for index, centre in zip(waiting, centres, strict=True):
                start = max(0, centre - width // 2)
                if start > edge:
                    edge = min(start + width, len(self.current.columns))
                    spans[index] = start, edge
            part = task.part(len(proven) / len(levels), (len(proven) + len(spans)) / len(levels))
            proven.update(zip(spans, self._together(list(spans.values()), part), strict=True))
            waiting = [index for index in waiting if index not in proven]
        return [proven[index] for index in range(len(levels))]

    def _columns_at(self, levels: Sequence[int]) -> list[int]:
        return [int(column) for column in np.searchsorted(levels_of(self.current.columns), levels)]

    def _in_columns(self, spans: Sequence[Interval]) -> list[Interval]:
        edges = self._columns_at([level for span in spans for level in span])
        return list(zip(edges[::2], edges[1::2], strict=True))

    def _halves(self, spans: Sequence[Interval]) -> list[Interval]:
        levels = levels_of(self.current.columns)
        halves = []
        for (low, high), (start, stop) in zip(spans, self._in_columns(spans), strict=True):
            if stop - start >= 2 * _SHORTEST:
                middle = int(levels[(start + stop) // 2])
                halves += [(low, middle), (middle, high)]
        return halves

    def _alternately(self, spans: Sequence[Interval], task: Task) -> list[bool]:
        """Align every other span of levels, and then those between."""
        solved = [False] * len(spans)
        for turn in range(min(2, len(spans))):
            part = task.step(turn, 2)
            solved[turn::2] = self._together(self._in_columns(spans[turn::2]), part)
        return solved

    def _together(self, spans: Sequence[Interval], task: Task) -> list[bool]:
        columns = self.current.columns

        def search(stretch: Stretch) -> U8x2 | None:
            length = min(int(stretch.piece.lengths.max()), LONGEST_PIECE)
            steps = _STEPS_PER_CELL * max(length, _SHORTEST) * self._scale
            return optimise(self._problem, stretch, Budget(steps, _MEMORY), task.serial())

        found = task.map(search, stretches(self._problem.family, columns, spans))
        parts, edge = [], 0
        for (start, stop), optimal in zip(spans, found, strict=True):
            if optimal is not None:
                parts += [columns[edge:start], optimal]
                edge = stop
        proposal = np.concatenate([*parts, columns[edge:]])
        self.current = improved(self._problem, self.current, proposal, task)
        return [optimal is not None for optimal in found]
