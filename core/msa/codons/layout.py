"""From aligned codons to the columns of their bases, and the marks of frameshifts and stops."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import combinations

import numpy as np

from aligndesk.core.model.features import FRAMESHIFT_MARK, STOP_MARK, Feature, Span
from aligndesk.core.model.selection import runs_of
from aligndesk.core.msa.codons.frames import STOP_ACID
from aligndesk.core.msa.codons.profile import CodonProfile, PlacedCodons, base_indexes
from aligndesk.core.runtime.arrays import Boolx2

MARK_COLOURS = {FRAMESHIFT_MARK: "#d81b60", STOP_MARK: "#222222"}


def with_own_columns(rows: Sequence[PlacedCodons], width: int) -> tuple[list[PlacedCodons], int]:
    """Give each codon without a column the next one if its row has a gap there, or a new one."""
    added = np.zeros(width + 1, np.int64)  # before each column, and after the last
    pending = []
    for number, (_, columns) in enumerate(rows):
        for start, stop in runs_of(np.flatnonzero(columns < 0)).tolist():
            left = columns[start - 1] + 1 if start else 0
            right = columns[stop] if stop < len(columns) else width
            leading = start == 0 and stop < len(columns)
            if right - left >= stop - start:
                first = right - (stop - start) if leading else left
                columns[start:stop] = np.arange(first, first + stop - start)
            else:
                site = right if leading else left
                added[site] = max(added[site], stop - start)
                pending.append((number, start, stop, site, leading))
    moved = np.arange(width + 1) + np.cumsum(added)
    placed = [PlacedCodons(row.codons, moved[row.columns]) for row in rows]
    for number, start, stop, site, leading in pending:
        first = moved[site] - (stop - start if leading else added[site])
        placed[number].columns[start:stop] = np.arange(first, first + stop - start)
    return placed, int(moved[-1])


def base_layout(rows: Sequence[PlacedCodons], width: int, code: int) -> Boolx2:
    """The cells that hold bases. Those of an incomplete codon go where they match best."""
    profile = CodonProfile(width, code)
    for row in rows:
        profile.count(row, 1)
    scores = profile.scores().bases
    occupied = np.zeros((len(rows), width, 3), bool)
    for cells, (codons, columns) in zip(occupied, rows, strict=True):
        cells[columns[codons.sizes == 3]] = True
        for index in np.flatnonzero(codons.sizes < 3).tolist():
            start, size, column = codons.starts[index], codons.sizes[index], columns[index]
            choices = [list(each) for each in combinations(range(3), size)]
            if index in (0, len(columns) - 1):
                choices = choices[:1] if index else choices[-1:]
            bases = base_indexes(codons.letters[start : start + size])
            fits = [scores[column, each, bases].sum() for each in choices]
            cells[column, choices[int(np.argmax(fits))]] = True
    return occupied[:, occupied.any(axis=(0, 2))].reshape(len(rows), -1)


def marks_of(
    rows: Sequence[PlacedCodons], width: int, row_ids: list[int], code: int
) -> list[Feature]:
    """The frameshifts, and the stops that come before the end of the gene."""
    stops = [row.codons.acids(code) == STOP_ACID for row in rows]
    stopping, present = np.zeros(width), np.zeros(width)
    for row, is_stop in zip(rows, stops, strict=True):
        present[row.columns] += 1
        stopping[row.columns[is_stop]] += 1
    # The gene ends at the stop that most rows share, if what follows it is the shorter part.
    shared = np.flatnonzero((2 * stopping > present) & (stopping > 1))
    is_last = len(shared) and (shared >= width / 2).all()
    end = shared[0] if is_last else width
    marks = []
    for row_id, (codons, columns), is_stop in zip(row_ids, rows, stops, strict=True):
        is_stop[np.flatnonzero(codons.sizes == 3)[-1:]] = False
        shifted = codons.sizes < 3
        shifted[:1] = shifted[-1:] = False
        starts = codons.starts
        for index in np.flatnonzero(shifted | (is_stop & (columns < end))).tolist():
            kind = FRAMESHIFT_MARK if shifted[index] else STOP_MARK
            span = Span(row_id, int(starts[index]), int(starts[index] + codons.sizes[index]))
            name = kind.replace("_", " ").capitalize()
            marks.append(Feature(name, (span,), colour=MARK_COLOURS[kind], type=kind))
    return marks
