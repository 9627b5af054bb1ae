"""Optimal alignment of a few sequences."""

from __future__ import annotations

from aligndesk.core.align.dca.options import ExactOptions
from aligndesk.core.align.method import Method, Result
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, options: ExactOptions, task: Task) -> Result:
    from aligndesk.core.align.dca.engine import align_exactly
    from aligndesk.core.align.dca.results import solve

    return solve(sequences, align_exactly, options, task)


EXACT = Method(
    name="exact",
    title="Exact",
    description="Finds an alignment of the least possible sum-of-pairs cost. Practical for up to "
    "about six sequences, or more if they are short or very similar.",
    parameters=ExactOptions,
    run=_run,
    honours_anchors=True,
    rank=11,
)
METHODS = (EXACT,)
