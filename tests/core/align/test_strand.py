import numpy as np
import pytest

from aligndesk.core.align.simulate import SimulationOptions, simulate
from aligndesk.core.align.strand import reversed_rows
from aligndesk.core.formats.files import load
from aligndesk.core.model.alignment import Alignment


def family(count, length=400, distance=20, flipped=()):
    options = SimulationOptions(sequences=count, length=length, alphabet="dna", distance=distance)
    texts = list(simulate(options).alignment)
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
    assert reversed_rows(family(count, length, flipped=flipped)) == flipped


def test_unrelated_sequences_are_not_flagged():
    letters = np.random.default_rng(0).choice(list("ACGT"), (200, 300))
    assert reversed_rows(Alignment.from_sequences(["".join(row) for row in letters])) == []


@pytest.mark.parametrize("texts", [["MKVLAW", "WALVKM"], ["ACGT"], ["NNNN", "", "AC"], []])
def test_nothing_to_compare(texts):
    assert reversed_rows(Alignment.from_sequences(texts)) == []


def test_the_stems_of_structural_rna_do_not_mislead(shared):
    cases = sorted((shared / "data/bralibase2/in").iterdir())
    assert [case.name for case in cases if reversed_rows(load(case).alignment)] == []
