"""The method `auto`."""

from aligndesk.core.align.method import Method, Result
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task


def _run(sequences: Alignment, _options: Options, task: Task) -> Result:
    from aligndesk.core.align.consistency.engine import align_consistently
    from aligndesk.core.align.progressive.engine import Family

    family = Family.of(sequences, {}, task)
    return Result(
        sequences.with_layout(align_consistently(family, 24, 2, 0, task)), "Aligned with auto."
    )


METHODS = (
    Method(
        name="auto",
        title="Automatic",
        description="Merges profiles for the highest expected accuracy.",
        parameters=Options,
        run=_run,
        rank=0,
    ),
)
