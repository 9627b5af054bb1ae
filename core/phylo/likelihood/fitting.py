"""Estimating the models' parameters and the branch lengths together, by L-BFGS (Nocedal 1980).

The gradient is exact, and a fit takes some 5 to 50 of them.
"""

from __future__ import annotations

import itertools
import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from aligndesk.core.phylo.likelihood.ascertainment import left_out
from aligndesk.core.phylo.likelihood.branches import LONGEST, SHORTEST
from aligndesk.core.phylo.likelihood.gradient import Evaluator, Slopes
from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.substitution import BASE_PAIRS
from aligndesk.core.phylo.likelihood.topology import Topology, rooted
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x2
from aligndesk.core.runtime.task import Task

Out = TypeVar("Out")

_MEMORY = 12  # the steps that L-BFGS remembers
_MOST_STEPS = 200


class Estimate(NamedTuple):
    """A tree and a model for each partition, with their log-likelihood."""

    tree: Topology
    models: tuple[Model, ...]
    log_likelihood: float


class Fitter:
    """Fits any models and any tree to the same patterns."""

    def __init__(self, parts: Sequence[Patterns], task: Task) -> None:
        self.parts, self._task = parts, task.quiet()
        self._evaluators = [Evaluator(part) for part in parts]

    def evaluate(self, tree: Topology, models: Sequence[Model]) -> float:
        branches = tree.branches()
        below, lengths = rooted(branches), tree.lengths_of(branches)
        return sum(self._each(Evaluator.log_likelihood, below, lengths, models))

    def posteriors(self, tree: Topology, models: Sequence[Model]) -> list[F64x2]:
        """For each partition, the probability of each category for each pattern."""
        branches = tree.branches()
        return self._each(Evaluator.posteriors, rooted(branches), tree.lengths_of(branches), models)

    def completed(self, tree: Topology, models: Sequence[Model]) -> list[Patterns]:
        """Each partition's patterns, followed under +ASC by the constant ones that it lacks."""
        branches, parts = tree.branches(), list(self.parts)
        for index, (part, model) in enumerate(zip(self.parts, models, strict=True)):
            if model.variable_only:
                more = left_out(part, rooted(branches), tree.lengths_of(branches), model)
                codes = np.hstack([part.codes, more.codes])
                parts[index] = Patterns(codes, np.append(part.weights, more.weights), part.alphabet)
        return parts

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
        below, old = rooted(branches), tree.lengths_of(branches)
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
            found = self._each(Evaluator.slopes, below, new, trial)
            gradient = np.zeros(len(values))
            for model, slopes, own, count in zip(trial, found, slices, sites, strict=True):
                gradient[own] = _gradient(model, slopes, count, speeds)
                gradient[: ends[0]] += 2 * values[: ends[0]] * slopes.by_length[free]
            return sum(slopes.log_likelihood for slopes in found), gradient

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

    def _each(
        self,
        work: Callable[[Evaluator, I64x2, F64x1, Model, Task], Out],
        below: I64x2,
        lengths: F64x1,
        models: Sequence[Model],
    ) -> list[Out]:
        """Threads share the partitions, or the patterns if there is only one."""
        own = self._task if len(models) == 1 else self._task.serial()
        pairs = zip(self._evaluators, models, strict=True)
        return self._task.map(lambda pair: work(pair[0], below, lengths, pair[1], own), pairs)


def _parameters(model: Model, tree_length: float, speed: bool) -> F64x2:
    """A row for each free parameter, as `RateVariation.parameters` describes it."""
    matrix, rows = model.substitution, model.variation.parameters()
    if not matrix.fixed:
        changes = np.bincount(matrix.classes, matrix.fluxes[BASE_PAIRS]) * 2 * tree_length
        logs = np.log(matrix.exchanges[np.unique(matrix.classes, return_index=True)[1]])
        rows += [
            (v, -7, 7, 0.002 + 0.5 * c) for v, c in zip(logs - logs.mean(), changes, strict=True)
        ]
    if matrix.estimates_frequencies:
        rows += [(math.log(share), -10, 2, 0.01 + share) for share in matrix.frequencies.tolist()]
    if speed:
        rows.append((math.log(model.speed), -9, 7, min(0.002 + tree_length * model.speed, 1)))
    return np.array(rows).reshape(-1, 4)


def _with_parameters(model: Model, values: F64x1, speed: bool) -> Model:
    matrix, rate = model.substitution, model.speed
    if speed:
        rate, values = math.exp(values[-1]), values[:-1]
    if matrix.estimates_frequencies:
        values, logs = np.split(values, [len(values) - len(matrix.frequencies)])
        matrix = matrix.with_log_frequencies(logs)
    if not matrix.fixed:
        classes = matrix.classes
        values, logs = np.split(values, [len(values) - classes.max() - 1])
        matrix = replace(matrix, exchanges=np.exp(logs - logs[0])[classes])
    variation = model.variation.with_parameters(values)
    return replace(model, substitution=matrix, variation=variation, speed=rate)


def _gradient(model: Model, slopes: Slopes, columns: float, speed: bool) -> F64x1:
    """The gradient by the model's `_parameters`."""
    invariant = columns - slopes.columns.sum()
    gradient = [model.variation.gradient(slopes.by_log_rate, slopes.columns, invariant)]
    if not model.substitution.fixed:
        gradient.append(model.substitution.exchange_gradient(slopes.by_matrix.reshape(3, 3)))
    gradient.append(slopes.by_log_frequency)
    if speed:
        gradient.append(slopes.by_log_rate.sum(keepdims=True))
    return np.concatenate(gradient)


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
