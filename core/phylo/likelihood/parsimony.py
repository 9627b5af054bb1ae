"""Starting trees by stepwise addition under Fitch's parsimony (1971), on 64 columns a word.

Each row in turn joins the branch where it adds the fewest changes. Time is quadratic in the rows.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1, I64x2, U64x3
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

_WORDS_PER_CALL = 10_000_000


class _Growth(NamedTuple):
    """A tree that hangs from one of its leaves. Sets of states are by node, word and state."""

    parents: I64x1
    children: I64x2
    below: U64x3  # the states that each node's clade favours
    above: U64x3  # and those that the rest of the tree does
    new_below: Boolx1  # whether these have changed since the last row was added
    new_above: Boolx1
    order: I64x1
    changes: F64x1  # on the branch above each node


class Parsimony:
    def __init__(self, parts: Sequence[Patterns]) -> None:
        varied = [part.take(np.flatnonzero(~part.constant_states().any(axis=1))) for part in parts]
        sets = np.hstack([part.sets.repeat(part.weights.astype(int), axis=1) for part in varied])
        sets = np.pad(sets, ((0, 0), (0, 64 - sets.shape[1] % 64)), constant_values=-1)
        planes = [
            np.packbits(sets & 1 << bit != 0, axis=1).copy()
            for bit in range(parts[0].alphabet.size)
        ]
        self._sets = np.stack([plane.view(np.uint64) for plane in planes], axis=2)
        self._columns = sum(float(part.weights.sum()) for part in parts)

    def tree(self, order: I64x1, task: Task, start: Topology | None = None) -> Topology:
        """Add the rows in this order. The leaves of `start` are the first of them."""
        leaves, nodes = len(order), 2 * len(order) - 2
        below = np.zeros((nodes, *self._sets.shape[1:]), np.uint64)
        below[:leaves] = self._sets
        growth = _Growth(
            np.full(nodes, -1), np.full((nodes, 2), -1), below, below.copy(),
            np.ones(nodes, bool), np.ones(nodes, bool), np.zeros(nodes, np.int64), np.zeros(nodes),
        )  # fmt: skip
        start = start or Topology.from_parents(np.array([3, 3, 3, -1]), np.zeros(4), 3)
        placed = start.leaf_count
        names = np.concatenate([order[:placed], leaves + np.arange(placed - 2)])
        waiting = [(0, int(start.neighbors[0, 0]))]
        while waiting:
            parent, node = waiting.pop()
            growth.parents[names[node]] = names[parent]
            growth.children[names[parent], int(growth.children[names[parent], 0] >= 0)] = names[
                node
            ]
            waiting += [(node, n) for n in start.neighbors[node].tolist() if n not in (parent, -1)]
        size = max(1, _WORDS_PER_CALL // below.size)
        for first in range(placed, leaves + 1, size):
            task.check()
            _add_rows(growth, order, first, min(first + size, leaves + 1))
        return Topology.from_parents(growth.parents, (growth.changes + 0.1) / self._columns, leaves)


@inline
def _bit_count(word: np.uint64) -> int:
    """Quick, as few bits are set: a row differs from its neighbours in few columns."""
    count = 0
    while word:
        word, count = word & (word - np.uint64(1)), count + 1
    return count


@inline
def _fitch(target: U64x3, node: int, first: U64x3, one: int, second: U64x3, other: int) -> bool:
    """Write the states that two sets share, or else all of both, and say whether that is new."""
    changed = np.uint64(0)
    for word in range(target.shape[1]):
        shared = np.uint64(0)
        for state in range(target.shape[2]):
            shared |= first[one, word, state] & second[other, word, state]
        for state in range(target.shape[2]):
            left, right = first[one, word, state], second[other, word, state]
            states = left & right | ~shared & (left | right)
            changed |= target[node, word, state] ^ states
            target[node, word, state] = states
    return bool(changed)


@inline
def _cost(growth: _Growth, node: int, leaf: int, limit: int) -> int:
    """The changes that a leaf adds on the branch above `node`, or anything from `limit` up."""
    below, above, cost = growth.below, growth.above, 0
    for word in range(below.shape[1]):
        shared = in_both = in_either = np.uint64(0)
        for state in range(below.shape[2]):
            left, right = below[node, word, state], above[node, word, state]
            shared |= left & right
            in_both |= left & right & below[leaf, word, state]
            in_either |= (left | right) & below[leaf, word, state]
        cost += _bit_count(~(in_both | ~shared & in_either))
        if cost >= limit:
            break
    return cost


@kernel
def _add_rows(growth: _Growth, rows: I64x1, first: int, stop: int) -> None:
    """Add `rows[first:stop]`. One step past the last row counts the changes on each branch."""
    parents, children, below, above, new_below, new_above, order, changes = growth
    for step in range(first, stop):
        order[0], count = children[rows[0], 0], 1
        for place in range(2 * step - 3):
            if order[place] >= len(rows):
                order[count], order[count + 1] = (
                    children[order[place], 0],
                    children[order[place], 1],
                )
                count += 2
        for place in range(count - 1, -1, -1):
            node = order[place]
            left, right = children[node, 0], children[node, 1]
            if node >= len(rows) and (new_below[left] or new_below[right]):
                new_below[node] |= _fitch(below, node, below, left, below, right)
        _fitch(above, order[0], below, rows[0], below, rows[0])
        best, least = 0, 1 << 40
        for place in range(count):
            node = order[place]
            if place:
                parent = parents[node]
                sibling = children[parent, 0] + children[parent, 1] - node
                if new_above[node] or new_above[parent] or new_below[sibling]:
                    new_above[node] |= _fitch(above, node, above, parent, below, sibling)
            if step == len(rows):
                for word in range(below.shape[1]):
                    shared = np.uint64(0)
                    for state in range(below.shape[2]):
                        shared |= below[node, word, state] & above[node, word, state]
                    changes[node] += _bit_count(~shared)
            else:
                cost = _cost(growth, node, rows[step], least)
                if cost < least:
                    best, least = node, cost
        if step < len(rows):
            joint, parent = len(rows) + step - 2, parents[best]
            children[parent, 0 if children[parent, 0] == best else 1] = joint
            children[joint, 0], children[joint, 1] = best, rows[step]
            parents[joint], parents[best], parents[rows[step]] = parent, joint, joint
            for node in range(len(parents)):
                new_below[node] = new_above[node] = node == joint or node == rows[step]
