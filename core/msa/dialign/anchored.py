"""Completing an assembly of fragments by divide and conquer (Sammeth, paper II)."""

from __future__ import annotations

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dca.constraints import Constraints
from aligndesk.core.msa.dca.engine import divide_and_conquer
from aligndesk.core.msa.dca.results import solve
from aligndesk.core.msa.dialign.assembly import Assembly
from aligndesk.core.msa.dialign.cores import SureMatches
from aligndesk.core.msa.dialign.options import AnchoredOptions
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def align_anchored(sequences: Alignment, options: AnchoredOptions, task: Task) -> Result:
    assembly = Assembly.of(sequences, task)
    sure = SureMatches.of(sequences, assembly.frontiers, task.part(0, 0.15, "Comparing all pairs"))
    assembly.grow(options.threshold_for(len(sequences)), [sure.cores] * 2, task.part(0.15, 0.35))
    return completed(sequences, assembly, None, options, task.part(0.35, 1))


def completed(
    sequences: Alignment,
    assembly: Assembly,
    zones: I64x1 | None,
    options: AnchoredOptions,
    task: Task,
) -> Result:
    """Align what the assembly leaves open. `zones` are those of `Constraints`."""
    used, threshold = assembly.used, options.threshold_for(len(sequences))
    limits = Constraints(assembly.frontiers, zones) if used.size or zones is not None else None
    result = solve(sequences, divide_and_conquer, options, task, limits)
    result.alignment.features += used.features(assembly.frontiers, sequences.row_ids)
    return Result(
        result.alignment,
        f"Anchored by {counted(used.size, 'fragment')} at T = {threshold:g}. {result.summary}",
        {"threshold": threshold, "fragments": used.size, **result.report},
    )
