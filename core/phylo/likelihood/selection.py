"""Choosing a model by the Bayesian information criterion (BIC), on one tree.

The candidates are those of ModelFinder (Kalyaanamoorthy et al. 2017), but few are fitted. The rate
variation is chosen under the likeliest matrix, and then the matrix under that variation. Protein
matrices are first ranked without fitting. A nucleotide matrix is skipped if it would lose even with
the likelihood of a richer matrix that contains it.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.phylo.likelihood.fitting import Estimate, Fitter
from aligndesk.core.phylo.likelihood.models import Model, matrix_names, parse_model
from aligndesk.core.phylo.likelihood.patterns import Patterns
from aligndesk.core.phylo.likelihood.rates import RateVariation
from aligndesk.core.phylo.likelihood.substitution import Substitution
from aligndesk.core.phylo.likelihood.topology import Topology
from aligndesk.core.runtime.arrays import F64x1
from aligndesk.core.runtime.task import Task

_TOLERANCE = 0.05
_MOST_FREE_RATES = 10
_CLOSE = 15  # in BIC: other kinds of rate variation are tried again under the best matrix
_PROTEIN_MATRICES_FITTED = 3


class Candidate(NamedTuple):
    """A row of the table of models."""

    estimate: Estimate
    parameters: int
    bic: float

    @property
    def model(self) -> Model:
        return self.estimate.models[0]


def rank_models(
    part: Patterns, frequencies: F64x1, tree: Topology, start: Model, task: Task, *, alone: bool
) -> list[Candidate]:
    """The models that were fitted, best first. `start` is a fitted model with +G.

    Unless the partition is `alone`, the branch lengths change only by a common factor.
    """
    table = _Table(part, frequencies, task, alone)
    first = table.fit(start, tree)
    if not part.alphabet.is_nucleotide:
        table.try_protein_matrices(first)
    task.report(0.2)
    table.try_variations(table.best)
    task.report(0.7)
    before = table.ranked()
    if part.alphabet.is_nucleotide:
        table.try_nucleotide_matrices(table.best)
    else:
        table.try_protein_matrices(table.best)
    matrix = table.best.model.substitution
    for other in before:
        if other.bic < before[0].bic + _CLOSE:
            table.fit(replace(other.model, substitution=matrix), other.estimate.tree)
    return table.ranked()


class _Table:
    def __init__(self, part: Patterns, frequencies: F64x1, task: Task, alone: bool) -> None:
        self._alphabet, self._frequencies, self._alone = part.alphabet, frequencies, alone
        self._fitter = Fitter([part], task)
        self._penalty = math.log(max(float(part.weights.sum()), 2))  # for each parameter
        self._shared = 2 * len(part.codes) - 3 if alone else 1  # branch lengths, or one factor
        self._rows: dict[str, Candidate] = {}

    def ranked(self) -> list[Candidate]:
        return sorted(self._rows.values(), key=lambda row: row.bic)

    @property
    def best(self) -> Candidate:
        return self.ranked()[0]

    def _bic(self, model: Model, log_likelihood: float) -> float:
        return (model.parameter_count + self._shared) * self._penalty - 2 * log_likelihood

    def fit(self, model: Model, tree: Topology) -> Candidate:
        if model.name not in self._rows:
            found = self._fitter.fit(tree, [model], _TOLERANCE, lengths=self._alone)
            count = model.parameter_count + self._shared
            self._rows[model.name] = Candidate(found, count, self._bic(model, found.log_likelihood))
        return self._rows[model.name]

    def _with_matrix(self, model: Model, name: str) -> Model:
        matrix = parse_model(name, self._alphabet).substitution
        return replace(model, substitution=matrix).for_data(self._frequencies)

    def try_variations(self, gamma: Candidate) -> None:
        model, tree, shape = gamma.model, gamma.estimate.tree, gamma.model.variation.shape
        invariant = 0.4 / (1 + shape)
        for variation in (
            RateVariation(),
            RateVariation(invariant=invariant),
            RateVariation("G", 4, invariant, 1.6 * shape),
        ):
            if not (variation.invariant and model.variable_only):
                self.fit(replace(model, variation=variation), tree)
        previous = math.inf
        for count in range(2, _MOST_FREE_RATES + 1):
            row = self.fit(replace(model, variation=RateVariation.free(count, shape)), tree)
            # Each further category gains less than the last, so the next could not do better.
            if row.bic > min(previous, self.best.bic + (previous - row.bic)):
                break
            previous = row.bic

    def try_protein_matrices(self, base: Candidate) -> None:
        names = [name + tag for name in matrix_names(self._alphabet) for tag in ("", "+F")]
        tree, models = base.estimate.tree, [self._with_matrix(base.model, name) for name in names]
        scores = np.array([self._bic(m, self._fitter.evaluate(tree, [m])) for m in models])
        for index in np.argsort(scores)[:_PROTEIN_MATRICES_FITTED].tolist():
            self.fit(models[index], tree)

    def try_nucleotide_matrices(self, base: Candidate) -> None:
        models = [self._with_matrix(base.model, name) for name in matrix_names(self._alphabet)]
        fitted: list[Candidate] = []
        for model in sorted(models, key=lambda model: -model.parameter_count):
            richer = [
                row for row in fitted if _contains(row.model.substitution, model.substitution)
            ]
            nearest = min(richer, key=lambda row: row.estimate.log_likelihood, default=base)
            if not richer or self._bic(model, nearest.estimate.log_likelihood) < self.best.bic:
                matrix = model.substitution.nearest_to(nearest.model.substitution.exchanges)
                start = replace(nearest.model, substitution=matrix)
                fitted.append(self.fit(start, nearest.estimate.tree))


def _contains(richer: Substitution, poorer: Substitution) -> bool:
    pairs = set(zip(richer.classes.tolist(), poorer.classes.tolist(), strict=True))
    return richer.counted == poorer.counted and len(pairs) == richer.classes.max() + 1
