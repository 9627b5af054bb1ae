"""What a pair's alignments score: probA's matrices, gap costs and their choice by distance."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.scoring.matrices import UNIT, similarity


class SeriesMatrix(NamedTuple):
    """`k` is the score of a factor e in the odds, so that T = 1 gives true probabilities."""

    name: str
    gap_open: float
    gap_extend: float
    k: float


_DECIBAN = 10 / math.log(10)
_HALF_BIT, _THIRD_BIT, _FIFTH_BIT = (parts / math.log(2) for parts in (2, 3, 5))
_GONNET_OPENINGS = {
    40: 25.730,
    80: 23.492,
    120: 22.183,
    160: 21.255,
    250: 19.814,
    300: 19.225,
    350: 18.727,
}

# Mückstein's tables 1 and 2, by PAM distance or, for BLOSUM, by percent identity.
SERIES = {
    "gonnet": {
        n: SeriesMatrix(f"GONNET{n}", g, 1.396, _DECIBAN) for n, g in _GONNET_OPENINGS.items()
    },
    "pam": {
        20: SeriesMatrix("PAM20", 7, 1, _HALF_BIT),
        60: SeriesMatrix("PAM60", 7, 1, _HALF_BIT),
        120: SeriesMatrix("PAM120", 6, 1.4, _HALF_BIT),
        350: SeriesMatrix("PAM350", 9, 2.4, _FIFTH_BIT),
    },
    "blosum": {
        80: SeriesMatrix("BLOSUM80", 7, 1.5, _THIRD_BIT),
        62: SeriesMatrix("BLOSUM62", 7.5, 0.9, _HALF_BIT),
        50: SeriesMatrix("BLOSUM50", 9.5, 1.2, _THIRD_BIT),
        30: SeriesMatrix("BLOSUM30", 10, 1.5, _FIFTH_BIT),
    },
}
DEFAULT_SERIES = "gonnet"
MEMBERS = {matrix.name: matrix for series in SERIES.values() for matrix in series.values()}
INITIAL = SeriesMatrix("GONNET250", 14, 0.2, _DECIBAN)
"""For the first alignment, which only measures the distance."""
NUCLEOTIDES = SeriesMatrix(UNIT, 3, 1, 1 / math.log(9))
"""At 75 % identity, a match is nine times as likely as each of the three mismatches."""

_DAYHOFF = {0.75: 195, 0.8: 246, 0.83: 291, 0.85: 330, 0.86: 354}  # differences: PAM


@dataclass(frozen=True, kw_only=True)
class PairOptions(Options):
    temperature: float = option(
        1.0,
        "Temperature",
        "Towards 0 only the best alignments count; at 1 each has its true probability; far above "
        "1 all are alike.",
        flags=["-T", "--temperature"],
        minimum=1e-6,
        maximum=1e100,
    )
    matrix: str = option(
        DEFAULT_SERIES,
        "Matrix",
        "For proteins: a series, whose member is chosen by the pair's distance, or one member.",
        choices={"gonnet": "Gonnet series", "pam": "PAM series", "blosum": "BLOSUM series"}
        | {name: name for name in MEMBERS},
    )
    gap_open: float | None = option(
        None,
        "Gap opening",
        "The cost of a gap's first position.",
        minimum=0,
        maximum=1000,
        unset="to suit the matrix",
    )
    gap_extend: float | None = option(
        None,
        "Gap extension",
        "The cost of each further position.",
        minimum=0,
        maximum=1000,
        unset="to suit the matrix",
    )
    end_gaps: str = option(
        "flat",
        "End gaps",
        "Whether gaps at either end have a flat cost a position, or cost as inner gaps do.",
        choices={"flat": "Flat cost", "inner": "As inner gaps"},
    )
    end_gap_cost: float = option(
        0.0, "Flat cost", "For each position of a flat end gap.", minimum=0, maximum=1000
    )


@dataclass(frozen=True, eq=False)
class Scoring:
    """Options with every default settled."""

    matrix: SeriesMatrix
    similarity: F64x2  # by the alphabet's codes
    gaps: F64x2  # costs [whether it is an end gap, opening or extending]

    @classmethod
    def of(cls, matrix: SeriesMatrix, alphabet: Alphabet, options: PairOptions) -> Scoring:
        inner = [
            matrix.gap_open if options.gap_open is None else options.gap_open,
            matrix.gap_extend if options.gap_extend is None else options.gap_extend,
        ]
        ends = inner if options.end_gaps == "inner" else [options.end_gap_cost] * 2
        return cls(matrix, similarity(matrix.name, alphabet), np.array([inner, ends], float))

    def __str__(self) -> str:
        inner, ends = self.gaps.tolist()
        at_ends = "as inner gaps" if ends == inner else f"{ends[0]:g} each" if ends[0] else "free"
        return f"{self.matrix.name}, gaps {inner[0]:.4g} and {inner[1]:.4g}, end gaps {at_ends}"


def pam_distance(identity: float) -> float:
    """By Kimura's formula, and from Dayhoff's table where that drifts from it."""
    differences = 1 - identity
    if differences <= min(_DAYHOFF):
        return -100 * math.log(1 - differences - differences**2 / 5)
    return float(np.interp(differences, list(_DAYHOFF), list(_DAYHOFF.values())))


def member_for(series: str, identity: float) -> SeriesMatrix:
    """The member of a series that is nearest to a pair with this share of identical matches."""
    wanted = 100 * identity if series == "blosum" else pam_distance(identity)
    return SERIES[series][min(SERIES[series], key=lambda level: abs(level - wanted))]
