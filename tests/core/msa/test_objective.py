from random import Random

import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.objective import Score, score
from aligndesk.core.pairwise import pair_costs
from aligndesk.core.runtime.errors import AlignDeskWarning, Cancelled
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring import column_costs
from aligndesk.core.scoring.cost import CostOptions
from tests.oracles import cost as oracle


def scored(rows, **options):
    return score(Alignment.from_sequences(rows), CostOptions(**options))


@pytest.mark.parametrize("in_small_steps", [False, True])
def test_cost_and_bound_equal_the_definition(in_small_steps, monkeypatch):
    if in_small_steps:
        monkeypatch.setattr(pair_costs, "_CELLS_PER_CALL", 50)
        monkeypatch.setattr(pair_costs, "_PAIRS_PER_BATCH", 12)
        monkeypatch.setattr(column_costs, "_STEPS_PER_CALL", 1)
    for seed in range(80):
        random = Random(seed)
        model = oracle.random_model(random)
        sequences = oracle.random_sequences(random, random.randint(2, 6), 10)
        sequences += sequences[:1] * random.randint(0, 3)
        rows = oracle.random_alignment(random, sequences, spare=random.randint(0, 8))
        found = scored(rows, **model._asdict())
        assert found.cost == pytest.approx(oracle.alignment_cost(rows, model), abs=1e-5)
        assert found.lower_bound == pytest.approx(oracle.lower_bound(sequences, model), abs=1e-5)


def test_one_mismatch_costs_less_than_two_gaps():
    with pytest.warns(AlignDeskWarning, match="scored as amino acids"):
        found = scored(["A", "T"], matrix="PAM250", gap_open=5, gap_extend=4, free_shift=False)
    assert found == Score(16, 16)


def test_case_is_ignored_and_ambiguity_codes_take_the_matrix_entries():
    rows = ["MKBX*e-", "mkzXWEE"]
    assert scored(rows).cost == oracle.alignment_cost([r.upper() for r in rows], oracle.Model())


@pytest.mark.parametrize("weighting", [0, 1])
def test_an_empty_row_is_one_long_gap(weighting):
    found = scored(["MKE", "MKE", "---"], weighting=weighting, free_shift=False)
    assert found == Score(18 + 2 * 36, 18 + 2 * 36)


def test_identical_rows_of_no_cost_weigh_one():
    assert scored(["AC-", "A-C", "AC-"], matrix="unit", weighting=1) == Score(4, 0)


def test_a_cost_beyond_32_bits_is_exact():
    alignment = Alignment.from_sequences(["W" * 100 + "E" * 100, "W" * 100 + "-" * 100] * 10_000)
    expected = 10_000 * 9_999 // 2 * 100 * 6 + 10_000**2 * 100 * 10
    assert score(alignment, bound=False) == Score(expected, None)


def test_one_long_pair_reports_progress_and_can_be_cancelled(monkeypatch):
    monkeypatch.setattr(pair_costs, "_CELLS_PER_CALL", 10_000)
    seen = []

    def watch(fraction, _message):
        seen.append(fraction)
        if fraction > 0.5:
            task.cancel()

    task = Task(1, watch)
    with pytest.raises(Cancelled):
        score(Alignment.from_sequences(["ACGT" * 250, "AGCT" * 250]), task=task)
    assert seen == sorted(seen)
    assert 0.5 < seen[-1] < 0.6


@pytest.mark.parametrize(
    ("figures", "previous", "text"),
    [
        (Score(61898, 61651), 61910, "cost 61,898 (−12), 0.4 % above bound"),
        (Score(100.5, None), 100, "cost 100.5 (+0.5)"),
        (Score(100_030, 100_000), 100_030, "cost 100,030, 0.03 % above bound"),
        (Score(70, 70), None, "cost 70, at the bound"),
        (Score(4, 0), None, "cost 4"),
    ],
)
def test_wording(figures, previous, text):
    assert figures.describe(previous) == text
