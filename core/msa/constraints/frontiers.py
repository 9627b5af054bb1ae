"""Transitivity frontiers: what a set of ties leaves possible for every residue (Sammeth §3.2).

Residues are numbered through all sequences with a spare number after each, as in `Family`. Ties
and the order along each sequence make a partial order, which is kept closed as ties are added.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.constraints.anchors import Ties
from aligndesk.core.runtime.arrays import I32x2, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

_MOST_ENTRIES = 150_000_000
_ENTRIES_PER_CALL = 2_000_000


class Frontiers(NamedTuple):
    """Residue x is tied to y of sequence q if `pred[x, q] == succ[x, q] == y`.

    Otherwise it may still share a column with any residue strictly between those two.
    """

    pred: I32x2  # the last residue of q that cannot be right of x, or the number before q's first
    succ: I32x2  # the first residue of q that cannot be left of x, or q's spare number
    owners: I64x1  # the sequence of each number
    starts: I64x1
    stops: I64x1

    @classmethod
    def of(cls, lengths: I64x1, ties: Ties | None = None, task: Task | None = None) -> Frontiers:
        stops = np.cumsum(lengths + 1) - 1
        starts, size = stops - lengths, int(stops[-1]) + 1
        if size * len(lengths) > _MOST_ENTRIES:
            raise AlignDeskError(
                f"{len(lengths):,} sequences with {lengths.sum():,} residues are too many to keep "
                "track of ties between them in this way; the method auto can, and keeps anchors."
            )
        owners, numbers = np.repeat(np.arange(len(lengths)), lengths + 1), np.arange(size)
        pred, succ = (np.tile(edge.astype(np.int32), (size, 1)) for edge in (starts - 1, stops))
        pred[numbers, owners] = succ[numbers, owners] = numbers
        pred[stops, owners[stops]] = starts - 1  # so that a spare number follows nothing
        frontiers = cls(pred, succ, owners, starts, stops)
        if ties:
            order = np.argsort(ties.knots, kind="stable")
            residues, same = (
                (starts[ties.rows] + ties.residues)[order],
                np.diff(ties.knots[order]) == 0,
            )
            frontiers.tie(residues[:-1][same], residues[1:][same], task or Task())
        return frontiers

    def copy(self) -> Frontiers:
        return self._replace(pred=self.pred.copy(), succ=self.succ.copy())

    def tie(self, first: I64x1, second: I64x1, task: Task) -> None:
        """Tie each of `first` to its partner in `second`. The frontiers must allow all of it."""
        self.order(np.append(first, second), np.append(second, first), task)

    def order(self, first: I64x1, second: I64x1, task: Task) -> None:
        """Keep each of `first` from standing right of its partner in `second`."""
        # From left to right, each would move all the frontiers that the one before had moved.
        shuffled = np.random.default_rng(0).permutation(len(first))
        batch = _ENTRIES_PER_CALL // (20 * len(self.starts)) + 1
        for start in range(0, len(first), batch):
            task.check()
            some = shuffled[start : start + batch]
            _order_all(self, first[some], second[some])


@inline
def is_tied(frontiers: Frontiers, x: int, y: int) -> bool:
    q = frontiers.owners[y]
    return bool(frontiers.pred[x, q] == y and frontiers.succ[x, q] == y)


@inline
def is_open(frontiers: Frontiers, x: int, y: int) -> bool:
    """Whether x and y may be tied, and are not yet."""
    q = frontiers.owners[y]
    return bool(frontiers.pred[x, q] < y < frontiers.succ[x, q])


@inline
def put_before(frontiers: Frontiers, x: int, y: int, gaining: I64x1) -> None:
    """Record that x is not to the right of y, and close the order transitively.

    `gaining` is scratch space, with an entry for each sequence.
    """
    pred, succ, _, starts, stops = frontiers
    count = 0
    for t in range(len(starts)):
        gaining[count] = t
        count += pred[x, t] > pred[y, t]
    for s in range(len(starts)):
        earliest = succ[y, s]
        if earliest >= succ[x, s]:
            continue
        for n in range(count):
            t = gaining[n]
            latest = pred[x, t]
            for later in range(earliest, stops[s]):
                if pred[later, t] >= latest:
                    break
                pred[later, t] = latest
            for earlier in range(latest, starts[t] - 1, -1):
                if succ[earlier, s] <= earliest:
                    break
                succ[earlier, s] = earliest


@kernel
def _order_all(frontiers: Frontiers, first: I64x1, second: I64x1) -> None:
    gaining = np.empty(len(frontiers.starts), np.int64)
    for n in range(len(first)):
        put_before(frontiers, first[n], second[n], gaining)
