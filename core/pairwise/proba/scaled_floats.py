"""Positive numbers of any size, as a mantissa and a power of two.

Scaling each row by one factor fails at low temperatures, where neighbouring cells differ by more
than the range of a double. Logarithms hold any size too, but are several times slower to add.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, F64x2
from aligndesk.core.runtime.jit import inline

ScaledFloat = tuple[float, float]
"""mantissa × 2 ** exponent. The exponent is whole, and only zero has a mantissa below 1."""

ZERO = (0.0, -1e30)
ONE = (1.0, 0.0)

_CARRY_BITS = 32.0
_CARRY = 2.0**_CARRY_BITS
_HALVES = np.append(0.5 ** np.arange(255), 0.0)


def powers_of_two(exponents: F64x1 | F64x2) -> F64x2:
    """2 ** `exponents`, with mantissa and exponent along a new last axis."""
    whole = np.floor(exponents)
    return np.stack([2 ** (exponents - whole), whole], axis=-1)


@inline
def scaled(number: ScaledFloat, exponent: float) -> float:
    """The mantissa of `number` when it is written with `exponent`, which is at least its own."""
    halvings = min(exponent - number[1], len(_HALVES) - 1.0)
    mantissa: float = number[0] * _HALVES[np.uint8(halvings)]
    return mantissa


@inline
def plus(first: ScaledFloat, second: ScaledFloat) -> ScaledFloat:
    exponent = max(first[1], second[1])
    return scaled(first, exponent) + scaled(second, exponent), exponent


@inline
def times(first: ScaledFloat, second: ScaledFloat) -> ScaledFloat:
    mantissa, exponent = first[0] * second[0], first[1] + second[1]
    if mantissa >= _CARRY:
        return mantissa / _CARRY, exponent + _CARRY_BITS
    return mantissa, exponent


@inline
def share(first: ScaledFloat, second: ScaledFloat, whole: ScaledFloat) -> float:
    """first × second / whole, where that is at most 1."""
    part = first[0] * second[0] / whole[0] * _CARRY**2, first[1] + second[1]
    return scaled(part, whole[1] + 2 * _CARRY_BITS)
