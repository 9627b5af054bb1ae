"""The weighted sum-of-pairs cost of an alignment, and its lower bound (Stoye 1997, ch. 2)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.pairwise.pair_costs import optimal_costs
from aligndesk.core.runtime.arrays import F64x2, I64x1, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.column_costs import column_costs
from aligndesk.core.scoring.cost import CostModel, CostOptions
from aligndesk.core.scoring.family import Family

_MOST_PAIRED_ROWS = 30_000
_SLOW_CELLS = 1e12
_DECIMALS = 6  # beyond these, sums of decimal fractions differ only by their order


@dataclass(frozen=True)
class Score:
    """An alignment's cost and, if it was computed, the lower bound for its sequences."""

    cost: float
    lower_bound: float | None

    @property
    def excess(self) -> float | None:
        """How far the cost is above the bound, as a share of a positive bound."""
        if self.lower_bound is None or self.lower_bound <= 0:
            return None
        return max(0.0, self.cost / self.lower_bound - 1)

    @property
    def at_bound(self) -> bool:
        """Whether the bound is met, which proves the alignment optimal."""
        bound = self.lower_bound
        return bound is not None and self.cost <= bound + 1e-12 * abs(bound) + 10**-_DECIMALS

    def report(self) -> dict[str, float | None]:
        """The two figures for JSON, as integers where they are whole."""
        figures = {"cost": self.cost, "lower_bound": self.lower_bound}
        return {key: int(x) if x is not None and x == int(x) else x for key, x in figures.items()}

    def describe(self, previous: float | None = None) -> str:
        """Such as `cost 61,898 (−12), 0.4 % above bound`."""
        text = f"cost {format_cost(self.cost)}"
        if previous is not None and (change := round(self.cost - previous, 2)):
            text += f" ({'+' * (change > 0)}{format_cost(change)})"
        if self.at_bound:
            return f"{text}, at the bound"
        if self.excess is None:
            return text
        percent = 100 * self.excess
        share = f"{percent:,.1f}" if percent >= 0.1 else f"{max(percent, 0.01):.2f}"
        return f"{text}, {share} % above bound"


def format_cost(cost: float) -> str:
    """`61,898` or `−12.5`."""
    return f"{cost:,.2f}".rstrip("0").rstrip(".").replace("-", "−")


@dataclass(frozen=True, eq=False)
class Objective:
    """A cost model applied to certain sequences. It holds for as long as only gaps move."""

    model: CostModel
    family: Family
    optima: F64x2 | None  # each pair's least net cost
    weights: F64x2 | None  # None where all are 1
    gap_positions: float  # the weighted cost of leaving every residue unpaired: net + this = cost
    lower_bound: float | None

    @classmethod
    def of(
        cls, sequences: Alignment, options: CostOptions, task: Task, *, bound: bool = True
    ) -> Objective:
        """Align all pairs, unless neither the bound nor the weights need it."""
        model = CostModel.of(options, sequences.alphabet)
        if model.alphabet is not sequences.alphabet:
            task.warn(
                f"{model.matrix} is a protein matrix, so the {sequences.alphabet.title} letters "
                "are scored as amino acids."
            )
        codes = [model.alphabet.encode(sequences.residues(row)) for row in range(len(sequences))]
        family = Family.of(codes, model)
        lengths = family.lengths
        unpaired = model.gap_extend * (len(codes) - 1) * int(lengths.sum())
        plain = cls(model, family, None, None, unpaired, None)
        if not bound and model.weighting == 0:
            return plain
        _check_size(codes, model, task)
        optima = _pair_optima(codes, model, task)
        if model.weighting == 0:
            return replace(plain, optima=optima, lower_bound=_tidy(optima.sum() / 2 + unpaired))
        weights = _weights(optima, lengths, model)
        unpaired = model.gap_extend * float(weights.sum(axis=1) @ lengths)
        lower_bound = _tidy((weights * optima).sum() / 2 + unpaired)
        return cls(model, family, optima, weights, unpaired, lower_bound)

    def score(self, alignment: Alignment, task: Task) -> Score:
        """Score an alignment of the same sequences, in the same order."""
        return self.score_columns(self.model.alphabet.encode(alignment.matrix).T, task)

    def score_columns(self, columns: U8x2, task: Task) -> Score:
        net = column_costs(self.family, self.weights, columns, task).sum()
        return Score(_tidy(net + self.gap_positions), self.lower_bound)


def score(
    alignment: Alignment,
    options: CostOptions | None = None,
    task: Task | None = None,
    *,
    bound: bool = True,
) -> Score:
    """The sum-of-pairs cost of `alignment`, and its lower bound.

    At λ = 0 the cost takes time linear in the cells. The bound, and the weights for λ > 0, take
    time quadratic in the number of residues.
    """
    task = task or Task()
    aligning = task.part(0, 0.98, "Aligning all pairs")
    objective = Objective.of(alignment, options or CostOptions(), aligning, bound=bound)
    return objective.score(alignment, task.part(0.98, 1, "Adding up the columns"))


def _tidy(cost: float) -> float:
    return round(float(cost), _DECIMALS) + 0.0  # adding 0 turns −0 into 0


def _check_size(codes: Sequence[U8x1], model: CostModel, task: Task) -> None:
    """Aligning all pairs takes 16 bytes a pair and more, and time in the square of the residues."""
    what, way_out = ("Weighting", "Set λ to 0") if model.weighting else ("The lower bound", "")
    way_out = f"{way_out} and leave" if way_out else "Leave"
    advice = f"{way_out} out the bound (--no-bound), or use fewer rows."
    if len(codes) > _MOST_PAIRED_ROWS:
        raise AlignDeskError(
            f"{what} aligns every pair of rows, and {len(codes):,} rows are more than its limit "
            f"of {_MOST_PAIRED_ROWS:,}. {advice}"
        )
    require_memory(16 * len(codes) ** 2, f"{what} for {len(codes):,} rows", advice)
    lengths = [len(text) for text in {sequence.tobytes() for sequence in codes}]
    cells = (sum(lengths) ** 2 - sum(length**2 for length in lengths)) / 2
    if cells > _SLOW_CELLS:
        task.warn(
            f"{what} aligns every pair of these {len(codes):,} rows, which fills {cells:.0e} cells "
            f"and takes many minutes or more. {advice}"
        )


def _pair_optima(codes: Sequence[U8x1], model: CostModel, task: Task) -> F64x2:
    """Each pair's least net cost, from at most two copies of each distinct sequence."""
    copies: dict[bytes, list[int]] = {}
    for row, sequence in enumerate(codes):
        copies.setdefault(sequence.tobytes(), []).append(row)
    kept = [row for rows in copies.values() for row in rows[:2]]
    family = Family.of([codes[row] for row in kept], model)
    found = optimal_costs(family, task)
    stand_in = np.empty(len(codes), np.int64)
    first = 0
    for rows in copies.values():
        stand_in[rows] = first
        found[first, first] = found[first, first + (len(rows) > 1)]
        first += len(rows[:2])
    optima = found[np.ix_(stand_in, stand_in)]
    np.fill_diagonal(optima, 0)
    return optima


def _weights(optima: F64x2, lengths: I64x1, model: CostModel) -> F64x2:
    """Stoye's weights (§2.5). A pair with an empty row has no cost per residue, and weighs 1."""
    shorter = np.minimum.outer(lengths, lengths)
    np.fill_diagonal(shorter, 0)
    defined = shorter > 0
    costs = optima + model.gap_extend * np.add.outer(lengths, lengths)
    per_residue = costs[defined].round(9) / shorter[defined]
    weights = 1 - np.eye(len(lengths))
    if per_residue.max(initial=0) > 0:
        spread = (per_residue - per_residue.min()) / per_residue.max()
        weights[defined] = np.maximum(0, 1 - model.weighting * spread)
    return weights
