"""The least cost of deriving two repeat strings from a common ancestor (Sammeth, paper IV).

Any history is a chain of contractions from each string and an ordinary alignment of the two
results. So the distance is the least `cost(a) + cost(b) + edit_cost(a, b)` over the ancestors `a`
of one string and `b` of the other. It is proven once all those pairs have been tried and no
ancestor beyond either horizon could do better.

The problem is hard in general, so every search has a budget. A string's ancestors are found once
for all its pairs, and what a pair gets does not depend on the other strings.
"""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

from aligndesk.core.repeats.edsi.ancestors import Letters, find_ancestors
from aligndesk.core.repeats.edsi.common_ancestor import CommonAncestor, Pair, best_ancestor
from aligndesk.core.repeats.edsi.costs import EventCosts
from aligndesk.core.repeats.edsi.local_search import lowered
from aligndesk.core.runtime.task import Task

# Shares of the budget, with the progress each stands for. Small rounds settle close pairs, and
# tell the larger ones how far they need to look.
_ROUNDS = ((1024, 0.0, 0.1), (32, 0.1, 0.3), (1, 0.3, 0.9))
_PAIR_SHARE = 16  # there are many more pairs than strings


def common_ancestors(
    strings: Sequence[Letters], costs: EventCosts, budget: int, task: Task
) -> dict[Pair, CommonAncestor]:
    """The best history for every two different strings, keyed by the two in sorted order."""
    ancestries = dict.fromkeys(combinations(sorted(set(strings)), 2), CommonAncestor())
    for share, start, stop in _ROUNDS:
        unproven = {pair: found for pair, found in ancestries.items() if not found.exact}
        stage = task.part(start, stop, "Searching for common ancestors")
        ancestries |= _improved(unproven, costs, budget // share, stage)
    unproven = {pair: found for pair, found in ancestries.items() if not found.exact}
    stage = task.part(0.9, 1.0, "Lowering the upper bounds")
    return ancestries | lowered(unproven, costs, budget, stage)


def _improved(
    known: dict[Pair, CommonAncestor], costs: EventCosts, budget: int, task: Task
) -> dict[Pair, CommonAncestor]:
    radius: dict[Letters, int] = {}
    partners: dict[Letters, list[Letters]] = {}
    for (one, other), found in known.items():
        partners.setdefault(one, []).append(other)
        for string in (one, other):
            radius[string] = max(radius.get(string, 0), found.cost)
    searched = task.part(0.0, 0.6).map(
        lambda string: find_ancestors(string, costs, radius[string], budget, task), radius
    )
    ancestors = dict(zip(radius, searched, strict=True))

    def meet_partners(one: Letters) -> dict[Pair, CommonAncestor]:
        return {
            (one, other): best_ancestor(
                ancestors[one],
                ancestors[other],
                known[one, other],
                costs,
                budget // _PAIR_SHARE,
                task,
            )
            for other in partners[one]
        }

    rows = task.part(0.6, 1.0).map(meet_partners, partners)
    return {pair: found for row in rows for pair, found in row.items()}
