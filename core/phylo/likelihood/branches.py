"""Kernels that keep the messages of a tree up to date and optimise its branch lengths.

Each node stores one message, for the neighbour that it is `facing`. Work at one place turns all
messages towards it, so moving to the next branch costs one message.

In the model's eigenbasis a site's likelihood is `L(0) + Σ term · (e^(λt) − 1)`. Once the terms of a
branch are known, each step of Newton's method costs 3 (S − 1) multiply-adds for each slab.
"""

from __future__ import annotations

from aligndesk.core.phylo.likelihood.pruning import (
    AMINO_ACIDS,
    BASES,
    LEAF,
    LN2,
    ONE_ROW,
    Side,
    State,
    States,
    expm1,
    exponent_in,
    propagate,
    reader_of,
    rows_of,
    scaled_down,
    split_log2,
    transformed,
)
from aligndesk.core.runtime.jit import inline, subroutine
from aligndesk.core.runtime.jit.slabs import (
    LANES,
    load_column,
    load_row,
    load_rows,
    maximum,
    store_rows,
    sum_of_lanes,
    sum_of_rows,
    widened,
    zeros,
)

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
def _fill_terms(state: State, near: Side, far: Side, states: States, rows: States) -> None:
    """Write the terms by slab, and by block L(0) and the exponent that both are scaled by."""
    left, right = reader_of(state, near), reader_of(state, far)
    first_slabs, categories, partitions = state.first_slabs, state.categories, state.partitions
    terms, sites, invariant, shares = state.terms, state.sites, state.invariant, state.shares
    eigenvectors, frequencies = state.eigenvectors, state.frequencies
    size = (len(states) + 1) * LANES
    for block in range(len(first_slabs) - 1):
        row = 2 * block * LANES
        top = load_row(invariant, row + LANES)
        for at in range(first_slabs[block] * size, first_slabs[block + 1] * size, size):
            top = maximum(top, exponent_in(left, at, states) + exponent_in(right, at, states))
        site = load_row(invariant, row) * scaled_down(load_row(invariant, row + LANES) - top)
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at, category = slab * size, categories[slab]
            exponent = exponent_in(left, at, states) + exponent_in(right, at, states)
            scale = scaled_down(exponent - top) * shares[category]
            start = partitions[category] * len(states)
            both = rows_of(left, block, at, 0, states) * rows_of(right, block, at, 0, states)
            site += sum_of_rows(both * load_column(frequencies, start, states)) * scale
            start, term = start * len(rows), slab * len(rows) * LANES
            half = transformed(eigenvectors, start, left, block, at, states, rows)
            store_rows(terms, term, half * scale)
            half = transformed(eigenvectors, start, right, block, at, states, rows)
            store_rows(terms, term, half * load_rows(terms, term, rows))
        store_rows(sites, row, site)
        store_rows(sites, row + LANES, top)


@subroutine
def fill_terms(state: State, near: Side, far: Side) -> None:
    if state.frequencies.shape[1] == len(BASES):
        _fill_terms(state, near, far, BASES, BASES[1:])
    else:
        _fill_terms(state, near, far, AMINO_ACIDS, AMINO_ACIDS[1:])


@inline
def _derivatives(state: State, length: float, terms_per_slab: int) -> tuple[float, float, float]:
    factors, decays, terms, sites = state.factors, state.decays, state.terms, state.sites
    first_slabs, categories, weights = state.first_slabs, state.categories, state.weights
    site_logs, step = state.site_logs, len(decays)
    for at in range(0, step, LANES):
        decay = load_row(decays, at)
        change = expm1(decay * length)
        store_rows(factors, at, change)
        store_rows(factors, step + at, (change + 1.0) * decay)
        store_rows(factors, 2 * step + at, (change + 1.0) * decay * decay)
    total, slope, curvature = widened(zeros(ONE_ROW)), zeros(ONE_ROW), zeros(ONE_ROW)
    for block in range(len(first_slabs) - 1):
        site, first, second = load_row(sites, 2 * block * LANES), zeros(ONE_ROW), zeros(ONE_ROW)
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            value, rise, bend = zeros(ONE_ROW), zeros(ONE_ROW), zeros(ONE_ROW)
            for place in range(terms_per_slab):
                term = load_row(terms, (slab * terms_per_slab + place) * LANES)
                at = categories[slab] * terms_per_slab + place
                value += term * load_column(factors, at, ONE_ROW)
                rise += term * load_column(factors, step + at, ONE_ROW)
                bend += term * load_column(factors, 2 * step + at, ONE_ROW)
            site, first, second = site + value, first + rise, second + bend
        site, weight = maximum(site, 1e-30), load_row(weights, block * LANES)
        whole, rest = split_log2(site)
        whole += load_row(sites, (2 * block + 1) * LANES)
        store_rows(site_logs, block * LANES, whole + rest)
        total += widened(weight) * (widened(whole) + widened(rest))
        inverse = 1.0 / site
        ratio = first * inverse
        slope += weight * ratio
        curvature += weight * (second * inverse - ratio * ratio)
    return LN2 * sum_of_lanes(total), sum_of_lanes(slope), sum_of_lanes(curvature)


@subroutine
def derivatives(state: State, length: float) -> tuple[float, float, float]:
    """The log-likelihood and its two derivatives, at this length of the branch of the terms."""
    if state.frequencies.shape[1] == len(BASES):
        return _derivatives(state, length, len(BASES) - 1)
    return _derivatives(state, length, len(AMINO_ACIDS) - 1)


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
    best, slope, curvature = derivatives(state, length)
    trial = _next_length(length, slope, curvature) if length else length
    for _ in range(_MOST_STEPS):
        if not slope * (trial - length) > 2 * tolerance:
            break
        value, new_slope, curvature = derivatives(state, trial)
        if value > best or new_slope * slope > 0:
            length, best, slope = trial, value, new_slope
            trial = _next_length(length, slope, curvature)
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
