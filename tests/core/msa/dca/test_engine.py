import json
from functools import partial
from random import Random

import numpy as np
import pytest

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Kind
from aligndesk.core.msa.dca import cuts, merge, windows
from aligndesk.core.msa.objective import score
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task
from tests.helpers import run, simulated
from tests.oracles import cost as oracle

family = partial(simulated, indel_rate=0.02, distance=150)


def cost(sequences, method="dca", **options):
    return run(method, sequences, **options).report["cost"]


@pytest.mark.parametrize("seed", range(25))
def test_any_parameters_give_an_alignment_of_the_reported_cost(seed):
    random = Random(seed)
    model = oracle.random_model(random)
    sequences = oracle.random_sequences(random, random.randint(2, 6), 20)
    result = run(
        "dca",
        Alignment.from_sequences(sequences),
        stop_size=random.choice([1, 2, 5, 12]),
        window=random.choice([0, 1, 6, 50]),
        cuts=random.choice(["optimal", "approximate"]),
        relax=random.choice([0, 3]),
        refine=random.random() < 0.5,
        **model._asdict(),
    )
    expected = oracle.alignment_cost(list(result.alignment), model)
    assert result.report["cost"] == pytest.approx(expected, abs=1e-5)
    assert result.report["cost"] >= result.report["lower_bound"] - 1e-5
    assert (result.alignment.matrix != GAP).any(axis=0).all()


@pytest.mark.parametrize("weighting", [0, 1])
def test_it_comes_close_to_the_optimum_and_meets_it_without_cuts(weighting):
    for seed in range(4):
        sequences = family(4, 90, seed=seed)
        least = cost(sequences, "exact", weighting=weighting)
        assert least - 1e-5 <= cost(sequences, weighting=weighting) <= 1.003 * least
        uncut = run("dca", sequences, stop_size=500, weighting=weighting).report
        assert uncut["optimal"]
        assert uncut["cost"] == pytest.approx(least)


@pytest.mark.parametrize(("stage", "on", "off"), [("window", 12, 0), ("refine", True, False)])
def test_windows_and_refinement_lower_the_cost_and_never_raise_it(stage, on, off):
    options = {"stop_size": 8, "window": 0, "cuts": "approximate", "refine": False}
    gains = [
        cost(sequences, **options | {stage: off}) - cost(sequences, **options | {stage: on})
        for sequences in (family(5, 50, seed=seed, indel_rate=0.05) for seed in range(5))
    ]
    assert min(gains) >= 0
    assert max(gains) > 0


def test_a_gap_across_many_cuts_is_opened_once():
    long = family(2, 200, indel_rate=0).text(0)
    sequences = Alignment.from_sequences([long, long, long[:60] + long[140:]])
    result = run("dca", sequences, stop_size=10, window=0, refine=False)
    assert result.report["cost"] == result.report["lower_bound"]
    assert "optimal" in result.summary


def test_refinement_moves_a_domain_that_a_cut_put_far_from_its_place(monkeypatch):
    domain, extension = family(2, 150, distance=1000, indel_rate=0)
    sequences = Alignment.from_sequences([extension + domain, extension + domain, domain])

    def halve_all(_problem, piece, depth, options, task):
        return cuts.Cut((piece.starts + piece.stops) // 2, piece.behind, depth, 0.0, False)

    monkeypatch.setattr(cuts, "find_cut", halve_all)
    assert not run("dca", sequences, refine=False).report["optimal"]
    assert run("dca", sequences).report["optimal"]


def test_the_report_and_the_features_give_the_cuts():
    sequences = family(4, 130)
    result = run("dca", sequences, stop_size=25)
    report = json.loads(json.dumps(result.report))
    marked = [f for f in result.alignment.features if f.kind is Kind.CUT]
    positions = [cut["positions"] for cut in report["cuts"]]
    assert [[span.start for span in feature.spans] for feature in marked] == positions
    lengths = np.diff([[0] * 4, *positions, sequences.lengths()], axis=0)
    assert lengths.min() >= 0
    assert [piece["length"] for piece in report["pieces"]] == list(lengths.max(axis=1))
    assert lengths.max() <= 25
    assert all(part["proven"] for part in report["cuts"] + report["pieces"])
    assert f"{len(marked)} of {len(marked)} cuts" in result.summary


@pytest.mark.parametrize("depth", [0, 1, 3])
def test_the_depth_limit(depth):
    assert len(run("dca", family(3, 100), stop_size=2, depth=depth).report["pieces"]) == 2**depth


def test_without_work_to_spend_nothing_is_claimed(monkeypatch):
    sequences = family(5, 100)
    usual = cost(sequences)
    monkeypatch.setattr(windows, "_STEPS_PER_CELL", 0)
    report = run("dca", sequences).report
    assert not report["optimal"]
    assert not any(piece["proven"] for piece in report["pieces"])
    assert report["cost"] < 1.01 * usual


@pytest.mark.parametrize(
    "sequences",
    [
        ["MKVLEEF" * 12] * 40,
        ["E", "F"],
        ["MKVLEEFWHIP" * 50, "W", "LEEFW", "HIPMKV" * 5],
        ["ACGTNRY" * 20, "acgu" * 30, "N" * 50],
        [row[n : n + 25] for n, row in enumerate(family(30, 60, distance=30))],
    ],
    ids=["identical", "single residues", "unequal", "ambiguous", "fragments"],
)
def test_odd_families_finish(sequences):
    result = run("dca", Alignment.from_sequences(sequences), stop_size=15)
    assert score(result.alignment).report().items() <= result.report.items()
    assert result.report["cost"] <= score(result.alignment.ungapped()).cost


def test_sequences_beyond_the_guides_follow_them(monkeypatch):
    monkeypatch.setattr(cuts, "_MOST_GUIDES", 3)
    sequences = family(10, 120, distance=30)
    assert cost(sequences, stop_size=10, window=0, refine=False) <= 1.002 * score(sequences).cost


def test_neither_threads_nor_the_size_of_a_call_change_the_result(monkeypatch):
    sequences = family(8, 150)
    alone = run("dca", sequences, stop_size=20, weighting=0.5)
    monkeypatch.setattr(merge, "_CELLS_PER_CALL", 100)
    assert run("dca", sequences, task=Task(3), stop_size=20, weighting=0.5) == alone


@pytest.mark.parametrize("when", [0.1, 0.4, 0.65, 0.8, 0.95])
def test_every_stage_can_be_cancelled(when):
    def watch(fraction, _message):
        if fraction > when:
            task.cancel()

    task = Task(2, watch)
    with pytest.raises(Cancelled):
        run("dca", family(5, 100), task=task, stop_size=12)
