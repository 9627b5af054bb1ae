"""Alignment that keeps typed repeats apart from everything else."""

from __future__ import annotations

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dca.method import DCA
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.msa.repeat_aware.options import RepeatOptions
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, options: RepeatOptions, task: Task) -> Result:
    from aligndesk.core.msa.repeat_aware.engine import align_with_repeats

    return align_with_repeats(sequences, options, task)


METHODS = (
    Method(
        name="repeats",
        title="Repeat-Aware",
        description="Aligns each repeat with whole copies of its own type, and the rest as "
        "Anchored DCA does. It uses the repeats that are marked, or else looks for some.",
        parameters=RepeatOptions,
        run=_run,
        presets=DCA.presets,
        honours_anchors=True,
        rank=22,
    ),
)
