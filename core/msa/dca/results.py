"""Run DCA or the exact search, and turn the solution into a `Result` with its report."""

from __future__ import annotations

from collections.abc import Callable
from itertools import pairwise
from typing import Any, TypeVar

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.msa.constraints.anchors import Ties
from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dca.constraints import Constraints
from aligndesk.core.msa.dca.engine import Solution
from aligndesk.core.msa.dca.problem import Problem
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.objective import Objective, format_cost
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.core.scoring.cost import CostOptions

EngineOptions = TypeVar("EngineOptions", bound=CostOptions)


def solve(
    sequences: Alignment,
    engine: Callable[[Problem, EngineOptions, Task], Solution],
    options: EngineOptions,
    task: Task,
    limits: Constraints | None = None,
) -> Result:
    """Align within `limits`, which must include the anchors; by default they are the anchors."""
    if limits is None and (ties := Ties.of(sequences)):
        limits = Constraints(Frontiers.of(sequences.lengths(), ties, task))
    objective = Objective.of(sequences, options, task.part(0, 0.2, "Aligning all pairs"))
    problem = Problem.of(objective, limits)
    solution = engine(problem, options, task.part(0.2, 1))
    alignment = sequences.with_layout(solution.columns.T != GAP_CODE)
    alignment.features += _cut_features(problem, solution, alignment.row_ids)
    return Result(alignment, _summary(problem, solution), _report(problem, solution))


def _cut_features(problem: Problem, solution: Solution, row_ids: list[int]) -> tuple[Feature, ...]:
    features = []
    for number, cut in enumerate(solution.cuts, 1):
        offsets = (cut.positions - problem.family.starts).tolist()
        spans = tuple(Span(row_id, at, at) for row_id, at in zip(row_ids, offsets, strict=True))
        left, right = map(_verdict, solution.proven_pieces[number - 1 : number + 1])
        note = (
            f"Depth {cut.depth}, additional cost {format_cost(cut.additional_cost)}, "
            f"{_verdict(cut.proven)}. Left piece {left}, right piece {right}."
        )
        features.append(Feature(f"Cut {number}", spans, Kind.CUT, note=note))
    return tuple(features)


def _verdict(proven: bool) -> str:
    return "proven optimal" if proven else "not proven"


def _summary(problem: Problem, solution: Solution) -> str:
    text = solution.score.describe().capitalize()
    if solution.optimal:
        return (
            f"{text}; the alignment is optimal{' under its constraints' if problem.limits else ''}."
        )
    cuts, pieces = [cut.proven for cut in solution.cuts], solution.proven_pieces
    if not cuts:
        return f"{text}; not proven optimal."
    return (
        f"{text}; {sum(cuts):,} of {counted(len(cuts), 'cut')} and "
        f"{sum(pieces):,} of {counted(len(pieces), 'piece')} proven optimal."
    )


def _report(problem: Problem, solution: Solution) -> dict[str, Any]:
    family = problem.family
    edges = [family.starts, *(cut.positions for cut in solution.cuts), family.stops]
    return {
        **solution.score.report(),
        "optimal": solution.optimal,
        "cost_model": problem.objective.model.settings(),
        "cuts": [
            {
                "positions": (cut.positions - family.starts).tolist(),
                "depth": cut.depth,
                "additional_cost": cut.additional_cost,
                "proven": cut.proven,
            }
            for cut in solution.cuts
        ],
        "pieces": [
            {"length": int((stops - starts).max()), "proven": proven}
            for (starts, stops), proven in zip(pairwise(edges), solution.proven_pieces, strict=True)
        ],
        "windows": [{"proven": proven} for proven in solution.proven_windows],
    }
