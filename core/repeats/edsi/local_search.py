"""Good upper bounds for the pairs that the budget could not prove, by local search."""

from __future__ import annotations

import numpy as np

from aligndesk.core.repeats.edsi.ancestors import Letters, Lineage, find_ancestors
from aligndesk.core.repeats.edsi.common_ancestor import CommonAncestor, Pair, best_ancestor
from aligndesk.core.repeats.edsi.costs import NEVER, EventCosts
from aligndesk.core.runtime.task import Task

# Shares of the budget for each step of a descent.
_SEARCH_SHARE = 1024
_COMPARISON_SHARE = 128


def lowered(
    known: dict[Pair, CommonAncestor], costs: EventCosts, budget: int, task: Task
) -> dict[Pair, CommonAncestor]:
    """Lower the upper bounds by local search, from each pair's history and from a greedy one."""
    strings = sorted({string for pair in known for string in pair})
    shrunk = task.part(0.0, 0.2).map(lambda string: _shrunk(string, costs, budget, task), strings)
    greedy = dict(zip(strings, shrunk, strict=True))

    def lower(pair: Pair) -> CommonAncestor:
        (one, first), (other, second) = greedy[pair[0]], greedy[pair[1]]
        cost = one + other + _aligned_cost(_tip(pair[0], first), _tip(pair[1], second), costs, task)
        starts = known[pair], CommonAncestor(cost, False, first, second)
        return min((_descended(pair, s, costs, budget, task) for s in starts), key=lambda m: m.cost)

    return dict(zip(known, task.part(0.2, 1.0).map(lower, known), strict=True))


def _shrunk(string: Letters, costs: EventCosts, budget: int, task: Task) -> tuple[int, Lineage]:
    """The cost and the steps of contracting a string for as long as that beats excising it."""
    cost, allowance = 0, budget
    steps: Lineage = ()
    while allowance > 0:
        tip = _tip(string, steps)
        allowance -= (work := _search_work(tip, budget))
        found = find_ancestors(tip, costs, NEVER, work, task)
        best = int((found.cost + costs.excision * found.length.astype(np.int64)).argmin())
        if not best:
            break
        cost, steps = cost + int(found.cost[best]), steps + found.lineage(best)
    return cost, steps


def _descended(
    pair: Pair, found: CommonAncestor, costs: EventCosts, budget: int, task: Task
) -> CommonAncestor:
    """Search on from the two ancestors in a history, for as long as that lowers its cost."""
    allowance, share = budget, budget // _COMPARISON_SHARE
    while allowance > 0:
        tips = _tip(pair[0], found.first), _tip(pair[1], found.second)
        left = _aligned_cost(*tips, costs, task)
        allowance -= sum(_search_work(tip, budget) + share for tip in tips)
        one, other = (
            find_ancestors(tip, costs, left, _search_work(tip, budget), task) for tip in tips
        )
        # A comparison that is cut short has tried more of its second string, so each has a turn.
        further = best_ancestor(one, other, CommonAncestor(left), costs, share, task)
        further = best_ancestor(other, one, further.swapped(), costs, share, task).swapped()
        if further.cost == left:
            break
        cost = found.cost - left + further.cost
        found = CommonAncestor(
            cost, False, found.first + further.first, found.second + further.second
        )
    return found


def _search_work(string: Letters, budget: int) -> int:
    """A small budget that still covers the first contractions of a long string."""
    return 1 + min(max(budget // _SEARCH_SHARE, len(string) ** 3 // 2), budget // 8)


def _tip(string: Letters, steps: Lineage) -> Letters:
    return steps[-1].result if steps else string


def _aligned_cost(one: Letters, other: Letters, costs: EventCosts, task: Task) -> int:
    first, second = (find_ancestors(string, costs, 0, 0, task) for string in (one, other))
    return best_ancestor(first, second, CommonAncestor(), costs, 0, task).cost
