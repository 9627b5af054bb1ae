"""The scoring model behind the match probabilities.

All weights are odds against the sequences being unrelated. The protein values were fitted to half
of the BAliBASE and SABRE families at hand, the nucleotide values to half of BRAliBase.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from math import exp
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import F32x2, F32x3, F64x1, F64x2
from aligndesk.core.scoring.matrices import similarity

_MOST_LONG_GAPS = 12  # of mean length, that a difference in length should take


class GapWeights(NamedTuple):
    """The weights of leaving residues unmatched."""

    open: float
    extend: float  # for each residue of a short gap
    long_open: float
    long_extend: float  # for each residue of a long gap but the first
    flank_extend: float  # for each residue before the first match or after the last
    long_flank: float  # the least weight of a flank, however long

    def for_length_difference(self, difference: int) -> GapWeights:
        """Lengthen long gaps, so that a few of them can make up this difference in length."""
        stretch = max(1.0, abs(difference) * (1 - self.long_extend) / _MOST_LONG_GAPS)
        return self._replace(
            long_open=self.long_open / stretch, long_extend=1 - (1 - self.long_extend) / stretch
        )


class ModelConstants(NamedTuple):
    beta: float  # the natural logarithm of the odds, for each unit of score
    chance: float  # the mean odds of two unrelated residues
    close: float  # from this identity on, identical residues get more of the odds
    gaps: GapWeights


_PROTEIN = ModelConstants(
    0.205, 0.98, 0.5, GapWeights(exp(-3.9), 0.625, exp(-7.9), 0.96, 0.8, exp(-4.2))
)
_CONSERVATIVE_PROTEIN = ModelConstants(
    0.22, 0.93, 0.5, GapWeights(exp(-3.9), 0.625, exp(-8.5), 0.96, 0.8, exp(-3))
)
_NUCLEOTIDE = ModelConstants(0.3, 1.0, 0.8, GapWeights(exp(-3.9), 0.5, exp(-9), 0.97, 0.5, exp(-7)))
_CONSERVATIVE_NUCLEOTIDE = ModelConstants(
    0.35, 0.96, 0.7, GapWeights(exp(-4.2), 0.5, exp(-9), 0.97, 0.6, exp(-5))
)

_BASE_SCORES = np.array(
    [[2, -1.5, 0, -1.5], [-1.5, 2, -1.5, 0], [0, -1.5, 2, -1.5], [-1.5, 0, -1.5, 2]]
)
# Counted in the reference alignments: each amino acid's frequency per thousand, and the logarithm
# of how much commoner it is in and near gaps.
_AMINO_ACIDS = {
    "A": (85, -0.17), "R": (50, 0.00), "N": (40, 0.25), "D": (56, 0.22), "C": (15, -0.16),
    "Q": (36, 0.08), "E": (67, 0.14), "G": (70, 0.25), "H": (24, 0.00), "I": (63, -0.38),
    "L": (95, -0.29), "K": (59, 0.08), "M": (23, -0.22), "F": (40, -0.20), "P": (46, 0.29),
    "S": (55, 0.21), "T": (54, 0.04), "W": (13, -0.11), "Y": (35, -0.14), "V": (73, -0.30),
}  # fmt: skip
_STEPS = 16  # of identity, each with its table of odds
_MOST_IDENTITY_SHARE = 0.9  # of the odds; the rest allows for substitutions
# How far a perturbed model strays. These are the largest changes in the logarithms of beta and of
# the open, extend, long_open and long_flank weights.
_PERTURBATIONS = np.array([0.1, 0.4, 0.08, 0.7, 0.7])
_SCORE_NOISE = 0.06  # in standard deviations of the scores


@dataclass(frozen=True, eq=False)
class PairModel:
    alphabet: Alphabet
    odds: F32x3  # by step of identity: the standard residues and the unknown one, in padded rows
    gap_propensity: F64x1  # for each standard residue, the log of its enrichment near gaps
    gaps: GapWeights

    def odds_at(self, identity: float) -> F32x2:
        """The odds of each pair of symbols between profiles that are about this identical."""
        return self.odds[round(identity * _STEPS)]  # type: ignore[no-any-return]


@lru_cache(maxsize=64)
def model_for(alphabet: Alphabet, *, conservative: bool = False, seed: int = 0) -> PairModel:
    """The model for pairs, or the `conservative` one for merges that nothing will correct.

    The conservative model asks for more evidence, or the faint similarity of two long unrelated
    stretches would outweigh a short shared domain. A `seed` other than 0 perturbs the model.
    """
    size = alphabet.size
    if alphabet.is_nucleotide:
        settings, scores = _CONSERVATIVE_NUCLEOTIDE if conservative else _NUCLEOTIDE, _BASE_SCORES
        frequencies, gap_propensity = np.ones(size), np.zeros(size)
    else:
        settings, scores = _CONSERVATIVE_PROTEIN if conservative else _PROTEIN, _amino_acid_scores()
        frequencies, gap_propensity = np.array(
            [_AMINO_ACIDS[each] for each in alphabet.symbols[:size]]
        ).T
    if seed:
        settings, scores = _perturbed(settings, scores, seed)
    frequencies = frequencies / frequencies.sum()
    distant = np.exp(settings.beta * scores)
    distant /= frequencies @ distant @ frequencies
    odds = np.zeros((_STEPS + 1, size + 1, CODES), np.float32)
    odds[:, :, : size + 1] = 1
    for step, table in enumerate(odds):
        kept = _MOST_IDENTITY_SHARE * max(step / _STEPS - settings.close, 0) / (1 - settings.close)
        table[:size, :size] = (1 - kept) * distant + kept * np.diag(1 / frequencies)
    odds *= settings.chance
    return PairModel(alphabet, odds, gap_propensity.copy(), settings.gaps)


def _perturbed(constants: ModelConstants, scores: F64x2, seed: int) -> tuple[ModelConstants, F64x2]:
    """Change the constants and the scores at random, by too little to lower the mean accuracy."""
    random = np.random.default_rng(seed)
    beta, opening, extend, long_open, flank = np.exp(random.uniform(-1, 1, 5) * _PERTURBATIONS)
    gaps = constants.gaps._replace(
        open=constants.gaps.open * opening,
        extend=constants.gaps.extend * extend,
        long_open=constants.gaps.long_open * long_open,
        long_flank=constants.gaps.long_flank * flank,
    )
    noise = random.normal(0, _SCORE_NOISE * scores.std(), scores.shape)
    return constants._replace(beta=constants.beta * beta, gaps=gaps), scores + noise + noise.T


def _amino_acid_scores() -> F64x2:
    """A blend of two matrices for distant proteins, in the units of the first."""
    pfasum, benner = (
        similarity(name, Alphabet.PROTEIN)[:20, :20] for name in ("PFASUM31", "BENNER74")
    )
    return np.asarray(0.7 * pfasum + 0.3 * benner * pfasum.std() / benner.std() - 0.4 * np.eye(20))
