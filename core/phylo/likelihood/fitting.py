"""Estimating the models' parameters and the branch lengths together, by L-BFGS (Nocedal 1980).

The gradient is exact, and costs about five evaluations of the likelihood. Patterns are independent,
so they are evaluated in pieces: on several threads, and in little memory.
"""

from __future__ import annotations

import itertools
import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from aligndesk.core.phylo.likelihood.branches import LONGEST, SHORTEST
from aligndesk.core.phylo.likelihood.engine import Engine, Layout
from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.substitution import BASE_PAIRS
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import F32x1, F64x1, F64x2, I64x2
from aligndesk.core.runtime.jit.slabs import aligned_empty
from aligndesk.core.runtime.task import Task

Out = TypeVar("Out")

_CELLS_PER_PIECE = 600_000  # rows × patterns × states
_MEMORY = 12  # the steps that L-BFGS remembers
_MOST_STEPS = 200


class Estimate(NamedTuple):
    """A tree and a model for each partition, with their log-likelihood."""

    tree: Topology
    models: tuple[Model, ...]
    log_likelihood: float


class _Sums(NamedTuple):
    log_likelihood: float
    posteriors: F64x2  # the expected number of columns, by pattern and category
    products: F64x2


class Fitter:
    """Fits any models and any tree to the same patterns."""

    def __init__(self, parts: Sequence[Patterns], task: Task) -> None:
        self.parts, self._task = parts, task.quiet()
        self._pieces: list[tuple[int, Patterns]] = []
        for index, part in enumerate(parts):
            count = len(part.weights)
            pieces = -(-part.codes.size * part.alphabet.size // _CELLS_PER_PIECE)
            size = max(64, -(-count // pieces // 16) * 16)
            self._pieces += [
                (index, part.take(slice(at, at + size))) for at in range(0, count, size)
            ]
        self._engines: dict[int, Engine] = {}
        self._spare: list[F32x1] = []

    def evaluate(self, tree: Topology, models: Sequence[Model]) -> float:
        branches = tree.branches()
        return sum(self._each_piece(tree, models, lambda engine: engine.log_likelihood(branches)))

    def posteriors(self, tree: Topology, models: Sequence[Model]) -> list[F64x2]:
        """For each partition, the probability of each category for each pattern."""
        found = zip(self._sums(tree, models, tree.branches(), 0), self.parts, strict=True)
        return [sums.posteriors / part.weights[:, None] for sums, part in found]

    def fit(
        self,
        tree: Topology,
        models: Sequence[Model],
        tolerance: float,
        *,
        lengths: bool = True,
        speeds: bool = True,
    ) -> Estimate:
        """The best parameters from these on. `lengths` and `speeds` say what else may change."""
        branches = tree.branches()
        old = tree.lengths_of(branches)
        free = (old > 0) & lengths
        sites = [float(part.weights.sum()) for part in self.parts]
        # The curvature by the square root of a length is nearly the same on all short branches.
        roots = np.sqrt(np.maximum(old[free] - SHORTEST, 0.01 / sum(sites)))
        limit, weights = math.sqrt(LONGEST), 3 * sum(sites) / (1 + 2 * old[free])
        tables = [np.column_stack([roots, np.full((len(roots), 2), (-limit, limit)), weights])]
        for model, count in zip(models, sites, strict=True):
            tables.append(_parameters(model, float(old.sum()), speeds) * (1, 1, 1, count))
        ends = np.cumsum([len(table) for table in tables]).tolist()
        slices = [slice(*pair) for pair in itertools.pairwise(ends)]

        def unpacked(values: F64x1) -> tuple[F64x1, list[Model]]:
            new = old.copy()
            new[free] = SHORTEST + values[: ends[0]] ** 2
            pairs = zip(models, slices, strict=True)
            return new, [_with_parameters(model, values[own], speeds) for model, own in pairs]

        def objective(values: F64x1) -> tuple[float, F64x1]:
            new, trial = unpacked(values)
            found = self._sums(tree.with_lengths(branches, new), trial, branches, len(branches))
            gradient = np.zeros(len(values))
            for model, sums, own, count in zip(trial, found, slices, sites, strict=True):
                by_length, gradient[own] = _gradient(model, new, sums, count, speeds)
                gradient[: ends[0]] += 2 * values[: ends[0]] * by_length[free]
            return sum(sums.log_likelihood for sums in found), gradient

        value, best = maximise(objective, np.vstack(tables), tolerance)
        new, fitted = unpacked(best)
        if speeds:  # their mean over all columns becomes 1
            mean = sum(m.speed * count for m, count in zip(fitted, sites, strict=True)) / sum(sites)
            new = np.where(old > 0, np.maximum(new * mean, SHORTEST), 0)
            fitted = [replace(model, speed=model.speed / mean) for model in fitted]
            if lengths and new.max() > LONGEST:  # a saturated branch would grow with the speed
                bounded = tree.with_lengths(branches, new.clip(max=LONGEST))
                return self.fit(bounded, fitted, tolerance, speeds=False)
        return Estimate(tree.with_lengths(branches, new), tuple(fitted), value)

    def _sums(
        self, tree: Topology, models: Sequence[Model], branches: I64x2, count: int
    ) -> list[_Sums]:
        found = self._each_piece(tree, models, lambda engine: engine.products(branches, count))
        by_part: list[list[tuple[float, F64x2, F64x2]]] = [[] for _ in self.parts]
        for (index, _), each in zip(self._pieces, found, strict=True):
            by_part[index].append(each)
        return [
            _Sums(sum(values), np.concatenate(posteriors), sum(products[1:], products[0]))
            for values, posteriors, products in (zip(*each, strict=True) for each in by_part)
        ]

    def _each_piece(
        self, tree: Topology, models: Sequence[Model], work: Callable[[Engine], Out]
    ) -> list[Out]:
        def run(piece: int) -> Out:
            index, patterns = self._pieces[piece]
            model, engine = models[index], self._engines.get(piece)
            if engine is None or len(engine.layout.partitions) != model.variation.count:
                layout = Layout.whole([patterns], [model])
                engine = self._engines[piece] = Engine(layout, aligned_empty(0))
            try:
                messages = self._spare.pop()
            except IndexError:
                messages = aligned_empty(0)
            if len(messages) < engine.layout.message_count:
                messages = aligned_empty(engine.layout.message_count)
            engine.borrow(messages)
            engine.set_models([model])
            engine.set_tree(tree)
            result = work(engine)
            engine.borrow(messages[:0].copy())
            self._spare.append(messages)
            return result

        return self._task.map(run, range(len(self._pieces)))


def _parameters(model: Model, tree_length: float, speed: bool) -> F64x2:
    """A row for each free parameter, as `RateVariation.parameters` describes it."""
    matrix, rows = model.substitution, model.variation.parameters()
    if not matrix.fixed:
        changes = np.bincount(matrix.classes, matrix.fluxes[BASE_PAIRS]) * 2 * tree_length
        logs = np.log(matrix.exchanges[np.unique(matrix.classes, return_index=True)[1]])
        rows += [
            (v, -7, 7, 0.002 + 0.5 * c) for v, c in zip(logs - logs.mean(), changes, strict=True)
        ]
    if speed:
        rows.append((math.log(model.speed), -9, 7, min(0.002 + tree_length * model.speed, 1)))
    return np.array(rows).reshape(-1, 4)


def _with_parameters(model: Model, values: F64x1, speed: bool) -> Model:
    matrix, rate = model.substitution, model.speed
    if speed:
        rate, values = math.exp(values[-1]), values[:-1]
    if not matrix.fixed:
        classes = matrix.classes
        values, logs = np.split(values, [len(values) - classes.max() - 1])
        matrix = replace(matrix, exchanges=np.exp(logs - logs[0])[classes])
    return Model(matrix, model.variation.with_parameters(values), rate)


def _gradient(
    model: Model, lengths: F64x1, sums: _Sums, columns: float, speed: bool
) -> tuple[F64x1, F64x1]:
    """The gradient by the branch lengths, and that by the model's `_parameters`."""
    matrix, rates = model.substitution, model.variation.rates * model.speed
    eigenvalues, times = matrix.eigensystem.values, lengths[:, None] * rates
    products = sums.products.reshape(*times.shape, -1)
    decayed = np.exp(times[:, :, None] * eigenvalues)
    diagonal = (products[:, :, ::4] if len(eigenvalues) == 3 else products) * decayed
    by_time = diagonal @ eigenvalues
    by_log_rate, expected = (by_time * times).sum(axis=0), sums.posteriors.sum(axis=0)
    gradient = [model.variation.gradient(by_log_rate, expected, columns - expected.sum())]
    if not matrix.fixed:
        # The derivative of e^(Qt) in the eigenbasis weighs each entry by a divided difference.
        by_matrix = np.diag(np.einsum("bk,bki->i", times, diagonal))
        for low, high in (0, 1), (0, 2), (1, 2):
            gap = min(eigenvalues[low] - eigenvalues[high], -1e-9)
            weights = decayed[:, :, high] * np.expm1(gap * times) / gap
            both = products[:, :, 3 * low + high] + products[:, :, 3 * high + low]
            by_matrix[low, high] = np.vdot(weights, both)
        gradient.append(matrix.exchange_gradient(by_matrix))
    if speed:
        gradient.append(by_log_rate.sum(keepdims=True))
    return by_time @ rates, np.concatenate(gradient)


def maximise(
    objective: Callable[[F64x1], tuple[float, F64x1]], table: F64x2, tolerance: float
) -> tuple[float, F64x1]:
    """The highest value of a function that also returns its gradient, and where that is.

    `table` has a row for each variable: its start, its two bounds, and a guess at the curvature.
    The search ends when two steps in a row each gain less than `tolerance`.
    """
    point, low, high, curvature = table.T
    point = point.clip(low, high)
    value, gradient = objective(point)
    history: deque[tuple[F64x1, F64x1, float]] = deque(maxlen=_MEMORY)
    small_steps = 0
    for _ in range(_MOST_STEPS if len(point) else 0):
        inside = ~np.where(gradient > 0, point >= high, point <= low)
        step = _direction(gradient * inside, history, curvature) * inside
        step /= max(1.0, float(np.abs(step).max()))
        while (promise := float(gradient @ step)) > tolerance / 50:
            trial = (point + step).clip(low, high)
            new_value, new_gradient = objective(trial)
            if new_value > value:
                break
            step *= max(0.1, promise / (2 * (promise + value - new_value)))
        else:
            break
        moved, turned = trial - point, gradient - new_gradient
        if (product := float(moved @ turned)) > 0:
            history.append((moved, turned, product))
        small_steps = small_steps + 1 if new_value - value < tolerance else 0
        point, value, gradient = trial, new_value, new_gradient
        if small_steps == 2:
            break
    return value, point


def _direction(
    gradient: F64x1, history: deque[tuple[F64x1, F64x1, float]], curvature: F64x1
) -> F64x1:
    """The gradient times the inverse Hessian that the last steps imply."""
    step, shares = gradient.copy(), []
    for moved, turned, product in reversed(history):
        shares.append(moved @ step / product)
        step -= shares[-1] * turned
    step /= curvature
    if history:
        _, turned, product = history[-1]
        step *= product / (turned @ (turned / curvature))
    for moved, turned, product in history:
        step += (shares.pop() - turned @ step / product) * moved
    return step
