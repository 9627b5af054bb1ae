import numpy as np
import pytest

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.msa.consistency import base_pairing
from aligndesk.core.pairwise.posterior.matching import full_matrix_matches
from aligndesk.core.pairwise.posterior.model import model_for
from aligndesk.core.pairwise.posterior.profiles import profile_of, sequence_counts

MODEL = model_for(Alphabet.RNA)


def side(text):
    codes = Alphabet.RNA.encode(np.frombuffer(text.encode(), np.uint8))
    return profile_of(sequence_counts(codes, Alphabet.RNA), MODEL)


def structures(strength, start, stop):
    """Every set of nested pairs, with its weight. A stacked pair may also be read as a loop."""
    if start >= stop:
        yield frozenset(), 1.0
        return
    yield from structures(strength, start + 1, stop)
    for end in range(start + 4, stop):
        for inner, weight in structures(strength, start + 1, end) if strength[start, end] else ():
            closing = base_pairing._LOOP if inner else base_pairing._HAIRPIN
            if (start + 1, end - 1) in inner:
                closing += strength[start, end] * strength[start + 1, end - 1]
            for rest, other in structures(strength, end + 1, stop):
                yield inner | rest | {(start, end)}, weight * closing * other


@pytest.mark.parametrize("seed", range(3))
def test_pairing_probabilities_equal_enumeration(seed):
    codes = np.random.default_rng(seed).integers(0, 4, 17, np.uint8)
    strengths = np.array([[0, 0, 0, 9], [0, 0, 30, 0], [0, 30, 0, 4], [9, 0, 4, 0]], float)
    expected, z = np.zeros((17, 17)), 0
    for pairs, weight in structures(strengths[np.ix_(codes, codes)], 0, 17):
        z += weight
        for pair in pairs:
            expected[pair] += weight
    found = base_pairing.pairing_probabilities(codes, strengths)
    np.testing.assert_allclose(found, expected / z, atol=1e-9)


def test_the_strongest_stem_does_not_overflow():
    half = base_pairing.LONGEST // 2
    pairs = base_pairing.base_pairs(side("G" * half + "C" * half))
    assert np.sum(pairs.weight**2) == pytest.approx(2 * half, rel=0.05)


def test_the_hint_matches_stems_whose_letters_differ():
    sides = side("AAGGCACGCUUCGGCGUGCCAA"), side("AACCGUCGCUUCGGCGACGGAA")
    plain = full_matrix_matches(*sides, MODEL)[0]
    hinted = base_pairing.with_base_pairing(
        plain, sides, tuple(map(base_pairing.base_pairs, sides)), MODEL
    )
    before, after = (m.weight[m.first == m.second].sum() for m in (plain, hinted))
    assert after > before
