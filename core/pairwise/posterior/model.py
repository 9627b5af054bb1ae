"""The scoring model behind the match probabilities.

All weights are odds against the sequences being unrelated. The protein values were fitted to half
of the BAliBASE and SABRE families at hand, the nucleotide values to half of BRAliBase.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from math import exp
from typing import Literal, NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, Alphabet
from aligndesk.core.runtime.arrays import F32x2, F32x3, F64x1, F64x2
from aligndesk.core.scoring.matrices import similarity

_MOST_LONG_GAPS = 12  # of mean length, that a difference in length should take

ModelUse = Literal["pair", "conservative", "enriched", "gene"]
"""What a model is fitted for.

- `pair`: the comparisons that consistency then corrects.
- `conservative`: merges that nothing will correct. It asks for more evidence, or the faint
  similarity of two long unrelated stretches would outweigh a short shared domain.
- `enriched`: proteins mixed with their relatives. Mixing flattens the odds, so its own are steeper.
- `gene`: nucleotides that conserve their letters more than a fold.
"""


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


class ContextWeights(NamedTuple):
    """How the neighbours of two amino acids change the logarithm of their odds, and of gaps."""

    core: float = 0.0  # the hydrophobicity around either; polar stretches are often not homologous
    strand: float = 0.0  # the hydrophobicity of one times that 2 positions from the other
    half_turn: float = 0.0  # the same at 5 and 6 positions, on the far side of a helix
    helix: float = 0.0  # the helix cost of one times that around the other
    beside_gap: float = 0.0  # the gap propensity of the residues beside a gap
    in_gap: float = 0.0  # and of those within it


class ModelConstants(NamedTuple):
    """The fitted numbers of a model."""

    beta: float  # the natural logarithm of the odds, for each unit of score
    chance: float  # the mean odds of two unrelated residues
    close: float  # from this identity on, identical residues get more of the odds
    gaps: GapWeights
    context: ContextWeights = ContextWeights()


_CONTEXT = ContextWeights(0.028, 0.015, -0.04, 0.016, 0.9, 2.2)
CONSTANTS = {
    "protein": ModelConstants(
        0.205, 0.955, 0.5, GapWeights(exp(-3.9), 0.625, exp(-7.9), 0.96, 0.8, exp(-4.2)), _CONTEXT
    ),
    "enriched protein": ModelConstants(
        0.25, 0.98, 0.5, GapWeights(exp(-3.6), 0.625, exp(-7.9), 0.96, 0.8, exp(-4.2)), _CONTEXT
    ),
    "conservative protein": ModelConstants(
        0.22, 0.93, 0.5, GapWeights(exp(-3.9), 0.625, exp(-8.5), 0.96, 0.8, exp(-3)), _CONTEXT
    ),
    "nucleotide": ModelConstants(
        0.3, 1.0, 0.8, GapWeights(exp(-3.9), 0.5, exp(-9), 0.97, 0.5, exp(-7))
    ),
    "gene": ModelConstants(
        0.52, 1.0, 0.8, GapWeights(exp(-4.1), 0.68, exp(-9), 0.97, 0.5, exp(-7))
    ),
    "conservative nucleotide": ModelConstants(
        0.45, 0.96, 0.7, GapWeights(exp(-4.2), 0.62, exp(-9), 0.97, 0.6, exp(-5))
    ),
}

_BASE_SCORES = np.array(
    [[2, -1.5, 0, -1.5], [-1.5, 2, -1.5, 0], [0, -1.5, 2, -1.5], [-1.5, 0, -1.5, 2]]
)
# Each amino acid's frequency per thousand, and its three scales:
# - the logarithm of how much commoner it is in and near gaps. This and the frequency were counted
#   in the reference alignments;
# - its hydrophobicity, after the leading eigenvector of the substitution odds;
# - what it costs in a helix, in kcal/mol (Pace and Scholtz 1998), with proline's cost capped.
GAP_PROPENSITY, HYDROPHOBICITY, HELIX_COST = range(3)
_AMINO_ACIDS = {
    "A": (85, -0.17, -0.1, 0.00), "R": (50, 0.00, -0.7, 0.21), "N": (40, 0.25, -0.9, 0.65),
    "D": (56, 0.22, -1.3, 0.69), "C": (15, -0.16, 1.1, 0.68), "Q": (36, 0.08, -0.7, 0.39),
    "E": (67, 0.14, -1.0, 0.40), "G": (70, 0.25, -0.9, 1.00), "H": (24, 0.00, -0.4, 0.61),
    "I": (63, -0.38, 1.4, 0.41), "L": (95, -0.29, 1.3, 0.21), "K": (59, 0.08, -0.8, 0.26),
    "M": (23, -0.22, 1.0, 0.24), "F": (40, -0.20, 1.4, 0.54), "P": (46, 0.29, -0.9, 1.30),
    "S": (55, 0.21, -0.5, 0.50), "T": (54, 0.04, -0.2, 0.66), "W": (13, -0.11, 1.2, 0.49),
    "Y": (35, -0.14, 1.0, 0.53), "V": (73, -0.30, 1.1, 0.61),
}  # fmt: skip
_HYDROPHOBIC_DISCOUNT = 0.04  # of the log-odds; the context counts hydrophobicity too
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
    scales: F64x2  # of the amino acids, by `GAP_PROPENSITY` and the others; none for nucleotides
    gaps: GapWeights
    context: ContextWeights

    def odds_at(self, identity: float) -> F32x2:
        """The odds of each pair of symbols between profiles that are about this identical."""
        return self.odds[round(identity * _STEPS)]  # type: ignore[no-any-return]


@lru_cache(maxsize=64)
def model_for(alphabet: Alphabet, use: ModelUse = "pair", seed: int = 0) -> PairModel:
    """The model for one of its uses. A `seed` other than 0 perturbs it."""
    size = alphabet.size
    kind = "nucleotide" if alphabet.is_nucleotide else "protein"
    constants = CONSTANTS[{"pair": kind, "gene": "gene"}.get(use, f"{use} {kind}")]
    scores = _BASE_SCORES if alphabet.is_nucleotide else _amino_acid_scores()
    if seed:
        constants, scores = _perturbed(constants, scores, seed)
    distant = np.exp(constants.beta * scores)
    if alphabet.is_nucleotide:
        frequencies, scales = np.full(size, 1 / size), np.empty((0, size))
    else:
        frequencies, scales = _amino_acid_scales(alphabet)
        distant /= np.exp(_HYDROPHOBIC_DISCOUNT * np.outer(*scales[[HYDROPHOBICITY] * 2]))
    distant /= frequencies @ distant @ frequencies
    odds = np.zeros((_STEPS + 1, size + 1, CODES), np.float32)
    odds[:, :, : size + 1] = 1
    for step, table in enumerate(odds):
        kept = (
            _MOST_IDENTITY_SHARE * max(step / _STEPS - constants.close, 0) / (1 - constants.close)
        )
        table[:size, :size] = (1 - kept) * distant + kept * np.diag(1 / frequencies)
    odds *= constants.chance
    return PairModel(alphabet, odds, scales, constants.gaps, constants.context)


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


def _amino_acid_scales(alphabet: Alphabet) -> tuple[F64x1, F64x2]:
    """The frequencies, and the scales, of which the last two get mean 0 and variance 1."""
    table = np.array([_AMINO_ACIDS[each] for each in alphabet.symbols[: alphabet.size]]).T
    frequencies, scales = table[0] / table[0].sum(), table[1:].copy()
    for scale in scales[HYDROPHOBICITY:]:
        scale -= scale @ frequencies
        scale /= np.sqrt(scale**2 @ frequencies)
    return frequencies, scales
