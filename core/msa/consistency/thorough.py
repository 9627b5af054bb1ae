"""Alignment by consistency, without the savings that make `auto` fast.

A large family is divided into more subfamilies, in several ways, and the result is the consensus of
those alignments. An error that follows from one division is outvoted.
"""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consensus import consensus_of
from aligndesk.core.msa.consistency.engine import (
    align_consistently,
    automatic_settings,
    sequence_evidence,
)
from aligndesk.core.msa.constraints.anchors import Ties
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.runtime.task import Task

_SUBFAMILIES = (2.0, 1.0, 1.5)  # of each run, as multiples of the number in `auto`
_THIRDS = 32
_EVIDENCE = partial(sequence_evidence, pairing_rounds=2)


def align_thoroughly(family: DistinctSequences, task: Task) -> tuple[Alignment, int, int]:
    """The alignment, the number of runs, and the most groups that one of them compared."""
    usual = automatic_settings(family)._replace(close=0.0, thirds=_THIRDS)
    if len(family.sequences) <= usual.groups:  # there is nothing to divide
        aligned, groups = align_consistently(family, usual, task, _EVIDENCE)
        return aligned, 1, groups
    runs, most, running = [], 0, task.part(0, 0.97)
    for index, multiple in enumerate(_SUBFAMILIES):
        variant = replace(family, seed=family.seed * len(_SUBFAMILIES) + index)
        settings = usual._replace(groups=round(usual.groups * multiple))
        stage = running.step(index, len(_SUBFAMILIES))
        aligned, groups = align_consistently(variant, settings, stage, _EVIDENCE)
        runs.append(aligned)
        most = max(most, groups)
    consensus = consensus_of(runs, task.part(0.97, 1, "Finding the consensus"))
    return consensus if Ties.of(family.given).hold_in(consensus) else runs[0], len(runs), most
