"""Arithmetic on vectors of site patterns, in single precision, for `pruning` and `gradient`."""

from __future__ import annotations

import numpy as np

from aligndesk.core.runtime.arrays import F32x1, F64x1
from aligndesk.core.runtime.jit import inline
from aligndesk.core.runtime.jit.slabs import (
    LANES,
    Slab,
    exponent_of,
    load_rows,
    maximum,
    normaliser_of,
    power_of_two,
    store_rows,
)

States = tuple[int, ...]
"""A number of rows that is known when compiling, as a tuple of that length."""

ONE_ROW, BASES, AMINO_ACIDS = (0,), tuple(range(4)), tuple(range(20))
BASE_TERMS, ACID_TERMS = BASES[1:], AMINO_ACIDS[1:]  # one for each nonzero eigenvalue
LN2 = 0.6931471805599453

_NO_EXPONENT = -1e9  # that of a likelihood of 0
_LEAST_PROBABILITY = 1e-12  # keeps products of three above the denormal numbers, which are slow
_LEAST_LIKELIHOOD = 1e-37
_ROUNDING = 12582912.0  # adding and subtracting 1.5 × 2²³ rounds to a whole number


def invariant_rows(likelihoods: F64x1) -> F32x1:
    """By block, each lane's likelihood as an invariant site, and a row with its exponent."""
    by_block = likelihoods.reshape(-1, LANES)
    return np.hstack([by_block, (by_block == 0) * _NO_EXPONENT], dtype=np.float32).ravel()


@inline
def rounded(x: Slab) -> Slab:
    return (x + _ROUNDING) - _ROUNDING


@inline
def expm1(x: Slab) -> Slab:
    """eˣ − 1 with full relative precision near 0."""
    x = maximum(x, -80.0)
    whole = rounded(x * (1 / LN2))
    r = (x - whole * 0.693359375) + whole * 2.1219444005469057e-4
    series = 1 / 24 + r * (1 / 120 + r * (1 / 720 + r * (1 / 5040)))
    power = power_of_two(whole)
    return power * (r + r * r * (1 / 2 + r * (1 / 6 + r * series))) + (power - 1.0)


@inline
def split_log2(x: Slab) -> tuple[Slab, Slab]:
    """The binary logarithm as a whole number and a remainder, which together exceed a float."""
    x = maximum(x, _LEAST_LIKELIHOOD)
    mantissa = x * normaliser_of(x * 2**0.5)
    s = (mantissa - 1.0) / (mantissa + 1.0)
    z = s * s
    series = 1.0 + z * (1 / 3 + z * (1 / 5 + z * (1 / 7 + z * (1 / 9))))
    return exponent_of(x * 2**0.5), s * (2 / LN2) * series


@inline
def scaled_down(exponent: Slab) -> Slab:
    """2 to a power below 128, or zero if that is too small to hold."""
    return power_of_two(maximum(exponent, -127.0))


@inline
def fill_matrix(
    target: tuple[F32x1, int],
    projectors: tuple[F32x1, int],
    changes: tuple[F32x1, int],
    states: int,
    tile: States,
) -> None:
    """P = I + Σ (e^(λt) − 1) · projector, which stays precise on the shortest branch.

    Each array comes with the place where its values start.
    """
    size, terms = states * states, states - 1
    for at in range(0, size, len(tile) * LANES):
        entries = load_rows(projectors[0], projectors[1] + terms * size + at, tile)  # the identity
        for term in range(terms):
            projector = load_rows(projectors[0], projectors[1] + term * size + at, tile)
            entries += projector * changes[0][changes[1] + term]
        store_rows(target[0], target[1] + at, maximum(entries, _LEAST_PROBABILITY))
