import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.pairwise.proba import ensemble
from aligndesk.core.pairwise.proba.paths import gapped_rows, path_of
from aligndesk.core.pairwise.proba.scoring import MEMBERS, PairOptions, member_for, pam_distance
from aligndesk.core.pairwise.proba.study import Optimum, PairStudy, SampleOptions, probability_text
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.task import Task
from tests.oracles import ensemble as oracle

peptides = st.text("ACWKX", min_size=1, max_size=5)


def study_of(first, second, alphabet=Alphabet.PROTEIN, **values):
    options = PairOptions(**values)
    pair = Alignment.from_sequences([first, second], alphabet=alphabet)
    return PairStudy(Optimum.of(pair, options, Task()), options.temperature, Task())


def inputs(study):
    return *study.optimum.pair.sequence_codes(), study.optimum.scoring, study.kt


def dense(study):
    (i, j, weights), unmatched = study.ensemble.probabilities(0, Task())
    matched = np.zeros(study.optimum.pair.lengths())
    matched[i, j] = weights
    return matched, unmatched


def text_of(path):
    return "".join("MAD "[step] for step in path).strip()


def random_text(length, seed, letters="ARNDCQEGHILKMFPSTWYV"):
    return "".join(np.random.default_rng(seed).choice(list(letters), length))


@given(
    peptides,
    peptides,
    st.sampled_from([0.01, 0.3, 1, 10]),
    st.sampled_from([{}, {"end_gaps": "inner"}, {"end_gap_cost": 0.7}]),
    st.sampled_from([{}, {"matrix": "blosum"}, {"gap_open": 0.5, "gap_extend": 2}]),
)
def test_sums_and_optimum_equal_enumeration(first, second, temperature, ends, costs):
    study = study_of(first, second, temperature=temperature, **ends, **costs)
    scores, log_z, matched = oracle.enumerated(*inputs(study))
    assert study.log_z == pytest.approx(log_z, abs=1e-9)
    assert study.score == pytest.approx(max(scores.values()), abs=1e-6)
    assert study.score == pytest.approx(scores[text_of(study.optimum.path)], abs=1e-6)
    assert study.entropy == pytest.approx(study.score - study.kt * log_z, abs=1e-6)
    found, unmatched = dense(study)
    assert found == pytest.approx(matched, abs=1e-6)
    assert unmatched == pytest.approx(1 - matched.sum(axis=1), abs=1e-9)


@pytest.mark.parametrize(("m", "n"), [(1, 1), (7, 3), (700, 900)])
def test_at_infinite_temperature_z_counts_the_alignments(m, n):
    study = study_of(random_text(m, 1), random_text(n, 2), temperature=1e14)
    assert study.log_z == pytest.approx(math.log(math.comb(m + n, n)))


@pytest.mark.parametrize("temperature", [1e-4, 0.01, 1, 100])
def test_a_long_insertion_neither_overflows_nor_vanishes(temperature):
    ends = random_text(25, 3), random_text(25, 4)
    study = study_of("".join(ends), random_text(150, 5).join(ends), temperature=temperature)
    assert study.log_z == pytest.approx(oracle.log_z(*inputs(study)), rel=1e-12)
    matched, unmatched = dense(study)
    assert matched.sum(axis=1) + unmatched == pytest.approx(1, abs=1e-6)


def test_strips_and_threads_change_nothing(monkeypatch):
    sequences = random_text(60, 6), random_text(45, 7)
    whole = study_of(*sequences, temperature=3)
    paths = whole.sample(SampleOptions(samples=50), Task(1)).paths
    monkeypatch.setattr(ensemble, "_SMALLEST_STRIP", 1)
    monkeypatch.setattr(ensemble, "_STEPS_PER_CALL", 500)
    striped = study_of(*sequences, temperature=3)
    assert striped.log_z == whole.log_z
    assert np.array_equal(dense(striped)[0], dense(whole)[0])
    assert np.array_equal(striped.sample(SampleOptions(samples=80), Task(3)).paths[:50], paths)
    assert not np.array_equal(whole.sample(SampleOptions(samples=50, seed=2), Task()).paths, paths)


@pytest.mark.parametrize("ends", ["flat", "inner"])
def test_alignments_are_drawn_with_their_probabilities(ends):
    study = study_of("ACGTA", "AGTC", Alphabet.DNA, temperature=4, end_gaps=ends)
    scores, log_z, _ = oracle.enumerated(*inputs(study))
    count = 40_000
    samples = study.sample(SampleOptions(samples=count), Task())
    drawn = Counter()
    for number, times in samples.distinct(Task()):
        steps = text_of(samples.paths[number])
        assert samples.scores[number] == pytest.approx(scores[steps])
        drawn[steps] = times
    expected = {steps: count * math.exp(s / study.kt - log_z) for steps, s in scores.items()}
    chi_square = sum((drawn[steps] - mean) ** 2 / mean for steps, mean in expected.items())
    assert chi_square < len(scores) + 4 * math.sqrt(2 * len(scores))


def test_the_example_of_the_thesis_gets_its_gap_costs_and_keeps_its_letters():
    study = study_of("CPSGCTNFKCA", "cptgnykkca", matrix="GONNET40")
    assert str(study.optimum.scoring) == "GONNET40, gaps 25.73 and 1.396, end gaps free"
    rows = [row for [row] in gapped_rows(study.optimum.pair, study.optimum.path[None])]
    assert rows == list(study.optimum.aligned(study.optimum.path))
    assert [row.replace("-", "") for row in rows] == ["CPSGCTNFKCA", "cptgnykkca"]


def test_the_path_of_two_rows_drops_shared_gaps_and_orders_adjacent_ones():
    alignment = Alignment.from_sequences(["AC--D-E", "WWWWWWW", "A-K-DF-"])
    assert text_of(path_of(alignment, 0, 2)) == "MADMAD"


@pytest.mark.parametrize(
    ("identity", "names"),
    [
        (0.95, "GONNET40 PAM20 BLOSUM80"),
        (0.5, "GONNET80 PAM60 BLOSUM50"),
        (0.2, "GONNET250 PAM350 BLOSUM30"),
        (0.0, "GONNET350 PAM350 BLOSUM30"),
    ],
)
def test_members_are_chosen_by_distance(identity, names):
    assert [member_for(s, identity).name for s in ("gonnet", "pam", "blosum")] == names.split()


def test_the_distance_comes_from_a_first_alignment():
    text = random_text(200, 8)
    halved = "".join("G" if n % 2 else letter for n, letter in enumerate(text))
    assert pam_distance(0.5) == pytest.approx(79.85, abs=0.01)
    assert study_of(text, text[20:]).optimum.scoring.matrix.name == "GONNET40"
    assert study_of(text, halved).optimum.scoring.matrix.name == "GONNET80"


@pytest.mark.parametrize("name", MEMBERS)
def test_k_turns_each_matrix_into_odds(name):
    """Against a background of Dayhoff's frequencies, odds average 1."""
    background = [87, 41, 40, 47, 33, 38, 50, 89, 34, 37, 85, 81, 15, 40, 51, 70, 58, 10, 30, 65]
    shares = np.array(background) / sum(background)
    scoring = study_of("A", "A", matrix=name).optimum.scoring
    odds = np.exp(scoring.similarity[:20, :20] / scoring.matrix.k)
    assert shares @ odds @ shares == pytest.approx(1, abs=0.15)


def test_probabilities_below_any_float_are_still_written():
    assert probability_text(math.log(0.03125)) == "0.0312"
    assert probability_text(math.log(4.2) - 870 * math.log(10)) == "4.2e-870"
    assert probability_text(math.log(9.99e-7)) == "1.0e-6"


def test_limits_are_explained():
    with pytest.raises(AlignDeskError, match="seq2 has no residues"):
        study_of("ACD", "---")
    with pytest.raises(AlignDeskError, match="too long for the ensemble"):
        study_of("A" * 40_000, "A" * 40_000)
    with pytest.raises(AlignDeskError, match="At most 2,500,000 samples"):
        study_of("A" * 100, "A" * 100).sample(SampleOptions(samples=3_000_000), Task())


def test_it_stops_when_cancelled():
    task = Task(on_progress=lambda fraction, _: fraction > 0.1 and task.cancel())
    pair = Alignment.from_sequences([random_text(1500, 9), random_text(1500, 10)])
    with pytest.raises(Cancelled):
        Optimum.of(pair, PairOptions(), task)
