"""The methods that run other aligners. Each is offered only if its program is installed."""

from __future__ import annotations

from functools import partial

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.external.programs import PROGRAMS, Program
from aligndesk.core.msa.method import PROGRAM_RANK, Method, Result
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task


def _run(program: Program, sequences: Alignment, options: Options, task: Task) -> Result:
    from aligndesk.core.msa.external.exchange import align_with

    return align_with(program, sequences, options, task)


METHODS = tuple(
    Method(
        name=program.name,
        title=program.title,
        description=program.description,
        parameters=program.parameters,
        run=partial(_run, program),
        program=program,
        rank=rank,
    )
    for rank, program in enumerate(PROGRAMS, PROGRAM_RANK)
)
