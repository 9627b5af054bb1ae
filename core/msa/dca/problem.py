"""The data that all stages of DCA share, and the pieces into which the family is cut."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca.constraints import Constraints
from aligndesk.core.msa.objective import Objective, Score
from aligndesk.core.pairwise.gotoh import P_ALONE, PAIRED, Q_ALONE, UNCONSTRAINED, PairConstraints
from aligndesk.core.pairwise.pair_costs import pairs_of
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, I64x2, U8x2
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.column_costs import column_costs
from aligndesk.core.scoring.family import Family

TOLERANCE = 1e-6
"""Costs that differ by less count as equal."""


class Piece(NamedTuple):
    """A part of every sequence, between two positions of the `Family`, and the gaps beside it.

    `behind` and `ahead` rank the sequences by how far away their nearest residue is, before and
    after the piece. Of two sequences, the farther one has a gap there that the piece may extend.
    """

    starts: I64x1
    stops: I64x1
    behind: I64x1
    ahead: I64x1

    @classmethod
    def whole(cls, family: Family) -> Piece:
        level = np.zeros_like(family.starts)
        return cls(family.starts, family.stops, level, level)

    def halves(self, positions: I64x1, ranks: I64x1) -> tuple[Piece, Piece]:
        left = self._replace(stops=positions, ahead=ranks)
        return left, self._replace(starts=positions, behind=ranks)

    @property
    def lengths(self) -> I64x1:
        return self.stops - self.starts


@dataclass(frozen=True, eq=False)
class Problem:
    objective: Objective
    optima: F64x2
    weights: F64x2
    limits: Constraints | None = None

    @classmethod
    def of(cls, objective: Objective, limits: Constraints | None = None) -> Problem:
        assert objective.optima is not None
        weights = objective.weights
        if weights is None:
            weights = 1 - np.eye(len(objective.optima))
        if limits:  # what they forbid costs infinitely much, even to a pair that has no weight
            weights = np.maximum(weights, 1e-12 * (1 - np.eye(len(weights))))
        return cls(objective, objective.optima, weights, limits)

    @property
    def band(self) -> PairConstraints:
        return self.limits.band if self.limits else UNCONSTRAINED

    @property
    def family(self) -> Family:
        return self.objective.family

    @property
    def count(self) -> int:
        """The number of sequences."""
        return len(self.weights)

    def level(self, positions: I64x1) -> int:
        """The number of residues before these positions."""
        return int((positions - self.family.starts).sum())

    def score(self, columns: U8x2, task: Task) -> Score:
        return self.objective.score_columns(columns, task.serial())

    def column_costs(self, columns: U8x2, task: Task) -> F64x1:
        return column_costs(self.family, self.objective.weights, columns, task.serial())


def pairs_beside(ranks: I64x1, p: I64x1, q: I64x1) -> I64x2:
    """The pairs (p, q) for a sweep that starts at a piece's `behind` or `ahead`."""
    gapped = np.where(ranks[p] < ranks[q], P_ALONE, Q_ALONE)
    return pairs_of(p, q, np.where(ranks[p] == ranks[q], PAIRED, gapped))


def levels_of(columns: U8x2) -> I64x1:
    """The level before each column, and after the last."""
    levels = np.zeros(len(columns) + 1, np.int64)
    np.cumsum(np.count_nonzero(columns != GAP_CODE, axis=1), out=levels[1:])
    return levels
