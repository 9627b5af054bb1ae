import numpy as np
import pytest

from aligndesk.core.analysis.comparison.multiple import compare_multiple
from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consensus import consensus_of
from aligndesk.core.msa.ensemble import align_ensemble
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import simulated

rows = Alignment.from_sequences


def compared(*alignments, task=None):
    return compare_multiple(alignments, [str(n) for n in range(len(alignments))], task or Task())


@pytest.mark.parametrize("seed", range(4))
def test_the_majority_wins_however_gappy(seed):
    truth = simulated(14, 80, distance=150, indel_rate=0.15, seed=seed)
    outvoted = truth.ungapped()
    assert consensus_of([truth, truth], Task()) == truth
    assert compare_alignments(consensus_of([outvoted, truth, truth], Task()), truth).sp > 0.97


def test_each_region_follows_its_own_majority():
    right = ["MKAAGWHHDEYF", "MKA-GWH-DE-F", "------------"]
    wrong = ["MK-AGWH-DE-F", "MKA-GW-HDE-F", "MKA-GWH-DEF-"]
    found = compared(*(rows([right[0], row, right[2]]) for row in wrong))
    assert list(found.consensus) == right
    assert found.support.round(2).tolist() == [1, 1, 0.67, 0.67, 1, 1, 0.67, 0.67, 1, 1, 0.67, 0.67]
    assert found.agreed_regions == [(1, 2), (5, 6), (9, 10)]
    assert found.percentages[1, :3].tolist() == [100, 100, 66]


def test_the_matrices_equal_the_comparisons_of_two():
    members = align_ensemble(simulated(8, 90, distance=200, indel_rate=0.05), 4, Task())
    found = compared(*members)
    every = [*members, found.consensus]
    for (a, b), sp in np.ndenumerate(found.sp):
        pair = compare_alignments(every[a], every[b])
        assert (sp, found.tc[a, b], found.overlap[a, b]) == (pair.sp, pair.tc, pair.overlap)
    others = (found.overlap[:-1, :-1].sum(axis=1) - 1) / 3
    assert found.overlap[-1, :-1].mean() > others.max()


def test_rows_are_paired_by_name_and_extra_ones_left_out():
    first, warnings = rows({"a": "MKVL", "b": "M-KL", "c": "MRVL"}), []
    second = rows({"b": "MK-L", "extra": "WWWW", "a": "MKVL"})
    found = compared(first, second, second, task=Task(on_warning=warnings.append))
    assert (found.consensus.names, list(found.consensus)) == (["a", "b"], ["MKVL", "MK-L"])
    assert warnings[:2] == [
        "Left out 1 row found only in 0: c.",
        "Left out 1 row found only in 1: extra.",
    ]


def test_alignments_need_two_rows_in_common():
    whole = rows({"a": "MKVL", "b": "M-KL", "c": "MRVL"})
    with pytest.raises(AlignDeskError, match="two sequences that are in all"):
        compared(whole, whole.take([0, 1]), whole.take([1, 2]))
    with pytest.raises(AlignDeskError, match="at least two alignments, not 1"):
        compared(whole)
