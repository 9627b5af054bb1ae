"""The method `progressive`."""

from aligndesk.core.align.method import Method, Result
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, _options: Options, task: Task) -> Result:
    from aligndesk.core.align.progressive.engine import align_progressively
    from aligndesk.core.align.progressive.engine import Family

    family = Family.of(sequences, {}, task)
    return Result(
        sequences.with_layout(align_progressively(family, task)), "Aligned with progressive."
    )


METHODS = (
    Method(
        name="progressive",
        title="Progressive",
        description="Merges profiles for the highest expected accuracy.",
        parameters=Options,
        run=_run,
        rank=2,
    ),
)
