import re

import numpy as np
import pytest
from hypothesis import given, settings

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.msa.constraints.anchors import Ties, anchor_ranks, broken_anchors
from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.constraints.pinning import pinned, tied
from aligndesk.core.runtime.errors import AlignDeskError
from tests.oracles.constraints import (
    anchor,
    families,
    holds,
    is_consistent,
    not_after,
    with_features,
)

TEN = "ACDEFGHIKL"


def test_the_frontiers_of_the_papers_figure():
    fragments = anchor(6, (0, 5), (1, 3)), anchor(4, (1, 2), (2, 2)), anchor(5, (0, 12), (2, 12))
    family = with_features(["W" * 20] * 3, *fragments)
    frontiers = Frontiers.of(family.lengths(), Ties.of(family))
    assert (frontiers.pred[8] - frontiers.starts + 1).tolist() == [9, 7, 6]
    assert (frontiers.succ[8] - frontiers.starts + 1).tolist() == [9, 7, 13]


@settings(max_examples=60)
@given(families(length=7))
def test_frontiers_are_the_transitive_closure(family):
    lengths = family.lengths().tolist()
    frontiers, order = (
        Frontiers.of(family.lengths(), Ties.of(family)),
        not_after(lengths, family.features),
    )
    for x in {x for x, _ in order}:
        number = frontiers.starts[x[0]] + x[1]
        for q, length in enumerate(lengths):
            before = [j for j in range(length) if ((q, j), x) in order]
            after = [j for j in range(length) if (x, (q, j)) in order]
            assert frontiers.pred[number, q] - frontiers.starts[q] == max(before, default=-1)
            assert frontiers.succ[number, q] - frontiers.starts[q] == min(after, default=length)


@given(families(length=7, consistent=False))
def test_exactly_the_contradictions_are_refused_and_no_bystander_is_named(family):
    lengths = family.lengths().tolist()
    if is_consistent(lengths, family.features):
        assert Ties.of(family).is_possible()
        return
    with pytest.raises(AlignDeskError) as refusal:
        Ties.of(family)
    named = [each for each in family.features if f"“{each.name}”" in str(refusal.value)]
    assert not is_consistent(lengths, named)
    assert all(is_consistent(lengths, set(named) - {each}) for each in named)


def test_a_refusal_says_where_the_two_anchors_are():
    family = with_features(
        [TEN] * 3,
        anchor(3, (0, 1), (1, 1), name="first"),
        anchor(1, (1, 9), (2, 9), name="harmless"),
        anchor(1, (0, 5), (1, 0), name="second"),
    )
    expected = "“first” (seq1 2–4 with seq2 2–4) and “second” (seq1 6 with seq2 1) contradict"
    with pytest.raises(AlignDeskError, match=re.escape(expected)):
        Ties.of(family)


def test_an_anchor_beyond_its_sequence_is_refused():
    with pytest.raises(AlignDeskError, match="no longer fits"):
        Ties.of(with_features([TEN, "ACD"], anchor(3, (0, 1), (1, 1))))


def test_anchors_to_absent_rows_bind_only_the_rest():
    family = with_features([TEN] * 3, anchor(2, (0, 0), (1, 1), (2, 2)), anchor(1, (0, 9), (1, 9)))
    ties = Ties.of(family.take([2, 1]))
    assert list(zip(ties.rows, ties.residues, ties.knots, strict=True)) == [
        (0, 2, 0), (0, 3, 1), (1, 1, 0), (1, 2, 1),
    ]  # fmt: skip


def test_a_draft_orders_only_anchors_whose_order_is_open():
    chained = with_features([TEN] * 3, anchor(1, (0, 1), (1, 1)), anchor(1, (1, 5), (2, 0)))
    assert anchor_ranks(chained, pytest.fail)[1].tolist() == [0, 1, 0, 0, 0, 2, 0, 0, 0, 0]
    apart = with_features([TEN] * 4, anchor(2, (0, 3), (1, 3)), anchor(2, (2, 2), (3, 2)))
    ranks = anchor_ranks(apart, lambda: apart)
    assert (ranks[0][3:5].tolist(), ranks[2][2:4].tolist()) == ([2, 3], [1, 2])


def test_pinning_ties_every_selected_column_around_the_gaps():
    alignment = Alignment.from_sequences(["MKV-LAG", "-KVWL-G", "MK--LAG", "MKVWLAG"])
    alignment.features = tuple(pinned(alignment, Selection.of(Block.of([0, 1, 2], 1, 6))))
    assert all(holds(each, alignment) for each in alignment.features)
    ties = Ties.of(alignment)
    assert np.bincount(ties.columns(alignment)).tolist() == [0, 3, 2, 0, 3, 2]
    assert ties.hold_in(alignment)
    assert not ties.hold_in(alignment.ungapped())
    assert broken_anchors(alignment, alignment.ungapped()) == ["Anchor 1"]
    assert broken_anchors(alignment.ungapped(), alignment.ungapped()) == []


def test_tying_pairs_off_stretches_in_different_columns():
    alignment = Alignment.from_sequences(["MK-VLAG", "WWWMKVL"])
    blocks = Block.of([0], 0, 2), Block.of([0], 2, 4), Block.of([1], 3, 6)
    assert tied(alignment, Selection.of(*blocks)) == anchor(3, (0, 0), (1, 3), name="Anchor 1")


@pytest.mark.parametrize(
    ("make", "blocks", "message"),
    [
        (pinned, [([0], 0, 4)], "two or more rows"),
        (pinned, [([0, 1], 2, 3)], "two or more rows"),
        (tied, [([0], 0, 1), ([0], 5, 6), ([1], 0, 1)], "one stretch in each"),
        (tied, [([0, 1], 0, 4)], "3 are selected in seq1 and 4 in seq2"),
    ],
)
def test_selections_that_make_no_anchor(make, blocks, message):
    alignment = Alignment.from_sequences(["MK-VLAG", "WWWMKVL"])
    with pytest.raises(AlignDeskError, match=message):
        make(alignment, Selection.of(*(Block.of(*block) for block in blocks)))
