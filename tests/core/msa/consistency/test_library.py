from itertools import combinations

import numpy as np
import pytest

from aligndesk.core.msa.consistency import library as libraries
from aligndesk.core.msa.consistency.assembly import Assembler
from aligndesk.core.msa.progressive.guide_tree import GuideTree
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.runtime.task import Task

BOUNDS = np.array([0, 30, 31, 70, 95, 140])
OWNERS = np.repeat(np.arange(5), np.diff(BOUNDS))
APART = OWNERS[:, None] != OWNERS


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    upper = np.triu(random.random(APART.shape, np.float32) * (random.random(APART.shape) < 0.08))
    return (upper + upper.T) * APART / 2


@pytest.fixture
def library(table):
    first, second = (each.astype(np.int32) for each in np.nonzero(np.triu(table)))
    matches = Matches(first, second, table[first, second])
    return libraries.library_of([matches], BOUNDS[-1], Task())


def dense(library):
    table = np.zeros(APART.shape)
    table[np.repeat(np.arange(len(table)), np.diff(library.starts)), library.partners] = (
        library.weights
    )
    return table


@pytest.mark.parametrize("steps", [100, 10**7])
def test_relaxing_is_a_matrix_square(table, library, steps, monkeypatch):
    monkeypatch.setattr(libraries, "_STEPS_PER_CALL", steps)
    thirds = np.random.default_rng(1).choice(np.float32([0, 0.5, 2]), (5, 5))
    followed = table * (table >= libraries._FAINTEST) * thirds[np.ix_(OWNERS, OWNERS)]
    expected = (libraries._DIRECT * table + followed @ table) / (libraries._DIRECT + 3)
    expected = np.triu(expected * (expected > 0.01) * APART)
    found = dense(libraries.relaxed(library, BOUNDS, thirds, Task()))
    np.testing.assert_allclose(found, expected + expected.T, atol=1e-6)


def test_refining_raises_the_expected_accuracy(table, library):
    tree = GuideTree(5)
    tree.join(tree.join(tree.join(0, 1, 1), 2, 1), tree.join(3, 4, 1), 1)
    assembler = Assembler(
        library, BOUNDS, np.zeros(BOUNDS[-1] + 1, np.int32), np.ones(BOUNDS[-1], np.float32), tree
    )

    def accuracy(grid):
        assert grid[grid >= 0].tolist() == list(range(BOUNDS[-1]))
        return sum(table[a, b][(a >= 0) & (b >= 0)].sum() for a, b in combinations(grid, 2))

    grid = assembler.assemble(Task())
    assert accuracy(assembler.refine(grid, Task())) > accuracy(grid)
