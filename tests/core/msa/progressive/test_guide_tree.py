import numpy as np
import pytest

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.progressive import guide_tree as guides
from aligndesk.core.msa.progressive.distances import (
    ColumnDistances,
    SubsequenceDistances,
    WordDistances,
)
from aligndesk.core.runtime.task import Task
from tests.oracles.partition import common_length


def clans(count, members, length):
    """Unrelated groups of close relatives; a sequence's clan is its number modulo `count`."""
    random = np.random.default_rng(1)
    letters = np.tile(random.integers(0, 20, (count, length), np.uint8), (members, 1))
    letters[random.random(letters.shape) < 0.03] = 0
    return list(letters)


def guide_of(sequences, distances=SubsequenceDistances):
    return guides.build_guide_tree(distances(sequences), Task())


def leaves(guide, top):
    return [node for node in guide.below(top) if node < guide.leaves]


def test_distances_come_from_the_longest_common_subsequence():
    random = np.random.default_rng(0)
    lengths = np.array([1, 2, 62, 63, 64, 126, 127, 200, *range(20, 31)])
    sequences = [random.integers(0, 4, length, np.uint8) for length in lengths]
    rows = np.arange(len(sequences))
    found = SubsequenceDistances(sequences).between(rows, rows, Task())
    common = np.array([[common_length(a, b) for b in sequences] for a in sequences])
    np.testing.assert_allclose(found, 1 - common / np.sqrt(np.outer(lengths, lengths)))


@pytest.mark.parametrize(
    ("length", "distances"),
    [
        (80, SubsequenceDistances),
        (80, lambda rows: ColumnDistances(np.array(rows))),
        (4_000, lambda rows: WordDistances(rows, Alphabet.PROTEIN, Task())),
    ],
)
def test_the_subfamilies_are_the_clans(length, distances):
    guide = guide_of(clans(5, 7, length), distances)
    found = [sorted(leaves(guide, top)) for top in guide.subfamilies(5)]
    assert sorted(found) == [list(range(clan, 35, 5)) for clan in range(5)]
    assert guide.subfamilies(30, close=0.2) == guide.subfamilies(5)
    assert guide.subfamilies(99) == list(range(35))


def test_a_large_set_is_split_around_seeds(monkeypatch):
    monkeypatch.setattr(guides, "MOST_COMPARED", 100)
    guide = guide_of(clans(7, 60, 80))
    assert sorted(leaves(guide, guide.root)) == list(range(420))
    assert all(len({n % 7 for n in leaves(guide, top)}) == 1 for top in guide.subfamilies(7))


def test_a_large_set_without_structure_is_split_too(monkeypatch):
    monkeypatch.setattr(guides, "MOST_COMPARED", 100)
    guide = guide_of([np.zeros(5, np.uint8)] * 400)
    assert sorted(leaves(guide, guide.root)) == list(range(400))
