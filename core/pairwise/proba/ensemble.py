"""The partition function of two sequences, with match probabilities and stochastic alignments.

Only every √m-th row of the forward sums is kept. The strip below it is computed again when the
backward sums or the walkers pass through, so memory grows as n·√m.
"""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.pairwise.proba import recurrence
from aligndesk.core.pairwise.proba.paths import turn_around
from aligndesk.core.pairwise.proba.recurrence import END, MATCH, ROW_PARTS, StepWeights, Walkers
from aligndesk.core.pairwise.proba.scaled_floats import ZERO, ScaledFloat, powers_of_two
from aligndesk.core.pairwise.proba.scoring import Scoring
from aligndesk.core.runtime.arrays import F64x1, F64x2, F64x3, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

LONGEST = 100_000
MOST_CELLS = 1_000_000_000
MOST_STEPS = 500_000_000  # of all samples together; a byte each

_SMALLEST_STRIP = 250_000  # cells
_STEPS_PER_CALL = 3_000_000
# Per point of score. A thousandth of a point then outweighs any number of worse alignments.
_FROZEN_BITS = 1e9


class Ensemble:
    """Every alignment of two sequences of codes, weighted by 2 ** (`bits` × its score)."""

    def __init__(
        self, first: U8x1, second: U8x1, scoring: Scoring, bits: float, task: Task
    ) -> None:
        m, n = len(first), len(second)
        if max(m, n) > LONGEST or m * n > MOST_CELLS:
            raise AlignDeskError(
                f"Sequences of {m:,} and {n:,} residues are too long for the ensemble, which takes "
                f"up to {LONGEST:,} each and {MOST_CELLS:,} for their product."
            )
        weights = powers_of_two(scoring.similarity * bits), powers_of_two(scoring.gaps * -bits)
        self._lattice = StepWeights(first, second, *weights)
        self._shape = m, n
        self._height = max(math.isqrt(m), _SMALLEST_STRIP // (n + 1))
        self._checkpoints: dict[int, F64x2] = {}  # the row above each strip, by the strip's top
        above, room = self._empty_row(), self._room()
        for top in range(0, m + 1, self._height):
            task.report(top / (m + 1))
            self._checkpoints[top] = above
            above = self._strip(top, n, room)[-1].copy()
        mantissas, exponents = above[n].reshape(-1, 2).T
        self._z: ScaledFloat = (
            float(mantissas @ 2 ** (exponents - exponents.max())),
            exponents.max(),
        )

    @property
    def log_z(self) -> float:
        return math.log(self._z[0]) + float(self._z[1]) * math.log(2)

    def probabilities(self, cutoff: float, task: Task) -> tuple[Matches, F64x1]:
        """The matches above `cutoff`, and each first residue's probability of having none."""
        m, n = self._shape
        rest, room = self._empty_row(), self._room()
        found, unmatched = [], np.empty(m + 1)
        for top, part in self._upwards(task):
            rows = self._strip(top, n, room)
            part.check()
            matched = np.empty((len(rows) - 1, n + 1))
            recurrence.backward(self._lattice, top, rows, rest, self._z, matched, unmatched[top:])
            i, j = np.nonzero(matched[:, 1:] > cutoff)
            weights = np.minimum(matched[i, j + 1], 1).astype(np.float32)
            found.append(Matches((i + top - 1).astype(np.int32), j.astype(np.int32), weights))
        return concatenated(found[::-1]), unmatched[1:]

    def draw(self, count: int, seed: int, task: Task) -> U8x2:
        """`count` paths, each with its probability. A larger count only adds to them."""
        m, n = self._shape
        if count * (m + n) > MOST_STEPS:
            raise AlignDeskError(
                f"At most {MOST_STEPS // (m + n):,} samples of sequences this long fit in memory."
            )
        places = np.tile(np.array([m, n, MATCH, 0], np.int64), (count, 1))
        generators = np.random.PCG64(seed).random_raw(count)
        paths, room = np.full((count, m + n), END, np.uint8), self._room()
        at_once = _STEPS_PER_CALL // (min(m, self._height) + n)
        batches = [slice(start, start + at_once) for start in range(0, count, at_once)]
        for top, part in self._upwards(task) if count else ():
            rows = self._strip(top, int(places[:, 1].max()), room)

            def walk(some: slice, top: int = top, rows: F64x3 = rows) -> None:
                walkers = Walkers(places[some], generators[some], paths[some])
                recurrence.walk_back(self._lattice, top, rows, walkers)

            part.map(walk, batches)
        turn_around(paths, places[:, 3].copy())
        return paths

    def _upwards(self, task: Task) -> Iterator[tuple[int, Task]]:
        strips = len(self._checkpoints)
        for done, top in enumerate(reversed(self._checkpoints)):
            yield top, task.step(done, strips)

    def _strip(self, top: int, last_column: int, room: F64x1) -> F64x3:
        """The row above `top` and the strip's own, as far as `last_column`, written into `room`."""
        shape = min(self._height, self._shape[0] + 1 - top) + 1, last_column + 1, ROW_PARTS
        rows = room[: math.prod(shape)].reshape(shape)
        rows[0] = self._checkpoints[top][: last_column + 1]
        recurrence.forward(self._lattice, top, rows)
        return rows

    def _room(self) -> F64x1:
        m, n = self._shape
        return np.empty((min(self._height, m + 1) + 1) * (n + 1) * ROW_PARTS)

    def _empty_row(self) -> F64x2:
        return np.tile(ZERO * (ROW_PARTS // 2), (self._shape[1] + 1, 1))


def optimal_path(first: U8x1, second: U8x1, scoring: Scoring, task: Task) -> U8x1:
    """An alignment of the highest score, which is all that is drawn near absolute zero."""
    frozen = Ensemble(first, second, scoring, _FROZEN_BITS, task.part(0, 0.7))
    path: U8x1 = frozen.draw(1, 0, task.part(0.7, 1))[0]
    return path
