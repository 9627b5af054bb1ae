"""The methods `segments` and `anchored`, which start from gap-free fragments."""

from __future__ import annotations

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dca.method import DCA
from aligndesk.core.msa.dialign.options import AnchoredOptions, SegmentOptions
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def _run_segments(sequences: Alignment, options: SegmentOptions, task: Task) -> Result:
    from aligndesk.core.msa.dialign.assembly import Assembly
    from aligndesk.core.msa.dialign.fragments import Fragments
    from aligndesk.core.msa.dialign.layout import layout_of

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


SEGMENTS = Method(
    name="segments",
    title="Segments",
    description="Assembles gap-free fragments that chance would not explain, as DIALIGN does. "
    "It has no gap costs, and suits sequences that are alike only in places.",
    parameters=SegmentOptions,
    run=_run_segments,
    honours_anchors=True,
    rank=20,
)


def _run_anchored(sequences: Alignment, options: AnchoredOptions, task: Task) -> Result:
    from aligndesk.core.msa.dialign.anchored import align_anchored

    return align_anchored(sequences, options, task)


ANCHORED = Method(
    name="anchored",
    title="Anchored DCA",
    description="Fixes the strongest gap-free fragments, and aligns the rest by divide and "
    "conquer. It suits families with long extensions or insertions.",
    parameters=AnchoredOptions,
    run=_run_anchored,
    presets=DCA.presets,
    honours_anchors=True,
    rank=21,
)
METHODS = (SEGMENTS, ANCHORED)
