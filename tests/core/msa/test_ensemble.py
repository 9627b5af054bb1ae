import pytest

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.msa.ensemble import align_ensemble
from aligndesk.core.msa.registry import find_method
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from tests.helpers import run, simulated


@pytest.mark.parametrize("name", ["auto", "consistency", "progressive"])
def test_members_differ_but_are_about_equally_accurate(name):
    truth = simulated(12, 150, distance=160, indel_rate=0.04)
    members = align_ensemble(truth, 5, Task(), find_method(name))
    assert members[0] == run(name, truth).alignment
    assert len({member.matrix.tobytes() for member in members}) == 5
    scores = [compare_alignments(member, truth).sp for member in members]
    assert min(scores) > scores[0] - 0.05


def test_the_seed_alone_decides_the_members():
    truth = simulated(40, 60, distance=160, indel_rate=0.04)
    first = align_ensemble(truth, 3, Task(1))
    assert align_ensemble(truth, 2, Task(3)) == first[:2]
    assert align_ensemble(truth, 2, Task(1), seed=2)[1] != first[1]


def test_what_cannot_make_an_ensemble_says_so():
    truth = simulated(3, 20)
    with pytest.raises(AlignDeskError, match="dca cannot make an ensemble; choose from auto, "):
        align_ensemble(truth, 2, Task(), find_method("dca"))
    with pytest.raises(AlignDeskError, match="from 1 to 1,000 alignments, not 0"):
        align_ensemble(truth, 0, Task())
