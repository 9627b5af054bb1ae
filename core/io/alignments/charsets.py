"""Converting between a file's sets of columns and features.

Features attach to residues, so that they follow edits. A set that residues cannot describe fully,
because it has all-gap columns or too many cells, also records its columns in qualifiers. Those
are used for as long as they agree with the residues.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.markup import ColumnMap
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import Boolx1, I64x1, I64x2

Charset = tuple[str, I64x1]
"""A name and its columns, from 0 and rising."""

_SPAN_BUDGET = 200_000
_RANGE = re.compile(r"([0-9]{1,10})(?:-([0-9]{1,10})(\\3)?)?")


def charset_features(charsets: Sequence[Charset], alignment: Alignment) -> list[Feature]:
    """Attach each set to the residues of all rows, or of just enough rows if that is too many.

    Codon positions of a long alignment would otherwise need a span for every third cell.
    """
    charsets = [charset for charset in charsets if len(charset[1])]
    if not charsets:
        return []
    runs = [runs_of(columns) for _, columns in charsets]
    sparse = sum(map(len, runs)) * len(alignment) > _SPAN_BUDGET
    if sparse:
        spans = _in_covering_rows([columns for _, columns in charsets], alignment)
    else:
        spans = _in_all_rows(runs, alignment)
    occupied = np.zeros(alignment.width, np.bool_)
    for row in alignment.matrix:
        occupied |= row != GAP
    features = []
    for (name, columns), found in zip(charsets, spans, strict=True):
        qualifiers: tuple[tuple[str, str], ...] = ()
        if sparse or not occupied.all():
            qualifiers = (("columns", ranges_text(columns)), ("width", str(alignment.width)))
            qualifiers += (("rows", "some"),) * sparse
        found = found or [Span(alignment.row_ids[0], 0, 0)]
        features.append(Feature(name, tuple(found), Kind.CHARSET, qualifiers=qualifiers))
    return features


def columns_of(features: Sequence[Feature], alignment: Alignment) -> list[I64x1]:
    """The columns of each feature's residues, with the all-gap columns that belong to it."""
    by_row: dict[int, list[tuple[int, Span]]] = {}
    for index, feature in enumerate(features):
        for span in feature.spans:
            by_row.setdefault(span.row_id, []).append((index, span))
    occupied = np.zeros(alignment.width, np.bool_)  # by the rows that the sets know of
    found = [np.zeros(0, np.int64) for _ in features]
    for row, row_id in enumerate(alignment.row_ids):
        if row_id in by_row:
            columns = alignment.columns_of(row)
            occupied[columns] = True
            pieces: dict[int, list[I64x1]] = {}
            for index, span in by_row[row_id]:
                pieces.setdefault(index, [found[index]]).append(columns[span.start : span.stop])
            for index, parts in pieces.items():
                found[index] = np.unique(np.concatenate(parts))

    @cache
    def file_columns() -> ColumnMap:
        assert alignment.markup
        return alignment.markup.column_map(alignment.row_ids, alignment.columns_of, alignment.width)

    def candidates(feature: Feature, columns: I64x1) -> Iterator[I64x1]:
        width, recorded = feature.qualifier("width"), feature.qualifier("columns")
        if alignment.markup and width == str(alignment.markup.width):
            moved = file_columns().new[_listed_columns(recorded, alignment.markup.width)]
            if not file_columns().scattered:
                yield moved[moved >= 0]
        if width == str(alignment.width):
            yield _listed_columns(recorded, alignment.width)
        if len(columns) > 2 and not (np.diff(columns) % 3).any():
            yield np.arange(columns[0], columns[-1] + 1, 3)

    def best(feature: Feature, columns: I64x1) -> I64x1:
        for candidate in candidates(feature, columns):
            extra = np.setdiff1d(candidate, columns, assume_unique=True)
            is_superset = len(candidate) - len(extra) == len(columns)
            if is_superset and (feature.qualifier("rows") or not occupied[extra].any()):
                return candidate
        return _bridged(columns, occupied)

    return [best(feature, columns) for feature, columns in zip(features, found, strict=True)]


def ranges_text(columns: I64x1) -> str:
    """Columns as NEXUS lists them, with lone columns three apart as one range, such as `1-9\\3`."""
    runs = runs_of(columns)
    is_lone = runs[:, 1] - runs[:, 0] == 1
    ranges = [(start, stop - 1, "") for start, stop in runs[~is_lone].tolist()]
    lone = runs[is_lone, 0]
    for frame in range(3):
        codons = runs_of(lone[lone % 3 == frame] // 3).tolist()
        ranges += [(3 * start + frame, 3 * stop - 3 + frame, "\\3") for start, stop in codons]
    return " ".join(
        f"{first + 1}-{last + 1}{step}" if last > first else str(first + 1)
        for first, last, step in sorted(ranges)
    )


def _listed_columns(text: str, width: int) -> I64x1:
    """The inverse of `ranges_text`."""
    listed = np.zeros(width, np.bool_)
    for first, last, step in _RANGE.findall(text):
        listed[int(first) - 1 : int(last or first) : 3 if step else 1] = True
    return np.flatnonzero(listed)


def _bridged(columns: I64x1, occupied: Boolx1) -> I64x1:
    """`columns`, and the unoccupied columns that have one of them on each side."""
    filled = np.flatnonzero(occupied)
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
