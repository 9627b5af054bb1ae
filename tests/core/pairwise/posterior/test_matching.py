"""The band changes no probability, and the context adds what its weights say."""

import numpy as np
import pytest

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.pairwise.posterior.band import band_of
from aligndesk.core.pairwise.posterior.matching import full_matrix_matches
from aligndesk.core.pairwise.posterior.model import HELIX_COST, HYDROPHOBICITY, model_for
from aligndesk.core.pairwise.posterior.profiles import profile_of, sequence_counts
from tests.helpers import simulated
from tests.oracles.partition import in_log_space


def profiles(model, *sequences):
    return [profile_of(sequence_counts(codes, model.alphabet), model) for codes in sequences]


def dense(matches, shape):
    table = np.zeros(shape)
    table[matches.first, matches.second] = matches.weight
    return table


def related_pairs():
    for alphabet, distance in (("protein", 15), ("protein", 90), ("dna", 15)):
        family = simulated(2, 400, alphabet=alphabet, distance=distance, indel_rate=0.05)
        first, second = family.sequence_codes()
        extra = np.random.default_rng(0).integers(4, size=150, dtype=np.uint8)
        for name, other in {
            "whole": second,
            "fragment": second[100:300],
            "insertion": np.r_[second[:200], extra, second[200:]],
            "duplication": np.r_[second[:250], second[150:]],
        }.items():
            yield pytest.param(family.alphabet, first, other, id=f"{alphabet} {distance} {name}")


@pytest.mark.parametrize(("alphabet", "first", "second"), list(related_pairs()))
def test_the_band_skips_cells_but_changes_no_probability(alphabet, first, second):
    model, shape = model_for(alphabet), (len(first), len(second))
    both = profiles(model, first, second)
    banded, log_z = full_matrix_matches(*both, model)
    whole, whole_log_z = full_matrix_matches(*both, model, np.ones(shape, np.float32))
    np.testing.assert_allclose(dense(banded, shape), dense(whole, shape), atol=0.011)
    assert log_z == pytest.approx(whole_log_z, abs=0.01)
    starts, stops = band_of(first, second, alphabet.size, model.odds_at(0))
    assert (stops - starts).mean() < 0.5 * len(second)


def test_the_context_adds_the_products_of_neighbouring_scales():
    model, random = model_for(Alphabet.PROTEIN), np.random.default_rng(0)
    first, second = random.integers(20, size=(2, 40), dtype=np.uint8)
    weights = model.context

    def around(values, *by_distance):
        return np.convolve(values, [*by_distance[:0:-1], *by_distance], "same")

    log_odds = np.log(model.odds_at(0)[np.ix_(first, second)].astype(float))
    for scale, kernel in (
        (HYDROPHOBICITY, [0, 0, weights.strand, 0, 0, weights.half_turn, weights.half_turn]),
        (HELIX_COST, weights.helix * np.array([0, 2.2, 1, 0.8, 0.6, 0.4])),
    ):
        own, theirs = model.scales[scale, first], model.scales[scale, second]
        log_odds += (
            np.outer(own, around(theirs, *kernel)) + np.outer(around(own, *kernel), theirs)
        ) / 2
    cores = (around(model.scales[HYDROPHOBICITY, x], 2, 1, 1, 1, 1, 0.5) for x in (first, second))
    log_odds += weights.core * np.add.outer(*cores)
    rows, columns = profiles(model, first, second)
    long = model.gaps.long_open, model.gaps.long_extend
    expected, _ = in_log_space(np.exp(log_odds), rows.gaps, columns.gaps, long)
    found = dense(full_matrix_matches(rows, columns, model)[0], (40, 40))
    np.testing.assert_allclose(found, expected, atol=0.015)
