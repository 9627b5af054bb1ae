"""Match probabilities between two profiles of any length, in bounded memory.

One matrix takes O(mn) time and memory. A comparison that is too large for one is cut at matches
that are taken as certain: shared words where there are any, and otherwise the likeliest match of
a window that does fit.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.pairwise.posterior.band import band_of
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.pairwise.posterior.forward_backward import (
    LongGaps,
    forward_backward,
    mixed_in_band,
    mixed_rows,
)
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import Profile
from aligndesk.core.pairwise.posterior.seeds import cuts, identity
from aligndesk.core.runtime.arrays import F32x1, F32x2, I32x1, I64x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

CUTOFF = 0.01
"""Matches less probable than this are dropped."""

SEEDED_CELLS = 2_000_000  # a larger matrix is cut at shared words, if it has any
MOST_CELLS = 10_000_000  # 12 bytes each, and a twentieth of a second between checks
_WINDOW = 1_000
_SURE = 0.9
_NO_FACTORS = np.empty((0, 0), np.float32)

Cut = tuple[int, int]


class _Box(NamedTuple):
    """The positions strictly between two cuts. A cut outside the profiles stands for their ends."""

    after: Cut
    before: Cut

    @property
    def shape(self) -> tuple[int, int]:
        return self.before[0] - self.after[0] - 1, self.before[1] - self.after[1] - 1


def probable_matches(
    first: Profile, second: Profile, model: PairModel, task: Task, certain: Sequence[Cut] = ()
) -> Matches:
    """The probable matches of columns, given `certain` ones that rise in both profiles."""
    task.check()
    profiles = first, second
    if not certain and first.length * second.length <= SEEDED_CELLS:
        return full_matrix_matches(first, second, model)[0]
    rows, columns = (
        np.searchsorted(profile.columns, [cut[axis] for cut in certain]).tolist()
        for axis, profile in enumerate(profiles)
    )
    found = _PiecewiseMatcher(profiles, model, task).matches(list(zip(rows, columns, strict=True)))
    return Matches(first.columns[found.first], second.columns[found.second], found.weight)


def full_matrix_matches(
    first: Profile, second: Profile, model: PairModel, factors: F32x2 | None = None
) -> tuple[Matches, float]:
    """The probable matches from one matrix, whose odds the `factors` multiply, and ln Z."""
    table = model.odds_at(identity(first.consensus, second.consensus, model.alphabet.size))
    gaps = model.gaps.for_length_difference(first.length - second.length)
    long = gaps.long_open, gaps.long_extend
    factors = _NO_FACTORS if factors is None else np.ascontiguousarray(factors, np.float32)
    rows, columns, weights, log_z = _matches(first, second, table, long, factors)
    return Matches(rows, columns, weights), log_z


@kernel
def _matches(
    first: Profile, second: Profile, table: F32x2, long: LongGaps, factors: F32x2
) -> tuple[I32x1, I32x1, F32x1, float]:
    """Seeds know nothing of the `factors`, so with those there is no band."""
    band = band_of(first.consensus, second.consensus, len(table) - 1, table)
    if len(factors):
        band[0, :], band[1, :] = 0, (len(second.columns) + 3) // 4 * 4
    by_symbol = mixed_rows(table, len(table), second.shares)
    odds = mixed_in_band(first.shares, by_symbol, band, first.context, second.context)
    for i in range(len(factors)):
        for j in range(factors.shape[1]):
            odds[i, j] *= factors[i, j]
    rows, columns, weights, log_z = forward_backward(
        odds, first.gaps, second.gaps, long, band, CUTOFF
    )
    for k in range(len(rows)):
        rows[k], columns[k] = first.columns[rows[k]], second.columns[columns[k]]
    return rows, columns, weights, log_z


@dataclass(frozen=True)
class _PiecewiseMatcher:
    profiles: tuple[Profile, Profile]
    model: PairModel
    task: Task

    def matches(self, certain: list[Cut]) -> Matches:
        """Walk from cut to cut, adding cuts ahead until the next box is small enough."""
        here, found = (-1, -1), []
        ahead = [(self.profiles[0].length, self.profiles[1].length), *reversed(certain)]
        passed: list[Cut] = []
        while ahead:
            self.task.check()
            box = _Box(here, ahead[-1])
            if more := self._cuts(box):
                ahead += reversed(more)
                continue
            if math.prod(box.shape):
                found.append(self._solve(box, self._pinned(box))[0])
            passed.append(here := ahead.pop())
        rows, columns = np.array(passed, np.int32)[:-1].T
        matches = concatenated([*found, Matches(rows, columns, np.ones(len(rows), np.float32))])
        return matches.take(np.argsort(matches.first, kind="stable"))

    def _pinned(self, box: _Box) -> tuple[bool, bool]:
        return box.after[0] >= 0, box.before[0] < self.profiles[0].length

    def _solve(self, box: _Box, pinned: tuple[bool, bool]) -> tuple[Matches, float]:
        self.task.check()
        gaps = self.model.gaps.for_length_difference(box.shape[0] - box.shape[1])
        first, second = (
            profile.excerpt(after + 1, before, pinned, gaps)
            for profile, after, before in zip(self.profiles, *box, strict=True)
        )
        return full_matrix_matches(first, second, self.model)

    def _cuts(self, box: _Box) -> list[Cut]:
        cells = math.prod(box.shape)
        if cells <= SEEDED_CELLS:
            return []
        (rows, first), (columns, second) = (self._consensus(box, axis) for axis in (0, 1))
        in_first, in_second = cuts(first, second, self.model.alphabet.size, self.task)
        if len(in_first) or cells <= MOST_CELLS:
            return list(zip(rows[in_first].tolist(), columns[in_second].tolist(), strict=True))
        return self._walk(box) if min(box.shape) > _WINDOW else self._locate(box)

    def _consensus(self, box: _Box, axis: int) -> tuple[I64x1, U8x1]:
        """The positions where most sequences have a residue, and the commonest one in each."""
        consensus, start = self.profiles[axis].consensus, box.after[axis] + 1
        kept = start + np.flatnonzero(consensus[start : box.before[axis]] != GAP_CODE)
        return kept, consensus[kept]

    def _walk(self, box: _Box) -> list[Cut]:
        """Cuts from a window that follows the alignment, until one profile has nearly run out."""
        found = [box.after]
        while min(_Box(found[-1], box.before).shape) > _WINDOW:
            row, column = found[-1]
            window = _Box(found[-1], (row + _WINDOW + 1, column + _WINDOW + 1))
            matches, _ = self._solve(window, (row >= 0, False))
            progress = np.maximum(matches.first - row, matches.second - column)
            middle = matches.take((progress > _WINDOW * 0.5) & (progress < _WINDOW * 0.9))
            found.append(_likeliest(middle, window))
        return found[1:]

    def _locate(self, box: _Box) -> list[Cut]:
        """Cuts from the stretch of the long profile that fits the short profile best."""
        axis, pinned = int(np.argmax(box.shape)), self._pinned(box)
        jump = math.log(self.model.gaps.long_open)  # for leaving a pinned end behind

        def fit(start: int) -> tuple[float, _Box, Matches]:
            after, before = list(box.after), list(box.before)
            after[axis], before[axis] = start, min(start + 4 * _WINDOW, before[axis])
            window = _Box((after[0], after[1]), (before[0], before[1]))
            held = (
                pinned[0] and window.after == box.after,
                pinned[1] and window.before == box.before,
            )
            matches, log_z = self._solve(window, held)
            return log_z + jump * (sum(pinned) - sum(held)), window, matches

        starts = range(box.after[axis], box.before[axis] - _WINDOW, 3 * _WINDOW)
        _, window, matches = max(map(fit, starts), key=itemgetter(0))
        sure = matches.take(matches.weight > _SURE).chain()
        found = list(zip(sure.first.tolist(), sure.second.tolist(), strict=True))
        return found or [_likeliest(matches, window)]


def _likeliest(matches: Matches, box: _Box) -> Cut:
    """The most probable of the matches, or if there is none, the middle of the box."""
    if not len(matches.weight):
        return (box.after[0] + box.before[0]) // 2, (box.after[1] + box.before[1]) // 2
    best = matches.weight.argmax()
    return int(matches.first[best]), int(matches.second[best])
