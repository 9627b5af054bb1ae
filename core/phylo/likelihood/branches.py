"""Kernels that keep the messages of a tree up to date and optimise its branch lengths.

Each node stores one message, for the neighbour that it is `facing`. Work at one place turns all
messages towards it, so moving to the next branch costs one message.
"""

from __future__ import annotations

from aligndesk.core.phylo.likelihood.state import (
    LEAF,
    Side,
    State,
    evaluate,
    fill_terms,
    propagate,
)
from aligndesk.core.runtime.jit import inline, subroutine

SHORTEST, LONGEST = 1e-6, 10.0

_MOST_STEPS = 12


@inline
def place_of(state: State, node: int, neighbor: int) -> int:
    row = state.neighbors
    return 0 if row[node, 0] == neighbor else 1 if row[node, 1] == neighbor else 2


@inline
def length_between(state: State, node: int, neighbor: int) -> float:
    return float(state.lengths[node, place_of(state, node, neighbor)])


@inline
def side_of(state: State, node: int, neighbor: int) -> Side:
    """The other two neighbours of `node`, or itself and `LEAF`."""
    row = state.neighbors
    if row[node, 1] < 0:
        return node, LEAF
    place = place_of(state, node, neighbor)
    return row[node, 1 if place == 0 else 0], row[node, 1 if place == 2 else 2]


@subroutine
def invalidate(state: State, node: int) -> None:
    """Forget the message of a node that is about to change, and those computed from it."""
    facing = state.facing
    while facing[node] >= 0:
        ahead = facing[node]
        facing[node] = -1
        if facing[ahead] == node:
            break
        node = ahead


@subroutine
def require(state: State, node: int, neighbor: int) -> None:
    """Make the slot of `node` hold its message for `neighbor`."""
    facing, stack = state.facing, state.stack
    stack[0], stack[1], top = neighbor, node, 1
    while top and facing[node] != neighbor:
        here, ahead = stack[top], stack[top - 1]
        first, second = side_of(state, here, ahead)
        if second != LEAF and (facing[first] != here or facing[second] != here):
            top += 1
            stack[top] = first if facing[first] != here else second
        else:
            propagate(state, (first, second), length_between(state, here, ahead), here)
            facing[here] = ahead
            top -= 1


@inline
def ready_side(state: State, node: int, neighbor: int) -> Side:
    """`side_of`, with both its messages up to date."""
    side = side_of(state, node, neighbor)
    if side[1] != LEAF:
        require(state, side[0], node)
        require(state, side[1], node)
    return side


@inline
def _next_length(length: float, slope: float, curvature: float) -> float:
    """The optimum of `a · ln t − b · t` with these derivatives, which is never negative.

    A branch's log-likelihood is much nearer to that shape than to Newton's parabola.
    """
    if not curvature < 0:
        return min(4 * length, LONGEST) if slope > 0 else max(length / 4, SHORTEST)
    step = -slope / (curvature * length)
    factor = 1 / (1 - step) if step < 0.9 else max(10.0, 1 + step)
    return min(max(length * factor, SHORTEST), LONGEST)


@subroutine
def optimise_branch(state: State, node: int, neighbor: int, tolerance: float) -> float:
    """Give a branch its best length, to within this gain, and return the log-likelihood.

    A length of exactly 0 is kept: it stands for a multifurcation.
    """
    fill_terms(state, ready_side(state, node, neighbor), ready_side(state, neighbor, node))
    start = length = length_between(state, node, neighbor)
    best, slope = evaluate(state, length), state.slopes[0]
    trial = _next_length(length, slope, state.slopes[1]) if length else length
    for _ in range(_MOST_STEPS):
        if not slope * (trial - length) > 2 * tolerance:
            break
        value, new_slope = evaluate(state, trial), state.slopes[0]
        if value > best or new_slope * slope > 0:
            length, best, slope = trial, value, new_slope
            trial = _next_length(length, slope, state.slopes[1])
        else:
            trial = (length * trial) ** 0.5
    if length != start:
        join(
            state,
            node,
            place_of(state, node, neighbor),
            neighbor,
            place_of(state, neighbor, node),
            length,
        )
    return best


@subroutine
def join(state: State, node: int, place: int, other: int, other_place: int, length: float) -> None:
    """Make two nodes neighbours, in these places of their rows."""
    invalidate(state, node)
    invalidate(state, other)
    state.neighbors[node, place], state.neighbors[other, other_place] = other, node
    state.lengths[node, place] = state.lengths[other, other_place] = length
