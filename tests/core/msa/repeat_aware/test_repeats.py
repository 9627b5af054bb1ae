from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.copies import Copy, aligned_as_in, marked_copies, with_copies
from aligndesk.core.msa.repeat_aware.matching import heaviest_boxes
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import run
from tests.oracles.constraints import anchor
from tests.oracles.repeats import pair_counts, repeat_family

DOMAIN = "WCHYMFDEKNPW"


def in_small_pieces(family, warnings=None, name="repeats", **options):
    task = Task(1, on_warning=pytest.fail if warnings is None else warnings.append)
    return run(name, family, task, stop_size=10, window=0, **options)


def marked(texts, *copies):
    family = Alignment.from_sequences(texts)
    family.features = with_copies(family, [Copy(*copy) for copy in copies])
    return family


@given(
    st.lists(st.tuples(*[st.integers(0, 8)] * 2, *[st.integers(1, 4)] * 3), min_size=1, max_size=7)
)
def test_the_chain_of_units_is_the_heaviest(drawn):
    boxes = np.array(
        [(top, left, top + down, left + across) for top, left, down, across, _ in drawn]
    )
    weights = np.array([each[4] for each in drawn], float)

    def is_chain(some):
        ordered = sorted(boxes[list(some)].tolist())
        return all(a[2] <= b[0] and a[3] <= b[1] for a, b in combinations(ordered, 2))

    subsets = (some for n in range(len(drawn)) for some in combinations(range(len(drawn)), n + 1))
    chain = heaviest_boxes(boxes, weights, Task(1))
    assert is_chain(chain)
    assert weights[chain].sum() == max(
        weights[list(some)].sum() for some in subsets if is_chain(some)
    )


@pytest.mark.parametrize("seed", range(2))
def test_strict_separates_perfectly_and_beats_dca(seed):
    family = repeat_family(seed, rows=5)
    result = in_small_pieces(family.sequences)
    ours, plain = (
        pair_counts(family, r.alignment)
        for r in (result, in_small_pieces(family.sequences, name="dca"))
    )
    assert (ours["misaligned"], result.report["separation_index"]) == (0, 1)
    assert "separation index 100 %" in result.summary
    assert plain["misaligned"] > 0
    assert ours["true"] > plain["true"]
    assert result.report["correct_repeat_pairs"] == pytest.approx(ours["true"], rel=0.1)


def test_only_relaxed_aligns_a_copy_that_was_not_marked():
    family = marked(["GS" + DOMAIN, DOMAIN + "LL", "A" + DOMAIN], (0, 2, 14, "A"), (1, 0, 12, "A"))
    strict, relaxed = in_small_pieces(family), in_small_pieces(family, stringency="relaxed")
    assert len({row.index(DOMAIN) for row in relaxed.alignment}) == 1
    assert relaxed.report["separation_index"] == pytest.approx(1 / 3)
    assert strict.report["separation_index"] == 1


def test_a_supplied_alignment_is_followed_and_missing_copies_are_added():
    other = "WCHYMFDEKNPF"
    family = marked(
        [DOMAIN, other, "WCHYMFDEKNP"], (0, 0, 12, "A"), (1, 0, 12, "A"), (2, 0, 11, "A")
    )
    supplied = Alignment.from_sequences([other.lower() + "---", "---" + DOMAIN])
    family.features = with_copies(family, aligned_as_in(supplied, "mine.fa", family))
    warnings = []
    assert list(in_small_pieces(family, warnings).alignment)[:2] == ["---" + DOMAIN, other + "---"]
    assert warnings == [
        "The supplied alignment of A lacks 1 of its 3 copies, which were added to it."
    ]
    with pytest.raises(AlignDeskError, match="No row of theirs has the residues"):
        aligned_as_in(Alignment.from_sequences(["MK", "ML"]), "theirs", family)


def test_without_repeats_they_are_looked_for():
    warnings = []
    result = in_small_pieces(
        Alignment.from_sequences([(DOMAIN + "GASTIVLR") * n for n in (2, 3)]), warnings
    )
    assert len(marked_copies(result.alignment)) == result.report["repeats"] == 5
    in_small_pieces(Alignment.from_sequences([DOMAIN, DOMAIN]), warnings)
    assert ["were found are used" in warnings[0], "none were found" in warnings[1]] == [True] * 2


def test_strict_refuses_an_anchor_across_a_boundary():
    family = marked([DOMAIN] * 2, (0, 0, 6, "A"), (1, 0, 4, "A"))
    family.features += (anchor(3, (0, 2), (1, 2)),)
    with pytest.raises(AlignDeskError, match="ties a repeat to something that is not of its type"):
        in_small_pieces(family)
    assert in_small_pieces(family, stringency="relaxed").alignment.width == len(DOMAIN)
