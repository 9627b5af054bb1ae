"""The methods `dca` and `exact`, which minimise the sum-of-pairs cost."""

from __future__ import annotations

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dca.options import DcaOptions, ExactOptions
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.runtime.task import Task


def _run_dca(sequences: Alignment, options: DcaOptions, task: Task) -> Result:
    from aligndesk.core.msa.dca.engine import divide_and_conquer
    from aligndesk.core.msa.dca.results import solve

    return solve(sequences, divide_and_conquer, options, task)


DCA = Method(
    name="dca",
    title="DCA",
    description="Divide and conquer: cuts the sequences into short pieces and aligns all of them "
    "at once. Comes close to the least sum-of-pairs cost, and says how close.",
    parameters=DcaOptions,
    run=_run_dca,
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


def _run_exact(sequences: Alignment, options: ExactOptions, task: Task) -> Result:
    from aligndesk.core.msa.dca.engine import align_exactly
    from aligndesk.core.msa.dca.results import solve

    return solve(sequences, align_exactly, options, task)


EXACT = Method(
    name="exact",
    title="Exact",
    description="Finds an alignment of the least possible sum-of-pairs cost. Practical for up to "
    "about six sequences, or more if they are short or very similar.",
    parameters=ExactOptions,
    run=_run_exact,
    honours_anchors=True,
    rank=11,
)
METHODS = (DCA, EXACT)
