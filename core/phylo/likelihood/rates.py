"""How the rate of substitution varies among sites.

+I is a share of invariant sites, +G a gamma distribution cut into equal parts that are each
represented by their mean (Yang 1994), and +R the FreeRate model, whose categories are all estimated
(Yang 1995). The mean rate over all sites is 1.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache

import numpy as np

from aligndesk.core.runtime.arrays import F64x1

LEAST_SHAPE, MOST_SHAPE = 0.02, 1000.0


def _log_gamma_cdf(shape: float, log_x: float) -> tuple[float, float]:
    """ln P(shape, x) by its power series, and the derivative of that by ln x."""
    x, term, series, divisor = math.exp(log_x), 1.0, 1.0, shape
    while term > 1e-15 * series:
        divisor += 1
        term *= x / divisor
        series += term
    return shape * log_x - x - math.lgamma(shape + 1) + math.log(series), shape / series


@lru_cache(maxsize=256)
def gamma_rates(shape: float, count: int) -> F64x1:
    """The means of `count` equally likely parts of a gamma distribution with mean 1."""
    below = [0.0]
    log_x = (math.lgamma(shape + 1) - math.log(count)) / shape  # below the first quantile
    for part in range(1, count):
        step = 1.0
        while abs(step) > 1e-9:  # Newton's method, which cannot overshoot on this concave function
            value, slope = _log_gamma_cdf(shape, log_x)
            log_x += (step := (math.log(part / count) - value) / slope)
        below.append(math.exp(_log_gamma_cdf(shape + 1, log_x)[0]))
    rates: F64x1 = np.maximum(np.diff([*below, 1.0]) * count, 1e-30)
    return rates


@dataclass(frozen=True, eq=False)
class RateVariation:
    kind: str = ""  # G, R or neither
    count: int = 1  # of categories, without the invariant one
    invariant: float = 0.0
    shape: float = 0.7
    free_shares: F64x1 = field(default_factory=lambda: np.ones(1))
    free_rates: F64x1 = field(default_factory=lambda: np.ones(1))
    fixed: str = ""  # those of I, G and R whose values are given rather than estimated

    @classmethod
    def free(cls, count: int, shape: float = 0.7) -> RateVariation:
        """A FreeRate model that starts from a gamma distribution."""
        rates = np.maximum(gamma_rates(shape, count), 0.01 * np.arange(1, count + 1))
        return cls("R", count, free_shares=np.full(count, 1 / count), free_rates=rates)

    @property
    def name(self) -> str:
        return "+I" * bool(self.invariant) + f"+{self.kind}{self.count}" * bool(self.kind)

    @cached_property
    def shares(self) -> F64x1:
        """The probability of each category. With `invariant` they sum to 1."""
        shares = self.free_shares if self.kind == "R" else np.ones(self.count)
        return shares * ((1 - self.invariant) / float(shares.sum()))

    @cached_property
    def rates(self) -> F64x1:
        rates = gamma_rates(self.shape, self.count) if self.kind == "G" else self.free_rates
        return rates / float(rates @ self.shares)

    def _estimates(self, part: str) -> bool:
        return part not in self.fixed and (
            bool(self.invariant) if part == "I" else self.kind == part
        )

    @property
    def parameter_count(self) -> int:
        return len(self.parameters()) - 2 * self._estimates("R")

    def parameters(self) -> list[tuple[float, float, float, float]]:
        """What is estimated, on a logarithmic scale: its value, its bounds, and its weight.

        The weight is roughly what one site adds to the curvature of the log-likelihood.
        """
        found = []
        if self._estimates("I"):
            odds = self.invariant / (1 - self.invariant)
            found.append((math.log(odds), -14.0, 5.0, 0.02 + 0.3 * odds / (1 + odds) ** 2))
        if self._estimates("G"):
            found.append((math.log(self.shape), math.log(LEAST_SHAPE), math.log(MOST_SHAPE), 0.2))
        if self._estimates("R"):
            shares = self.shares.tolist()
            found += [(math.log(share), -12.0, 4.0, 0.003 + 0.4 * share) for share in shares]
            for rate, share in zip(self.rates.tolist(), shares, strict=True):
                found.append((math.log(rate), -12.0, 6.0, 0.003 + share * min(rate, 1)))
        return found

    def with_parameters(self, values: F64x1) -> RateVariation:
        invariant, shape = self.invariant, self.shape
        shares, rates = self.free_shares, self.free_rates
        if self._estimates("I"):
            invariant, values = 1 / (1 + math.exp(-values[0])), values[1:]
        if self._estimates("G"):
            shape = math.exp(values[0])
        if self._estimates("R"):
            shares, rates = np.exp(values).reshape(2, -1)
        return replace(self, invariant=invariant, shape=shape, free_shares=shares, free_rates=rates)

    def gradient(self, by_log_rate: F64x1, sites: F64x1, invariant_sites: float) -> F64x1:
        """The gradient by `parameters`, given the number of sites expected in each category."""
        by_scale, variable = float(by_log_rate.sum()), float(sites.sum())
        by_rate = by_log_rate - by_scale * self.rates * self.shares  # as the mean rate stays 1
        found = []
        if self._estimates("I"):
            found.append(invariant_sites + self.invariant * (by_scale - variable - invariant_sites))
        if self._estimates("G"):
            nudged = gamma_rates(self.shape * 1.0001, self.count)
            by_shape = np.log(nudged / gamma_rates(self.shape, self.count)) * 1e4
            found.append(float(by_rate @ by_shape))
        if self._estimates("R"):
            share = self.shares / (1 - self.invariant)
            found += [*sites + share * (by_scale - variable) + by_rate - by_log_rate, *by_rate]
        return np.array(found)
