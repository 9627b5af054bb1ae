"""The cost model that `dca` and `exact` minimise and `score` prints (Stoye 1997, chapter 2)."""

from __future__ import annotations

from dataclasses import dataclass, fields, replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.options import Automatic, Options, option
from aligndesk.core.scoring.matrices import MATRICES, TRANSITION, UNIT, matrix_alphabet, similarity

# α and β. Those of the protein matrices are Stoye's, from his table 8.3.
_GAP_COSTS = {
    "PAM250": (8, 12),
    "PAM160": (8, 12),
    "BLOSUM62": (6, 10),
    "BLOSUM45": (10, 9),
    "BLOSUM30": (10, 11),
    TRANSITION.upper(): (8, 3),
    UNIT.upper(): (0, 1),
}


@dataclass(frozen=True, kw_only=True)
class CostOptions(Options):
    """The parameters of the cost. An option that is None takes the default for the matrix."""

    matrix: str | None = option(
        None,
        "Matrix",
        "How alike two residues are: a name such as BLOSUM62, PAM250, GONNET160, transition or "
        "unit, or a file in NCBI format.",
        choices=MATRICES,
        file=True,
        unset="BLOSUM62 or transition",
    )
    gap_open: float | None = option(
        None,
        "Gap opening cost α",
        "Charged once for each run of gaps. A higher cost gives fewer, longer gaps.",
        minimum=0,
        maximum=1_000_000,
        unset="to suit the matrix",
    )
    gap_extend: float | None = option(
        None,
        "Gap extension cost β",
        "Charged for every position of a gap. A higher cost gives a more compact alignment.",
        minimum=0,
        maximum=1_000_000,
        unset="to suit the matrix",
    )
    weighting: float = option(
        0.0,
        "Weight intensity λ",
        "At 0 all pairs of sequences count alike; towards 1, distant pairs count for less.",
        flags=["--lambda"],
        minimum=0,
        maximum=1,
    )
    free_shift: bool = option(
        True, "Free shift", "Charge no opening cost for gaps at either end of a sequence."
    )

    def automatic_values(self, sequences: Alignment | None) -> dict[str, Automatic]:
        values = super().automatic_values(sequences)
        if sequences is None:
            return values
        alphabet, unset = (
            sequences.alphabet,
            replace(self.cost_only(), gap_open=None, gap_extend=None),
        )
        model = CostModel.of(unset, alphabet)
        well_known = model.matrix in MATRICES and model.matrix.isupper()
        reason = f"for {model.matrix}" if well_known else "for this matrix"
        return values | {
            "matrix": Automatic(
                CostModel.of(CostOptions(), alphabet).matrix, f"for {alphabet.title}"
            ),
            "gap_open": Automatic(model.gap_open, reason),
            "gap_extend": Automatic(model.gap_extend, reason),
        }

    def cost_only(self) -> CostOptions:
        """These options without those that a subclass adds."""
        return CostOptions(**{each.name: getattr(self, each.name) for each in fields(CostOptions)})


@dataclass(frozen=True, eq=False)
class CostModel:
    """Cost options with every default settled. `substitution` is indexed by `alphabet`'s codes."""

    alphabet: Alphabet
    matrix: str
    substitution: F64x2
    gap_open: float
    gap_extend: float
    weighting: float
    free_shift: bool

    @classmethod
    def of(cls, options: CostOptions, detected: Alphabet) -> CostModel:
        matrix = options.matrix or (TRANSITION if detected.is_nucleotide else "BLOSUM62")
        alphabet = matrix_alphabet(matrix, detected)
        scores = similarity(matrix, alphabet)
        standard = slice(alphabet.size), slice(alphabet.size)
        costs = scores[standard].max() - scores
        gap_open, gap_extend = _GAP_COSTS.get(matrix.upper()) or _suited_gaps(costs[standard])
        return cls(
            alphabet,
            matrix,
            costs,
            float(gap_open if options.gap_open is None else options.gap_open),
            float(gap_extend if options.gap_extend is None else options.gap_extend),
            options.weighting,
            options.free_shift,
        )

    @property
    def net_substitution(self) -> F64x2:
        """What pairing two residues costs, less the two gap positions that it saves.

        Kernels work in these net costs, in which extending a gap is free. A pair of sequences
        then costs β × (the sum of their lengths) less than it should, however it is aligned.
        """
        return self.substitution - 2 * self.gap_extend

    def settings(self) -> dict[str, str | float | bool]:
        """The values in force, for a report."""
        return {
            "matrix": self.matrix,
            "gap_open": self.gap_open,
            "gap_extend": self.gap_extend,
            "lambda": self.weighting,
            "free_shift": self.free_shift,
        }

    def __str__(self) -> str:
        return (
            f"{self.matrix}, gaps {self.gap_open:g} + {self.gap_extend:g}·l, "
            f"λ = {self.weighting:g}, free shift {'on' if self.free_shift else 'off'}"
        )


def _suited_gaps(costs: F64x2) -> tuple[float, float]:
    """Default gap costs for any matrix, scaled so that they resemble Stoye's for his matrices."""
    spread = float(np.std(costs))
    digits = 0 if spread >= 1 else 2
    return round(3 * spread, digits), round(float(np.mean(costs)) / 2 + 1.25 * spread, digits)
