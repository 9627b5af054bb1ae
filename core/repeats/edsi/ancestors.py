"""List the ancestors of one repeat string that are worth comparing, cheapest first.

The search takes one narrow range of costs, a *shell*, at a time. A shell is narrower than the
cheapest event, so all its strings are contractions of strings in earlier shells. Wherever the
search stops, it therefore knows a cost, the *horizon*, below which no ancestor is missing.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.repeats.edsi.contraction import (
    Pool,
    contract_due,
    find_redundant,
    index_entries,
)
from aligndesk.core.repeats.edsi.costs import EventCosts
from aligndesk.core.runtime.arrays import I32x1, I32x2, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

PAUSE = 5_000_000  # work between two looks at the cancel flag
_FIRST_CAPACITY = 256
_UNPROVEN_KEPT = 200

Letters = tuple[int, ...]


class Contraction(NamedTuple):
    """`[start:middle]` and `[middle:stop]` of a string are copies, and `result` came before."""

    start: int
    middle: int
    stop: int
    result: Letters


Lineage = tuple[Contraction, ...]


class Ancestors(NamedTuple):
    """Strings in order of cost, laid out as in a `Pool`; the first is the string searched.

    Any ancestor that costs less than `horizon` is among them, or differs from one of them by
    mutations and excisions that make up the difference in cost. `toll` holds, for each letter,
    the least that it costs to align it with any of these ancestors, found or not.
    """

    strings: I32x2
    length: I32x1
    cost: I64x1
    origin: I32x2
    horizon: int
    toll: I64x1

    def lineage(self, entry: int) -> Lineage:
        """The contractions that lead from the string searched to this entry."""
        steps = []
        while entry:
            result = tuple(self.strings[entry, : self.length[entry]].tolist())
            entry, start, middle, stop = self.origin[entry].tolist()
            steps.append(Contraction(start, middle, stop, result))
        return tuple(reversed(steps))


def find_ancestors(
    string: Letters, costs: EventCosts, radius: int, budget: int, task: Task
) -> Ancestors:
    """Search until the horizon reaches `radius` or the budget is spent."""
    search = _AncestorSearch(string, costs, budget, task)
    horizon = costs.duplication
    while horizon < radius and search.fill_shell(horizon):
        horizon = max(horizon + costs.least, int(search.pool.due[search.kept].min()))
    return search.ancestors(horizon)


class _AncestorSearch:
    def __init__(self, string: Letters, costs: EventCosts, budget: int, task: Task) -> None:
        self.costs, self.allowance, self.task = costs, budget, task
        self.letters = np.unique(np.array(string, np.int32))
        self.kept = np.zeros(1, np.int64)
        root = Pool(
            strings=np.array([string], np.int32),
            length=np.array([len(string)], np.int32),
            cost=np.zeros(1, np.int64),
            origin=np.zeros((1, 4), np.int32),
            due=np.array([costs.duplication], np.int64),
            slots=np.empty(0, np.int32),
            size=np.ones(1, np.int64),
        )
        self.pool = _enlarged(root, _FIRST_CAPACITY)

    def fill_shell(self, floor: int) -> bool:
        """Add the ancestors that cost from `floor` up to one cheapest event more, if all fit."""
        shell = (floor, floor + self.costs.least)
        known = int(self.pool.size[0])
        parents = self.kept[self.pool.due[self.kept] < shell[1]]
        cursor = np.zeros(2, np.int64)
        while cursor[0] < len(parents) and self.allowance > 0:
            self.task.check()
            if self.pool.size[0] == len(self.pool.cost):
                self.pool = _enlarged(self.pool, 4 * len(self.pool.cost))
            self.allowance -= contract_due(
                self.pool, parents, cursor, self.costs, shell, PAUSE, self.allowance
            )
        found = np.arange(known, self.pool.size[0])
        complete = bool(cursor[0] == len(parents))
        if not complete:  # these prove nothing, but the shortest may still lower an upper bound
            found = found[np.argsort(self.pool.length[found], kind="stable")[:_UNPROVEN_KEPT]]
        self._keep(found)
        return complete

    def _keep(self, found: I64x1) -> None:
        redundant = np.empty(len(found), np.bool_)
        batch = 1 + PAUSE // (self.pool.strings.shape[1] ** 2 * len(self.letters))
        for at in range(0, len(found), batch):
            self.task.check()
            part = slice(at, at + batch)
            self.allowance -= find_redundant(
                self.pool, found[part], self.letters, self.costs, redundant[part]
            )
        fresh = found[~redundant]
        self.pool.due[fresh] = self.pool.cost[fresh] + self.costs.duplication
        fresh = fresh[np.lexsort((self.pool.length[fresh], self.pool.cost[fresh]))]
        self.kept = np.concatenate([self.kept, fresh])

    def ancestors(self, horizon: int) -> Ancestors:
        pool, kept = self.pool, self.kept
        renumbered = np.zeros(pool.size[0], np.int32)
        renumbered[kept] = np.arange(len(kept))
        origin = pool.origin[kept]
        origin[:, 0] = renumbered[origin[:, 0]]
        toll = _toll(self.letters, self.costs)
        return Ancestors(
            pool.strings[kept], pool.length[kept], pool.cost[kept], origin, horizon, toll
        )


@kernel
def _toll(letters: I32x1, costs: EventCosts) -> I64x1:
    """Each letter's cost of mutating from one that contractions can yield, or of being excised."""
    size = len(costs.mutation)
    toll, reached, count = np.empty(size, np.int64), np.empty(size, np.int64), len(letters)
    for letter in range(size):
        toll[letter] = costs.excision
    for k, letter in enumerate(letters):
        reached[k], toll[letter] = letter, 0
    done = 0
    while done < count:
        for partner in reached[:done]:
            pair = reached[done] * size + partner
            for source in costs.sources[costs.first[pair] : costs.first[pair + 1]]:
                if toll[source]:
                    reached[count], toll[source], count = source, 0, count + 1
        done += 1
    for source in reached[:count]:
        for letter in range(size):
            toll[letter] = min(toll[letter], costs.mutation[source, letter])
    return toll


def _enlarged(pool: Pool, capacity: int) -> Pool:
    def padded(array: np.ndarray) -> np.ndarray:
        larger = np.zeros((capacity, *array.shape[1:]), array.dtype)
        larger[: len(array)] = array
        return larger

    larger = Pool(
        padded(pool.strings),
        padded(pool.length),
        padded(pool.cost),
        padded(pool.origin),
        padded(pool.due),
        np.full(2 * capacity, -1, np.int32),
        pool.size,
    )
    index_entries(larger)
    return larger
