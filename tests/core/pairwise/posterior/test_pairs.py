import numpy as np
import pytest

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.pairs import match_probabilities
from aligndesk.core.pairwise.posterior.seeds import identity
from aligndesk.core.runtime.task import Task
from tests.oracles.partition import heaviest_chain_weight


def letters(count, size=4, seed=0):
    return np.random.default_rng(seed).integers(0, size, count, np.uint8)


def changed(codes, every, size=4):
    codes = codes.copy()
    codes[::every] = (codes[::every] + 2) % size
    return codes


def probable(first, second, alphabet=Alphabet.DNA):
    (matches,) = match_probabilities([first, second], [(0, 1)], alphabet, Task())
    return matches


def dense(matches, shape):
    table = np.zeros(shape)
    table[matches.first, matches.second] = matches.weight
    return table


def test_probabilities_are_symmetric_and_sum_to_at_most_one():
    first, second = letters(70, 20, 1), letters(55, 20, 2)
    table = dense(probable(first, second, Alphabet.PROTEIN), (70, 55))
    swapped = dense(probable(second, first, Alphabet.PROTEIN), (55, 70))
    np.testing.assert_allclose(table, swapped.T, atol=1e-5)
    assert 0 < max(table.sum(axis=0).max(), table.sum(axis=1).max()) <= 1.00001


def test_an_empty_sequence_has_no_matches():
    assert len(probable(letters(0), letters(9)).weight) == 0


@pytest.mark.parametrize("every", [50, 6], ids=["shared words", "no shared word"])
def test_long_sequences_are_cut_on_their_true_path(every):
    first = letters(7_000)
    second = np.delete(changed(first, every), np.s_[3_000:3_040])
    chain = probable(first, second).chain()
    right = chain.first - chain.second == np.where(chain.second < 3_000, 0, 40)
    assert right.sum() > 0.997 * len(second)


@pytest.mark.parametrize("every", [50, 6], ids=["shared words", "no shared word"])
def test_a_fragment_finds_its_place_in_a_genome(every):
    genome = letters(60_000)
    chain = probable(changed(genome[41_000:41_300], every), genome).chain()
    assert np.count_nonzero(chain.second - chain.first == 41_000) > 290


def test_identity_is_estimated_from_shared_words():
    codes = letters(400, 20)
    assert identity(codes, codes[100:200].copy(), 20) > 0.95
    assert 0.8 < identity(codes, changed(codes, 10, 20), 20) < 0.9
    assert identity(codes, letters(400, 20, 5), 20) < 0.5


@pytest.mark.parametrize("count", [0, 1, 5, 40, 150])
def test_the_chain_is_the_heaviest(count):
    random = np.random.default_rng(count)
    first, second = random.integers(0, 25, (2, count), np.int32)
    matches = Matches(np.sort(first), second, random.random(count, np.float32))
    chain = matches.chain()
    assert (np.diff(chain.first) > 0).all()
    assert (np.diff(chain.second) > 0).all()
    assert chain.weight.sum() == pytest.approx(heaviest_chain_weight(*matches), rel=1e-5)
