"""Stretches of columns that are poorly conserved, and so worth a look."""

from __future__ import annotations

import numpy as np

from aligndesk.core.analysis.columns import matching_ratio
from aligndesk.core.analysis.counts import ColumnCounts, count_codes
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1

_WINDOW = 5  # columns averaged
_WEAK = 0.7  # of the alignment's median; a fixed level would mark all of a distant family or none
_SAMPLE = 1024
_CHUNK = 4096


def sampled_columns(width: int) -> I64x1:
    """At most about a thousand columns, evenly spread, and mostly the same after a small edit."""
    return np.arange(0, width, 1 << ((width - 1) // _SAMPLE).bit_length() if width else 1)


def weak_level(alignment: Alignment, counts: ColumnCounts) -> float:
    """The matching ratio below which a region of this alignment is weak."""
    ratios = matching_ratio(counts.at(sampled_columns(alignment.width)), alignment.alphabet)
    return _WEAK * float(np.median(ratios)) if len(ratios) else 0.0


def is_weak(ratios: F64x1, level: float) -> Boolx1:
    padded = np.pad(ratios, _WINDOW // 2, mode="edge")
    return np.convolve(padded, np.ones(_WINDOW), mode="valid") < level * _WINDOW


def next_weak_column(
    alignment: Alignment, counts: ColumnCounts, column: int, direction: int
) -> int | None:
    """The first column of the nearest weak region that starts after (1) or before (−1) `column`."""
    level = weak_level(alignment, counts)
    margin = _WINDOW
    chunks = range(
        column - column % _CHUNK, alignment.width if direction > 0 else -1, direction * _CHUNK
    )
    for chunk in chunks:
        first = max(0, chunk - margin)
        letters = alignment.matrix[:, first : chunk + _CHUNK + margin]
        ratios = matching_ratio(count_codes(letters, alignment.alphabet.table), alignment.alphabet)
        starts = first + np.flatnonzero(np.diff(is_weak(ratios, level).astype(int), prepend=0) > 0)
        ahead = (starts >= chunk) & (starts < chunk + _CHUNK) & ((starts - column) * direction > 0)
        if ahead.any():
            return int(starts[ahead][::direction][0])
    return None
