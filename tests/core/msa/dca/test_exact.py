from itertools import pairwise
from random import Random

import numpy as np
import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca import exact
from aligndesk.core.msa.dca.exact import Budget, optimise, stretches
from aligndesk.core.msa.dca.problem import Problem
from aligndesk.core.msa.objective import Objective
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.cost import CostOptions
from tests.helpers import run, simulated
from tests.oracles import cost as oracle

PLENTY = Budget(np.inf, 1 << 26)


def aligned(sequences, model):
    return run("exact", Alignment.from_sequences(sequences), **model._asdict())


def problem_and_columns(rows, model):
    alignment = Alignment.from_sequences(rows)
    columns = alignment.codes().T
    problem = Problem.of(Objective.of(alignment, CostOptions(**model._asdict()), Task(1)))
    return problem, columns[(columns != GAP_CODE).any(axis=1)]


def optimised(problem, columns, start, stop):
    (stretch,) = stretches(problem.family, columns, [(start, stop)])
    return optimise(problem, stretch, PLENTY, Task(1))


def text(problem, columns):
    letters = np.array(list(problem.objective.model.alphabet.symbols.ljust(32, "-")))
    return ["".join(row) for row in letters[columns.T]]


def test_the_example_of_the_thesis():
    result = aligned(["CT", "AGT", "G"], oracle.Model("unit", 0, 1))
    assert list(result.alignment) == ["-CT", "AGT", "-G-"]
    assert result.report["cost"] == 6


@pytest.mark.parametrize("seed", range(18))
def test_no_alignment_is_cheaper(seed):
    random = Random(seed)
    model = oracle.random_model(random)
    sequences = oracle.random_sequences(random, *[(2, 5), (3, 3), (3, 2)][seed % 3])
    least = oracle.optimum_by_enumeration(sequences, model)
    result = aligned(sequences, model)
    assert oracle.alignment_cost(list(result.alignment), model) == pytest.approx(least)
    assert result.report["cost"] == pytest.approx(least, abs=1e-5)
    assert oracle.optimum(sequences, model) == pytest.approx(least)


@pytest.mark.parametrize("seed", range(16))
def test_the_search_finds_the_optimum_from_any_start(seed, monkeypatch):
    monkeypatch.setattr(exact, "_FIRST_MEMORY", 2000)
    monkeypatch.setattr(exact, "_STEPS_PER_CALL", 3000)
    random = Random(seed)
    model = oracle.random_model(random)
    sequences = oracle.random_sequences(random, *[(3, 10, 5), (4, 4, 2)][seed % 2])
    problem, columns = problem_and_columns(oracle.random_alignment(random, sequences, 3), model)
    best = optimised(problem, columns, 0, len(columns))
    found = oracle.alignment_cost(text(problem, best), model)
    assert found == pytest.approx(oracle.optimum(sequences, model))


@pytest.mark.parametrize("seed", range(40))
def test_a_stretch_is_optimal_between_its_neighbours(seed):
    random = Random(seed)
    model = oracle.random_model(random)
    sequences = oracle.random_sequences(random, 3, 6, 2)
    problem, columns = problem_and_columns(oracle.random_alignment(random, sequences, 4), model)
    start = random.randrange(len(columns) - 1)
    stop = min(start + 3, len(columns))
    left, inside, right = (text(problem, columns[a:b]) for a, b in pairwise([0, start, stop, None]))

    def cost_with(middle):
        return oracle.alignment_cost([*map("".join, zip(left, middle, right, strict=True))], model)

    best = optimised(problem, columns, start, stop)
    least = min(map(cost_with, oracle.all_alignments(oracle.ungapped(inside))))
    assert cost_with(text(problem, best)) == pytest.approx(least)


@pytest.mark.parametrize(("count", "length", "memory"), [(7, 40, 1), (3, 400, 1), (40, 6, 8)])
def test_past_its_memory_it_suggests_dca(count, length, memory):
    family = simulated(count, length, indel_rate=0.05)
    with pytest.raises(AlignDeskError, match=f"budget of {memory} MB; use the method dca"):
        run("exact", family, memory=memory)
