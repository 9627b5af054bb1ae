from itertools import product
from random import Random

import numpy as np
import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca import cut_search, cuts, guide_search
from aligndesk.core.msa.dca.draft import draft, guide_tree
from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.msa.dca.problem import Piece, Problem
from aligndesk.core.msa.objective import Objective
from aligndesk.core.runtime.task import Task
from tests.helpers import simulated
from tests.oracles import cost as oracle


def first_cut(sequences, model, **more):
    options = DcaOptions(**model._asdict(), **more)
    problem = Problem.of(Objective.of(Alignment.from_sequences(sequences), options, Task(1)))
    cut = cuts.find_cut(problem, Piece.whole(problem.family), 1, options, Task(1))
    return tuple(cut.positions - problem.family.starts), cut.proven


def least_additional_cost(sequences, model, middles):
    others = (range(len(sequence) + 1) for sequence in sequences[1:])
    return min(oracle.additional_cost(sequences, cut, model) for cut in product(middles, *others))


def test_the_example_of_the_thesis():
    sequences, model = ("CT", "AGT", "G"), oracle.Model("unit", 0, 1)
    cut, proven = first_cut(sequences, model)
    assert proven
    assert oracle.additional_cost(sequences, cut, model) == 0
    assert oracle.additional_cost(sequences, (1, 1, 0), model) == 0


@pytest.mark.parametrize("seed", range(20))
def test_an_optimal_cut_has_the_least_additional_cost(seed, monkeypatch):
    monkeypatch.setattr(guide_search, "_FIRST_CANDIDATES", 1)
    random = Random(seed)
    model, relax = oracle.random_model(random), seed % 2
    sequences = oracle.random_sequences(random, 1, 5, 5) + oracle.random_sequences(random, 4, 4, 2)
    middles = range(3 - relax, 4 + relax)
    cut, proven = first_cut(sequences, model, relax=relax)
    assert proven
    assert cut[0] in middles
    least = least_additional_cost(sequences, model, middles)
    assert oracle.additional_cost(sequences, cut, model) == pytest.approx(least, abs=1e-6)


@pytest.mark.parametrize("seed", range(6))
def test_no_single_move_improves_an_approximate_cut(seed):
    random = Random(seed)
    model = oracle.random_model(random)
    sequences = oracle.random_sequences(random, 1, 5, 5) + oracle.random_sequences(random, 5, 4, 2)
    cut, proven = first_cut(sequences, model, cuts="approximate")
    cost = oracle.additional_cost(sequences, cut, model)
    assert not proven
    for p in range(1, len(sequences)):
        for at in range(len(sequences[p]) + 1):
            moved = (*cut[:p], at, *cut[p + 1 :])
            assert oracle.additional_cost(sequences, moved, model) >= cost - 1e-6


@pytest.mark.parametrize(
    ("module", "limit"),
    [(guide_search, "_SEARCH_STEPS"), (guide_search, "_MOST_CANDIDATES"), (cuts, "_MOST_GUIDES")],
)
def test_a_search_that_is_cut_short_claims_no_proof(module, limit, monkeypatch):
    family = simulated(7, 60, indel_rate=0.03)
    sequences = oracle.ungapped(family)
    assert first_cut(sequences, oracle.Model())[1]
    monkeypatch.setattr(guide_search, "_FIRST_CANDIDATES", 1)
    monkeypatch.setattr(module, limit, 6)
    assert not first_cut(sequences, oracle.Model())[1]


@pytest.mark.parametrize("seed", range(10))
def test_branch_and_bound_on_arbitrary_costs(seed):
    bounds = np.arange(0, 21, 4)
    between = np.random.default_rng(seed).integers(0, 20, (20, 20)).astype(float)
    between = (between + between.T) * (1 - np.kron(np.eye(5), np.ones((4, 4))))
    best, complete = cut_search.search(between, bounds, np.arange(5), bounds[:-1], 10**6)
    choices = product(*np.arange(20).reshape(5, 4))
    least = min(cut_search.additional_cost(between, np.array(each)) for each in choices)
    assert complete
    assert cut_search.additional_cost(between, best) == least


@pytest.mark.parametrize("seed", range(5))
def test_the_draft_passes_through_every_cut(seed):
    family = Alignment.from_sequences(oracle.random_sequences(Random(seed), 7, 40))
    options = DcaOptions(stop_size=3, cuts="approximate")
    problem = Problem.of(Objective.of(family, options, Task(1)))
    found = cuts.divide(problem, options, Task(1))
    columns = draft(problem, guide_tree(problem, Task(1)), found, Task(1))
    visited = problem.family.starts + np.cumsum(columns != GAP_CODE, axis=0)
    assert len(found) > 5
    assert {tuple(cut.positions) for cut in found} <= set(map(tuple, visited))
