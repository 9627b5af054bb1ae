"""Fixing the positions of a cut one by one, so that it parts no tied residues."""

from __future__ import annotations

import numpy as np

from aligndesk.core.msa.dca.problem import Piece, Problem
from aligndesk.core.runtime.arrays import F64x1, I64x1


class PartialCut:
    """A cut whose positions are fixed one by one, each where the constraints still allow it.

    This is Sammeth's locking loop (§3.2). The frontiers are transitively closed, so every sequence
    always has an allowed position.
    """

    def __init__(self, problem: Problem, piece: Piece) -> None:
        self._limits, self._starts = problem.limits, piece.starts
        self._low, self._high = piece.starts, piece.stops
        self.positions = piece.starts.copy()

    def lock(self, p: int, position: int) -> None:
        self.positions[p] = position
        if self._limits:
            low, high = self._limits.beside(position)
            self._low, self._high = np.maximum(self._low, low), np.minimum(self._high, high)

    def lock_cheapest(self, p: int, costs: F64x1) -> None:
        """`costs` are those of all the positions of p in the piece."""
        skipped = self._low[p] - self._starts[p]
        self.lock(p, self._low[p] + ranked(costs[skipped : self._high[p] - self._starts[p] + 1])[0])


def ranked(costs: F64x1) -> I64x1:
    """The offsets sorted by cost. Among equal costs, the one nearest the middle comes first."""
    off_centre = np.abs(2 * np.arange(len(costs)) - (len(costs) - 1))
    return np.lexsort((off_centre, costs.round(6)))
