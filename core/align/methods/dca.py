"""Divide-and-conquer alignment."""

from __future__ import annotations

from aligndesk.core.align.dca.options import DcaOptions
from aligndesk.core.align.method import Method, Result
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, options: DcaOptions, task: Task) -> Result:
    from aligndesk.core.align.dca.engine import divide_and_conquer
    from aligndesk.core.align.dca.results import solve

    return solve(sequences, divide_and_conquer, options, task)


DCA = Method(
    name="dca",
    title="DCA",
    description="Divide and conquer: cuts the sequences into short pieces and aligns all of them "
    "at once. Comes close to the least sum-of-pairs cost, and says how close.",
    parameters=DcaOptions,
    run=_run,
    presets={
        "Fastest": {"stop_size": 10, "window": 0, "cuts": "approximate"},
        "Fast": {"stop_size": 20, "window": 10, "cuts": "approximate"},
        "Balanced": {"stop_size": 40, "window": 20, "cuts": "optimal"},
        "Thorough": {"stop_size": 80, "window": 40, "cuts": "optimal"},
        "Best": {"stop_size": 160, "window": 80, "cuts": "optimal"},
    },
    honours_anchors=True,
    rank=10,
)
METHODS = (DCA,)
