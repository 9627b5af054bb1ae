"""Divide and conquer within the constraints of the heaviest fragments."""

from __future__ import annotations

from aligndesk.core.align.method import Method, Result
from aligndesk.core.align.methods.dca import DCA
from aligndesk.core.align.segments.options import AnchoredOptions
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, options: AnchoredOptions, task: Task) -> Result:
    from aligndesk.core.align.segments.anchored import align_anchored

    return align_anchored(sequences, options, task)


METHODS = (
    Method(
        name="anchored",
        title="Anchored DCA",
        description="Fixes the strongest gap-free fragments, and aligns the rest by divide and "
        "conquer. It suits families with long extensions or insertions.",
        parameters=AnchoredOptions,
        run=_run,
        presets=DCA.presets,
        honours_anchors=True,
        rank=21,
    ),
)
