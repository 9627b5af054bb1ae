"""The distance matrix of an alignment, updated row by row as the alignment is edited."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.model.requirements import require_two
from aligndesk.core.phylo.distance import bitplanes
from aligndesk.core.phylo.distance.condensed_matrix import pair_count, to_square
from aligndesk.core.phylo.distance.corrections import (
    F81,
    LIKELIHOOD,
    TN93,
    P,
    chosen_correction,
    measure,
)
from aligndesk.core.phylo.distance.missing_distances import make_finite
from aligndesk.core.phylo.distance.ml_distances import fitted_model, pair_measurer
from aligndesk.core.phylo.distance.options import DistanceOptions
from aligndesk.core.phylo.likelihood.models import Model
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1, U8x2, U64x3
from aligndesk.core.runtime.limits import require_memory
from aligndesk.core.runtime.task import Task

_BYTES_PER_PAIR = 20  # the matrix, and the copies that neighbour joining sorts
_WORDS_PER_CALL = 10_000_000
_SPARE_COLUMNS = 256


class DistanceMatrix(NamedTuple):
    names: list[str]
    values: F64x2


class RowDistances:
    """A private copy of an alignment's cells, and the distances between its rows.

    Rows are kept sorted by name, so that no tie depends on their order in the alignment. Only
    the given `columns` count, if there are any.
    """

    def __init__(
        self, alignment: Alignment, options: DistanceOptions, columns: I64x1 | None = None
    ) -> None:
        require_two(len(alignment), "A tree")
        require_memory(
            _BYTES_PER_PAIR * pair_count(len(alignment)),
            f"A tree from the distances between {len(alignment):,} rows",
            "Use fewer rows, for example with `aligndesk nonredundant`, or use FastTree.",
        )
        self.alphabet = alignment.alphabet
        self.correction = chosen_correction(options.distance, self.alphabet)
        self.options = options
        self.model: Model | None = None  # of ML distances
        self._gamma = 0.0 if self.correction.code in (P, LIKELIHOOD) else options.gamma or 0.0
        order = sorted(
            range(len(alignment)), key=lambda row: (alignment.names[row], alignment.row_ids[row])
        )
        self.names = [alignment.names[row] for row in order]
        self.row_ids = [alignment.row_ids[row] for row in order]
        self.places = np.argsort(order)  # where each row of the alignment is here
        self._bits = bitplanes.plane_bits(self.alphabet)
        self.cells: U8x2 = np.empty(alignment.matrix.shape, np.uint8)
        for place, letters in zip(self.places, alignment.matrix, strict=True):
            self._bits.take(letters, out=self.cells[place])
        self._chosen = columns
        self._stale = np.ones(len(order), bool)
        self._condensed = np.empty(pair_count(len(order)))
        self._frequencies = np.zeros(4)
        self.columns: I64x1 = np.empty(0, np.int64)
        self._planes = bitplanes.empty_planes(len(order), 0, self.alphabet)

    @property
    def caption(self) -> str:
        if self.model:
            return f"{self.model.name} distances"
        name = "K2P" if self.correction.name == "k2p" else self.correction.title
        return name + " + Γ" * bool(self._gamma)

    @property
    def description(self) -> str:
        """For a paper's methods."""
        if self.model:
            return f"maximum-likelihood distances under the {self.model.name} model"
        name = "p-distances" if self.correction.code == P else f"{self.correction.title} distances"
        return name + f" with a gamma correction (shape {self._gamma:g})" * bool(self._gamma)

    def apply(self, patches: Iterable[Patch]) -> None:
        """Apply an edit to the copy, and mark the rows that it changed as stale."""
        for patch in patches:
            if (missing := patch.stop - self.cells.shape[1]) > 0:
                self.cells = np.pad(self.cells, ((0, 0), (0, missing + _SPARE_COLUMNS)))
            rows, after = self.places[patch.rows], self._bits[patch.after]
            self._stale[rows] |= (self.cells[rows, patch.start : patch.stop] != after).any(axis=1)
            self.cells[rows, patch.start : patch.stop] = after

    def refresh(self, task: Task) -> int:
        """Measure the distances of the stale rows, and return how many rows that was."""
        columns = self._usable_columns(task)
        if not np.array_equal(columns, self.columns):
            self.columns = columns
            self._planes = bitplanes.empty_planes(len(self.names), len(columns), self.alphabet)
            self._stale[:] = True
        for rows in _batches(self._stale, len(columns)):
            task.check()
            bitplanes.pack(self.cells, rows, columns, self._planes)
        if self.options.gamma and not self._gamma:
            task.warn(f"The gamma shape has no effect on the {self.correction.name} distance.")
        if self.correction.code == LIKELIHOOD and self._stale.any():
            self._stale[:] = True  # as the model changes
            self.model = fitted_model(
                self.cells[:, columns], self.alphabet, self.options.model, task
            )
        frequencies = self._frequencies_in(self._planes)
        if not np.array_equal(frequencies, self._frequencies):
            self._frequencies = frequencies
            self._stale[:] = True
        self.measure_rows(self._planes, self._stale, self._condensed, task)
        measured = int(np.count_nonzero(self._stale))
        self._stale[:] = False
        return measured

    def finite(self, task: Task, *, last_use: bool = False) -> F64x1:
        """The condensed matrix, up to date and all finite. With `last_use` it is not copied."""
        self.refresh(task)
        condensed = self._condensed if last_use else self._condensed.copy()
        missing = make_finite(condensed, bitplanes.residue_counts(self._planes), task)
        for warning in missing.warnings(self.names):
            task.warn(warning)
        return condensed

    def fingerprint(self) -> bytes:
        """A digest of the data as last refreshed. Equal digests mean equal trees and supports."""
        used = np.flatnonzero(self._planes[:, :, 0].any(axis=0)).max(initial=-1) + 1
        settings = (self.row_ids, self.description)
        digest = hashlib.sha256(repr(settings).encode())
        digest.update(self._planes[:, :used].tobytes())
        return digest.digest()

    def measure_rows(self, planes: U64x3, stale: Boolx1, condensed: F64x1, task: Task) -> None:
        """Write into `condensed` every distance that involves a `stale` row of `planes`."""
        words = planes.shape[1] + 8
        if self.model:
            work = pair_measurer(planes, stale, self.model, condensed)
            task.map(work, _batches(stale, len(planes) * (10 * words + 100 * self.alphabet.size)))
            return
        code, frequencies = self.correction.code, self._frequencies_in(planes)
        task.map(
            lambda rows: measure(planes, rows, stale, code, self._gamma, frequencies, condensed),
            _batches(stale, len(planes) * words),
        )

    def _frequencies_in(self, planes: U64x3) -> F64x1:
        """The base frequencies, or zeros for a correction that does not use them."""
        uses_them = self.correction.code in (F81, TN93)
        return bitplanes.base_frequencies(planes) if uses_them else np.zeros(4)

    def _usable_columns(self, task: Task) -> I64x1:
        width = self.cells.shape[1]
        columns = np.arange(width) if self._chosen is None else self._chosen[self._chosen < width]
        if self.options.deletion == "pairwise":
            return columns
        complete = np.ones(len(columns), bool)
        for row in self.cells:
            if (cells := row[columns]).any():  # an empty row must not delete every column
                complete &= cells != 0
        if not complete.any():
            task.warn("Every column has a gap, so pairwise deletion was used instead of complete.")
            return columns
        return columns[complete]


def _batches(stale: Boolx1, work_per_row: int) -> list[I64x1]:
    rows, size = np.flatnonzero(stale), max(1, _WORDS_PER_CALL // max(work_per_row, 1))
    return [rows[start : start + size] for start in range(0, len(rows), size)]


def distance_matrix(
    alignment: Alignment, options: DistanceOptions, task: Task, columns: I64x1 | None = None
) -> DistanceMatrix:
    """The distances that the tree is built from, in the order of the rows."""
    distances = RowDistances(alignment, options, columns)
    square = to_square(distances.finite(task, last_use=True))
    return DistanceMatrix(list(alignment.names), square[np.ix_(distances.places, distances.places)])
