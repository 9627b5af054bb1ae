"""Aligning proteins by consistency, with their codons as further evidence.

Two amino acids are likelier to be related if their codons are alike, the more so the closer the
genes. This places a gap among equal amino acids, where the proteins alone cannot. The time is that
of the consistency method.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from functools import cache, partial

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.translation import translate
from aligndesk.core.msa.codons.frames import ALL_CODONS
from aligndesk.core.msa.consistency.engine import ConsistencySettings, align_consistently
from aligndesk.core.msa.progressive.engine import anchored_family
from aligndesk.core.msa.progressive.subalignment import Subalignment, placements
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.forward_backward import mixed_rows
from aligndesk.core.pairwise.posterior.matching import (
    SEEDED_CELLS,
    Cut,
    full_matrix_matches,
    probable_matches,
)
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import Profile
from aligndesk.core.pairwise.posterior.seeds import identity
from aligndesk.core.runtime.arrays import F32x2, I64x1
from aligndesk.core.runtime.task import Task

UNKNOWN_CODON = 64
"""The other codons are numbered in alphabetical order."""

_GROUPS = range(12, 33)
_CELLS = 120_000_000  # in the comparisons of all groups, where those limits allow
_LONG = 5_000  # codons; beyond this, comparing all pairs takes too long
_KEPT = 0.9  # the chance that a base is unchanged, as a share of the proteins' identity
_TRANSITIONS = 0.2  # the share of such bases that have had a transition after all


def align_with_codons(
    proteins: Alignment, codons: Mapping[int, I64x1], code: int, task: Task
) -> Alignment:
    """`codons` holds the number of the codon of each amino acid, by row id."""
    family = anchored_family(proteins, task)
    affordable = int(math.sqrt(2 * _CELLS) / family.typical_length)
    groups = 1 if family.typical_length > _LONG else min(max(affordable, _GROUPS[0]), _GROUPS[-1])
    evidence = partial(_CodonEvidence, [codons[proteins.row_ids[r[0]]] for r in family.rows], code)
    return align_consistently(family, ConsistencySettings(groups), task, evidence)[0]


class _CodonEvidence:
    """Gives the match probabilities of two groups by their amino acids and codons."""

    def __init__(
        self,
        codons: Sequence[I64x1],
        code: int,
        groups: list[Subalignment],
        profiles: list[Profile],
        model: PairModel,
        task: Task,
    ) -> None:
        self._profiles, self._model, self._code, self._task = profiles, model, code, task
        self._shares = []
        for group, profile in zip(groups, profiles, strict=True):
            counts = np.zeros((UNKNOWN_CODON + 1, len(group.counts)), np.float32)
            for number, columns in placements(group.layout, len(group.counts)):
                counts[codons[number], columns] += 1
            shares = np.zeros((len(counts), profile.shares.shape[1]), np.float32)
            shares[:, : profile.length] = (counts / counts.sum(axis=0))[:, profile.columns]
            self._shares.append(shares)

    def __call__(self, a: int, b: int, anchored: Sequence[Cut]) -> Matches:
        first, second = self._profiles[a], self._profiles[b]
        if anchored or first.length * second.length > SEEDED_CELLS:
            return probable_matches(first, second, self._model, self._task, anchored)
        odds = _codon_odds(self._code, round(identity(first.consensus, second.consensus, 20), 1))
        against_second = mixed_rows(odds, len(odds), self._shares[b])
        factors = mixed_rows(self._shares[a], first.length, against_second)[:, : second.length]
        return full_matrix_matches(first, second, self._model, factors)[0]


@cache
def _codon_odds(code: int, protein_identity: float) -> F32x2:
    """The odds of each two codons, divided by the root of what their amino acids already say."""
    related = (1 - _TRANSITIONS) * np.eye(4) + _TRANSITIONS * np.roll(np.eye(4), 2, axis=0)
    kept = _KEPT * protein_identity
    base = 4 * kept * related + 1 - kept
    odds = np.kron(np.kron(base, base), base)
    acids = translate(ALL_CODONS, code)
    synonyms = acids[:, None] == acids
    averaging = synonyms / synonyms.sum(axis=1)
    odds /= np.sqrt(averaging @ odds @ averaging)
    return np.pad(odds, (0, 1), constant_values=1).astype(np.float32)
