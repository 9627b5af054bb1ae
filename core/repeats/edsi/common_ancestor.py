"""Find the cheapest common ancestor of two repeat strings, and tell whether it is proven."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.repeats.edsi.ancestors import PAUSE, Ancestors, Letters, Lineage
from aligndesk.core.repeats.edsi.costs import NEVER, EventCosts, edit_cost
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

Pair = tuple[Letters, Letters]


class CommonAncestor(NamedTuple):
    """The cheapest history found for two strings: the contractions of each, and its whole cost."""

    cost: int = NEVER
    exact: bool = False
    first: Lineage = ()
    second: Lineage = ()

    def swapped(self) -> CommonAncestor:
        return CommonAncestor(self.cost, self.exact, self.second, self.first)


def best_ancestor(
    one: Ancestors,
    other: Ancestors,
    known: CommonAncestor,
    costs: EventCosts,
    budget: int,
    task: Task,
) -> CommonAncestor:
    """The cheapest history through these two lists of ancestors, or `known` if that is cheaper."""
    best = np.array([known.cost, 0, 0], np.int64)
    pairs = len(one.cost) * len(other.cost)
    done = work = 0
    while done < pairs and work <= budget:
        task.check()
        done, more = _compare(one, other, done, costs, min(PAUSE, budget - work), best)
        work += more
    cost, first, second = best.tolist()
    exact = done == pairs and cost <= min(_least_beyond(one, other), _least_beyond(other, one))
    if cost == known.cost:
        return known._replace(exact=exact)
    return CommonAncestor(cost, exact, one.lineage(first), other.lineage(second))


@kernel
def _least_beyond(one: Ancestors, other: Ancestors) -> int:
    """A lower bound on any history that passes through an ancestor beyond the horizon of `one`."""
    least = other.horizon
    for entry in range(len(other.cost)):
        cost = other.cost[entry]
        if cost >= least:
            break
        for k in range(other.length[entry]):
            cost += one.toll[other.strings[entry, k]]
        least = min(least, cost)
    return one.horizon + least


@kernel
def _compare(
    one: Ancestors, other: Ancestors, done: int, costs: EventCosts, pause: int, best: I64x1
) -> tuple[int, int]:
    """Lower `best`, a cost and its two entries; return the pairs of entries done and the work."""
    row = np.empty(other.strings.shape[1] + 1, np.int64)
    work, count = 0, len(other.cost)
    for a in range(done // count, len(one.cost)):
        if one.cost[a] >= best[0]:
            break
        string = one.strings[a, : one.length[a]]
        for b in range(max(done - a * count, 0), count):
            spent = one.cost[a] + other.cost[b]
            left = best[0] - spent
            if left <= 0:
                break
            if work > pause:
                return a * count + b, work
            work += 1
            if abs(len(string) - other.length[b]) * costs.excision < left:
                partner = other.strings[b, : other.length[b]]
                cost = edit_cost(string, partner, costs.mutation, costs.excision, left, row)
                work += len(partner) * min(len(string), 2 + left // costs.least)
                if cost < left:
                    best[0], best[1], best[2] = spent + cost, a, b
    return len(one.cost) * count, work
