"""The consensus of several alignments by consistency, each made with other choices.

The runs differ in their pair models, guide trees and subfamilies. An error that follows from one
such choice is outvoted, and a pair that most runs make is kept.
"""

from __future__ import annotations

from dataclasses import replace

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consensus import consensus_of
from aligndesk.core.msa.consistency.engine import (
    ConsistencySettings,
    align_consistently,
    automatic_settings,
)
from aligndesk.core.msa.constraints.anchors import Ties
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.runtime.task import Task

_SUBFAMILIES = (3.0, 1.0, 2.0, 1.5, 2.5)  # of each run, as multiples of the number in `auto`


def align_thoroughly(family: DistinctSequences, task: Task) -> tuple[Alignment, int, int]:
    """The alignment, the number of runs, and the most groups that one of them compared."""
    usual, runs, most = automatic_settings(family).groups, [], 0
    running = task.part(0, 0.97)
    for index, multiple in enumerate(_SUBFAMILIES):
        variant = replace(family, seed=family.seed * len(_SUBFAMILIES) + index)
        settings = ConsistencySettings(round(usual * multiple))
        aligned, groups = align_consistently(
            variant, settings, running.step(index, len(_SUBFAMILIES))
        )
        runs.append(aligned)
        most = max(most, groups)
    consensus = consensus_of(runs, task.part(0.97, 1, "Finding the consensus"))
    return consensus if Ties.of(family.given).hold_in(consensus) else runs[0], len(runs), most
