import math
from functools import partial

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Kind
from aligndesk.core.msa.dialign import chains
from aligndesk.core.msa.dialign.assembly import Assembly
from aligndesk.core.msa.dialign.cores import SureMatches
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.msa.dialign.overlaps import overlap_weights
from aligndesk.core.msa.dialign.weights import scoring_for
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import run, simulated
from tests.oracles.constraints import (
    anchor,
    dna_weight,
    heaviest_dna_chain,
    holds,
    is_consistent,
    with_features,
)

TASK = Task(1)

segments = partial(run, "segments")
relatives = partial(simulated, count=6, length=150, indel_rate=0.03)


def fragments(*rows):
    first, second, length, weight = np.array(rows).T.copy()
    return Fragments(first, second, length, weight.astype(float), np.zeros(len(rows), bool))


def test_protein_chances_match_a_count_of_all_pairs():
    scoring = scoring_for(Alphabet.PROTEIN)
    scores = scoring.scores[:20, :20].ravel()
    assert (scores.min(), scores.max()) == (0, 15)
    totals = np.add.outer(scores, scores)
    for score in (6, 17, 30):
        chance = -math.expm1(-math.exp(scoring.log_rates[2, score]))
        assert chance == pytest.approx((totals >= score).mean())
    assert scoring.log_rates[2, 5] == math.inf  # the mean of two is 5.87


@pytest.mark.parametrize("seed", range(8))
def test_the_chain_is_as_heavy_as_the_plain_recurrence_finds(seed):
    pair = relatives(count=2, length=75, alphabet="dna", distance=15 * seed, seed=seed).ungapped()
    chain = Assembly.of(pair, TASK).chain(0, 1, TASK)
    texts = [text.strip("-") for text in pair]
    least = -math.log(-math.expm1(-chains.MOST_EXPECTED))
    assert chain.weight.sum() == pytest.approx(heaviest_dna_chain(*texts, least), abs=1e-4)
    assert (chain.first[1:] >= (chain.first + chain.length)[:-1]).all()
    assert (chain.second[1:] >= (chain.second + chain.length)[:-1]).all()


def test_a_chain_stays_within_the_frontiers():
    motif = "WCHYMFWCHY"
    family = with_features([motif + "AGS" + "KNDRETPQLV", "KNDRETPQLV" + "AGS" + motif])
    assert Assembly.of(family, TASK).chain(0, 1, TASK).first.tolist() == [0]
    family.features = (anchor(1, (0, 22), (1, 9)),)
    chain = Assembly.of(family, TASK).chain(0, 1, TASK)
    assert (chain.first.tolist(), chain.length.tolist()) == ([13], [9])


def test_two_fragments_that_overlap_both_gain_the_weight_of_the_third():
    assembly = Assembly.of(Alignment.from_sequences(["ACGTTGCAAGCT"] * 3), TASK)
    offered = fragments((0, 13, 9, 5), (15, 28, 10, 6))  # they share 7 bases of the second row
    weights = overlap_weights(offered, assembly.codes, assembly.frontiers, assembly.scoring, TASK)
    assert weights == pytest.approx(np.array([5, 6]) + dna_weight(7, 7, 144))


@settings(max_examples=50)
@given(
    st.lists(
        st.tuples(
            st.sampled_from([(0, 1), (0, 2), (1, 2)]), *[st.integers(0, 5)] * 2, st.integers(1, 3)
        ),
        min_size=1,
        max_size=8,
    )
)
def test_fragments_are_accepted_exactly_if_they_fit_those_before(drawn):
    assembly, expected = Assembly.of(Alignment.from_sequences(["W" * 8] * 3), TASK), []
    for (p, q), i, j, length in drawn:
        if is_consistent([8] * 3, [*expected, new := anchor(length, (p, i), (q, j))]):
            expected.append(new)
    rows = [(9 * p + i, 9 * q + j, size, -n) for n, ((p, q), i, j, size) in enumerate(drawn)]
    assembly.accept(fragments(*rows), TASK)
    wanted = Assembly.of(with_features(["W" * 8] * 3, *expected), TASK).frontiers
    assert np.array_equal(assembly.frontiers.pred, wanted.pred)
    assert np.array_equal(assembly.frontiers.succ, wanted.succ)


@pytest.mark.parametrize(("alphabet", "distance"), [("protein", 90), ("dna", 20), ("rna", 20)])
def test_a_family_is_recovered_and_every_fragment_used_holds(alphabet, distance):
    truth = relatives(alphabet=alphabet, distance=distance)
    result = segments(truth)
    used = [each for each in result.alignment.features if each.kind is Kind.FRAGMENT]
    assert len(used) == result.report["fragments"] > 0
    assert all(holds(each, result.alignment) for each in used)
    assert compare_alignments(result.alignment, truth).sp > 0.85
    assert segments(truth, Task(3)).alignment == result.alignment


def test_a_shared_domain_is_found_between_unrelated_flanks():
    domain = "CWHMYFCPWHDYC"
    family = Alignment.from_sequences(["GSGSGSGSGS" + domain, domain + "KEKEKEKE", "LL" + domain])
    assert len({row.index(domain) for row in segments(family).alignment}) == 1


def test_a_threshold_above_every_weight_leaves_no_fragments():
    assert segments(relatives(distance=50), threshold=1e9).report["fragments"] == 0


def test_long_runs_of_one_letter_are_aligned():
    aligned = segments(Alignment.from_sequences(["A" * 300, "A" * 280])).alignment
    assert aligned.width == 300


def test_a_family_too_large_for_frontiers_is_refused():
    with pytest.raises(AlignDeskError, match="too many"):
        segments(Alignment.from_sequences(["W" * 100] * 2000))


def test_a_core_runs_from_the_first_sure_match_to_the_last():
    pair = Alignment.from_sequences(["WCHYMFWDKPPPPPECWHYFM", "WCHYMFWDKECWHYFM"])
    sure = SureMatches.of(pair, Assembly.of(pair, TASK).frontiers, TASK)
    cores = sure.cores(fragments((1, 23, 12, 9), (0, 30, 5, 1)))  # past the gap, and simply wrong
    assert (cores.first.tolist(), cores.second.tolist()) == ([1], [23])
    assert 6 <= cores.length[0] <= 8
