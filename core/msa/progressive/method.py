"""Progressive alignment, for thousands of sequences and for long ones."""

from __future__ import annotations

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, _options: Options, task: Task, seed: int = 0) -> Result:
    from aligndesk.core.msa.progressive.engine import align_progressively, anchored_family

    aligned = align_progressively(anchored_family(sequences, task, seed), task)
    return Result(aligned, f"Aligned {len(sequences):,} sequences progressively.")


METHODS = (
    Method(
        name="progressive",
        title="Progressive",
        description="The fastest method, for thousands of sequences or whole genomes: "
        "merges profiles along a guide tree.",
        parameters=Options,
        run=_run,
        run_perturbed=_run,
        honours_anchors=True,
        rank=2,
    ),
)
