"""The vector kernels of Felsenstein's pruning algorithm (1981), in single precision.

Site patterns fill the vector lanes. A *block* is one vector of patterns, and a *slab* is a block
under one rate category: a row for each state, scaled so that the largest is near 1, and a last row
with the binary exponent of that scale. So no tree is too large for single precision.

A *message* is the likelihood of a subtree as seen from the far end of its branch, in one slab for
each block and category. A *side* is the same seen from the near end. It is not stored, but given as
a pair: the slots of the two messages whose product it is, or a leaf and `LEAF`.

With S states, a message costs S² multiply-adds for each slab.
"""

from __future__ import annotations

from typing import NamedTuple

from aligndesk.core.runtime.arrays import F32x1, F32x2, F64x2, I32x1, I64x1, I64x2
from aligndesk.core.runtime.jit import inline, subroutine
from aligndesk.core.runtime.jit.slabs import (
    LANES,
    Slab,
    exponent_of,
    largest_of_rows,
    load_bits,
    load_column,
    load_row,
    load_rows,
    maximum,
    power_of_two,
    store_rows,
    sum_of_lanes,
    sum_of_rows,
    widened,
    zeros,
)

Side = tuple[int, int]
States = tuple[int, ...]

LEAF = -1
ONE_ROW, BASES, AMINO_ACIDS = (0,), tuple(range(4)), tuple(range(20))
LN2 = 0.6931471805599453

_FIVE_ROWS = tuple(range(5))
_LEAST_PROBABILITY = 1e-12  # keeps products of three above the denormal numbers, which are slow
_LEAST_LIKELIHOOD = 1e-37
_ROUNDING = 12582912.0  # adding and subtracting 1.5 × 2²³ rounds to a whole number


class State(NamedTuple):
    """All that the kernels read and write. Arrays of slabs and rows are flat."""

    # The patterns
    leaves: I32x1  # by leaf and pattern, a bit for each state that the leaf may have
    weights: F32x1  # how many columns have each pattern
    first_slabs: I64x1  # of each block, and the number of slabs at the end
    categories: I64x1  # of each slab
    slot_size: I64x1  # one number: the floats in a message
    # The model. Categories are numbered through all partitions.
    partitions: I64x1  # of each category
    shares: F32x1  # the probability of each category
    decays: F32x1  # by category, its rate times each of the S − 1 nonzero eigenvalues
    frequencies: F32x2
    projectors: F32x1  # by partition, the outer product of each pair of eigenvectors
    eigenvectors: F32x1  # by partition, S × (S − 1), weighted by the frequencies
    invariant: F32x1  # by block, the likelihood as an invariant site and its exponent
    # The tree. Leaves come first, and use only the first of their three entries.
    neighbors: I64x2
    lengths: F64x2
    facing: I64x1  # the neighbour that each node's stored message is for, or −1
    # Working space
    messages: F32x1  # a slot for each node, then spare ones
    matrices: F32x1  # by category, the transition probabilities of the branch in hand
    factors: F32x1  # functions of `decays` for the branch in hand
    terms: F32x1  # one slot, for the likelihood as a function of one branch's length
    sites: F32x1  # slots of two rows a block: each pattern's likelihood and its exponent
    site_logs: F32x1  # each pattern's binary log-likelihood, as last computed
    stack: I64x1


@inline
def rounded(x: Slab) -> Slab:
    return (x + _ROUNDING) - _ROUNDING


@inline
def expm1(x: Slab) -> Slab:
    """eˣ − 1 with full relative precision near 0."""
    x = maximum(x, -80.0)
    whole = rounded(x * (1 / LN2))
    r = (x - whole * 0.693359375) + whole * 2.1219444005469057e-4
    series = 1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040)))
    power = power_of_two(whole)
    return power * (r + r * r * (1 / 2 + r * (1 / 6 + r * series))) + (power - 1.0)


@inline
def split_log2(x: Slab) -> tuple[Slab, Slab]:
    """The binary logarithm as a whole number and a remainder, which together exceed a float."""
    x = maximum(x, _LEAST_LIKELIHOOD)
    whole = exponent_of(x * 2**0.5)
    mantissa = x * power_of_two(0.0 - whole)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    return whole, s * (2 / LN2) * (1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * (1 / 9)))))


@inline
def scaled_down(exponent: Slab) -> Slab:
    """2 to a power that is not positive, or zero if that is too small to hold."""
    return power_of_two(maximum(exponent, -127.0))


class Reader(NamedTuple):
    """Where a side's rows are. It is made once for all slabs."""

    messages: F32x1
    leaves: I32x1
    first: int
    second: int


@inline
def reader_of(state: State, side: Side) -> Reader:
    if side[1] == LEAF:
        return Reader(state.messages, state.leaves, side[0] * len(state.weights), LEAF)
    size = state.slot_size[0]
    return Reader(state.messages, state.leaves, side[0] * size, side[1] * size)


@inline
def rows_of(side: Reader, block: int, at: int, first: int, rows: States) -> Slab:
    """Some rows of a side, from state `first` on, in the slab that starts at `at`."""
    if side.second == LEAF:
        return load_bits(side.leaves, side.first + block * LANES, first, rows)
    at += first * LANES
    return load_rows(side.messages, side.first + at, rows) * load_rows(
        side.messages, side.second + at, rows
    )


@inline
def exponent_in(side: Reader, at: int, states: States) -> Slab:
    if side.second == LEAF:
        return zeros(ONE_ROW)
    at += len(states) * LANES
    return load_row(side.messages, side.first + at) + load_row(side.messages, side.second + at)


@inline
def transformed(
    matrix: F32x1, start: int, side: Reader, block: int, at: int, states: States, rows: States
) -> Slab:
    """The product of a matrix, which is stored column by column, with a slab of a side."""
    result = zeros(rows)
    for column in range(len(states)):
        entries = load_column(matrix, start + column * len(rows), rows)
        result += entries * rows_of(side, block, at, column, ONE_ROW)
    return result


@inline
def _fill_matrices(state: State, length: float, states: States, tile: States) -> None:
    """P = I + Σ (e^(λt) − 1) · projector, which stays precise on the shortest branch."""
    factors, projectors, matrices = state.factors, state.projectors, state.matrices
    for at in range(0, len(state.decays), LANES):
        store_rows(factors, at, expm1(load_row(state.decays, at) * length))
    size, terms = len(states) * len(states), len(states) - 1
    for category, partition in enumerate(state.partitions):
        start = partition * size * len(states)
        for at in range(0, size, len(tile) * LANES):
            entries = load_rows(projectors, start + terms * size + at, tile)  # the identity
            for term in range(terms):
                projector = load_rows(projectors, start + term * size + at, tile)
                entries += projector * factors[category * terms + term]
            store_rows(matrices, category * size + at, maximum(entries, _LEAST_PROBABILITY))


@subroutine
def set_length(state: State, length: float) -> None:
    if state.frequencies.shape[1] == len(BASES):
        _fill_matrices(state, length, BASES, ONE_ROW)
    else:
        _fill_matrices(state, length, AMINO_ACIDS, _FIVE_ROWS)


@inline
def _store_message(messages: F32x1, at: int, slab: Slab, exponent: Slab, states: States) -> None:
    shift = exponent_of(largest_of_rows(slab))
    store_rows(messages, at, slab * power_of_two(0.0 - shift))
    store_rows(messages, at + len(states) * LANES, exponent + shift)


@inline
def _propagate(state: State, side: Side, slot: int, states: States) -> None:
    source, target = reader_of(state, side), slot * state.slot_size[0]
    first_slabs, categories, matrices = state.first_slabs, state.categories, state.matrices
    for block in range(len(first_slabs) - 1):
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at, matrix = slab * (len(states) + 1) * LANES, categories[slab] * len(states) ** 2
            message = transformed(matrices, matrix, source, block, at, states, states)
            exponent = exponent_in(source, at, states)
            _store_message(source.messages, target + at, message, exponent, states)


@subroutine
def propagate(state: State, side: Side, length: float, slot: int) -> None:
    """Write into `slot` the message of a side along a branch of this length."""
    set_length(state, length)
    if state.frequencies.shape[1] == len(BASES):
        _propagate(state, side, slot, BASES)
    else:
        _propagate(state, side, slot, AMINO_ACIDS)


@inline
def _probe(state: State, near: Side, far: Side, slots: Slots, states: States) -> float:
    source, beyond = reader_of(state, near), reader_of(state, far)
    first_slabs, categories, matrices = state.first_slabs, state.categories, state.matrices
    messages, sites, shares, partitions = (
        state.messages,
        state.sites,
        state.shares,
        state.partitions,
    )
    invariant, weights, frequencies = state.invariant, state.weights, state.frequencies
    target, subtree = slots.message * state.slot_size[0], slots.subtree * state.slot_size[0]
    before, after = slots.near_sites * len(invariant), slots.far_sites * len(invariant)
    total = widened(zeros(ONE_ROW))
    for block in range(len(first_slabs) - 1):
        row = 2 * block * LANES
        site, top = load_row(invariant, row), load_row(invariant, row + LANES)
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at, category = slab * (len(states) + 1) * LANES, categories[slab]
            matrix = category * len(states) ** 2
            message = transformed(matrices, matrix, source, block, at, states, states)
            exponent = exponent_in(source, at, states)
            if far[1] != LEAF:
                _store_message(messages, target + at, message, exponent, states)
            prior = load_column(frequencies, partitions[category] * len(states), states)
            rest = rows_of(beyond, block, at, 0, states) * load_rows(messages, subtree + at, states)
            value = sum_of_rows(message * prior * rest) * shares[category]
            exponent += exponent_in(beyond, at, states)
            exponent += load_row(messages, subtree + at + len(states) * LANES)
            site, top = _added(site, top, value, exponent)
        store_rows(sites, after + row, site)
        store_rows(sites, after + row + LANES, top)
        near_site, near_top = load_row(sites, before + row), load_row(sites, before + row + LANES)
        site, top = _added(site, top, near_site, near_top)
        whole, rest = split_log2(site * 0.5)
        total += widened(load_row(weights, block * LANES)) * (widened(whole + top) + widened(rest))
    return float(LN2 * sum_of_lanes(total))


@inline
def _added(first: Slab, first_top: Slab, second: Slab, second_top: Slab) -> tuple[Slab, Slab]:
    """The sum of two numbers that are each a value and a binary exponent."""
    top = maximum(first_top, second_top)
    return first * scaled_down(first_top - top) + second * scaled_down(second_top - top), top


class Slots(NamedTuple):
    subtree: int  # holds the message of the pruned subtree
    message: int  # gets the message along the branch, unless that ends in a leaf
    near_sites: int  # holds the site likelihoods with the subtree at the near end
    far_sites: int  # gets those with the subtree at the far end


@subroutine
def probe(state: State, near: Side, length: float, far: Side, slots: Slots) -> float:
    """Estimate the log-likelihood with a pruned subtree attached to the middle of a branch.

    A site's likelihood there is taken as the mean of those at the two ends. That is exact for
    up to one substitution on the branch, and needs one matrix product in place of three.
    """
    set_length(state, length)
    if state.frequencies.shape[1] == len(BASES):
        return _probe(state, near, far, slots, BASES)
    return _probe(state, near, far, slots, AMINO_ACIDS)
