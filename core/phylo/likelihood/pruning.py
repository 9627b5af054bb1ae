"""The vector kernels of Felsenstein's pruning algorithm (1981), which `state` describes and calls.

With S states, a message costs S² multiply-adds for each slab.

In the model's eigenbasis a site's likelihood is `L(0) + Σ term · (e^(λt) − 1)`. Once the terms of a
branch are known, each step of Newton's method costs 3 (S − 1) multiply-adds for each slab.
"""

from __future__ import annotations

from typing import NamedTuple

from aligndesk.core.phylo.likelihood.state import (
    EVALUATE,
    FILL_TERMS,
    LEAF,
    NO_SIDE,
    NO_SLOTS,
    PROBE,
    Request,
    Side,
    Slots,
    State,
)
from aligndesk.core.phylo.likelihood.vectors import (
    ACID_TERMS,
    AMINO_ACIDS,
    BASE_TERMS,
    BASES,
    LN2,
    ONE_ROW,
    States,
    expm1,
    fill_matrix,
    rounded,
    scaled_down,
    split_log2,
)
from aligndesk.core.runtime.arrays import F32x1, I32x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.pointers import own_address, referent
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
    minimum,
    normaliser_of,
    store_rows,
    sum_of_lanes,
    sum_of_rows,
    transformed,
    widened,
    zeros,
)

_FIVE_ROWS = tuple(range(5))


class _Reader(NamedTuple):
    """Where a side's rows are. It is made once for all slabs."""

    messages: F32x1
    leaves: I32x1
    first: int
    second: int


@inline
def _slot_size(state: State, states: States) -> int:
    return len(state.categories) * (len(states) + 1) * LANES


@inline
def _reader_of(state: State, side: Side, size: int) -> _Reader:
    if side[1] == LEAF:
        return _Reader(state.messages, state.leaves, side[0] * len(state.weights), LEAF)
    return _Reader(state.messages, state.leaves, side[0] * size, side[1] * size)


@inline
def _read(side: _Reader, block: int, at: int, states: States) -> tuple[Slab, Slab]:
    """The rows of a side in the slab that starts at `at`, and their exponent."""
    if side.second == LEAF:
        return load_bits(side.leaves, side.first + block * LANES, states), zeros(ONE_ROW)
    messages, first, second, last = side.messages, side.first + at, side.second + at, len(states)
    rows = load_rows(messages, first, states) * load_rows(messages, second, states)
    return rows, load_row(messages, first + last * LANES) + load_row(
        messages, second + last * LANES
    )


@inline
def _store(
    messages: F32x1, at: int, message: Slab, side: tuple[Slab, Slab], states: States
) -> None:
    """The scale is taken from the message's side, so that it does not wait for the product."""
    largest = largest_of_rows(side[0])
    store_rows(messages, at, message * normaliser_of(largest))
    store_rows(messages, at + len(states) * LANES, side[1] + exponent_of(largest))


@inline
def _set_length(state: State, length: float, states: States, tile: States) -> None:
    factors, count = state.factors, len(states)
    for at in range(0, len(state.decays), LANES):
        store_rows(factors, at, expm1(load_row(state.decays, at) * length))
    for category in range(len(state.partitions)):
        target = state.matrices, category * count**2
        projectors = state.projectors, state.partitions[category] * count**3
        fill_matrix(target, projectors, (factors, category * (count - 1)), count, tile)


@inline
def _propagate(state: State, side: Side, slot: int, states: States) -> float:
    size = _slot_size(state, states)
    source, target = _reader_of(state, side, size), slot * size
    first_slabs, categories, matrices = state.first_slabs, state.categories, state.matrices
    for block in range(len(first_slabs) - 1):
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at = slab * (len(states) + 1) * LANES
            rows, exponent = _read(source, block, at, states)
            message = transformed(matrices, categories[slab] * len(states) ** 2, rows, states)
            _store(source.messages, target + at, message, (rows, exponent), states)
    return 0.0


@inline
def _probe(state: State, near: Side, far: Side, slots: Slots, states: States) -> float:
    """Likelihoods are scaled by those in `site_logs`, from which one move cannot take them far."""
    size, lanes = _slot_size(state, states), len(state.weights)
    source, beyond = _reader_of(state, near, size), _reader_of(state, far, size)
    first_slabs, categories, matrices = state.first_slabs, state.categories, state.matrices
    messages, sites, priors = state.messages, state.sites, state.priors
    invariant, weights, site_logs = state.invariant, state.weights, state.site_logs
    target, subtree, total = slots.message * size, slots.subtree * size, zeros(ONE_ROW)
    for block in range(len(first_slabs) - 1):
        row = block * LANES
        unit = rounded(load_row(site_logs, row))
        site = load_row(invariant, 2 * row) * scaled_down(minimum(0.0 - unit, 120.0))
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at, category = slab * (len(states) + 1) * LANES, categories[slab]
            rows, exponent = _read(source, block, at, states)
            message = transformed(matrices, category * len(states) ** 2, rows, states)
            if far[1] != LEAF:
                _store(messages, target + at, message, (rows, exponent), states)
            rows, theirs = _read(beyond, block, at, states)
            rows *= load_rows(messages, subtree + at, states) * message
            value = sum_of_rows(rows * load_column(priors, category * len(states), states))
            exponent += theirs + load_row(messages, subtree + at + len(states) * LANES) - unit
            site += value * scaled_down(minimum(exponent, 120.0))
        store_rows(sites, slots.far_sites * lanes + row, site)
    for row in range(0, lanes, LANES):  # in a loop of their own, many logarithms overlap
        site = load_row(sites, slots.far_sites * lanes + row)
        whole, rest = split_log2((site + load_row(sites, slots.near_sites * lanes + row)) * 0.5)
        total += load_row(weights, row) * (whole + rest)
    return float(LN2 * sum_of_lanes(total))


@inline
def _fill_terms(state: State, near: Side, far: Side, states: States, rows: States) -> float:
    """Write the terms by slab, and by block L(0) and the exponent that both are scaled by."""
    size, step = _slot_size(state, states), (len(states) + 1) * LANES
    left, right = _reader_of(state, near, size), _reader_of(state, far, size)
    first_slabs, categories, partitions = state.first_slabs, state.categories, state.partitions
    terms, sites, invariant, shares = state.terms, state.sites, state.invariant, state.shares
    eigenvectors, priors = state.eigenvectors, state.priors
    for block in range(len(first_slabs) - 1):
        row = 2 * block * LANES
        top = load_row(invariant, row + LANES)
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at = slab * step
            top = maximum(
                top, _read(left, block, at, states)[1] + _read(right, block, at, states)[1]
            )
        site = load_row(invariant, row) * scaled_down(load_row(invariant, row + LANES) - top)
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            category = categories[slab]
            ours, our_exponent = _read(left, block, slab * step, states)
            theirs, their_exponent = _read(right, block, slab * step, states)
            scale = scaled_down(our_exponent + their_exponent - top)
            prior = load_column(priors, category * len(states), states)
            site += sum_of_rows(ours * theirs * prior) * scale
            start = partitions[category] * len(states) * len(rows)
            half = transformed(eigenvectors, start, ours, rows) * (scale * shares[category])
            half *= transformed(eigenvectors, start, theirs, rows)
            store_rows(terms, slab * len(rows) * LANES, half)
        store_rows(sites, row, site)
        store_rows(sites, row + LANES, top)
    return 0.0


@inline
def _evaluate(state: State, length: float, rows: States) -> float:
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
            own, at = load_rows(terms, slab * len(rows) * LANES, rows), categories[slab] * len(rows)
            site += sum_of_rows(own * load_column(factors, at, rows))
            first += sum_of_rows(own * load_column(factors, step + at, rows))
            second += sum_of_rows(own * load_column(factors, 2 * step + at, rows))
        site, weight = maximum(site, 1e-30), load_row(weights, block * LANES)
        store_rows(site_logs, block * LANES, site)
        inverse = 1.0 / site
        ratio = first * inverse
        slope += weight * ratio
        curvature += weight * (second * inverse - ratio * ratio)
    for row in range(0, len(weights), LANES):
        whole, rest = split_log2(load_row(site_logs, row))
        whole += load_row(sites, 2 * row + LANES)
        store_rows(site_logs, row, whole + rest)
        total += widened(load_row(weights, row)) * (widened(whole) + widened(rest))
    state.slopes[0], state.slopes[1] = sum_of_lanes(slope), sum_of_lanes(curvature)
    return float(LN2 * sum_of_lanes(total))


@inline
def _operate(state: State, request: Request, states: States, terms: States, tile: States) -> float:
    operation, near, far, length, slots = request
    if operation == EVALUATE:
        return _evaluate(state, length, terms)
    if operation == FILL_TERMS:
        return _fill_terms(state, near, far, states, terms)
    _set_length(state, length, states, tile)
    if operation == PROBE:
        return _probe(state, near, far, slots, states)
    return _propagate(state, near, slots.message, states)


@kernel
def _on_bases(state: int, request: Request) -> float:
    if not state:
        return own_address()
    return _operate(referent(state, State), request, BASES, BASE_TERMS, ONE_ROW)


@kernel
def _on_acids(state: int, request: Request) -> float:
    if not state:
        return own_address()
    return _operate(referent(state, State), request, AMINO_ACIDS, ACID_TERMS, _FIVE_ROWS)


def address_for(states: int) -> int:
    """Of the kernel that does the operations on an alphabet of this size."""
    operate = _on_bases if states == len(BASES) else _on_acids
    return int(operate(0, Request(EVALUATE, NO_SIDE, NO_SIDE, 0.0, NO_SLOTS)))
