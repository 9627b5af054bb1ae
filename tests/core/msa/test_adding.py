import numpy as np
import pytest

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.msa.adding import add_sequences, merge_alignments
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import simulated

both = pytest.mark.parametrize("combine", [add_sequences, merge_alignments])
rows = Alignment.from_sequences


def without_empty_columns(matrix):
    return matrix[:, (matrix != ord("-")).any(axis=0)]


@both
def test_half_a_family_joins_the_other_undisturbed(combine):
    truth = simulated(16, 250, distance=80, indel_rate=0.03)
    truth.features = (Feature("site", (Span(12, 3, 9),)),)
    first, second = truth.take(range(8)), truth.take(range(8, 16))
    first.features = ()
    result = combine(first, second, Task())
    assert (result.names, result.row_ids) == (truth.names, truth.row_ids)
    assert result.features == truth.features
    assert result.ungapped() == truth.ungapped()
    kept = [(first, result.matrix[:8]), (second, result.matrix[8:])]
    for part, cells in kept[: 1 if combine is add_sequences else 2]:
        assert np.array_equal(without_empty_columns(part.matrix), without_empty_columns(cells))
    assert compare_alignments(result, truth).sp > 0.95


@both
def test_empty_columns_of_the_alignment_stay(combine):
    result = combine(rows(["-MKVL-GIWHDE-", "-MKIL-GIWHDE-"]), rows(["MKVLGIWAAHDE"]), Task())
    assert list(result) == ["-MKVL-GIW--HDE-", "-MKIL-GIW--HDE-", "-MKVL-GIWAAHDE-"]


def test_new_sequences_lose_their_gaps_and_share_insertions():
    new = rows(["MK-VLCYPNGIWHDE", "", "mkvlYPNgiwhde", "IWH"])
    assert list(add_sequences(rows(["MKVLGIWHDE"]), new, Task())) == [
        "MKVL----GIWHDE",
        "MKVLCYPNGIWHDE",
        "--------------",
        "mkvl-YPNgiwhde",
        "---------IWH--",
    ]


def test_a_new_sequence_finds_the_rare_insertion_that_it_shares():
    left, right = "MKTAYIAKQRQISFVKSHF", "LEERLGLIEVQAPILSRVGDG"
    family = [left + "-" * 12 + right] * 30 + [left + "NNPCWYHMCDST" + right]
    result = add_sequences(rows(family), rows([left + "CWYHMC" + right]), Task())
    assert result.text(31) == left + "---CWYHMC---" + right


@both
@pytest.mark.parametrize(("first", "second"), [(["--"], ["MKV"]), (["MKV"], ["--"]), ([], ["MKV"])])
def test_a_side_may_have_no_residues(combine, first, second):
    result = combine(rows(first), rows(second), Task())
    assert [text.replace("-", "") for text in result] == [t.strip("-") for t in first + second]


@both
def test_proteins_and_nucleotides_do_not_mix(combine):
    protein = rows(["MKVLGATTACAIWHDE" * 4])
    with pytest.raises(AlignDeskError, match="is protein but the new sequences are DNA"):
        combine(protein, rows(["ACGT" * 20]), Task())
    assert "GATTACA" in combine(protein, rows(["GATTACA"]), Task()).text(1)
