"""Aligning the spacers, the stretches between repeats, by the default aligner's model.

With the repeats cut out, no copy can draw a spacer away from its homologue. The probable pairs of
that alignment are then offered as fragments beside the copies.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.repeat_aware.types import NO_REPEAT, RepeatMap
from aligndesk.core.msa.run import run_default
from aligndesk.core.pairwise.posterior.pairs import match_probabilities
from aligndesk.core.runtime.arrays import I64x1, U8x1
from aligndesk.core.runtime.task import Task

_PROBABLE = 0.1  # residues that merely share a column are less likely to match than this


class Spacers(NamedTuple):
    """Each row without its repeats, and the alignment of those sequences."""

    residues: list[I64x1]  # their numbers in `Frontiers`
    codes: list[U8x1]
    aligned: Alignment

    @classmethod
    def of(cls, sequences: Alignment, repeats: RepeatMap, starts: I64x1, task: Task) -> Spacers:
        residues, texts = [], []
        for row, start in enumerate(starts):
            letters = sequences.residues(row)
            kept = np.flatnonzero(repeats.types[start : start + len(letters)] == NO_REPEAT)
            residues.append(start + kept)
            texts.append(letters[kept].tobytes().decode())
        spacers = Alignment.from_sequences(texts, alphabet=sequences.alphabet)
        return cls(residues, spacers.sequence_codes(), run_default(spacers, task).alignment)

    def pairs(self, p: int, q: int, task: Task) -> tuple[I64x1, I64x1]:
        """The residues of two rows that share a column and may well match, in rising order."""
        (found,) = match_probabilities(self.codes, [(p, q)], self.aligned.alphabet, task.serial())
        together = (
            self.aligned.columns_of(p)[found.first] == self.aligned.columns_of(q)[found.second]
        )
        kept = found.take(together & (found.weight > _PROBABLE))
        return self.residues[p][kept.first], self.residues[q][kept.second]
