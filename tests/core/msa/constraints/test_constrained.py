"""What every method that takes constraints must guarantee."""

from itertools import combinations, pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.msa.constraints.pinning import pinned
from aligndesk.core.msa.registry import available_methods
from aligndesk.core.msa.repeat_aware.copies import Copy, with_copies
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import run, simulated
from tests.oracles import cost
from tests.oracles.constraints import anchor, families, holds, with_features

pytestmark = pytest.mark.filterwarnings("ignore:No repeats were given")

KEEPING = ["auto", "consistency", "dca", "segments", "anchored", "repeats"]

dca_options = st.fixed_dictionaries(
    {
        "stop_size": st.sampled_from([1, 3, 6, 40]),
        "window": st.sampled_from([0, 5]),
        "cuts": st.sampled_from(["optimal", "approximate"]),
        "relax": st.sampled_from([0, 2]),
        "weighting": st.sampled_from([0, 1]),
        "refine": st.booleans(),
    }
)


def assert_ties_hold(result):
    for feature in result.alignment.features:
        if feature.kind.is_tied:
            assert holds(feature, result.alignment), feature


def assert_cuts_part_no_anchor(result, family):
    for cut in result.report["cuts"]:
        for feature in family.features:
            length = feature.spans[0].stop - feature.spans[0].start
            left = {
                np.clip(cut["positions"][row] - start, 0, length) for row, start, _ in feature.spans
            }
            assert len(left) == 1


@pytest.mark.parametrize("name", KEEPING)
@settings(max_examples=25)
@given(families())
def test_every_accepted_anchor_holds(name, family):
    assert available_methods()[name].honours_anchors
    assert_ties_hold(run(name, family))


@settings(max_examples=80)
@given(families(rows=6, anchors=8), dca_options)
def test_cuts_pieces_windows_and_refinement_all_keep_the_anchors(family, options):
    result = run("dca", family, **options)
    assert_ties_hold(result)
    assert_cuts_part_no_anchor(result, family)


@settings(max_examples=30)
@given(families(length=25, letters="WCK"), dca_options, st.sampled_from([0, 2]))
def test_every_fragment_used_holds(family, options, threshold):
    assert_ties_hold(run("anchored", family, threshold=threshold, **options))


@settings(max_examples=40)
@given(families(rows=3, length=3, anchors=2, letters="WLIEF"), st.integers(0, 99))
def test_exact_is_the_cheapest_of_the_alignments_that_keep_the_anchors(family, seed):
    model, sequences = cost.random_model(Random(seed)), cost.ungapped(family)

    def keeps_anchors(rows):
        return all(holds(each, Alignment.from_sequences(rows)) for each in family.features)

    allowed = filter(keeps_anchors, cost.all_alignments(sequences))
    least = min(cost.alignment_cost(rows, model) for rows in allowed)
    result = run("exact", family, **model._asdict())
    assert_ties_hold(result)
    assert cost.alignment_cost(list(result.alignment), model) == pytest.approx(least, abs=1e-4)


def test_merges_that_each_keep_the_anchors_cannot_make_a_later_one_impossible():
    """Left to itself, each pair of look-alikes would put its two anchors in the opposite order."""
    family = with_features(
        ["WWCCHHYY", "WWCCHHYY", "KKDDEENN", "KKDDEENN"],
        anchor(1, (0, 1), (2, 6)),
        anchor(1, (1, 6), (3, 1)),
    )
    for name in KEEPING:
        assert_ties_hold(run(name, family))


@pytest.mark.parametrize("name", KEEPING)
def test_a_wrong_block_pinned_in_a_large_family_survives(name):
    family = simulated(30, 50, distance=80, indel_rate=0.05)
    family = Alignment.from_sequences(["-" * (3 * n % 11) + row for n, row in enumerate(family)])
    blocks = Block.of(range(0, 30, 2), 20, 26), Block.of(range(12, 30), 35, 38)
    family.features = tuple(pinned(family, Selection.of(*blocks)))
    options = {"stop_size": 8, "window": 0} if name in ("dca", "anchored", "repeats") else {}
    result = run(name, family, **options)
    assert_ties_hold(result)
    assert run(name, family, Task(3), **options).alignment == result.alignment


@pytest.mark.parametrize("name", [*KEEPING, "exact"])
def test_contradictory_anchors_are_refused(name):
    crossed = anchor(1, (0, 0), (1, 3), name="one"), anchor(1, (0, 3), (1, 0), name="two")
    with pytest.raises(AlignDeskError, match=r"“one” .* and “two” .* contradict"):
        run(name, with_features(["MKWL", "MKWL"], *crossed))


def test_with_a_threshold_above_every_weight_anchored_is_dca():
    family = simulated(5, 90, distance=120, indel_rate=0.04)
    assert run("anchored", family).report["fragments"] > 0
    assert run("anchored", family, threshold=1e9).alignment == run("dca", family).alignment


@st.composite
def with_repeats(draw):
    """Random stretches declared to be repeats, whatever they hold."""
    texts = draw(st.lists(st.text("WCKE", min_size=2, max_size=20), min_size=2, max_size=5))
    copies = []
    for row, text in enumerate(texts):
        edges = sorted(draw(st.sets(st.integers(0, len(text)), min_size=2, max_size=5)))
        for start, stop in pairwise(edges):
            if kind := draw(st.sampled_from(["A", "B", ""] if copies else ["A"])):
                copies.append(Copy(row, start, stop, kind))
    family = Alignment.from_sequences(texts)
    family.features = with_copies(family, copies)
    return family, copies


@settings(max_examples=60)
@given(with_repeats(), dca_options, st.sampled_from(["strict", "relaxed"]))
def test_strict_never_mixes_types_and_the_report_counts_what_is_mixed(drawn, options, stringency):
    family, copies = drawn
    result = run("repeats", family, stringency=stringency, **options)
    aligned = result.alignment
    types = np.where(aligned.matrix == ord("-"), "-", "x")
    for row, start, stop, kind, _ in copies:
        types[row, aligned.columns_of(row)[start:stop]] = kind
    mixed = sum(((a != b) & (a != "-") & (b != "-")).sum() for a, b in combinations(types, 2))
    assert result.report["misaligned_repeat_pairs"] == mixed
    assert mixed == 0 or stringency == "relaxed"
    assert_ties_hold(result)
