import numpy as np
import pytest

from aligndesk.core.io.alignments.files import load
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.strand import reversed_newcomers, reversed_rows
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task
from tests.helpers import simulated


def family(count, length=400, distance=20, flipped=()):
    texts = list(simulated(count, length, alphabet="dna", distance=distance))
    for row in flipped:
        texts[row] = texts[row][::-1].translate(str.maketrans("ACGT", "TGCA"))
    return Alignment.from_sequences(texts)


@pytest.mark.parametrize(
    ("count", "length", "flipped"),
    [
        (8, 400, []),
        (8, 400, [0]),
        (9, 400, [1, 4, 5, 8]),
        (2, 400, [1]),
        (300, 150, [7, 299]),
        (3, 40_000, [1]),
    ],
)
def test_the_minority_strand_is_flagged(count, length, flipped):
    assert reversed_rows(family(count, length, flipped=flipped), Task()) == flipped


def test_unrelated_sequences_are_not_flagged():
    letters = np.random.default_rng(0).choice(list("ACGT"), (200, 300))
    assert reversed_rows(Alignment.from_sequences(["".join(row) for row in letters]), Task()) == []


@pytest.mark.parametrize("texts", [["MKVLAW", "WALVKM"], ["ACGT"], ["NNNN", "", "AC"], []])
def test_nothing_to_compare(texts):
    assert reversed_rows(Alignment.from_sequences(texts), Task()) == []


def test_the_stems_of_structural_rna_do_not_mislead(shared):
    cases = sorted((shared / "data/bralibase2/in").iterdir())
    assert [case.name for case in cases if reversed_rows(load(case).alignment, Task())] == []


def test_an_alignment_sets_the_direction_even_if_the_new_rows_outvote_it():
    sequences = family(8, flipped=range(2, 7))
    old, new = sequences.take([0, 1]), sequences.take(range(2, 8))
    assert reversed_newcomers(old, new, Task()) == [0, 1, 2, 3, 4]


def test_the_search_can_be_cancelled():
    sequences, task = family(4), Task()
    task.cancel()
    with pytest.raises(Cancelled):
        reversed_newcomers(sequences, sequences, task)
