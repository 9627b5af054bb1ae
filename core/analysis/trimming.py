"""Choosing columns to trim or to hide, by their gaps, conservation or reliability."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aligndesk.core.analysis.columns import CONSERVATION, is_variable, occupancy
from aligndesk.core.analysis.counts import counts_in_pieces
from aligndesk.core.analysis.reliability import Assessor
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task

_ROUNDING = 1e-9


@dataclass(frozen=True, kw_only=True)
class TrimOptions(Options):
    max_gaps: float = option(
        0.5,
        "Most gaps",
        "Remove a column if more than this share of its rows are gaps.",
        minimum=0,
        maximum=1,
    )
    min_conservation: float = option(
        0.0,
        "Least conservation",
        "Remove a column whose conservation is below this.",
        minimum=0,
        maximum=1,
    )
    measure: str = option(
        "ratio",
        "Conservation",
        "How conservation is measured.",
        choices={name: measure.title for name, measure in CONSERVATION.items()},
    )
    min_reliability: float = option(
        0.0,
        "Least reliability",
        "Remove a column whose reliability is below this. At 0.5, about half of its pairs of "
        "residues are expected to be right.",
        minimum=0,
        maximum=1,
    )
    ends_only: bool = option(
        False, "Ends only", "Trim from both ends up to the first column that passes."
    )
    codons: bool = option(
        False, "Whole codons", "Remove three columns together, so that the frame is kept."
    )

    def described(self, removed: int, width: int) -> str:
        """A sentence for a paper's methods."""
        measure = CONSERVATION[self.measure].title.lower()
        faults = [
            f"more than {100 * self.max_gaps:g} % gaps" * (self.max_gaps < 1),
            f"a conservation ({measure}) below {self.min_conservation:g}"
            * (self.min_conservation > 0),
            f"a reliability below {self.min_reliability:g}" * (self.min_reliability > 0),
        ]
        how = " from the ends" * self.ends_only + " in whole codons" * self.codons
        reasons = " or ".join(filter(None, faults))
        return f"Columns with {reasons} were removed{how} ({removed:,} of {width:,})."


def gappy_columns(alignment: Alignment, percent: int, task: Task) -> I64x1:
    """The columns in which more than this percentage of the rows have a gap."""
    return Trimmer(alignment).failing_columns(TrimOptions(max_gaps=percent / 100), task)


def constant_columns(alignment: Alignment, task: Task) -> I64x1:
    """The columns that lack two different standard residues."""
    require_aligned(alignment)
    pieces = counts_in_pieces(alignment, task)
    return np.flatnonzero(
        ~np.concatenate([is_variable(each, alignment.alphabet) for each in pieces])
    )


def insertion_columns(alignment: Alignment, reference: int) -> I64x1:
    """The columns in which the row `reference` has a gap."""
    return np.flatnonzero(alignment.matrix[reference] == GAP)


class Trimmer:
    """Keeps an alignment's column scores, so that a preview can follow the thresholds."""

    def __init__(self, alignment: Alignment) -> None:
        require_aligned(alignment)
        self._alignment = alignment
        self._assessor = Assessor()  # what a cancelled preview has computed is not lost
        self._scores: dict[str, F64x1] = {}

    def failing_columns(self, options: TrimOptions, task: Task) -> I64x1:
        failing = 1 - self._score("occupancy", task) > options.max_gaps + _ROUNDING
        if options.min_conservation:
            failing |= self._score(options.measure, task) < options.min_conservation - _ROUNDING
        if options.min_reliability:
            failing |= self._reliability(task) < options.min_reliability - _ROUNDING
        if options.codons and len(failing):
            codons = np.logical_or.reduceat(failing, np.arange(0, len(failing), 3))
            failing = codons.repeat(3)[: len(failing)]
        if options.ends_only:
            ends = np.logical_and.accumulate
            failing = ends(failing) | ends(failing[::-1])[::-1]
        return np.flatnonzero(failing)

    def _reliability(self, task: Task) -> F64x1:
        if "reliability" not in self._scores:
            self._scores["reliability"] = self._assessor.assess(self._alignment, task).columns
        return self._scores["reliability"]

    def _score(self, name: str, task: Task) -> F64x1:
        if name not in self._scores:
            alphabet, measure = self._alignment.alphabet, CONSERVATION.get(name)
            pieces = counts_in_pieces(self._alignment, task)
            self._scores[name] = np.concatenate(
                [
                    measure.of(counts, alphabet) if measure else occupancy(counts)
                    for counts in pieces
                ]
            )
        return self._scores[name]
