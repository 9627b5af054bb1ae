"""Runs of an alignment's columns, each with the state of the gaps at its two ends."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca.problem import Piece
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x2
from aligndesk.core.scoring.family import Family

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
