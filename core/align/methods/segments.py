"""Alignment from gap-free fragments alone."""

from __future__ import annotations

from aligndesk.core.align.method import Method, Result
from aligndesk.core.align.segments.options import SegmentOptions
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def _run(sequences: Alignment, options: SegmentOptions, task: Task) -> Result:
    from aligndesk.core.align.segments.assembly import Assembly
    from aligndesk.core.align.segments.fragments import Fragments
    from aligndesk.core.align.segments.layout import layout_of

    assembly, threshold = Assembly.of(sequences, task), options.threshold or 0.0
    # Ends often run past a gap and would bar true fragments; later rounds restore those that fit.
    assembly.grow(threshold, [Fragments.without_ends, None, None], task)
    alignment = sequences.with_layout(layout_of(assembly.frontiers, task))
    alignment.features += assembly.used.features(assembly.frontiers, sequences.row_ids)
    return Result(
        alignment,
        f"Assembled from {counted(assembly.used.size, 'fragment')}.",
        {"threshold": threshold, "fragments": assembly.used.size},
    )


METHODS = (
    Method(
        name="segments",
        title="Segments",
        description="Assembles gap-free fragments that chance would not explain, as DIALIGN does. "
        "It has no gap costs, and suits sequences that are alike only in places.",
        parameters=SegmentOptions,
        run=_run,
        honours_anchors=True,
        rank=20,
    ),
)
