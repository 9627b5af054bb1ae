"""The log-likelihood of a whole tree, with its gradient by all branch lengths and model parameters.

One block of patterns at a time goes up the tree and down again, so its messages stay in the cache.
On the way down, the rest of the tree is scaled so that its product with any subtree is the expected
number of columns in that category. With both in the eigenbasis, the derivative by anything on which
the branch's transition probabilities depend is linear in their outer product.

The gradient costs about three times as much as the likelihood alone.
"""

from __future__ import annotations

import itertools
import threading
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from aligndesk.core.phylo.likelihood.ascertainment import correction, left_out
from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.vectors import (
    ACID_TERMS,
    AMINO_ACIDS,
    BASE_TERMS,
    BASES,
    LN2,
    ONE_ROW,
    States,
    fill_matrix,
    invariant_rows,
    scaled_down,
    split_log2,
)
from aligndesk.core.runtime.arrays import F32x1, F64x1, F64x2, F64x3, I32x1, I64x2
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.slabs import (
    LANES,
    Slab,
    aligned_empty,
    exponent_of,
    largest_of_rows,
    load_bits,
    load_column,
    load_row,
    load_rows,
    maximum,
    normaliser_of,
    outer,
    store_rows,
    sum_of_lanes,
    sum_of_rows,
    transformed,
    widened,
    zeros,
)
from aligndesk.core.runtime.jit.unowned import by_reference
from aligndesk.core.runtime.task import Task

Blocks = tuple[int, int]  # the first, and one past the last

_PRODUCTS_PER_PIECE = 4_000_000  # rows × patterns × states²: a millisecond or two
_LEAST_COLUMNS = 1e-5  # a category that explains fewer of a block's columns adds no gradient
_NUDGE = 0.02  # of a frequency's logarithm: large enough for single precision
_NINE_ROWS = tuple(range(9))


class Slopes(NamedTuple):
    """The log-likelihood of one partition, and its derivatives."""

    log_likelihood: float
    columns: F64x1  # how many are expected in each category
    by_length: F64x1  # of each branch
    by_log_rate: F64x1  # of each category
    by_matrix: F64x1  # for bases, by the 3 × 3 entries of the rate matrix in its eigenbasis
    by_log_frequency: F64x1  # empty unless the model estimates them


class _Tables(NamedTuple):
    """What one evaluation reads, and its result for each pattern."""

    leaves: I32x1  # by block, leaf and lane, a bit for each state that the leaf may have
    weights: F32x1
    invariant: F32x1  # by block, the likelihood as an invariant site and its exponent
    below: I64x2  # as `topology.rooted` gives it
    shares: F32x1  # of the categories
    frequencies: F32x1
    eigenvectors: F32x1  # S × (S − 1), weighted by the frequencies
    matrices: F32x1  # by category and branch, the transition probabilities
    factors: F32x1  # by category and branch, as `_factors` gives them; empty for no gradient
    columns: F32x1  # gets the expected number of columns, by block and category


class Evaluator:
    """Evaluates any tree under any model on the patterns of one partition."""

    def __init__(self, part: Patterns) -> None:
        self._part, sets, self._states = part, part.sets, part.alphabet.size
        # Patterns that vary alike share a block, which then needs few of the categories.
        order = np.argsort((sets[1:] & sets[:-1] == 0).sum(axis=0), kind="stable")
        self._places, spare = np.argsort(order), -len(order) % LANES
        padded = np.pad(sets[:, order], ((0, 0), (0, spare)), constant_values=-1)
        self._leaves = padded.reshape(len(sets), -1, LANES).transpose(1, 0, 2).flatten()
        self._weights = np.pad(part.weights[order], (0, spare)).astype(np.float32)
        self._constant = np.pad(part.constant_states()[order], ((0, spare), (0, 0)))
        blocks = len(self._weights) // LANES
        pieces = min(-(-sets.size * self._states**2 // _PRODUCTS_PER_PIECE), blocks)
        self._pieces = list(itertools.pairwise(blocks * n // pieces for n in range(pieces + 1)))

    def log_likelihood(self, below: I64x2, lengths: F64x1, model: Model, task: Task) -> float:
        value, _ = self._run(self._tables(below, lengths, model, gradient=False), task)
        return value + correction(self._part, below, lengths, model)

    def posteriors(self, below: I64x2, lengths: F64x1, model: Model, task: Task) -> F64x2:
        """The probability of each category for each pattern."""
        self._run(tables := self._tables(below, lengths, model, gradient=False), task)
        count = len(tables.shares)
        by_lane = tables.columns.reshape(-1, count, LANES).transpose(0, 2, 1).reshape(-1, count)
        return (by_lane[self._places] / self._weights[self._places, None]).astype(np.float64)

    def slopes(self, below: I64x2, lengths: F64x1, model: Model, task: Task) -> Slopes:
        value, sums = self._sums(below, lengths, model, task)
        if model.variable_only:
            constant = Evaluator(left_out(self._part, below, lengths, model))
            sums += constant._sums(below, lengths, model, task)[1]
            value += correction(self._part, below, lengths, model)
        by_length, by_log_rate, by_matrix, columns = np.split(
            sums[2:], np.cumsum([len(lengths), model.variation.count, 9])
        )
        by_frequency = self._by_log_frequency(below, lengths, model, task)
        return Slopes(value, columns, by_length, by_log_rate, by_matrix, by_frequency)

    def _sums(self, below: I64x2, lengths: F64x1, model: Model, task: Task) -> tuple[float, F64x1]:
        """The log-likelihood, and the kernel's sums followed by each category's columns."""
        value, sums = self._run(tables := self._tables(below, lengths, model, gradient=True), task)
        by_slab = tables.columns.reshape(-1, len(tables.shares), LANES)
        return value, np.append(sums, by_slab.sum(axis=(0, 2), dtype=np.float64))

    def _by_log_frequency(self, below: I64x2, lengths: F64x1, model: Model, task: Task) -> F64x1:
        """For +FO, by central differences, which take two evaluations for each state."""
        matrix = model.substitution

        def value(step: F64x1) -> float:
            nudged = matrix.with_log_frequencies(np.log(matrix.frequencies) + step)
            return self.log_likelihood(below, lengths, replace(model, substitution=nudged), task)

        steps = _NUDGE * np.eye(self._states if matrix.estimates_frequencies else 0)
        return np.array([(value(step) - value(-step)) / (2 * _NUDGE) for step in steps])

    def _tables(self, below: I64x2, lengths: F64x1, model: Model, *, gradient: bool) -> _Tables:
        matrix, variation = model.substitution, model.variation
        rates, lengths = variation.rates * model.speed, np.append([0, 0], lengths)
        changes = np.expm1(np.multiply.outer(np.outer(rates, lengths), matrix.eigensystem.values))
        matrices = aligned_empty(len(rates) * len(lengths) * self._states**2)
        _fill_matrices(matrices, _flat(matrix.projectors), _flat(changes), self._states)
        invariant = self._constant @ (matrix.frequencies * variation.invariant)
        return _Tables(
            self._leaves,
            self._weights,
            invariant_rows(invariant),
            below,
            _flat(variation.shares),
            _flat(matrix.frequencies),
            _flat(matrix.weighted_vectors),
            matrices,
            _flat(_factors(matrix.eigensystem.values, rates, lengths) if gradient else []),
            aligned_empty(len(self._weights) * len(rates)),
        )

    def _run(self, tables: _Tables, task: Task) -> tuple[float, F64x1]:
        branches, categories = len(tables.below), len(tables.shares)
        run = _run_bases if self._states == len(BASES) else _run_acids
        own = threading.local()

        def work(piece: Blocks) -> tuple[float, F64x1]:
            sums = np.empty(branches + categories + 9)
            if not hasattr(own, "space"):
                rows = categories * branches * (self._states + 1), 2 * categories, len(sums)
                own.space = _Space(*(aligned_empty(count * LANES) for count in rows))
            return run(tables, own.space, piece, sums), sums

        values, sums = zip(*task.map(work, self._pieces), strict=True)
        return sum(values), sum(sums[1:], sums[0])


def _flat(values: ArrayLike) -> F32x1:
    return np.asarray(values, np.float32).ravel()


def _factors(eigenvalues: F64x1, rates: F64x1, lengths: F64x1) -> F64x3:
    """By category and branch: the length, and what weighs the products in each derivative.

    For the derivative by the length there is a factor for each eigenvalue. For that by the rate
    matrix there is one for each pair of them, a divided difference; proteins have just a 0.
    """
    times, count = np.outer(rates, lengths), len(eigenvalues)
    decayed = np.exp(times[:, :, None] * eigenvalues)
    factors = np.zeros((*times.shape, 1 + count + (9 if count == 3 else 1)))
    factors[:, :, 0] = lengths
    factors[:, :, 1 : 1 + count] = decayed * np.outer(rates, eigenvalues)[:, None]
    if count == 3:
        factors[:, :, 4::4] = decayed * times[:, :, None]
        for low, high in (0, 1), (0, 2), (1, 2):
            gap = min(eigenvalues[low] - eigenvalues[high], -1e-9)
            weights = decayed[:, :, high] * np.expm1(gap * times) / gap
            factors[:, :, 4 + 3 * low + high] = factors[:, :, 4 + 3 * high + low] = weights
    return factors


class _Space(NamedTuple):
    """The working space of one thread."""

    messages: F32x1  # by category and branch: a row for each state, and the scale of its side
    roots: F32x1  # by category, the likelihood of the block in hand and its exponent
    sums: F32x1  # a row for each derivative: by length, by category's rate, by the rate matrix


@kernel
def _fill_matrices(matrices: F32x1, projectors: F32x1, changes: F32x1, states: int) -> None:
    for index in range(len(matrices) // (states * states)):
        target = matrices, index * states * states
        fill_matrix(target, (projectors, 0), (changes, index * (states - 1)), states, ONE_ROW)


@inline
def _go_up(tables: _Tables, space: _Space, block: int, category: int, states: States) -> Slab:
    """Compute every message, note the block's likelihood, and return its exponent."""
    leaves, below, matrices, messages = tables.leaves, tables.below, tables.matrices, space.messages
    first, size = category * len(below), (len(states) + 1) * LANES
    first_leaf, exponent = block * (len(below) // 2 + 1), zeros(ONE_ROW)
    for branch in range(len(below) - 1, -1, -1):
        left, right, at = below[branch, 0], below[branch, 1], (first + branch) * size
        if right < 0:
            side = load_bits(leaves, (first_leaf + left) * LANES, states)
        else:
            side = load_rows(messages, (first + left) * size, states)
            side *= load_rows(messages, (first + right) * size, states)
            largest = largest_of_rows(side)
            side *= normaliser_of(largest)
            exponent += exponent_of(largest)
            store_rows(messages, at + len(states) * LANES, normaliser_of(largest))
        matrix = (first + branch) * len(states) ** 2
        store_rows(messages, at, transformed(matrices, matrix, side, states))
    root = load_rows(messages, first * size, states) * load_column(tables.frequencies, 0, states)
    store_rows(space.roots, 2 * category * LANES, sum_of_rows(root))
    store_rows(space.roots, (2 * category + 1) * LANES, exponent)
    return exponent


@inline
def _go_down(
    tables: _Tables, space: _Space, block: int, category: int, shape: tuple[States, States, States]
) -> None:
    """Replace each message by the rest of the tree, and add to the derivatives."""
    states, terms, pairs = shape
    leaves, below, matrices, messages = tables.leaves, tables.below, tables.matrices, space.messages
    eigenvectors, factors, sums = tables.eigenvectors, tables.factors, space.sums
    first, size = category * len(below), (len(states) + 1) * LANES
    first_leaf = block * (len(below) // 2 + 1)
    rate_at, matrix_at = (len(below) + category) * LANES, len(sums) - 9 * LANES
    by_rate, by_matrix = load_row(sums, rate_at), load_rows(sums, matrix_at, pairs)
    for branch in range(len(below)):
        left, right, at = below[branch, 0], below[branch, 1], (first + branch) * size
        rest = load_rows(messages, at, states)
        if right < 0:
            side = load_bits(leaves, (first_leaf + left) * LANES, states)
        else:
            left, right = (first + left) * size, (first + right) * size
            scale = load_row(messages, at + len(states) * LANES)
            beyond = (
                transformed(matrices, (first + branch) * len(states) ** 2, rest, states) * scale
            )
            ours, theirs = load_rows(messages, left, states), load_rows(messages, right, states)
            store_rows(messages, left, beyond * theirs)
            store_rows(messages, right, beyond * ours)
            side = ours * theirs * scale
        near = transformed(eigenvectors, 0, rest, terms)
        far = transformed(eigenvectors, 0, side, terms)
        at = (first + branch) * (1 + len(terms) + len(pairs))
        slope = sum_of_rows(near * far * load_column(factors, at + 1, terms))
        store_rows(sums, branch * LANES, load_row(sums, branch * LANES) + slope)
        by_rate += slope * load_column(factors, at, ONE_ROW)
        by_matrix += outer(near, far, pairs) * load_column(factors, at + 1 + len(terms), pairs)
    store_rows(sums, rate_at, by_rate)
    store_rows(sums, matrix_at, by_matrix)


@inline
def _run(
    tables: _Tables,
    space: _Space,
    blocks: Blocks,
    sums: F64x1,
    shape: tuple[States, States, States],
) -> float:
    """Return the log-likelihood of these blocks, and write their derivatives into `sums`."""
    states, categories, roots = shape[0], len(tables.shares), space.roots
    total = widened(zeros(ONE_ROW))
    for row in range(len(sums)):
        store_rows(space.sums, row * LANES, zeros(ONE_ROW))
    for block in range(blocks[0], blocks[1]):
        site = load_row(tables.invariant, 2 * block * LANES)
        top = own_top = load_row(tables.invariant, (2 * block + 1) * LANES)
        for category in range(categories):
            top = maximum(top, _go_up(tables, space, block, category, states))
        site *= scaled_down(own_top - top)
        for category in range(categories):
            at = 2 * category * LANES
            scale = scaled_down(load_row(roots, at + LANES) - top) * tables.shares[category]
            store_rows(roots, at + LANES, scale)
            site += load_row(roots, at) * scale
        site, weight = maximum(site, 1e-30), load_row(tables.weights, block * LANES)
        whole, rest = split_log2(site)
        total += widened(weight) * (widened(whole + top) + widened(rest))
        for category in range(categories):
            at = 2 * category * LANES
            factor = load_row(roots, at + LANES) * weight / site
            columns = load_row(roots, at) * factor
            store_rows(tables.columns, (block * categories + category) * LANES, columns)
            if len(tables.factors) and sum_of_lanes(columns) > _LEAST_COLUMNS:
                at = category * len(tables.below) * (len(states) + 1) * LANES
                store_rows(space.messages, at, zeros(states) + maximum(factor, 1e-9))
                _go_down(tables, space, block, category, shape)
    for row in range(len(sums)):
        sums[row] = sum_of_lanes(load_row(space.sums, row * LANES))
    return float(LN2 * sum_of_lanes(total))


@kernel
def _run_bases(tables: _Tables, space: _Space, blocks: Blocks, sums: F64x1) -> float:
    shape = BASES, BASE_TERMS, _NINE_ROWS
    return _run(by_reference(tables), by_reference(space), blocks, sums, shape)


@kernel
def _run_acids(tables: _Tables, space: _Space, blocks: Blocks, sums: F64x1) -> float:
    shape = AMINO_ACIDS, ACID_TERMS, ONE_ROW
    return _run(by_reference(tables), by_reference(space), blocks, sums, shape)
