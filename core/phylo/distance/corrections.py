"""Models that turn the differences between two rows into substitutions per site.

A distance is infinite where the model is saturated, and NaN where the rows share no column.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.distance.bitplanes import NUCLEOTIDE_PLANES, PROTEIN_PLANES, popcount
from aligndesk.core.phylo.distance.condensed_matrix import cell
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1, U64x2, U64x3
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.wording import listed

P, JC, K2P, F81, TN93, POISSON, KIMURA = range(7)

_ROUNDING = 1e-12  # so that exactly 3 differences in 4 saturate however the division rounds


class Model(NamedTuple):
    code: int
    title: str


MODELS = {
    "p": Model(P, "p-distance"),
    "jc": Model(JC, "Jukes–Cantor"),
    "k2p": Model(K2P, "Kimura two-parameter"),
    "f81": Model(F81, "Felsenstein 81"),
    "tn93": Model(TN93, "Tamura–Nei"),
    "poisson": Model(POISSON, "Poisson"),
    "kimura": Model(KIMURA, "Kimura"),
}


def models_for(alphabet: Alphabet) -> tuple[str, ...]:
    return (
        ("p", "jc", "k2p", "f81", "tn93") if alphabet.is_nucleotide else ("p", "poisson", "kimura")
    )


def chosen_model(name: str | None, alphabet: Alphabet) -> Model:
    """The model of this name, or the default. Kimura's for proteins saturates too soon to be it."""
    name = name or ("k2p" if alphabet.is_nucleotide else "poisson")
    if name not in models_for(alphabet):
        raise AlignDeskError(
            f"The {name} distance does not apply to {alphabet.title} sequences, "
            f"which have {listed(models_for(alphabet))}."
        )
    return MODELS[name]


@kernel
def measure(
    planes: U64x3, rows: I64x1, stale: Boolx1, model: int, frequencies: F64x1, triangle: F64x1
) -> None:
    """Write the distances from `rows` to all rows, leaving out the later rows that are `stale`.

    Those write their own, so every pair is measured once and threads never share a cell.
    """
    shares = (frequencies[0], frequencies[1], frequencies[2], frequencies[3])
    for row in rows:
        for other in range(len(planes)):
            if other >= row and stale[other]:
                continue
            if planes.shape[2] == NUCLEOTIDE_PLANES:
                distance = _between_nucleotides(planes[row], planes[other], model, shares)
            else:
                distance = _between_proteins(planes[row], planes[other], model)
            triangle[cell(row, other)] = distance


@inline
def _between_proteins(first: U64x2, second: U64x2, model: int) -> float:
    shared = different = np.int64(0)
    for word in range(len(first)):
        both = first[word, 0] & second[word, 0]
        unlike = np.uint64(0)
        for plane in range(1, PROTEIN_PLANES):
            unlike |= first[word, plane] ^ second[word, plane]
        shared += popcount(both)
        different += popcount(both & unlike)
    if shared == 0:
        return math.nan
    p = float(different / shared)
    return p if model == P else _log_term(1.0, p if model == POISSON else p + 0.2 * p * p)


@inline
def _between_nucleotides(
    first: U64x2, second: U64x2, model: int, shares: tuple[float, float, float, float]
) -> float:
    shared = transversions = transitions = between_pyrimidines = np.int64(0)
    for word in range(len(first)):
        both = first[word, 0] & second[word, 0]
        across = both & (first[word, 1] ^ second[word, 1])
        within = (both ^ across) & (first[word, 2] ^ second[word, 2])
        shared += popcount(both)
        transversions += popcount(across)
        transitions += popcount(within)
        if model == TN93:
            between_pyrimidines += popcount(within & first[word, 1])
    if shared == 0:
        return math.nan
    p, q = float((transitions + transversions) / shared), float(transversions / shared)
    if model == P or p == 0:
        return p
    if model == K2P:
        return _log_term(0.5, 2 * p - q) + _log_term(0.25, 2 * q)
    if model == TN93:
        purine_swaps = float((transitions - between_pyrimidines) / shared)
        return _tamura_nei(purine_swaps, float(between_pyrimidines / shared), q, shares)
    a, c, g, t = shares
    limit = 0.75 if model == JC else 1 - (a * a + c * c + g * g + t * t)
    return _log_term(limit, p / limit)


@inline
def _tamura_nei(
    purine_swaps: float,
    pyrimidine_swaps: float,
    transversions: float,
    shares: tuple[float, float, float, float],
) -> float:
    """A term drops out where a base that it needs never occurs."""
    a, c, g, t = shares
    purines, pyrimidines = a + g, c + t
    distance, rest = 0.0, 2 * purines * pyrimidines
    if a * g > 0:
        weight = 2 * a * g / purines
        distance += _log_term(weight, purine_swaps / weight + transversions / (2 * purines))
        rest -= weight * pyrimidines
    if c * t > 0:
        weight = 2 * c * t / pyrimidines
        distance += _log_term(weight, pyrimidine_swaps / weight + transversions / (2 * pyrimidines))
        rest -= weight * purines
    if transversions > 0:
        distance += _log_term(rest, transversions / (2 * purines * pyrimidines))
    return distance


@inline
def _log_term(weight: float, loss: float) -> float:
    """−weight · ln(1 − loss)."""
    return 0.0 - weight * math.log(1 - loss) if loss < 1 - _ROUNDING else math.inf
