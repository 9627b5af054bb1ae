"""Gotoh's (1982) recurrence for affine gap costs, run over many pairs of sequences.

A pair takes time in proportion to the product of its lengths, and memory for one row. Costs are net
costs (see `CostModel.net_substitution`), in which extending a gap is free. A row is filled in two
loops. The first reads only the row above, so it runs in vector lanes. The second adds the
horizontal gap, which is then a running minimum.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, F64x2, F64x3, I32x2, I64x1, I64x2
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.scoring.family import Family

# What the last column of a pair (p, q) holds: two residues, or one of them against a gap.
PAIRED, P_ALONE, Q_ALONE = 0, 1, 2

_ROW_OVERHEAD = 20  # the time to start a row, in cells


class Marks(NamedTuple):
    """Rising positions: those in sequence `p` are `positions[bounds[p] : bounds[p + 1]]`."""

    positions: I64x1
    bounds: I64x1


class PairConstraints(NamedTuple):
    """The constraints on a sweep, by position. An empty array imposes none."""

    pred: I32x2  # as in `Frontiers`
    succ: I32x2
    zones: I64x1  # only residues of one zone may be paired


UNCONSTRAINED = PairConstraints(
    np.empty((0, 0), np.int32), np.empty((0, 0), np.int32), np.empty(0, np.int64)
)


class Sweep(NamedTuple):
    """One pass: where each sequence starts, its direction, and the positions to record costs at."""

    origins: I64x1
    step: int  # 1 or -1
    rows: Marks
    columns: Marks
    costs: F64x3  # the result, by row mark, column mark and state; infinite outside the band
    band: PairConstraints


class RowBuffers(NamedTuple):
    """The current row of the current pair, kept between calls."""

    cursor: I64x1  # the pair, its row, and the number of row marks already passed
    best: F64x1
    p_alone: F64x2  # even and odd rows: updated in place, it would need slow masked stores
    not_q_alone: F64x1
    q_opening: F64x1
    profile: F64x2  # each code's cost against q's residues
    profile_of: I64x1  # for which q each line of the profile was filled


@kernel
def advance(family: Family, sweep: Sweep, pairs: I64x2, space: RowBuffers, quota: int) -> int:
    """Fill about `quota` cells, and return how many. `pairs` holds p, q and the first state."""
    cursor, best, p_alone, not_q_alone, q_opening, profile, profile_of = space
    codes, opening, substitution = family.codes, family.opening, family.substitution
    step, (pred, succ, zones), one = sweep.step, sweep.band, np.uint64(1)
    behind = 0 if step > 0 else 1  # going backwards, a position's residue is the one before it
    done = 0
    while cursor[0] < len(pairs) and done < quota:
        p, q, state = pairs[cursor[0], 0], pairs[cursor[0], 1], pairs[cursor[0], 2]
        p_origin, q_origin = sweep.origins[p], sweep.origins[q]
        marks = sweep.rows.bounds[p + 1] - sweep.rows.bounds[p]
        farthest = _mark(sweep.columns, q, -1, step)
        width = abs(sweep.columns.positions[farthest] - q_origin)
        row, passed = cursor[1], cursor[2]
        while passed < marks and done < quota:
            at = p_origin + step * row
            this, above = row & 1, ~row & 1
            low, high = 0, width
            if len(pred):
                near, far = step * (pred[at - 1, q] + 1 - q_origin), step * (succ[at, q] - q_origin)
                low, high = min(max(min(near, far), 0), width + 1), min(max(near, far), width)
            first, last, q_alone = np.uint64(low), np.uint64(high), np.inf
            if row == 0:
                for j in range(width + 1):
                    q_opening[j] = opening[q_origin + step * j]
                    p_alone[0, j] = p_alone[1, j] = not_q_alone[j] = best[j] = np.inf
                not_q_alone[0] = 0
                if state == P_ALONE:
                    p_alone[this, 0] = 0
                elif state == Q_ALONE:
                    q_alone = 0.0
            else:
                code = codes[at - step - behind]
                if profile_of[code] != q:
                    profile_of[code] = q
                    for j in range(width):
                        profile[code, j] = substitution[code, codes[q_origin + step * j - behind]]
                gapped = _least(p_alone[above, 0], best[0] + q_opening[0])
                p_alone[this, 0] = not_q_alone[0] = gapped
                for k in range(max(first, one), last + one):
                    gapped = _least(p_alone[above, k], best[k] + q_opening[k])
                    p_alone[this, k] = gapped
                    not_q_alone[k] = _least(gapped, best[k - one] + profile[code, k - one])
                for j in range(max(low, 1), high + 1 if len(zones) else 0):
                    if zones[q_origin + step * (j - 1) - behind] != zones[at - step - behind]:
                        not_q_alone[j] = p_alone[this, j]
                if low:
                    best[low - 1] = np.inf
            p_opening, running = opening[at], q_alone
            for k in range(first, last + one):
                here = not_q_alone[k]
                best[k] = _least(running, here)
                running = _least(running, here + p_opening)
            mark = _mark(sweep.rows, p, passed, step)
            if sweep.rows.positions[mark] == at:
                _record(sweep, space, this, mark, q, q_alone, p_opening, first, last)
                passed += 1
            row += 1
            done += high - low + _ROW_OVERHEAD
        cursor[1], cursor[2] = row, passed
        if passed == marks:
            cursor[0], cursor[1], cursor[2] = cursor[0] + 1, 0, 0
    return done


@inline
def _least(a: float, b: float) -> float:
    """The smaller number. Unlike `min` it ignores NaN, which saves a branch."""
    return a if a < b else b


@inline
def _mark(marks: Marks, sequence: int, passed: int, step: int) -> int:
    """The index of a sequence's next mark after `passed` others, or for -1 of its last."""
    first, stop = marks.bounds[sequence], marks.bounds[sequence + 1]
    if passed < 0:
        passed += stop - first
    return int(first + passed if step > 0 else stop - 1 - passed)


@inline
def _record(
    sweep: Sweep,
    space: RowBuffers,
    this: int,
    row_mark: int,
    q: int,
    q_alone: float,
    p_opening: float,
    first: np.uint64,
    last: np.uint64,
) -> None:
    costs, columns, step, origin = sweep.costs, sweep.columns, sweep.step, sweep.origins[q]
    best, p_alone, q_opening = space.best, space.p_alone, space.q_opening
    j = first
    for passed in range(columns.bounds[q + 1] - columns.bounds[q]):
        mark = _mark(columns, q, passed, step)
        wanted = np.uint64(abs(columns.positions[mark] - origin))
        if not first <= wanted <= last:
            for state in range(3):
                costs[row_mark, mark, state] = np.inf
            continue
        while j < wanted:
            q_alone = _least(q_alone, best[j] + p_opening)
            j += np.uint64(1)
        costs[row_mark, mark, PAIRED] = best[j]
        if step > 0:
            costs[row_mark, mark, P_ALONE] = p_alone[this, j]
            costs[row_mark, mark, Q_ALONE] = q_alone
        else:  # a gap that is already open when the suffix begins is not opened again
            costs[row_mark, mark, P_ALONE] = _least(best[j], p_alone[this, j] - q_opening[j])
            costs[row_mark, mark, Q_ALONE] = _least(best[j], q_alone - p_opening)
