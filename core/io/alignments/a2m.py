"""A2M and A3M: FASTA in which lower case marks insertions relative to a profile.

A2M pads the insertions with dots, and A3M leaves them unpadded. Biopython reads only the first.
"""

from __future__ import annotations

import string
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.io.alignments.cells import DOT
from aligndesk.core.io.alignments.dots import settle_dots
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import headers, wrapped
from aligndesk.core.io.formats import OutputFile
from aligndesk.core.io.source import Source
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x1
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.limits import check_shape

_INSERTED = (string.ascii_lowercase + ".").encode()
_STRUCTURE_ROWS = {"ss_pred", "ss_conf", "ss_dssp", "sa_dssp"}


def interpret(rows: Rows, source: Source) -> Rows:
    """Tell the dialect of FASTA records that still have their dots, and settle what those mean."""
    named = extension_of(source.origin)
    _remove_structure(rows)
    if _is_a3m(rows, named):
        rows = _pad_insertions(rows, source)
        rows.format = "a2m" if named == ".a2m" else "a3m"
    elif named == ".a3m":
        rows.warnings.append("The rows differ in their match columns, so this was read as FASTA.")
    elif DOT in rows.cells and _is_a2m(rows):
        rows.format, rows.cells = "a2m", rows.cells.replace(b".", b"-")
    settle_dots(rows)
    return rows


def write_a2m(alignment: Alignment, out: OutputFile) -> None:
    inserts = _insert_columns(alignment, out)
    for header, row in zip(headers(alignment, out), _marked(alignment, inserts), strict=True):
        out.line(f">{header}")
        out.write(wrapped(row))


def write_a3m(alignment: Alignment, out: OutputFile) -> None:
    inserts = _insert_columns(alignment, out)
    within = np.flatnonzero(inserts[:-1] & inserts[1:])
    if any(((row[within] == GAP) & (row[within + 1] != GAP)).any() for row in alignment.matrix):
        out.changes.append("A3M does not keep the gaps within insertions (lower-case columns).")
    for header, row in zip(headers(alignment, out), _marked(alignment, inserts), strict=True):
        out.line(f">{header}")
        out.write(row.replace(b".", b"") + b"\n")


def _is_lower(cells: NDArray[np.uint8]) -> NDArray[np.bool_]:
    return cells >= ord("a")


def _remove_structure(rows: Rows) -> None:
    """HH-suite stores predicted structure above the query, as if it were sequence."""
    count = 0
    while count < len(rows.names) - 1 and rows.names[count] in _STRUCTURE_ROWS:
        count += 1
    if count:
        del rows.cells[: sum(rows.lengths[:count])]
        del rows.names[:count], rows.descriptions[:count], rows.lengths[:count]
        rows.warnings.append("The lines of secondary structure were left out.")
        rows.drop("secondary structure")


def _is_a3m(rows: Rows, extension: str) -> bool:
    if extension != ".a3m" and len(set(rows.lengths)) < 2:
        return False
    counts = (len(row.translate(None, _INSERTED)) for row in rows.sequences())
    matches = next(counts, 0)
    if not matches or any(count != matches for count in counts):
        return False
    # Unaligned sequences with one motif in capitals get this far too.
    mostly_matches = len(rows.names) > 2 and 2 * matches * len(rows.names) > len(rows.cells)
    return extension in (".a2m", ".a3m") or GAP in rows.cells or mostly_matches


def _is_a2m(rows: Rows) -> bool:
    if len(set(rows.lengths)) > 1:
        return False
    matrix = np.frombuffer(rows.cells, np.uint8).reshape(len(rows.names), -1)
    inserts = _is_lower(matrix[0]) | (matrix[0] == DOT)
    consistent = (np.array_equal(_is_lower(row) | (row == DOT), inserts) for row in matrix)
    return not inserts.all() and all(consistent)


def _insertions(row: bytearray) -> tuple[U8x1, I64x1]:
    """A row's cells, and how many are inserted before each match column and after the last."""
    cells = np.frombuffer(row.replace(b".", b""), np.uint8)
    return cells, np.diff(np.flatnonzero(~_is_lower(cells)), prepend=-1, append=len(cells)) - 1


def _pad_insertions(rows: Rows, source: Source) -> Rows:
    room = np.zeros(1, np.int64)
    for row in rows.sequences():
        source.task.check()
        room = np.maximum(room, _insertions(row)[1])
    width = int(room.sum()) + len(room) - 1
    check_shape(len(rows.names), width, f"{source.origin}, with its insertions padded")
    padded = bytearray(b"-") * (len(rows.names) * width)
    matrix = np.frombuffer(padded, np.uint8).reshape(-1, width)
    for target, row in zip(matrix, rows.sequences(), strict=True):
        source.task.check()
        cells, inserted = _insertions(row)
        shift = np.concatenate([[0], np.cumsum(room - inserted)])
        target[np.arange(len(cells)) + shift[np.cumsum(~_is_lower(cells))]] = cells
    rows.cells, rows.lengths = padded, [width] * len(rows.names)
    return rows


def _insert_columns(alignment: Alignment, out: OutputFile) -> Boolx1:
    """The columns that have only lower case, unless that leaves no match column."""
    lower, other = np.zeros((2, alignment.width), np.bool_)
    for row in alignment.matrix:
        lower |= _is_lower(row)
        other |= ~_is_lower(row) & (row != GAP)
    inserts: Boolx1 = lower & ~other & other.any()
    if (lower & ~inserts).any():
        out.changes.append(
            f"Lower-case letters in match columns became capitals, as {out.title} requires."
        )
    return inserts


def _marked(alignment: Alignment, inserts: Boolx1) -> Iterator[bytes]:
    for row in alignment.matrix:
        capitals = np.frombuffer(row.tobytes().upper(), np.uint8)
        yield np.where(inserts, np.where(row == GAP, np.uint8(DOT), row), capitals).tobytes()
