"""The search for an optimal path through the k-dimensional lattice of positions (Stoye §3).

It visits the same nodes as A*: those whose cost so far, plus the optimal pairwise costs of the
rest, is below a bound. It takes them level by level, where a node's level is the number of residues
behind it. So it needs no priority queue, and keeps only the next k levels in full. An expanded node
is reduced to its parent and its move, in the *trail*. A node's successors are built one sequence at
a time, so that most of the 2^k are ruled out before they are made.

A node records when each sequence last moved. That tells for every pair whether a gap is open, so
affine gaps are charged exactly. Of the nodes at one position, those that cannot win are dropped.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.pairwise.gotoh import P_ALONE, PAIRED, Q_ALONE
from aligndesk.core.runtime.arrays import Boolx2, F64x1, F64x2, F64x3, I32x1, I32x2, I64x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.unowned import borrowed
from aligndesk.core.scoring.family import Family

NONE = -1
RUNNING, FINISHED, FULL, TOO_WIDE = range(4)
"""Why `expand` returned. `TOO_WIDE`: a single node took more steps than it was allowed."""

# The columns of `Frontier.links`, and the entries of `Frontier.counters`.
PARENT, BUCKET, NEXT_IN_BUCKET, NEXT_IN_LEVEL = range(4)
LEVEL, FREE, USED, EXPANDED, GOAL, STEPS = range(6)


class Lattice(NamedTuple):
    stops: I64x1
    weights: F64x2
    to_go: F64x3  # the optimal cost of each pair's suffixes, by row, column and state
    row_of: I64x1  # what to add to a position of each sequence for its row in `to_go`
    column_of: I64x1
    zones: I64x1  # as in `Band`; ties need no care here, since breaking one costs `to_go` infinity


class Frontier(NamedTuple):
    """The nodes still to expand, listed by level and hashed by position; and the trail."""

    positions: I32x2
    moved_at: I32x2  # the level that each sequence's last residue led to
    costs: F64x1  # infinite once a better node has made this one pointless
    links: I32x2
    buckets: I32x1
    levels: I32x1
    trail_parents: I32x1
    trail_moves: Boolx2
    counters: I64x1
    bound: F64x1  # one entry: the cost to beat


class Moves(NamedTuple):
    """The costs of one node's moves, at [p, q, 2 × (p moves) + (q moves)], and a search stack."""

    costs: F64x3
    losses: F64x3  # how much the move adds to the estimate of the whole path; never negative
    pending: F64x3  # [depth, q, q moves]: q's loss against the sequences decided above
    spent: F64x1
    chosen: I64x1

    @classmethod
    def among(cls, count: int) -> Moves:
        return cls(
            costs=np.zeros((count, count, 4)),
            losses=np.zeros((count, count, 4)),
            pending=np.zeros((count + 1, count, 2)),
            spent=np.zeros(count + 1),
            chosen=np.zeros(count, np.int64),
        )


@kernel
def expand(
    family: Family, lattice: Lattice, frontier: Frontier, moves: Moves, quota: int, widest: int
) -> int:
    """Expand nodes for about `quota` steps, none for more than `widest`."""
    family, lattice = borrowed(family), borrowed(lattice)
    frontier, moves = borrowed(frontier), borrowed(moves)
    counters, levels, links = frontier.counters, frontier.levels, frontier.links
    quota += counters[STEPS]
    while counters[LEVEL] < len(levels):
        node = levels[counters[LEVEL]]
        if node == NONE:
            counters[LEVEL] += 1
            continue
        if counters[STEPS] > quota:
            return RUNNING
        levels[counters[LEVEL]] = links[node, NEXT_IN_LEVEL]
        if frontier.costs[node] < np.inf:
            if counters[EXPANDED] == len(frontier.trail_parents):
                return FULL
            _retire(frontier, node)
            estimate = frontier.costs[node] + _price_moves(family, lattice, frontier, node, moves)
            if counters[LEVEL] < len(levels) - 1:
                status = _branch(family, lattice, frontier, node, moves, estimate, widest)
                if status != RUNNING:
                    return status
            elif estimate < frontier.bound[0]:
                frontier.bound[0], counters[GOAL] = estimate, counters[EXPANDED] - 1
        links[node, NEXT_IN_LEVEL], counters[FREE] = counters[FREE], node
    return FINISHED


@inline
def state_of(p_moved_at: int, q_moved_at: int) -> int:
    if p_moved_at == q_moved_at:
        return PAIRED
    return P_ALONE if p_moved_at > q_moved_at else Q_ALONE


@inline
def _retire(frontier: Frontier, node: int) -> None:
    """Take a node out of the hash table, and put it on the trail."""
    links, counters = frontier.links, frontier.counters
    _unlink(frontier.buckets, links, node)
    entry = counters[EXPANDED]
    frontier.trail_parents[entry] = links[node, PARENT]
    for p in range(frontier.moved_at.shape[1]):
        frontier.trail_moves[entry, p] = frontier.moved_at[node, p] == counters[LEVEL]
    counters[EXPANDED] += 1


@inline
def _unlink(buckets: I32x1, links: I32x2, node: int) -> None:
    before = buckets[links[node, BUCKET]]
    if before == node:
        buckets[links[node, BUCKET]] = links[node, NEXT_IN_BUCKET]
        return
    while links[before, NEXT_IN_BUCKET] != node:
        before = links[before, NEXT_IN_BUCKET]
    links[before, NEXT_IN_BUCKET] = links[node, NEXT_IN_BUCKET]


@inline
def _price_moves(
    family: Family, lattice: Lattice, frontier: Frontier, node: int, moves: Moves
) -> float:
    """Fill in the costs and losses of the node's moves, and return its estimate of the rest."""
    stops, weights, to_go, row_of, column_of, zones = lattice
    codes, opening, substitution = family.codes, family.opening, family.substitution
    positions, moved_at = frontier.positions, frontier.moved_at
    costs, losses = moves.costs, moves.losses
    rest = 0.0
    for p in range(len(stops)):
        at_p = positions[node, p]
        i, p_can_move = row_of[p] + at_p, at_p < stops[p]
        moves.pending[0, p, 1] = 0 if p_can_move else np.inf
        for q in range(p + 1, len(stops)):
            at_q = positions[node, q]
            j, q_can_move = column_of[q] + at_q, at_q < stops[q]
            state, weight = state_of(moved_at[node, p], moved_at[node, q]), weights[p, q]
            here = to_go[i, j, state]
            rest += weight * here
            if q_can_move:
                cost = 0.0 if state == Q_ALONE else opening[at_p]
                costs[p, q, 1] = weight * cost
                losses[p, q, 1] = weight * (cost + to_go[i, j + 1, Q_ALONE] - here)
            if p_can_move:
                cost = 0.0 if state == P_ALONE else opening[at_q]
                costs[p, q, 2] = weight * cost
                losses[p, q, 2] = weight * (cost + to_go[i + 1, j, P_ALONE] - here)
            if p_can_move and q_can_move:
                cost = substitution[codes[at_p], codes[at_q]]
                if len(zones) and zones[at_p] != zones[at_q]:
                    cost = np.inf
                costs[p, q, 3] = weight * cost
                losses[p, q, 3] = weight * (cost + to_go[i + 1, j + 1, PAIRED] - here)
    frontier.counters[STEPS] += 2 * len(stops) ** 2
    return rest


@inline
def _branch(
    family: Family,
    lattice: Lattice,
    frontier: Frontier,
    node: int,
    moves: Moves,
    estimate: float,
    widest: int,
) -> int:
    """Add every successor whose estimate is below the bound."""
    _, losses, pending, spent, chosen = moves
    counters, count = frontier.counters, len(lattice.stops)
    slack, last_step = frontier.bound[0] - estimate, counters[STEPS] + widest
    p = 0
    chosen[0] = -1
    while p >= 0:
        chosen[p] += 1
        move = chosen[p]
        if move > 1:
            p -= 1
            continue
        least = spent[p + 1] = spent[p] + pending[p, p, move]
        if least >= slack:
            continue
        for q in range(p + 1, count):
            stays = pending[p + 1, q, 0] = pending[p, q, 0] + losses[p, q, 2 * move]
            goes = pending[p + 1, q, 1] = pending[p, q, 1] + losses[p, q, 2 * move + 1]
            least += stays if stays < goes else goes
        counters[STEPS] += 4 + count - p
        if counters[STEPS] > last_step:
            return TOO_WIDE
        if least >= slack:
            continue
        if p < count - 1:
            p += 1
            chosen[p] = -1
        elif not _add(family, lattice, frontier, node, moves):
            return FULL
    return RUNNING


@inline
def _add(family: Family, lattice: Lattice, frontier: Frontier, parent: int, moves: Moves) -> bool:
    """Enter the chosen successor, unless a known node beats it. False if there is no room."""
    positions, moved_at, costs, links, buckets, levels, _, _, counters, _ = frontier
    chosen, count = moves.chosen, len(lattice.stops)
    level, cost, key = counters[LEVEL], costs[parent], 0
    for p in range(count):
        level += chosen[p]
        key = (key + positions[parent, p] + chosen[p]) * 0x2545F491 % 2**32
        for q in range(p + 1, count):
            cost += moves.costs[p, q, 2 * chosen[p] + chosen[q]]
    if level == counters[LEVEL]:
        return True
    node = counters[USED] if counters[FREE] == NONE else counters[FREE]
    if node == len(costs):
        return False
    costs[node] = cost
    for p in range(count):
        positions[node, p] = positions[parent, p] + chosen[p]
        moved_at[node, p] = level if chosen[p] else moved_at[parent, p]
    counters[STEPS] += 20 + count * count // 2

    bucket = key * len(buckets) >> 32
    rival = buckets[bucket]
    while rival != NONE:
        p = 0
        while p < count and positions[rival, p] == positions[node, p]:
            p += 1
        if p == count:
            counters[STEPS] += count * count // 2
            winner, loser = (rival, node) if costs[rival] <= cost else (node, rival)
            if _dominates(family, lattice, frontier, winner, loser):
                if loser == node:
                    return True
                costs[rival] = np.inf
                _unlink(buckets, links, rival)
        rival = links[rival, NEXT_IN_BUCKET]

    if node == counters[FREE]:
        counters[FREE] = links[node, NEXT_IN_LEVEL]
    else:
        counters[USED] += 1
    links[node, PARENT], links[node, BUCKET] = counters[EXPANDED] - 1, bucket
    links[node, NEXT_IN_BUCKET], buckets[bucket] = buckets[bucket], node
    links[node, NEXT_IN_LEVEL], levels[level] = levels[level], node
    return True


@inline
def _dominates(
    family: Family, lattice: Lattice, frontier: Frontier, winner: int, loser: int
) -> bool:
    """Whether the winner stays ahead even if it must open every gap that the loser has running."""
    positions, moved_at, opening = frontier.positions, frontier.moved_at, family.opening
    lead = frontier.costs[loser] - frontier.costs[winner]
    count = len(lattice.stops)
    for q in range(count):
        running = 0.0
        for p in range(count):
            if (moved_at[loser, p] > moved_at[loser, q]) & (
                moved_at[winner, p] <= moved_at[winner, q]
            ):
                running += lattice.weights[q, p]
        lead -= running * opening[positions[loser, q]]
    return bool(lead >= 0)
