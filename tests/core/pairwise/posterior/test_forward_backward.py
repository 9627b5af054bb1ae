"""Enumeration checks the plain recurrence, which checks the vector kernel."""

import numpy as np
import pytest

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.pairwise.posterior.forward_backward import (
    GAP_ROWS,
    ROW_PADDING,
    forward_backward,
    mixed_rows,
)
from aligndesk.core.pairwise.posterior.model import model_for
from aligndesk.core.pairwise.posterior.profiles import profile_of, sequence_counts
from tests.oracles.partition import enumerated, in_log_space

LONG = (0.03, 0.9)


def random_problem(height, width):
    random = np.random.default_rng([height, width])
    odds = random.lognormal(0, 1, (height, width)).astype(np.float32)
    rows, columns = (random.uniform(0.1, 1, (GAP_ROWS, n)) for n in (height, width))
    return odds, rows, columns, LONG


def assert_kernel_agrees(odds, rows, columns, long, cutoff):
    padded = np.pad(odds, ((0, 0), (0, -odds.shape[1] % ROW_PADDING)))
    band = np.int32([[0], [-odds.shape[1] // 4 * -4]]).repeat(len(odds), axis=1)
    first, second, probabilities, log_z = forward_backward(
        padded, rows, columns, long, band, cutoff
    )
    found = np.zeros(odds.shape)
    found[first, second] = probabilities
    expected, expected_log_z = in_log_space(odds, rows, columns, long)
    assert log_z == pytest.approx(expected_log_z, rel=1e-9)
    np.testing.assert_allclose(found, np.where(expected > cutoff, expected, 0), atol=1e-6)


@pytest.mark.parametrize("shape", [(1, 1), (1, 4), (5, 1), (3, 3), (4, 7), (6, 5)])
def test_the_recurrence_sums_over_every_alignment_once(shape):
    problem = random_problem(*shape)
    for plain, counted in zip(in_log_space(*problem), enumerated(*problem), strict=True):
        np.testing.assert_allclose(plain, counted, rtol=1e-6)


@pytest.mark.parametrize("height", [1, 2, 9, 40])
@pytest.mark.parametrize("width", [1, 2, 3, 4, 5, 31, 32, 33])
def test_the_kernel_equals_the_recurrence(height, width):
    assert_kernel_agrees(*random_problem(height, width), cutoff=1e-4)


def hard_pairs():
    random = np.random.default_rng(3)
    start, middle, end = (random.integers(0, 20, n, np.uint8) for n in (40, 700, 40))
    domain = middle[:170]
    worn = np.where(random.random(170) < 0.1, 0, domain).astype(np.uint8)
    yield pytest.param(np.r_[start, end], np.r_[start, middle, end], id="long insertion")
    yield pytest.param(np.r_[start, middle, end], np.r_[start, end], id="long deletion")
    yield pytest.param(np.r_[worn, domain], domain, id="the better repeat comes second")
    yield pytest.param(middle[:330], middle[:330], id="Z beyond a double")


@pytest.mark.parametrize(("first", "second"), list(hard_pairs()))
def test_rescaling_loses_nothing(first, second):
    model = model_for(Alphabet.PROTEIN)
    rows, columns = (profile_of(sequence_counts(s, model.alphabet), model) for s in (first, second))
    odds = model.odds_at(1.0)[np.ix_(first, second)]
    long = model.gaps.long_open, model.gaps.long_extend
    assert_kernel_agrees(odds, rows.gaps, columns.gaps, long, cutoff=0.01)


def test_mixed_rows_is_a_matrix_product():
    random = np.random.default_rng(0)
    shares = random.random((21, 32), np.float32) * (random.random((21, 32)) < 0.2)
    shares[:, 3] = 0
    rows = random.random((21, 64), np.float32)
    np.testing.assert_allclose(mixed_rows(shares, 30, rows), (shares.T @ rows)[:30], rtol=1e-5)
