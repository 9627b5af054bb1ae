"""Closed formulas that turn the differences between two rows into substitutions per site.

They are those of Jukes and Cantor (1969), Kimura (1980, 1983), Felsenstein (1981), and Tamura and
Nei (1993). A pair costs a few instructions for every 64 columns. A distance is infinite where the
formula is saturated, and NaN where the rows share no column.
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

P, JC, K2P, F81, TN93, POISSON, KIMURA, LIKELIHOOD = range(8)

_ROUNDING = 1e-12  # so that exactly 3 differences in 4 saturate however the division rounds


class Correction(NamedTuple):
    name: str
    code: int  # for the kernel
    title: str


CORRECTIONS = {
    correction.name: correction
    for correction in (
        Correction("p", P, "p-distance"),
        Correction("jc", JC, "Jukes–Cantor"),
        Correction("k2p", K2P, "Kimura two-parameter"),
        Correction("f81", F81, "Felsenstein 81"),
        Correction("tn93", TN93, "Tamura–Nei"),
        Correction("poisson", POISSON, "Poisson"),
        Correction("kimura", KIMURA, "Kimura"),
        Correction("ml", LIKELIHOOD, "Maximum likelihood"),
    )
}


def corrections_for(alphabet: Alphabet) -> tuple[str, ...]:
    own = ("jc", "k2p", "f81", "tn93") if alphabet.is_nucleotide else ("poisson", "kimura")
    return ("p", *own, "ml")


def chosen_correction(name: str | None, alphabet: Alphabet) -> Correction:
    """The correction of this name. Proteins default to Poisson, as Kimura's saturates sooner."""
    name = name or ("k2p" if alphabet.is_nucleotide else "poisson")
    if name not in corrections_for(alphabet):
        raise AlignDeskError(
            f"The {name} distance does not apply to {alphabet.title} sequences, "
            f"which have {listed(corrections_for(alphabet))}."
        )
    return CORRECTIONS[name]


@kernel
def measure(
    planes: U64x3,
    rows: I64x1,
    stale: Boolx1,
    model: int,
    gamma: float,
    frequencies: F64x1,
    condensed: F64x1,
) -> None:
    """Write the distances from each of `rows` to all other rows, except later `stale` ones.

    A pair of stale rows is left to the later of the two, so each pair is measured once and
    threads never write to the same cell. A `gamma` of 0 means equal rates at all sites.
    """
    bases = (frequencies[0], frequencies[1], frequencies[2], frequencies[3])
    for row in rows:
        for other in range(len(planes)):
            if other >= row and stale[other]:
                continue
            if planes.shape[2] == NUCLEOTIDE_PLANES:
                distance = _between_nucleotides(planes[row], planes[other], model, gamma, bases)
            else:
                distance = _between_proteins(planes[row], planes[other], model, gamma)
            condensed[cell(row, other)] = distance


@inline
def _between_proteins(first: U64x2, second: U64x2, model: int, gamma: float) -> float:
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
    return p if model == P else _log_term(1.0, p if model == POISSON else p + 0.2 * p * p, gamma)


@inline
def _between_nucleotides(
    first: U64x2, second: U64x2, model: int, gamma: float, bases: tuple[float, float, float, float]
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
        return _log_term(0.5, 2 * p - q, gamma) + _log_term(0.25, 2 * q, gamma)
    if model == TN93:
        purine_swaps = float((transitions - between_pyrimidines) / shared)
        return _tamura_nei(purine_swaps, float(between_pyrimidines / shared), q, bases, gamma)
    a, c, g, t = bases
    limit = 0.75 if model == JC else 1 - (a * a + c * c + g * g + t * t)
    return _log_term(limit, p / limit, gamma)


@inline
def _tamura_nei(
    purine_swaps: float,
    pyrimidine_swaps: float,
    transversions: float,
    bases: tuple[float, float, float, float],
    gamma: float,
) -> float:
    """A term drops out where a base that it needs never occurs."""
    a, c, g, t = bases
    purines, pyrimidines = a + g, c + t
    distance, rest = 0.0, 2 * purines * pyrimidines
    if a * g > 0:
        weight = 2 * a * g / purines
        distance += _log_term(weight, purine_swaps / weight + transversions / (2 * purines), gamma)
        rest -= weight * pyrimidines
    if c * t > 0:
        weight = 2 * c * t / pyrimidines
        distance += _log_term(
            weight, pyrimidine_swaps / weight + transversions / (2 * pyrimidines), gamma
        )
        rest -= weight * purines
    if transversions > 0:
        distance += _log_term(rest, transversions / (2 * purines * pyrimidines), gamma)
    return distance


@inline
def _log_term(weight: float, loss: float, gamma: float) -> float:
    """−weight · ln(1 − loss), or its form for gamma-distributed rates (Jin and Nei 1990)."""
    if loss >= 1 - _ROUNDING:
        return math.inf
    if gamma:
        return weight * gamma * math.expm1(-math.log(1 - loss) / gamma)
    return 0.0 - weight * math.log(1 - loss)
