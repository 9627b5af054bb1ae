"""Kernels that rearrange a tree: subtree pruning and regrafting (SPR), and its shortest form, NNI.

A pruned subtree is tried on the branches around its place with `probe`, which changes no length.
The walk turns back where the estimate has fallen too far. Only the best few places get a real
trial, with the branches around them optimised, as in the lazy SPR of Stamatakis et al. (2005).
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.likelihood.branches import (
    LONGEST,
    SHORTEST,
    invalidate,
    join,
    length_between,
    optimise_branch,
    place_of,
    require,
    side_of,
)
from aligndesk.core.phylo.likelihood.state import Slots, State, evaluate, probe
from aligndesk.core.phylo.likelihood.vectors import LN2
from aligndesk.core.runtime.arrays import Boolx1, F32x1, F32x2, F64x1, F64x2, I64x1, I64x2
from aligndesk.core.runtime.jit import inline, kernel, subroutine
from aligndesk.core.runtime.jit.unowned import by_reference

MOST_RADIUS, MOST_TRIALS = 24, 8
SPARE_SLOTS = MOST_RADIUS + 2

_MOST_SAVED = 6 + 5 * 3


class Reach(NamedTuple):
    """How widely a subtree's place is sought. All but the radius are in log-likelihood units."""

    radius: int  # in branches
    cutoff: float  # the walk turns back this far below the subtree's own place
    margin: float  # a place this far below it may still get a real trial
    trials: int  # at most so many places do
    near_miss: float  # a trial that ends this close gets more of its branches optimised
    least_gain: float


class Scratch(NamedTuple):
    movable: Boolx1  # the inner nodes that may be pruned or passed
    pending: Boolx1  # those whose subtrees have yet to be tried
    walk: I64x2  # a stack of branches: the near node, the far node and the distance
    places: I64x2  # the best branches so far
    scores: F64x1  # and their estimates
    saved_nodes: I64x2  # for undoing a move: each node, and its neighbours
    saved_lengths: F64x2
    saved_count: I64x1

    @classmethod
    def empty(cls, nodes: int) -> Scratch:
        return cls(
            movable=np.zeros(nodes, bool),
            pending=np.zeros(nodes + 1, bool),  # the last entry takes the −1 in a leaf's row
            walk=np.zeros((2 * SPARE_SLOTS, 4), np.int64),
            places=np.zeros((MOST_TRIALS, 2), np.int64),
            scores=np.zeros(MOST_TRIALS),
            saved_nodes=np.zeros((_MOST_SAVED, 4), np.int64),
            saved_lengths=np.zeros((_MOST_SAVED, 3)),
            saved_count=np.zeros(1, np.int64),
        )


@subroutine
def _save(state: State, scratch: Scratch, node: int) -> None:
    row = scratch.saved_count[0]
    scratch.saved_count[0] += 1
    scratch.saved_nodes[row, 3] = node
    for place in range(3):
        scratch.saved_nodes[row, place] = state.neighbors[node, place]
        scratch.saved_lengths[row, place] = state.lengths[node, place]


@subroutine
def _restore(state: State, scratch: Scratch) -> None:
    for row in range(scratch.saved_count[0] - 1, -1, -1):
        _copy_row(
            state, scratch.saved_nodes[row, 3], scratch.saved_nodes, scratch.saved_lengths, row
        )


@inline
def _copy_row(state: State, node: int, neighbors: I64x2, lengths: F64x2, row: int) -> None:
    for place in range(3):
        neighbor, length = neighbors[row, place], lengths[row, place]
        if state.neighbors[node, place] != neighbor or state.lengths[node, place] != length:
            invalidate(state, node)
            state.neighbors[node, place], state.lengths[node, place] = neighbor, length


@subroutine
def _find_places(state: State, scratch: Scratch, node: int, subtree: int, reach: Reach) -> None:
    """Fill `places` with the branches on which the subtree, which hangs from `node`, fits best."""
    first, second = side_of(state, node, subtree)
    for neighbor in (first, second, subtree):
        require(state, neighbor, node)
    gap = length_between(state, node, first) + length_between(state, node, second)
    spare, walk, scores = len(state.facing), scratch.walk, scratch.scores
    here, there = side_of(state, first, node), side_of(state, second, node)
    probe(state, here, gap, there, Slots(subtree, spare + 1, 0, 1))
    own = probe(state, there, gap, here, Slots(subtree, spare, 1, 0))
    for rank in range(reach.trials):
        scores[rank], scratch.places[rank, 0] = own - reach.margin, -1
    for end in range(2):
        walk[0, 0], walk[0, 1], walk[0, 2], top = node, second if end else first, 0, 0
        while top >= 0:
            near, far, distance = walk[top, 0], walk[top, 1], walk[top, 2]
            top -= 1
            if distance:
                last = distance if distance > 1 else end
                sides = (spare + last, walk[top + 1, 3]), side_of(state, far, near)
                slots = Slots(subtree, spare + distance + 1, last, distance + 1)
                score = probe(state, sides[0], length_between(state, near, far), sides[1], slots)
                _rank(scratch, reach.trials, score, near, far)
                if score < own - reach.cutoff or distance == reach.radius:
                    continue
            if scratch.movable[far]:
                left, right = side_of(state, far, near)
                for child, sibling in ((left, right), (right, left)):
                    top += 1
                    walk[top, 0], walk[top, 1] = far, child
                    walk[top, 2], walk[top, 3] = distance + 1, sibling


@inline
def _rank(scratch: Scratch, count: int, score: float, near: int, far: int) -> None:
    scores, places = scratch.scores, scratch.places
    for rank in range(count):
        if score > scores[rank]:
            scores[rank], score = score, scores[rank]
            places[rank, 0], near = near, places[rank, 0]
            places[rank, 1], far = far, places[rank, 1]


@subroutine
def _regraft(state: State, scratch: Scratch, node: int, subtree: int, near: int, far: int) -> None:
    """Move `node` with its subtree to the middle of a branch, so that `_restore` can undo it."""
    first, second = side_of(state, node, subtree)
    scratch.saved_count[0] = 0
    for each in (node, subtree, first, second, near, far):
        _save(state, scratch, each)
    gap = min(length_between(state, node, first) + length_between(state, node, second), LONGEST)
    half = max(length_between(state, near, far) / 2, SHORTEST)
    to_first, to_second = place_of(state, node, first), place_of(state, node, second)
    join(state, first, place_of(state, first, node), second, place_of(state, second, node), gap)
    join(state, node, to_first, near, place_of(state, near, far), half)
    join(state, node, to_second, far, place_of(state, far, near), half)


@subroutine
def _optimise_around(
    state: State, scratch: Scratch, node: int, tolerance: float, value: float
) -> float:
    """Optimise the three branches of a node, if it is movable, so that `_restore` can undo it."""
    for place in range(3 if scratch.movable[node] else 0):
        _save(state, scratch, state.neighbors[node, place])
        value = optimise_branch(state, node, state.neighbors[node, place], tolerance)
    return value


@subroutine
def _try_subtree(
    state: State, scratch: Scratch, node: int, subtree: int, reach: Reach, current: float
) -> float:
    """Move a subtree if that gains enough, and return the log-likelihood."""
    first, second = side_of(state, node, subtree)
    if not scratch.movable[first] and not scratch.movable[second]:
        return current
    _find_places(state, scratch, node, subtree, reach)
    tolerance = reach.least_gain / 2
    for rank in range(reach.trials):
        near, far = scratch.places[rank, 0], scratch.places[rank, 1]
        if near < 0:
            break
        _regraft(state, scratch, node, subtree, near, far)
        value = current
        for step, ends in enumerate(((node, subtree), (node, far), (node, near), (first, second))):
            value = optimise_branch(state, ends[0], ends[1], tolerance)
            if value < current - reach.margin / (1 + step):
                break
        if current - reach.near_miss < value < current - reach.least_gain:
            for around in (first, second, far, near, node):
                value = _optimise_around(state, scratch, around, tolerance, value)
        if value > current + reach.least_gain:
            for changed in (node, first, second, near, far):
                for neighbor in range(3):
                    scratch.pending[state.neighbors[changed, neighbor]] = True
            return value
        _restore(state, scratch)
    return current


@subroutine
def _interchange(state: State, scratch: Scratch, node: int, other: int, choice: int) -> None:
    """Swap a subtree of `node` with one of its neighbour's two. `_restore` undoes it."""
    ours, theirs = side_of(state, node, other), side_of(state, other, node)
    scratch.saved_count[0] = 0
    for each in (node, other, ours[0], ours[1], theirs[0], theirs[1]):
        _save(state, scratch, each)
    out, back = ours[0], theirs[choice]
    here, there = place_of(state, node, out), place_of(state, other, back)
    out_length, back_length = state.lengths[node, here], state.lengths[other, there]
    join(state, node, here, back, place_of(state, back, other), back_length)
    join(state, other, there, out, place_of(state, out, node), out_length)


@subroutine
def _alternative(
    state: State, node: int, other: int, tolerance: float, floor: float, site_logs: F32x1
) -> None:
    """Optimise a branch and the four around it, and note each pattern's log-likelihood."""
    ours, theirs = side_of(state, node, other), side_of(state, other, node)
    value = optimise_branch(state, node, other, tolerance)
    for _ in range(4 if value > floor else 0):
        before = value
        for ends in (
            (node, ours[0]),
            (node, ours[1]),
            (other, theirs[0]),
            (other, theirs[1]),
            (node, other),
        ):
            value = optimise_branch(state, ends[0], ends[1], tolerance)
        if value - before < 20 * tolerance:
            break
    evaluate(state, length_between(state, node, other))
    for pattern in range(len(site_logs)):
        site_logs[pattern] = LN2 * state.site_logs[pattern]


@kernel
def load(state: State, neighbors: I64x2, lengths: F64x2) -> None:
    """Replace the tree, and forget the messages that this changes."""
    reference = by_reference(state)
    for node in range(len(neighbors)):
        _copy_row(reference, node, neighbors, lengths, node)


@kernel
def sweep(state: State, scratch: Scratch, nodes: I64x1, reach: Reach) -> float:
    """Optimise the branches of each pending node, and try to move its three subtrees."""
    reference, saved, current = by_reference(state), by_reference(scratch), -math.inf
    for node in nodes:
        if not scratch.pending[node]:
            continue
        scratch.pending[node], scratch.saved_count[0] = False, 0
        current = _optimise_around(reference, saved, node, reach.least_gain / 2, current)
        for place in range(3):
            subtree = reference.neighbors[node, place]
            current = _try_subtree(reference, saved, node, subtree, reach, current)
    return current


@kernel
def smooth(state: State, branches: I64x2, tolerance: float) -> float:
    """Optimise these branches in turn, and return the log-likelihood."""
    reference, value = by_reference(state), 0.0
    for row in range(len(branches)):
        value = optimise_branch(reference, branches[row, 0], branches[row, 1], tolerance)
    return value


@kernel
def score_interchanges(
    state: State,
    scratch: Scratch,
    branches: I64x2,
    tolerance: float,
    floor: float,
    site_logs: F32x2,
) -> None:
    """Write the patterns' log-likelihoods for both NNIs of each branch, two rows to a branch."""
    reference, saved = by_reference(state), by_reference(scratch)
    for row in range(2 * len(branches)):
        node, other = branches[row >> 1, 0], branches[row >> 1, 1]
        _interchange(reference, saved, node, other, row & 1)
        _alternative(reference, node, other, tolerance, floor, site_logs[row])
        _restore(reference, saved)
