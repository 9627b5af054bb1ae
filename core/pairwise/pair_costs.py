"""Optimal costs of pairs of prefixes and of suffixes, at chosen positions only.

The lower bound, the additional costs of cuts and the estimate of the exact search all come from
here. Time is the product of a pair's lengths; memory is their sum, plus the result.
"""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.model.alphabet import CODES
from aligndesk.core.pairwise.gotoh import (
    PAIRED,
    UNCONSTRAINED,
    Marks,
    PairConstraints,
    RowBuffers,
    Sweep,
    advance,
)
from aligndesk.core.runtime.arrays import F64x2, F64x3, I64x1, I64x2
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.family import Family

_CELLS_PER_CALL = 20_000_000
_PAIRS_PER_BATCH = 500_000


def marks_of(positions: Mapping[int, I64x1], sequences: int) -> Marks:
    """Marks at these rising positions of some of the sequences."""
    counts = np.zeros(sequences + 1, np.int64)
    for sequence, marked in positions.items():
        counts[sequence + 1] = len(marked)
    return Marks(np.concatenate([positions[p] for p in sorted(positions)]), np.cumsum(counts))


def pairs_of(rows: ArrayLike, columns: ArrayLike, states: ArrayLike = PAIRED) -> I64x2:
    """Pairs for a sweep, each with its first state. Neighbours with one q share its profile."""
    return np.column_stack(np.broadcast_arrays(rows, columns, states)).astype(np.int64)


def prefix_costs(
    family: Family,
    pairs: I64x2,
    starts: I64x1,
    rows: Marks,
    columns: Marks,
    task: Task,
    band: PairConstraints = UNCONSTRAINED,
) -> F64x3:
    """The least net cost from `starts` to each two marks, by the state in which it ends.

    Entries of pairs that were not asked for are 0.
    """
    return _run(family, pairs, starts, 1, rows, columns, task, band)


def suffix_costs(
    family: Family,
    pairs: I64x2,
    stops: I64x1,
    rows: Marks,
    columns: Marks,
    task: Task,
    band: PairConstraints = UNCONSTRAINED,
) -> F64x3:
    """The least net cost from each two marks to `stops`, by the state of what came before.

    A pair's own state is that of what follows `stops`: a gap that runs on there is paid for.
    """
    return _run(family, pairs, stops, -1, rows, columns, task, band)


def optimal_costs(family: Family, task: Task) -> F64x2:
    """The optimal net cost of every two sequences, and 0 on the diagonal."""
    starts, stops, count = family.starts, family.stops, len(family.starts)
    optima = np.zeros((count, count))
    rows = Marks(stops, np.arange(count + 1))
    batch = max(1, _PAIRS_PER_BATCH // count)
    for first in range(0, count, batch):
        last = min(first + batch, count)
        columns = Marks(stops[first:last], np.clip(rows.bounds - first, 0, last - first))
        later, earlier = np.nonzero(np.arange(first, last)[:, None] > np.arange(count))
        part = task.part((first / count) ** 2, (last / count) ** 2)
        found = prefix_costs(family, pairs_of(earlier, later + first), starts, rows, columns, part)
        optima[:, first:last] += found[:, :, PAIRED]
        optima[first:last] += found[:, :, PAIRED].T
    return optima


def _run(
    family: Family,
    pairs: I64x2,
    origins: I64x1,
    step: int,
    rows: Marks,
    columns: Marks,
    task: Task,
    band: PairConstraints,
) -> F64x3:
    costs = np.zeros((len(rows.positions), len(columns.positions), 3))
    if not len(pairs):
        return costs
    sweep = Sweep(origins, step, rows, columns, costs, band)
    heights = _reach(rows, origins, pairs[:, 0], step)
    widths = _reach(columns, origins, pairs[:, 1], step)
    cells = np.cumsum(heights * widths)
    done = 0

    def fill(some: I64x2) -> None:
        nonlocal done
        space = _workspace(int(widths.max()))
        while space.cursor[0] < len(some):
            filled = advance(family, sweep, some, space, _CELLS_PER_CALL)
            done += filled
            task.report(min(1.0, done / cells[-1]))

    breaks = np.flatnonzero(np.diff(cells // _CELLS_PER_CALL)) + 1
    task.quiet().map(fill, np.split(pairs, breaks))
    return costs


def _reach(marks: Marks, origins: I64x1, sequences: I64x1, step: int) -> I64x1:
    """How many positions of each sequence a sweep visits."""
    farthest = marks.bounds[sequences + 1] - 1 if step > 0 else marks.bounds[sequences]
    reach: I64x1 = np.abs(marks.positions[farthest] - origins[sequences]) + 1
    return reach


def _workspace(width: int) -> RowBuffers:
    return RowBuffers(
        cursor=np.zeros(3, np.int64),
        best=np.empty(width),
        p_alone=np.empty((2, width)),
        not_q_alone=np.empty(width),
        q_opening=np.empty(width),
        profile=np.empty((CODES, width)),
        profile_of=np.full(CODES, -1),
    )
