"""The additional-cost matrix of two sequences, with the cuts that DCA chose (Stoye §4.2).

Entry (i, j) is how much the pair's optimal cost rises if the first sequence is cut after i residues
and the second after j. It takes time in proportion to the product of their lengths.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Kind
from aligndesk.core.msa.dca.additional import between_candidates
from aligndesk.core.msa.dca.problem import Piece, Problem
from aligndesk.core.msa.objective import Objective
from aligndesk.core.pairwise.pair_costs import marks_of
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.cost import CostOptions

_MOST_POSITIONS = 800


class AdditionalCosts(NamedTuple):
    names: list[str]
    lengths: list[int]
    costs: F64x2
    """For every position from 0 to the length, or evenly spread ones of a long sequence."""
    cuts: list[tuple[int, int]]
    """The residues before each cut, in both sequences."""


def additional_costs(pair: Alignment, options: CostOptions, task: Task) -> AdditionalCosts:
    """`pair` has two rows. The cuts are those among its features."""
    objective = Objective.of(pair, options, task.part(0, 0.3))
    family = objective.family
    problem = Problem(objective, np.zeros((2, 2)), 1 - np.eye(2))
    positions = {
        row: np.linspace(start, stop, min(stop - start + 1, _MOST_POSITIONS))
        .round()
        .astype(np.int64)
        for row, (start, stop) in enumerate(zip(family.starts, family.stops, strict=True))
    }
    through = between_candidates(
        problem, Piece.whole(family), marks_of(positions, 2), task.part(0.3, 1)
    )
    block = through[: len(positions[0]), len(positions[0]) :]
    cuts = []
    for feature in pair.features:
        places = {span.row_id: span.start for span in feature.spans}
        if feature.kind is Kind.CUT and places.keys() >= set(pair.row_ids):
            cuts.append((places[pair.row_ids[0]], places[pair.row_ids[1]]))
    costs = np.maximum(block - block[0, 0], 0).round(6)  # every alignment passes through (0, 0)
    return AdditionalCosts(pair.names, pair.lengths().tolist(), costs, cuts)
