"""Rejecting duplicates without remembering any fullerene.

Gluing makes a fullerene once for each place at which one of its shortest Petrie loops starts,
with that place as the root. Of these copies, the one is kept whose root has the shortest tail and
then gives the least code in a breadth-first numbering of the graph. Roots with that same code are
its symmetries.

A root is the dart by which the path arrives, and the way it then turns: `2 * dart` for left, and
`2 * dart + 1` for right. Gluing always puts the root at dart 0, turning left.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.fullerenes.darts import OPEN, Darts, Graphs, left, right
from aligndesk.core.runtime.arrays import Boolx1, I64x1, I64x2
from aligndesk.core.runtime.jit import inline

_NEVER = 1 << 62
_TICK = 1 << 11  # one step on the clock; the bits below it hold a root


class WalkMarks(NamedTuple):
    """Working memory. Marks are readings of a clock that only rises, so none is cleared."""

    clock: I64x1
    """The clock, and the dart at which the last search found a loop that was too short."""
    visited: I64x1
    """When a Petrie path last came to each vertex, plus the root that says how."""
    passed: I64x1
    """When one last turned between each dart and the next clockwise."""
    loops: Darts
    """For each shortest loop, the roots of the path's two visits to its first vertex."""
    numbers: I64x2
    entries: Graphs
    """These two hold the numberings that `_compare` makes."""
    refused: Boolx1
    """For gluing: a flag for each patch of a class."""

    @classmethod
    def empty(cls, atoms: int, patches: int) -> WalkMarks:
        visited, passed = np.zeros((2, 4 * atoms), np.int64)
        numbers, entries = np.zeros((2, atoms), np.int64), np.zeros((2, 4 * atoms), np.uint16)
        return cls(
            np.zeros(2, np.int64),
            visited,
            passed,
            np.zeros(12 * atoms, np.uint16),
            numbers,
            entries,
            np.zeros(patches, bool),
        )


@inline
def symmetry(twin: Darts, loop: int, tail: int, marks: WalkMarks) -> int:
    """The order of the graph's symmetry group, or 0 if another root is to be preferred.

    The order is negative for a chiral graph, that is, one that differs from its mirror image.
    """
    if has_shorter_tail(twin, loop, tail, marks):
        return 0
    order, chiral = 0, True
    for each in range(0, _shortest_loops(twin, loop, marks), 2):
        first, again = int(marks.loops[each]), int(marks.loops[each + 1])
        for _direction in range(2):
            if _is_root(twin, first, again):
                difference = _tail(twin, first, loop, tail + 1, marks) - tail if first else 0
                if first and difference == 0:
                    difference = _compare(twin, first, marks)
                if difference < 0:
                    return 0
                if difference == 0:
                    order, chiral = order + 1, chiral and first & 1 == 0
            first, again = _reversed(again), _reversed(first)
    return -order if chiral else order


@inline
def has_shorter_loop(twin: Darts, stubs: Darts, loop: int, marks: WalkMarks) -> bool:
    """Whether a Petrie path from one of an unfinished graph's stubs has a loop below `loop`."""
    visited, now = marks.visited, _reserve(twin, loop, marks)
    for stub in stubs:
        for turn in range(2):
            dart, step = int(stub), turn
            now += (loop + 1) * _TICK
            while dart != OPEN:
                if visited[dart >> 2] > now - loop * _TICK:
                    return True
                visited[dart >> 2] = now
                dart = twin[right(dart) if step & 1 else left(dart)]
                step, now = step + 1, now + _TICK
    return False


@inline
def has_shorter_tail(twin: Darts, loop: int, tail: int, marks: WalkMarks) -> bool:
    """Whether the root's own loop, taken in the other direction, has a tail below `tail`.

    The graph may be unfinished. An even loop is left by the edge that led into it, and an odd one
    at vertex 1, after its first edge has been passed again.
    """
    root = 2 * 5 + 1 if loop & 1 else 2 * 0 + 1
    return tail > 0 and _walk_back(twin, root, loop, tail, _reserve(twin, 0, marks), marks) < tail


@inline
def _tail(twin: Darts, root: int, loop: int, most: int, marks: WalkMarks) -> int:
    """The number of vertices in the tail of the loop at `root`, or `most` if there are more."""
    now, dart = _reserve(twin, 0, marks), root >> 1
    for step in range(root, root + loop):
        marks.visited[dart >> 2] = now
        dart = twin[right(dart) if step & 1 else left(dart)]
    return _walk_back(twin, root, 0, most, now, marks)


@inline
def _walk_back(
    twin: Darts, root: int, first_free: int, most: int, now: int, marks: WalkMarks
) -> int:
    """Count the steps backwards from `root` to a vertex below `first_free` or marked `now`."""
    dart = root >> 1
    for step in range(most):
        dart = twin[dart]
        if dart == OPEN:
            break
        if dart >> 2 < first_free or marks.visited[dart >> 2] == now:
            return step
        marks.visited[dart >> 2] = now
        dart = right(dart) if (root + step) & 1 else left(dart)
    return most


@inline
def _reserve(twin: Darts, loop: int, marks: WalkMarks) -> int:
    """The time now. The clock is set on by more than any one search can take."""
    now = int(marks.clock[0]) + _TICK
    marks.clock[0] += 2 * len(twin) * (loop + 2) * _TICK
    return now


@inline
def _shortest_loops(twin: Darts, loop: int, marks: WalkMarks) -> int:
    """Fill `marks.loops` and return the entries used, or 0 if a loop is shorter than `loop`.

    Successive candidates are alike, so the search begins where the last one ended.
    """
    visited, passed, loops = marks.visited, marks.passed, marks.loops
    began = now = _reserve(twin, loop, marks)
    span, count, turns = loop * _TICK, 0, 0
    start, untried = int(marks.clock[1] & OPEN), 0
    while True:
        # A path is followed once around and `loop` steps further, to see every loop whole.
        now += span + _TICK
        dart, departure, end = start, now, _NEVER
        while now < end:
            for turn in range(2):
                before = visited[dart >> 2]
                if before >= now - span:
                    if before >= now - span + _TICK:
                        earlier = (before & _TICK - 1) >> 1
                        marks.clock[1] = right(twin[earlier]) if before & 1 else earlier
                        return 0
                    if now < end:
                        loops[count], loops[count + 1] = before & _TICK - 1, 2 * dart + turn
                        count += 2
                visited[dart >> 2] = now + 2 * dart + turn
                leaving = right(dart) if turn else left(dart)
                passed[leaving if turn else dart] = now
                dart, now = twin[leaving], now + _TICK
            if dart == start and end == _NEVER:
                end, turns = now + span, turns + (now - departure) // _TICK
        if 4 * turns == 3 * len(twin):
            return count
        while untried & 3 == 3 or passed[untried] >= began:
            untried += 1
        start = untried & OPEN


@inline
def _reversed(root: int) -> int:
    """The same turn of the same path, taken in the other direction."""
    return 2 * right(root >> 1) if root & 1 else 2 * left(root >> 1) + 1


@inline
def _is_root(twin: Darts, first: int, again: int) -> bool:
    """Whether gluing starts a loop here, given how the path comes to its vertex both times.

    A loop starts where the path returns by another edge. A circle has no such place, and starts
    wherever the face at the first arc of its first region is a pentagon.
    """
    if first != again:
        return first >> 1 != again >> 1
    stub = dart = left(first >> 1) if first & 1 else right(first >> 1)
    for _ in range(5):
        dart = twin[right(dart) if first & 1 else left(dart)]
    return dart == stub


@inline
def _compare(twin: Darts, root: int, marks: WalkMarks) -> int:
    """Number the vertices from `root` and from root 0 in step, and compare their neighbours.

    Returns the first difference, which is negative if `root` gives the lesser code.
    """
    numbers, entries, base = marks.numbers, marks.entries, _reserve(twin, 0, marks)
    entries[0, 0], entries[1, 0] = 0, root >> 1
    numbers[0, 0] = numbers[1, root >> 3] = base
    count = 1
    for vertex in range(len(twin) // 4):
        ours, theirs = int(entries[0, vertex]), int(entries[1, vertex])
        for _ in range(2 if vertex else 3):
            ours, theirs = left(ours), right(theirs) if root & 1 else left(theirs)
            our_next, their_next = twin[ours], twin[theirs]
            our_number = max(numbers[0, our_next >> 2] - base, -1)
            their_number = max(numbers[1, their_next >> 2] - base, -1)
            if our_number != their_number:
                return int(their_number - our_number)
            if our_number < 0:
                numbers[0, our_next >> 2] = numbers[1, their_next >> 2] = base + count
                entries[0, count], entries[1, count] = our_next, their_next
                count += 1
    return 0
