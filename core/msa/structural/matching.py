"""Match probabilities between two profiles that have structures.

The sequence model's odds are multiplied by structural odds, in two passes. The first compares the
residues' environments, which need no superposition. Its matches superpose the two chains as one
rigid body or, across a hinge, as several. The second pass adds how close each two residues then
lie. Time and memory are O(mn). The weights come from `tests/benchmarks/structure_fit.py`.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.structural.shapes import Shape
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.forward_backward import ROW_PADDING, SITE, mixed_rows
from aligndesk.core.pairwise.posterior.matching import full_matrix_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import Profile
from aligndesk.core.runtime.arrays import F32x2, F64x2
from aligndesk.core.structure.superposition import best_overlap, transformed


class StructureWeights(NamedTuple):
    """What each feature of two positions adds to the logarithm of their odds."""

    constant: float
    sequence: float  # their log-odds as sequences; negative, as the structures say much the same
    environment: float  # the cosine between their environments
    burial: float  # the difference in their numbers of contacts
    closeness: float = 0.0  # 1 / (1 + (distance / 5 Å)²) after superposition
    direction: float = 0.0  # the closeness times the cosine between the chains' directions


FIRST_PASS = StructureWeights(0.52, -0.46, 2.372, -0.085)
SECOND_PASS = StructureWeights(0.297, -0.768, 2.062, -0.033, 0.886, 0.97)

_GAP_IN_REGULAR, _GAP_AT_BREAK = -0.4, 1.0  # logarithms, for each residue beside the gap
_CLOSE, _CORE = 5.0, 3.0  # ångströms at which closeness, and a match's pull on the fit, is half
_MOST_BODIES = 4
_SMALLEST_BODY = 15  # the overlap, in residues, that earns a further rigid body its own fit
_LEFT_BEHIND = 6.0  # ångströms

Operand = tuple[Profile, Shape]


def structural_matches(
    first: Operand,
    second: Operand,
    model: PairModel,
    weights: tuple[StructureWeights, StructureWeights] = (FIRST_PASS, SECOND_PASS),
    allowed: F32x2 | None = None,
) -> Matches:
    """The probable matches of positions, among those where `allowed` is 1."""
    pair = StructurePair(first, second, model, allowed)
    draft, _ = pair.matches(pair.odds(pair.features, weights[0]))
    features = pair.features + pair.superposed_features(draft)
    return pair.matches(pair.odds(features, weights[1]))[0]


class StructurePair:
    """The features of every two positions, as matrices in the order of `StructureWeights`."""

    def __init__(
        self, first: Operand, second: Operand, model: PairModel, allowed: F32x2 | None = None
    ) -> None:
        self._profiles = _with_gap_sites(*first), _with_gap_sites(*second)
        self._own, self._theirs = own, theirs = first[1], second[1]
        self._model, self._allowed = model, allowed
        self._trust = own.trust[:, None] * theirs.trust
        table = model.odds_at(0)
        by_symbol = mixed_rows(table, len(table), second[0].shares)
        odds = mixed_rows(first[0].shares, first[0].length, by_symbol)[:, : second[0].length]
        self.features = [
            np.ones((1, 1), np.float32),
            np.log(np.maximum(odds, 1e-3)),
            _dot_products(own.environment, theirs.environment),
            np.abs(own.burial[:, None] - theirs.burial),
        ]

    def superposed_features(self, draft: Matches) -> list[F32x2]:
        """Closeness and direction, each from the rigid body that brings the positions closest."""
        own, theirs = self._own, self._theirs
        closeness, cosine = np.zeros((2, *self._trust.shape), np.float32)
        squares = np.square(theirs.trace).sum(axis=1).astype(np.float32)
        for transform in self._rigid_bodies(draft.chain()):
            trace = transformed(own.trace, transform)
            distances = _dot_products(-2 * trace, theirs.trace) + squares  # squared
            distances += np.square(trace).sum(axis=1, dtype=np.float32)[:, None]
            near = _CLOSE**2 / (_CLOSE**2 + distances)
            direction = np.einsum("ij,nj->ni", transform[:, :3], own.direction)
            np.copyto(cosine, _dot_products(direction, theirs.direction), where=near > closeness)
            np.maximum(closeness, near, out=closeness)
        return [closeness, closeness * cosine]

    def odds(self, features: list[F32x2], weights: StructureWeights) -> F32x2:
        """What the structures multiply the odds of each match by."""
        total = np.zeros(self._trust.shape, np.float32)
        for feature, weight in zip(features, weights, strict=False):
            total += weight * feature
        np.exp(total * self._trust, out=total)
        return total if self._allowed is None else total * self._allowed

    def matches(self, odds: F32x2) -> tuple[Matches, float]:
        """The probable matches of positions, and ln Z."""
        return full_matrix_matches(*self._profiles, self._model, odds)

    def _rigid_bodies(self, chain: Matches) -> list[F64x2]:
        """The transform that fits most matches, then one for those that it left behind, and on."""
        moving, fixed = self._own.trace[chain.first], self._theirs.trace[chain.second]
        pull = (chain.weight * self._trust[chain.first, chain.second]).astype(float)
        bodies: list[F64x2] = []
        while len(bodies) < _MOST_BODIES and pull.sum() > (_SMALLEST_BODY if bodies else 1):
            overlap, transform = best_overlap(moving, fixed, pull, _CORE, 4)
            if bodies and overlap < _SMALLEST_BODY:
                break
            bodies.append(transform)
            left = np.linalg.norm(transformed(moving, transform) - fixed, axis=1) > _LEFT_BEHIND
            moving, fixed, pull = moving[left], fixed[left], pull[left]
        return bodies


def _with_gap_sites(profile: Profile, shape: Shape) -> Profile:
    """The profile by position, with gaps rarer in helices and strands and commoner at breaks."""
    gaps = profile.gaps.copy()
    leaning = _GAP_IN_REGULAR * shape.regular + _GAP_AT_BREAK * shape.beside_break
    gaps[SITE] *= np.exp(leaning * shape.trust)
    return profile._replace(gaps=gaps, columns=np.arange(profile.length, dtype=np.int32))


def _dot_products(first: F32x2 | F64x2, second: F32x2 | F64x2) -> F32x2:
    """`first @ second.T`, without the threads that NumPy's own product would start."""
    padded = np.zeros((second.shape[1], math.ceil(len(second) / ROW_PADDING) * ROW_PADDING), "f4")
    padded[:, : len(second)] = second.T
    return mixed_rows(np.array(first.T, np.float32, order="C"), len(first), padded)[
        :, : len(second)
    ]
