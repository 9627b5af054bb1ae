import random
from functools import cache

import numpy as np
import pytest

from aligndesk.core.repeats.edsi.costs import SCALE, EventOptions, cost_model
from aligndesk.core.repeats.edsi.distance import common_ancestors
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task
from tests.oracles.tandem import Universe, edit_distance

ST254 = "YGFMBQBLPO\nYGFMBLPO\nYGFMBQBLQBLQBLPO\nYFMBQBLQBLPO\nYFMBQBPO"
AMPLE = 10**8

universe = cache(Universe)


def model(spellings, duplication=1, excision=1, mutation=1):
    options = EventOptions(
        duplication_cost=duplication, excision_cost=excision, mutation_cost=mutation
    )
    return cost_model(spellings, options, Task(1))


def random_strings(seed, letters, lengths, count):
    rng = random.Random(seed)
    return [tuple(rng.choices(range(letters), k=rng.choice(lengths))) for _ in range(count)]


def test_the_ten_distances_of_the_paper(study):
    found = study(ST254)
    assert found.distances[np.triu_indices(5, 1)].tolist() == [1, 2, 2, 2, 3, 3, 2, 2, 4, 2]
    assert found.exact.all()
    assert (found.distances == found.distances.T).all()


@pytest.mark.parametrize("prices", [(1, 1, 1), (1, 1, 5), (1, 3, 1), (3, 1, 1), (0.5, 1.25, 0.75)])
@pytest.mark.parametrize(
    ("spellings", "lengths", "longest"),
    [
        (["A", "B"], (2, 6, 8, 9), 11),
        (["AA", "AB", "CCB"], (1, 4, 5, 6), 8),
        (["AA", "AB", "BA", "BB"], (3, 4), 6),
    ],
)
def test_distances_equal_a_search_over_all_ancestors(spellings, lengths, longest, prices):
    duplication, excision, change = prices
    mutation = [[change * edit_distance(a, b) for b in spellings] for a in spellings]
    strings = random_strings(str(prices), len(spellings), lengths, 10)
    everything = universe(len(spellings), longest)
    costs = {s: everything.ancestor_costs(s, mutation, duplication, excision) for s in strings}
    hurried = common_ancestors(strings, model(spellings, *prices), 2000, Task(1))
    for (one, other), found in common_ancestors(
        strings, model(spellings, *prices), AMPLE, Task(1)
    ).items():
        least = (costs[one] + costs[other]).min()
        assert (found.cost / SCALE, found.exact) == (least, True)
        bound = hurried[one, other]
        assert bound.cost == found.cost if bound.exact else bound.cost >= found.cost


def test_an_ancestor_may_have_a_repeat_that_neither_descendant_has():
    spellings = ["BAA", "ABA", "AAB", "AAA"]
    strings = [(0, 1), (2,)]
    (without,) = common_ancestors(
        strings, model(spellings[:3], excision=9), AMPLE, Task(1)
    ).values()
    (through,) = common_ancestors(strings, model(spellings, excision=9), AMPLE, Task(1)).values()
    assert (without.cost, through.cost) == (5 * SCALE, 4 * SCALE)


def test_a_duplication_and_two_excisions_can_swap_repeats():
    costs = model(["A", "B", "C"], duplication=0.25, mutation=9)
    (found,) = common_ancestors([(2, 0, 1, 2), (2, 1, 0, 2)], costs, AMPLE, Task(1)).values()
    mutation = 9 - 9 * np.eye(3)
    both = [
        universe(3, 8).ancestor_costs(s, mutation, 0.25, 1) for s in [(2, 0, 1, 2), (2, 1, 0, 2)]
    ]
    assert found.cost / SCALE == sum(both).min()


def test_a_spent_budget_gives_upper_bounds_below_the_plain_alignment():
    costs = model(["AA", "AB", "BA", "BB"])
    block = (0, 1, 3, 2, 1, 0, 3)
    (found,) = common_ancestors(
        [block * 8, (3, 3, 0, 2, 2, 1) * 5], costs, 2_000_000, Task(1)
    ).values()
    assert not found.exact
    assert found.cost <= 15 * SCALE  # the lengths alone differ by 26


@pytest.mark.parametrize("budget", [50_000, AMPLE])
def test_a_pair_depends_neither_on_threads_nor_on_the_other_strings(budget):
    costs = model(["AA", "AB", "BA", "BB"])
    strings = random_strings(7, 4, (5, 9, 12), 8)
    together = common_ancestors(strings, costs, budget, Task(3))
    assert together == common_ancestors(strings[::-1], costs, budget, Task(1))
    for pair, found in list(together.items())[::4]:
        assert common_ancestors(pair, costs, budget, Task(1))[pair][:2] == found[:2]


def test_the_search_can_be_cancelled():
    task = Task(1, on_progress=lambda fraction, _: fraction > 0.2 and task.cancel())
    with pytest.raises(Cancelled):
        common_ancestors(random_strings(1, 3, (40,), 4), model(["A", "B", "C"]), 10**9, task)


@pytest.mark.parametrize(
    ("pair", "options", "expected"),
    [
        ("YGM\nYFM", {}, 0),  # G and F differ silently
        ("YGM\nYFM", {"mutations": "bases"}, 1),
        ("YGM\nYZ2M", {"excision_cost": 5}, 1),  # one codon missing
        ("YKM\nYBM", {"excision_cost": 5, "mutation_cost": 0.3}, 0.6),
        ("YBM\nYBMBM", {"duplication_cost": 1.5}, 1.5),
        ("YBM\nYBMBM", {"duplication_cost": 7}, 2),
    ],
)
def test_costs_are_adjustable(study, pair, options, expected):
    assert study(pair, **options).distances[0, 1] == expected
