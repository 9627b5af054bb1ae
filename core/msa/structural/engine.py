"""Alignment by structure: the consistency method, with structures as evidence for each pair.

A group of sequences that has no structure borrows that of its nearest relative, residue by residue
and as far as their sequences surely match, like the templates of Expresso (Armougom et al. 2006).
So a few structures also guide the rows between them. The time is that of the consistency method.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consistency.engine import ConsistencySettings, align_consistently
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.msa.progressive.engine import anchored_family
from aligndesk.core.msa.progressive.subalignment import Subalignment, placements
from aligndesk.core.msa.structural.matching import (
    FIRST_PASS,
    SECOND_PASS,
    StructureWeights,
    structural_matches,
)
from aligndesk.core.msa.structural.shapes import Shape, shape_of
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import MOST_CELLS, Cut, probable_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import Profile
from aligndesk.core.runtime.arrays import F32x2
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import structures_of

_DOUBT = 10  # a borrowed residue is trusted by its match probability to this power


def align_structures(
    sequences: Alignment,
    settings: ConsistencySettings,
    task: Task,
    weights: tuple[StructureWeights, StructureWeights] = (FIRST_PASS, SECOND_PASS),
) -> tuple[Alignment, int]:
    """The alignment, and the number of groups that were compared for it."""
    family = anchored_family(sequences, task)
    return align_consistently(family, settings, task, partial(_StructureEvidence, family, weights))


class _StructureEvidence:
    """Gives the match probabilities of two groups by their structures and sequences."""

    def __init__(
        self,
        family: DistinctSequences,
        weights: tuple[StructureWeights, StructureWeights],
        groups: list[Subalignment],
        profiles: list[Profile],
        model: PairModel,
        task: Task,
    ) -> None:
        self._profiles, self._model, self._weights, self._task = profiles, model, weights, task
        self._own = _own_shapes(family, groups, profiles, task)
        self._shapes = task.map(
            lambda group: self._own.get(group) or self._borrowed(group), range(len(groups))
        )

    def __call__(self, a: int, b: int, anchored: Sequence[Cut]) -> Matches:
        first, second = self._profiles[a], self._profiles[b]
        if first.length * second.length > MOST_CELLS:
            self._task.warn("Pairs of chains of over 3,000 residues were compared by sequence.")
            return probable_matches(first, second, self._model, self._task, anchored)
        found = structural_matches(
            (first, self._shapes[a]),
            (second, self._shapes[b]),
            self._model,
            self._weights,
            _allowed(first, second, anchored) if anchored else None,
        )
        return Matches(first.columns[found.first], second.columns[found.second], found.weight)

    def _borrowed(self, group: int) -> Shape:
        """The shape of the group with which most positions are expected to match correctly."""
        profile = self._profiles[group]

        def from_lender(lender: int) -> Shape:
            other = self._profiles[lender]
            chain = probable_matches(profile, other, self._model, self._task).chain()
            positions = np.searchsorted(profile.columns, chain.first)
            residues, trust = np.full(profile.length, -1), np.zeros(profile.length, np.float32)
            residues[positions] = np.searchsorted(other.columns, chain.second)
            trust[positions] = chain.weight**_DOUBT
            return self._own[lender].at(residues, trust)

        return max(map(from_lender, self._own), key=lambda shape: float(shape.trust.sum()))


def _own_shapes(
    family: DistinctSequences, groups: list[Subalignment], profiles: list[Profile], task: Task
) -> dict[int, Shape]:
    """For each group that has structures, the shape of the one that covers most residues."""
    structures = structures_of(family.given)

    def fullest(group: int) -> Shape | None:
        width = len(groups[group].counts)
        members = [
            (structures[row], columns)
            for number, columns in placements(groups[group].layout, width)
            for row in family.rows[number]
            if row in structures
        ]
        if not members:
            return None
        structure, columns = max(members, key=lambda each: int((each[0].residues >= 0).sum()))
        residues = np.full(width, -1)
        residues[columns] = structure.residues
        return shape_of(structure.chain).at(residues[profiles[group].columns])

    shapes = task.map(fullest, range(len(groups)))
    return {group: shape for group, shape in enumerate(shapes) if shape}


def _allowed(first: Profile, second: Profile, anchored: Sequence[Cut]) -> F32x2:
    """1 for two positions that are anchored to each other or lie between the same anchors."""
    own, theirs = (
        np.searchsorted(columns, profile.columns)
        + np.searchsorted(columns, profile.columns, "right")
        for profile, columns in zip((first, second), np.array(anchored).T, strict=True)
    )
    return np.asarray(own[:, None] == theirs, np.float32)
