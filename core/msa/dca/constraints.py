"""Apply anchor constraints to DCA: the allowed cut positions, and the band of each merge."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dca.groups import RowGroup
from aligndesk.core.pairwise.gotoh import PairConstraints
from aligndesk.core.runtime.arrays import I64x1, I64x2
from aligndesk.core.runtime.task import Task

_ABSENT = -1


@dataclass(frozen=True, eq=False)
class Constraints:
    """Ties that must hold, and zones: two residues share a column only if their zones are equal.

    An alignment keeps the ties exactly if no place between two of its columns parts tied residues.
    So it is enough to keep every cut and every node of a search within the frontiers.
    """

    frontiers: Frontiers
    zones: I64x1 | None = None

    @cached_property
    def band(self) -> PairConstraints:
        zones = np.empty(0, np.int64) if self.zones is None else self.zones
        return PairConstraints(self.frontiers.pred, self.frontiers.succ, zones)

    @cached_property
    def _knots(self) -> I64x1:
        """For each residue, the first that it is tied to, which may be itself."""
        pred, succ = self.frontiers[:2]
        return np.asarray(succ[np.arange(len(succ)), (pred == succ).argmax(axis=1)], np.int64)

    def beside(self, position: int) -> tuple[I64x1, I64x1]:
        """The first and the last position in each sequence that a cut at `position` can have."""
        pred, succ = self.frontiers[:2]
        return pred[position - 1].astype(np.int64) + 1, succ[position].astype(np.int64)

    def zones_of(self, group: RowGroup) -> I64x1:
        """The zone of each column, numbered from 1; or nothing if there are no zones."""
        if self.zones is None:
            return self.band.zones
        return np.append(0, self.zones[_residues(self.frontiers, group).max(axis=1)])

    def between_halves(self, first: RowGroup, second: RowGroup) -> tuple[I64x1, I64x1]:
        """The edges of the `Corridor` of two groups that hold all sequences between them."""
        width, theirs = len(second.columns), _residues(self.frontiers, second)
        column_of = np.zeros(len(self._knots), np.int64)
        column_of[self._knots[theirs[theirs != _ABSENT]]] = np.nonzero(theirs != _ABSENT)[0] + 1
        own = _residues(self.frontiers, first)
        partners = np.where(own != _ABSENT, column_of[self._knots[own]], 0).max(axis=1)
        ceilings = np.where(partners > 0, partners - 1, width)
        return np.maximum.accumulate(partners), np.minimum.accumulate(ceilings[::-1])[::-1]


class MergeConstraints:
    """The frontiers, kept up to date while groups are merged one by one.

    Each merge fixes an order of residues, which other sequences inherit through their ties. Without
    this update, two merges that each keep the ties could make a third impossible.
    """

    def __init__(self, limits: Constraints) -> None:
        self._frontiers = limits.frontiers.copy()

    def between(self, first: RowGroup, second: RowGroup) -> tuple[I64x1, I64x1]:
        """The edges of the `Corridor` of two groups that have been `settled`."""
        frontiers, rows = self._frontiers, second.rows
        own, theirs = _residues(frontiers, first).max(axis=1), _residues(frontiers, second)
        column_of = np.zeros(len(frontiers.pred), np.int64)
        column_of[theirs[theirs != _ABSENT]] = np.nonzero(theirs != _ABSENT)[0] + 1
        low = column_of[frontiers.pred[np.ix_(own, rows)]].max(axis=1)
        column_of[frontiers.stops] = len(theirs) + 1
        return low, column_of[frontiers.succ[np.ix_(own, rows)]].min(axis=1) - 1

    def settle(self, merged: RowGroup, first_rows: int, task: Task) -> None:
        """Take note of a merge, whose first group had so many rows."""
        residues = _residues(self._frontiers, merged)
        own, theirs = residues[:, :first_rows].max(axis=1), residues[:, first_rows:].max(axis=1)
        paired, either = np.minimum(own, theirs) != _ABSENT, np.maximum(own, theirs)
        self._frontiers.tie(own[paired], theirs[paired], task)
        self._frontiers.order(either[:-1], either[1:], task)


def _residues(frontiers: Frontiers, group: RowGroup) -> I64x2:
    """The number of the residue in each cell."""
    rows, columns = group
    filled = columns != GAP_CODE
    return np.where(filled, frontiers.starts[rows] + np.cumsum(filled, axis=0) - 1, _ABSENT)
