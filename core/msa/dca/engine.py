"""The stages of `dca` and `exact`, in order."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass

from aligndesk.core.msa.dca.crossover import Costed
from aligndesk.core.msa.dca.cuts import Cut, divide
from aligndesk.core.msa.dca.draft import draft, guide_tree
from aligndesk.core.msa.dca.exact import Budget, optimise, stretches
from aligndesk.core.msa.dca.options import DcaOptions, ExactOptions
from aligndesk.core.msa.dca.problem import Problem
from aligndesk.core.msa.dca.refine import refine
from aligndesk.core.msa.dca.windows import Realigner
from aligndesk.core.msa.objective import Score
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task


@dataclass(frozen=True, eq=False)
class Solution:
    """An alignment of the family, and what is known of how good it is."""

    columns: U8x2
    score: Score
    cuts: list[Cut]
    proven_pieces: list[bool]
    proven_windows: list[bool]

    @property
    def optimal(self) -> bool:
        return self.score.at_bound or self.proven_pieces == [True]


def divide_and_conquer(problem: Problem, options: DcaOptions, task: Task) -> Solution:
    cuts = divide(problem, options, task.part(0, 0.4, "Searching for cuts"))
    levels = [problem.level(cut.positions) for cut in cuts]
    tree = guide_tree(problem, task)
    columns = draft(problem, tree, cuts, task.part(0.4, 0.45, "Aligning the pieces"))
    by_depth = 0 if options.depth is None else int(problem.family.lengths.max()) >> options.depth
    piece_length = max(options.stop_size, by_depth)
    realigner = Realigner(problem, Costed.of(problem, columns, task), piece_length)
    edges = [0, *levels, problem.level(problem.family.stops)]
    pieces = realigner.pieces(edges, task.part(0.45, 0.65))
    if options.refine and pieces != [True]:
        refining = task.part(0.65, 0.85, "Refining")
        realigner.current = refine(problem, tree, realigner.current, refining)
        # Where both pieces were easy, the cut between them is all that can be wrong.
        easy = [level for n, level in enumerate(levels) if pieces[n] and pieces[n + 1]]
        realigner.windows(easy, 2 * piece_length, task.part(0.85, 0.9))
    # The user's windows come last, so that a run with them never costs more than one without.
    across = task.part(0.9, 1, "Realigning across the cuts")
    windows = realigner.windows(levels, options.window, across) if options.window else []
    columns = realigner.current.columns
    return Solution(columns, problem.score(columns, task), cuts, pieces, windows)


def align_exactly(problem: Problem, options: ExactOptions, task: Task) -> Solution:
    """An optimal alignment. Divide and conquer supplies the cost to beat."""
    first = divide_and_conquer(
        problem, DcaOptions(**asdict(options.cost_only())), task.part(0, 0.1)
    )
    columns: U8x2 | None = first.columns
    if not first.optimal:
        (whole,) = stretches(problem.family, first.columns, [(0, len(first.columns))])
        budget = Budget(math.inf, options.memory << 20)
        columns = optimise(problem, whole, budget, task.part(0.1, 1, "Searching all alignments"))
    if columns is None:
        raise AlignDeskError(
            f"The exact alignment of these {problem.count:,} sequences does not fit the memory "
            f"budget of {options.memory:,} MB; use the method dca, which reaches "
            f"{first.score.describe()}."
        )
    return Solution(columns, problem.score(columns, task), [], [True], [])
