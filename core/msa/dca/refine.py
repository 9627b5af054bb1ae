"""Lowering the cost by realigning one clade of the guide tree at a time with the other rows."""

from __future__ import annotations

from itertools import cycle

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca.crossover import Costed, improved
from aligndesk.core.msa.dca.draft import draft
from aligndesk.core.msa.dca.groups import RowGroup, in_row_order
from aligndesk.core.msa.dca.merge import Corridor, merge
from aligndesk.core.msa.dca.problem import Problem
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x2
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.column_costs import steps_per_column

_REACH = 40  # how many columns a clade may shift in one step
_FIRST_ROUND_CELLS = 60_000_000  # the first round reaches as far as these allow
_UNCUT_CELLS = 400_000_000
_MOST_ROUNDS = 8
_STEPS = 500_000_000


def refine(problem: Problem, tree: Tree, current: Costed, task: Task) -> Costed:
    """Go round the clades until none helps, or until the work is used up."""
    # A cut through a long extension can shift whole domains, further than any later step reaches.
    if problem.count * int(problem.family.lengths.max()) ** 2 <= _UNCUT_CELLS:
        current = improved(problem, current, draft(problem, tree, [], task.serial()), task)
    clades = _clades(tree)
    first_reach = max(_REACH, _FIRST_ROUND_CELLS // (2 * len(clades) * len(current.columns)))
    per_column = steps_per_column(problem.count, problem.objective.weights) + 2 * _REACH
    most = min(_MOST_ROUNDS * len(clades), _STEPS // (per_column * len(current.columns)))
    fruitless = 0
    for done, clade in zip(range(most), cycle(clades)):
        task.report(done / most)
        reach = first_reach if done < len(clades) else _REACH
        proposal = _realigned(problem, current.columns, clade, reach, task)
        better = improved(problem, current, proposal, task)
        fruitless = fruitless + 1 if better is current else 0
        current = better
        if fruitless == len(clades):
            break
    return current


def _clades(tree: Tree) -> list[I64x1]:
    """The rows below each branch, largest first. The root's two branches split alike."""
    rows = np.array([int(name) for name in tree.names])
    firsts = np.searchsorted(tree.leaves, np.arange(len(tree.parents)))
    stops = np.searchsorted(tree.leaves, tree.ends)
    clades = [rows[first:stop] for first, stop in zip(firsts[2:], stops[2:], strict=True)]
    return sorted(clades, key=lambda clade: -min(len(clade), len(rows) - len(clade)))


def _realigned(problem: Problem, columns: U8x2, clade: I64x1, reach: int, task: Task) -> U8x2:
    fewer, more = sorted((clade, np.delete(np.arange(problem.count), clade)), key=len)
    (first, in_first), (second, in_second) = _project(columns, fewer), _project(columns, more)
    corridor = _around(in_first, in_second, min(reach, 2 * len(columns)))
    if problem.limits:
        corridor = corridor.within(*problem.limits.between_halves(first, second))
    return in_row_order(merge(problem, first, second, corridor, task))


def _project(columns: U8x2, rows: I64x1) -> tuple[RowGroup, Boolx1]:
    cells = np.take(columns, rows, axis=1)
    used = cells.min(axis=1) != GAP_CODE
    return RowGroup(rows, cells[used]), used


def _around(in_first: Boolx1, in_second: Boolx1, reach: int) -> Corridor:
    """The corridor within reach of the path that these columns describe."""
    passed = np.cumsum(in_second)[in_first]
    width, half = int(np.count_nonzero(in_second)), reach // 2
    # Widened along both axes, so that a long gap in either group can move.
    low = np.append(np.zeros(half, np.int64), passed)[: len(passed)] - half
    high = np.append(passed, np.full(half, width))[half:] + half
    return Corridor.of(np.maximum(low, 0), np.minimum(high, width), width)
