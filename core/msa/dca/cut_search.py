"""Choosing one candidate position in each sequence so that the additional cost is least.

Candidates are numbered through all sequences: those of `p` run from `bounds[p]` to
`bounds[p + 1]`, and `between[a, b]` is the weighted additional cost of cutting at both a and b.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.msa.dca.problem import TOLERANCE
from aligndesk.core.runtime.arrays import F64x2, I64x1
from aligndesk.core.runtime.jit import kernel


def additional_cost(between: F64x2, chosen: I64x1) -> float:
    return float(between[np.ix_(chosen, chosen)].sum()) / 2


def estimate(between: F64x2, bounds: I64x1, first: I64x1) -> I64x1:
    """Move one position at a time to its best place until none moves (itSCRmin, Stoye §5.3.2)."""
    chosen = first.copy()
    against_chosen = between[chosen].sum(axis=0)
    moved = True
    while moved:
        moved = False
        for p, current in enumerate(chosen):
            best = bounds[p] + against_chosen[bounds[p] : bounds[p + 1]].argmin()
            if against_chosen[best] < against_chosen[current] - TOLERANCE:
                against_chosen += between[best] - between[current]
                chosen[p], moved = best, True
    return chosen


def search(
    between: F64x2, bounds: I64x1, order: I64x1, known: I64x1, budget: int
) -> tuple[I64x1, bool]:
    """The best choice found within `budget` steps, and whether it is proven the best."""
    chosen = known.copy()
    complete = _branch(between, bounds, order, chosen, additional_cost(between, known), budget)
    return chosen, complete


@kernel
def _branch(
    between: F64x2, bounds: I64x1, order: I64x1, chosen: I64x1, limit: float, budget: int
) -> bool:
    """Branch and bound below `limit`, fixing the sequences in `order`.

    Each open sequence adds to the bound its least cost against the fixed ones, and its relevant
    part shrinks to what the bound leaves room for. That does the work of the monotony bounds of
    Stoye's §5.4.1; on top of it, his subfamily bounds cost more steps than they save.
    """
    count = len(order)
    against = np.zeros((count, len(between)))  # each candidate against those fixed above
    low = np.empty((count, count), np.int64)  # the relevant part of each sequence, by depth
    high = np.empty((count, count), np.int64)
    least = np.zeros((count, count))
    fixed, bound = np.zeros(count), np.zeros(count)
    trial = np.empty(count, np.int64)
    for rank in range(count):
        low[0, rank], high[0, rank] = bounds[order[rank]], bounds[order[rank] + 1]
    depth = steps = 0
    trial[0] = low[0, 0] - 1
    while depth >= 0 and steps <= budget:
        trial[depth] += 1
        candidate = trial[depth]
        if candidate >= high[depth, depth]:
            depth -= 1
            continue
        if bound[depth] - least[depth, depth] + against[depth, candidate] >= limit - TOLERANCE:
            continue
        cost = fixed[depth] + against[depth, candidate]
        if depth == count - 1:
            limit = cost
            for rank in range(count):
                chosen[order[rank]] = trial[rank]
            continue
        below = depth + 1
        with_open = cost
        for rank in range(below, count):
            smallest = np.inf
            for other in range(np.uint64(low[depth, rank]), np.uint64(high[depth, rank])):
                total = against[below, other] = against[depth, other] + between[candidate, other]
                smallest = total if total < smallest else smallest
            least[below, rank] = smallest
            with_open += smallest
            steps += 8 + high[depth, rank] - low[depth, rank]
        slack = limit - TOLERANCE - with_open
        if slack <= 0:
            continue
        for rank in range(below, count):
            first, stop = low[depth, rank], high[depth, rank]
            while against[below, first] - least[below, rank] >= slack:
                first += 1
            while against[below, stop - 1] - least[below, rank] >= slack:
                stop -= 1
            low[below, rank], high[below, rank] = first, stop
        depth = below
        fixed[depth], bound[depth], trial[depth] = cost, with_open, low[depth, depth] - 1
    return depth < 0
