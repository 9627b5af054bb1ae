"""Between files' sets of columns and features, which attach to residues so as to follow edits."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import I64x1, I64x2

Charset = tuple[str, I64x1]
"""A name and its columns, from 0 and rising."""

_SPAN_BUDGET = 200_000


def charset_features(charsets: Sequence[Charset], alignment: Alignment) -> list[Feature]:
    """Attach each set to the residues of all rows, or of just enough rows if that is too many.

    Codon positions of a long alignment would otherwise need a span for every third cell.
    """
    runs = [runs_of(columns) for _, columns in charsets]
    if sum(map(len, runs)) * len(alignment) <= _SPAN_BUDGET:
        spans = _in_all_rows(runs, alignment)
    else:
        spans = _in_covering_rows([columns for _, columns in charsets], alignment)
    named = zip(charsets, spans, strict=True)
    return [Feature(name, tuple(found), Kind.CHARSET) for (name, _), found in named if found]


def columns_of(features: Sequence[Feature], alignment: Alignment) -> list[I64x1]:
    """The columns of each feature's residues, and the all-gap columns that lie between them."""
    by_row: dict[int, list[tuple[int, Span]]] = {}
    for index, feature in enumerate(features):
        for span in feature.spans:
            by_row.setdefault(span.row_id, []).append((index, span))
    occupied = np.zeros(alignment.width, np.bool_)
    found = [np.zeros(0, np.int64) for _ in features]
    for row, row_id in enumerate(alignment.row_ids):
        columns = alignment.columns_of(row)
        occupied[columns] = True
        pieces: dict[int, list[I64x1]] = {}
        for index, span in by_row.get(row_id, ()):
            pieces.setdefault(index, [found[index]]).append(columns[span.start : span.stop])
        for index, parts in pieces.items():
            found[index] = np.unique(np.concatenate(parts))
    filled = np.flatnonzero(occupied)
    return [_bridged(columns, filled) for columns in found]


def _bridged(columns: I64x1, filled: I64x1) -> I64x1:
    runs = runs_of(np.searchsorted(filled, columns)).tolist()
    ranges = (np.arange(filled[start], filled[stop - 1] + 1) for start, stop in runs)
    return np.concatenate([columns[:0], *ranges])


def _in_all_rows(runs: list[I64x2], alignment: Alignment) -> list[list[Span]]:
    spans: list[list[Span]] = [[] for _ in runs]
    for row, row_id in enumerate(alignment.row_ids if runs else ()):
        columns = alignment.columns_of(row)
        for found, ranges in zip(spans, runs, strict=True):
            residues = np.searchsorted(columns, ranges).tolist()
            found += (Span(row_id, start, stop) for start, stop in residues if start < stop)
    return spans


def _in_covering_rows(sets: list[I64x1], alignment: Alignment) -> list[list[Span]]:
    """Attach each column to the first residue in it."""
    spans: list[list[Span]] = [[] for _ in sets]
    left = dict(enumerate(sets))
    for row, row_id in enumerate(alignment.row_ids):
        columns = alignment.columns_of(row)
        for index, wanted in left.items():
            here = alignment.matrix[row, wanted] != GAP
            runs = runs_of(np.searchsorted(columns, wanted[here])).tolist()
            spans[index] += (Span(row_id, start, stop) for start, stop in runs)
            left[index] = wanted[~here]
        left = {index: wanted for index, wanted in left.items() if len(wanted)}
        if not left:
            break
    return spans
