from itertools import combinations

import pytest

from aligndesk import Alignment, Task, score
from aligndesk.core.msa.dca.cost_matrix import additional_costs
from aligndesk.core.scoring.cost import CostOptions
from tests.helpers import run, simulated

LINEAR = {"gap_open": 0, "gap_extend": 12, "free_shift": False}


def optimum(first, second):
    if not (first and second):
        return 12 * len(first + second)
    return score(
        [first + "-" * len(second), "-" * len(first) + second], alphabet="protein", **LINEAR
    ).lower_bound


def test_each_entry_is_the_cost_of_the_two_halves_less_the_optimum():
    a, b = "MKWVCHY", "MWVHYE"
    found = additional_costs(Alignment.from_sequences([a, b]), CostOptions(**LINEAR), Task(1))
    halves = [
        [optimum(a[:i], b[:j]) + optimum(a[i:], b[j:]) - optimum(a, b) for j in range(len(b) + 1)]
        for i in range(len(a) + 1)
    ]
    assert found.costs.tolist() == halves


@pytest.mark.parametrize("cuts", ["optimal", "approximate"])
def test_the_first_cuts_additional_cost_is_the_sum_over_the_pairs_matrices(cuts):
    result = run("dca", simulated(4, 90, indel_rate=0.03), stop_size=20, cuts=cuts)
    number, first = next(
        (n, cut) for n, cut in enumerate(result.report["cuts"]) if cut["depth"] == 1
    )
    total = 0
    for rows in combinations(range(4), 2):
        matrix = additional_costs(result.alignment.take(rows), CostOptions(), Task(1))
        assert matrix.cuts[number] == tuple(first["positions"][row] for row in rows)
        total += matrix.costs[matrix.cuts[number]]
    assert first["additional_cost"] == pytest.approx(total)
    assert total > 0
