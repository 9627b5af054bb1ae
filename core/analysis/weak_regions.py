"""Finding poorly conserved stretches among the shown columns, which may be misaligned."""

from __future__ import annotations

import numpy as np

from aligndesk.core.analysis.columns import matching_ratio
from aligndesk.core.analysis.counts import ColumnCounts
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import shown_width
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1

_WINDOW = 5  # columns averaged
_WEAK = 0.7  # of the alignment's median; a fixed level would mark all of a distant family or none
_SAMPLE = 1024
_CHUNK = 4096


def sampled_columns(alignment: Alignment) -> I64x1:
    """Up to a thousand shown columns, evenly spread, and mostly the same after a small edit."""
    width = shown_width(alignment)
    places = np.arange(0, width, 1 << ((width - 1) // _SAMPLE).bit_length() if width else 1)
    return alignment.hidden_columns.columns(places)


def weak_level(alignment: Alignment, counts: ColumnCounts) -> float:
    """The matching ratio below which a region of this alignment is weak."""
    ratios = matching_ratio(counts.at(sampled_columns(alignment)), alignment.alphabet)
    return _WEAK * float(np.median(ratios)) if len(ratios) else 0.0


def is_weak(ratios: F64x1, level: float) -> Boolx1:
    padded = np.pad(ratios, _WINDOW // 2, mode="edge")
    return np.convolve(padded, np.ones(_WINDOW), mode="valid") < level * _WINDOW


def next_weak_column(
    alignment: Alignment, counts: ColumnCounts, column: int, direction: int
) -> int | None:
    """The first column of the nearest weak region that starts after (1) or before (−1) `column`."""
    level, hidden, width = (
        weak_level(alignment, counts),
        alignment.hidden_columns,
        shown_width(alignment),
    )
    place = hidden.place(column)
    for chunk in range(place - place % _CHUNK, width if direction > 0 else -1, direction * _CHUNK):
        places = np.arange(max(0, chunk - _WINDOW), min(width, chunk + _CHUNK + _WINDOW))
        ratios = matching_ratio(counts.at(hidden.columns(places)), alignment.alphabet)
        starts = places[np.diff(is_weak(ratios, level).astype(int), prepend=0) > 0]
        ahead = (starts >= chunk) & (starts < chunk + _CHUNK) & ((starts - place) * direction > 0)
        if ahead.any():
            return hidden.column(int(starts[ahead][::direction][0]))
    return None
