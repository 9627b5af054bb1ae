"""Replace a stretch of an alignment's columns by an optimal alignment of the same residues.

The search is in `lattice`. Its time and memory can grow exponentially with the number of sequences,
so every call has a budget.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca import lattice
from aligndesk.core.msa.dca.lattice import NONE, Frontier, Lattice, Moves, state_of
from aligndesk.core.msa.dca.problem import TOLERANCE, Piece, Problem, pairs_beside
from aligndesk.core.pairwise.gotoh import P_ALONE, PAIRED, Q_ALONE
from aligndesk.core.pairwise.pair_costs import marks_of, suffix_costs
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, I64x1, U8x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.family import Family

_STEPS_PER_CALL = 10_000_000
_WIDEST_NODE = 30_000_000
_STEPS_PER_TABLE_CELL = 4
_FIRST_MEMORY = 1 << 21


class Budget(NamedTuple):
    steps: float
    memory: int  # in bytes


def optimise(problem: Problem, stretch: Stretch, budget: Budget, task: Task) -> U8x2 | None:
    """The columns of least cost for the stretch, or None if the budget ran out first."""
    sizes = stretch.piece.lengths + 1
    table_steps = _STEPS_PER_TABLE_CELL * int(sizes.sum() ** 2 - sizes @ sizes) // 2
    table_memory = 3 * 8 * int(sizes[:-1].sum()) * int(sizes[1:].sum())
    if table_steps > budget.steps or table_memory > budget.memory:
        return None
    space = _lattice(problem, stretch.piece, task.part(0, 0.05))
    occupied = stretch.columns != GAP_CODE
    floor, known = _floor_and_cost(problem.family, space, stretch.piece, occupied)
    if known <= floor + TOLERANCE:
        return stretch.columns
    left = Budget(budget.steps - table_steps, budget.memory - table_memory)
    frontier = _search(
        problem.family, space, stretch.piece, known - TOLERANCE, left, task.part(0.05, 1)
    )
    if frontier is None:
        return None
    if frontier.counters[lattice.GOAL] == NONE:
        return stretch.columns
    return _columns(problem.family, stretch.piece, frontier)


def _lattice(problem: Problem, piece: Piece, task: Task) -> Lattice:
    starts, stops, count = piece.starts, piece.stops, problem.count
    everywhere = [np.arange(start, stop + 1) for start, stop in zip(starts, stops, strict=True)]
    rows = marks_of({p: everywhere[p] for p in range(count - 1)}, count)
    columns = marks_of({q: everywhere[q] for q in range(1, count)}, count)
    later, earlier = np.tril_indices(count, -1)
    pairs = pairs_beside(piece.ahead, earlier, later)
    to_go = suffix_costs(problem.family, pairs, stops, rows, columns, task, problem.band)
    row_of, column_of = rows.bounds[:-1] - starts, columns.bounds[:-1] - starts
    return Lattice(stops, problem.weights, to_go, row_of, column_of, problem.band.zones)


@kernel
def _floor_and_cost(
    family: Family, space: Lattice, piece: Piece, occupied: Boolx2
) -> tuple[float, float]:
    """A stretch's pairwise lower bound and its present cost, as the search counts them."""
    codes, opening, substitution = family.codes, family.opening, family.substitution
    starts, behind = piece.starts, piece.behind
    floor = total = 0.0
    for q in range(len(starts)):
        for p in range(q):
            i, j, state = starts[p], starts[q], state_of(-behind[p], -behind[q])
            floor += (
                space.weights[p, q]
                * space.to_go[space.row_of[p] + i, space.column_of[q] + j, state]
            )
            cost = 0.0
            for column in range(len(occupied)):
                if occupied[column, p] and occupied[column, q]:
                    cost += substitution[codes[i], codes[j]]
                    i, j, state = i + 1, j + 1, PAIRED
                elif occupied[column, p]:
                    cost += 0 if state == P_ALONE else opening[j]
                    i, state = i + 1, P_ALONE
                elif occupied[column, q]:
                    cost += 0 if state == Q_ALONE else opening[i]
                    j, state = j + 1, Q_ALONE
            cost += space.to_go[space.row_of[p] + i, space.column_of[q] + j, state]
            total += space.weights[p, q] * cost
    return floor, total


def _search(
    family: Family, space: Lattice, piece: Piece, bound: float, budget: Budget, task: Task
) -> Frontier | None:
    """Search for a cost below `bound`. Start with a small table, and restart if it fills up."""
    steps, memory = budget.steps, min(_FIRST_MEMORY, budget.memory)
    moves = Moves.among(len(space.stops))
    while True:
        frontier = _frontier(piece, bound, memory)
        counters, status = frontier.counters, lattice.RUNNING
        while status == lattice.RUNNING and (left := steps - counters[lattice.STEPS]) > 0:
            task.report(counters[lattice.LEVEL] / len(frontier.levels))
            quota, widest = int(min(left, _STEPS_PER_CALL)), int(min(left, _WIDEST_NODE))
            status = lattice.expand(family, space, frontier, moves, quota, widest)
        if status == lattice.FINISHED:
            return frontier
        if status != lattice.FULL or memory == budget.memory:
            return None
        steps, memory = steps - counters[lattice.STEPS], min(24 * memory, budget.memory)


def _frontier(piece: Piece, bound: float, memory: int) -> Frontier:
    """The start node alone. A third of `memory` is for nodes, and the rest for the trail."""
    count = len(piece.starts)
    nodes = max(1, memory // 3 // (8 * count + 28))
    trail = min(2 * memory // 3 // (count + 4), np.iinfo(np.int32).max)
    frontier = Frontier(
        positions=np.empty((nodes, count), np.int32),
        moved_at=np.empty((nodes, count), np.int32),
        costs=np.empty(nodes),
        links=np.empty((nodes, 4), np.int32),
        buckets=np.full(nodes, NONE, np.int32),
        levels=np.full(piece.lengths.sum() + 1, NONE, np.int32),
        trail_parents=np.empty(trail, np.int32),
        trail_moves=np.empty((trail, count), bool),
        counters=np.zeros(6, np.int64),
        bound=np.array([bound]),
    )
    frontier.positions[0], frontier.moved_at[0] = piece.starts, -piece.behind
    frontier.costs[0] = frontier.buckets[0] = frontier.levels[0] = 0
    frontier.links[0] = NONE
    frontier.links[0, lattice.BUCKET] = 0
    frontier.counters[[lattice.FREE, lattice.USED, lattice.GOAL]] = NONE, 1, NONE
    return frontier


def _columns(family: Family, piece: Piece, frontier: Frontier) -> U8x2:
    path = [int(frontier.counters[lattice.GOAL])]
    while (parent := int(frontier.trail_parents[path[-1]])) > 0:
        path.append(parent)
    occupied = frontier.trail_moves[path[::-1]]
    positions = piece.starts + np.cumsum(occupied, axis=0) - occupied
    return np.where(occupied, family.codes[positions], np.uint8(GAP_CODE))


Interval = tuple[int, int]

_NEVER = 1 << 30


class Stretch(NamedTuple):
    columns: U8x2
    piece: Piece


def stretches(family: Family, columns: U8x2, spans: Iterable[Interval]) -> Iterator[Stretch]:
    """The stretches in these spans of columns, which are in order and do not overlap."""
    stops, edge = family.starts, 0
    for start, stop in spans:
        starts = stops + np.count_nonzero(columns[edge:start] != GAP_CODE, axis=0)
        stops, edge = starts + np.count_nonzero(columns[start:stop] != GAP_CODE, axis=0), stop
        behind = _nearest_residues(columns[:start][::-1], starts > family.starts)
        ahead = _nearest_residues(columns[stop:], stops < family.stops)
        yield Stretch(columns[start:stop], Piece(starts, stops, behind, ahead))


def _nearest_residues(columns: U8x2, has_any: Boolx1) -> I64x1:
    """The first column, counted from 1, in which each row has a residue."""
    nearest = np.full(len(has_any), _NEVER)
    rows, reach = np.flatnonzero(has_any), 16
    while len(rows):
        occupied = columns[:reach, rows] != GAP_CODE
        found = occupied.any(axis=0)
        nearest[rows[found]] = occupied.argmax(axis=0)[found] + 1
        rows, reach = rows[~found], 8 * reach
    return nearest
