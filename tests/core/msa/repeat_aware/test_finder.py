import numpy as np
import pytest
from Bio.Align import PairwiseAligner
from hypothesis import given
from hypothesis import strategies as st

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.repeat_aware.copies import check_copies
from aligndesk.core.msa.repeat_aware.finder.local import LogOdds
from aligndesk.core.msa.repeat_aware.finder.search import find_repeats
from aligndesk.core.msa.repeat_aware.options import FinderOptions
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import simulated
from tests.oracles.repeats import AMINO_ACIDS, boundary_agreement, repeat_family


def find(sequences, threads=1, **options):
    return find_repeats(sequences, FinderOptions(**options), Task(threads))


@given(*[st.text("ACGT", min_size=1, max_size=40)] * 2)
def test_a_local_hit_is_optimal_and_scores_what_it_says(first, second):
    own, other = Alignment.from_sequences([first, second], alphabet=Alphabet.DNA).sequence_codes()
    profile = np.where(own[:, None] == np.arange(32), 2.0, -1.0)
    hit = LogOdds.of([own, other], Alphabet.DNA).best_hit(profile, other)
    peer = PairwiseAligner(
        mode="local", match_score=2, mismatch_score=-1, open_gap_score=-3.9, extend_gap_score=-1
    )
    assert hit.score == pytest.approx(peer.score(first, second))
    residues = hit.residues[hit.covered]
    gaps = np.append(np.diff(hit.covered), np.diff(residues)) - 1
    paired = profile[hit.covered, other[residues]].sum()
    assert hit.score == pytest.approx(paired - (2.9 + gaps[gaps > 0]).sum())


@pytest.mark.parametrize(("letters", "change"), [(AMINO_ACIDS, 0.07), ("ACGT", 0.03)])
def test_boundaries_and_types_are_found_across_a_family(letters, change):
    true = right = proposed = 0
    for seed in range(5):
        family = repeat_family(seed, change=change, letters=letters)
        found = find(family.sequences)
        check_copies(found, family.sequences)
        assert find(family.sequences, threads=3) == found
        meanings = {(c.type, family.types[c.row][(c.start + c.stop) // 2]) for c in found}
        assert len(meanings) == len({name for name, _ in meanings})
        right += boundary_agreement(family.copies, found)
        true, proposed = true + len(family.copies), proposed + len(found)
    assert right > 0.8 * max(true, proposed)


def test_an_exact_array_is_cut_into_its_units_and_a_lone_copy_is_found_too():
    unit = "MQIFVKTLTGKTITLEVEPSDTIENVKAKIQDKEGIPPDQQRLIFAGKQLEDGRTLSDYNIQKESTLHLVLRLRGG"
    found = find(Alignment.from_sequences(["WCHWYC" + unit * 5 + "CWHC", unit + "YHCWWCM"]))
    assert [copy[:4] for copy in found] == [
        *((0, 6 + 76 * n, 82 + 76 * n, "R1") for n in range(5)),
        (1, 0, 76, "R1"),
    ]


@pytest.mark.parametrize("alphabet", ["protein", "dna"])
def test_related_sequences_without_repeats_have_none(alphabet):
    assert find(simulated(12, 400, distance=40, alphabet=alphabet)) == []


@pytest.mark.parametrize(
    "texts", [[""], ["", "W"], ["X" * 80], ["Q" * 300], ["AC" * 1500, "N" * 9]]
)
def test_degenerate_sequences_give_sound_copies(texts):
    family = Alignment.from_sequences(texts)
    found = find(family, expect=10, shortest=4)
    check_copies(found, family)
    assert all(0 <= copy.start < copy.stop for copy in found)


def test_a_genome_is_refused():
    with pytest.raises(AlignDeskError, match="seq1 has 60,000"):
        find(Alignment.from_sequences(["ACGT" * 15_000]))
