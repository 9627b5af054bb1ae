"""The kernels behind the gradient of the log-likelihood by all branch lengths and model parameters.

With the two sides of a branch in the eigenbasis, a site's likelihood is linear in their outer
product. So one pass that sums these products, each divided by its site's likelihood, gives the
derivative by anything on which the branch's transition probabilities depend.
"""

from __future__ import annotations

from aligndesk.core.phylo.likelihood.branches import ready_side, require
from aligndesk.core.phylo.likelihood.pruning import (
    AMINO_ACIDS,
    BASES,
    LN2,
    Reader,
    Side,
    State,
    States,
    expm1,
    exponent_in,
    reader_of,
    rounded,
    rows_of,
    scaled_down,
    transformed,
)
from aligndesk.core.runtime.arrays import F32x1, F64x2, I64x2
from aligndesk.core.runtime.jit import inline, kernel, subroutine
from aligndesk.core.runtime.jit.slabs import (
    LANES,
    Slab,
    load_column,
    load_row,
    load_rows,
    store_rows,
    sum_of_lanes,
    sum_of_rows,
)
from aligndesk.core.runtime.jit.unowned import by_reference


@inline
def _site_factor(state: State, block: int, category: int, exponent: Slab) -> Slab:
    """What turns a slab's part of the likelihood into an expected number of columns."""
    row = 2 * block * LANES
    scale = scaled_down(exponent - load_row(state.sites, row + LANES)) * state.shares[category]
    return scale * load_row(state.sites, row)


@inline
def _add_products(state: State, near: Side, far: Side, states: States, rows: States) -> None:
    """Sum into `terms` by category: the whole outer product for bases, else its diagonal."""
    left, right = reader_of(state, near), reader_of(state, far)
    first_slabs, categories, eigenvectors = state.first_slabs, state.categories, state.eigenvectors
    sums, scratch = state.terms, state.matrices
    for block in range(len(first_slabs) - 1):
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at, category = slab * (len(states) + 1) * LANES, categories[slab]
            exponent = exponent_in(left, at, states) + exponent_in(right, at, states)
            half = transformed(eigenvectors, 0, left, block, at, states, rows)
            store_rows(scratch, 0, half * _site_factor(state, block, category, exponent))
            half = transformed(eigenvectors, 0, right, block, at, states, rows)
            if len(states) == len(BASES):
                for row in range(len(rows)):
                    to = (category * len(rows) + row) * len(rows) * LANES
                    product = half * load_row(scratch, row * LANES)
                    store_rows(sums, to, load_rows(sums, to, rows) + product)
            else:
                to = category * len(rows) * LANES
                store_rows(sums, to, load_rows(sums, to, rows) + half * load_rows(scratch, 0, rows))


@inline
def _fill_posteriors(state: State, slot: int, far: Reader, found: F32x1, states: States) -> None:
    message, first_slabs = slot * state.slot_size[0], state.first_slabs
    prior = load_column(state.frequencies, 0, states)
    for block in range(len(first_slabs) - 1):
        for slab in range(first_slabs[block], first_slabs[block + 1]):
            at = slab * (len(states) + 1) * LANES
            both = load_rows(state.messages, message + at, states) * rows_of(
                far, block, at, 0, states
            )
            exponent = load_row(state.messages, message + at + len(states) * LANES)
            exponent += exponent_in(far, at, states)
            factor = _site_factor(state, block, state.categories[slab], exponent)
            store_rows(found, slab * LANES, sum_of_rows(both * prior) * factor)


@subroutine
def _sum_products(state: State, branches: I64x2, posteriors: F32x1, sums: F64x2) -> None:
    for at in range(0, len(state.weights), LANES):
        site_log = load_row(state.site_logs, at)
        whole = rounded(site_log)
        inverse = expm1((whole - site_log) * LN2) + 1.0
        store_rows(state.sites, 2 * at, inverse * load_row(state.weights, at))
        store_rows(state.sites, 2 * at + LANES, whole)
    node, other, bases = branches[0, 0], branches[0, 1], state.frequencies.shape[1] == len(BASES)
    require(state, node, other)
    beyond = reader_of(state, ready_side(state, other, node))
    if bases:
        _fill_posteriors(state, node, beyond, posteriors, BASES)
    else:
        _fill_posteriors(state, node, beyond, posteriors, AMINO_ACIDS)
    for row in range(len(sums)):
        node, other = branches[row, 0], branches[row, 1]
        near, far = ready_side(state, node, other), ready_side(state, other, node)
        state.terms[: sums.shape[1] * LANES] = 0
        if bases:
            _add_products(state, near, far, BASES, BASES[1:])
        else:
            _add_products(state, near, far, AMINO_ACIDS, AMINO_ACIDS[1:])
        for place in range(sums.shape[1]):
            sums[row, place] = sum_of_lanes(load_row(state.terms, place * LANES))


@kernel
def sum_products(state: State, branches: I64x2, posteriors: F32x1, sums: F64x2) -> None:
    """For one partition whose `site_logs` are current, fill a row of `sums` for each branch.

    `posteriors` gets, by slab, how many of each pattern's columns are expected in that category.
    """
    _sum_products(by_reference(state), branches, posteriors, sums)
