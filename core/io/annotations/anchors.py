"""DIALIGN's anchor files: two sequences, the start in each, the length and a score on each line."""

from __future__ import annotations

from aligndesk.core.io.annotations.positions import Positions, whole_number
from aligndesk.core.io.tables.delimited import TableRow, read_table
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.msa.constraints.anchors import anchors_of, check_anchors
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of
from aligndesk.core.runtime.wording import counted

_COLUMNS = "two sequences, the start in each and a length"


def read_anchors(path: PathLike, alignment: Alignment) -> list[Feature]:
    """The file's anchors, which must agree with each other and with the alignment's own.

    A sequence is given by its number from 1, or by its name. The score is not needed: DIALIGN
    drops the lighter of two anchors that conflict, whereas we refuse them.
    """
    positions = Positions(alignment, origin_of(path))
    rows = positions.without_heading(read_table(path), slice(2, 5))
    anchors = [_anchor(row, positions) for row in rows]
    if not anchors:
        raise AlignDeskError(f"{positions.origin} has no anchors: each line needs {_COLUMNS}.")
    try:
        check_anchors(anchors, alignment)
    except AlignDeskError as error:
        raise AlignDeskError(f"{positions.origin}: {error}") from None
    return anchors


def render_anchors(alignment: Alignment) -> str:
    """A line for each span of each anchor, which ties it to the anchor's first."""
    rows, lines = alignment.rows_by_id(), []
    for anchor in anchors_of(alignment):
        (p, start, stop), *others = sorted((rows[row_id], *ends) for row_id, *ends in anchor.spans)
        lines += [f"{p + 1} {q + 1} {start + 1} {at + 1} {stop - start} 1\n" for q, at, _ in others]
    return "".join(lines)


def _anchor(entry: TableRow, positions: Positions) -> Feature:
    line, cells = entry
    if len(cells) < 5:
        raise positions.error(
            line, f"expected {_COLUMNS}, but found {counted(len(cells), 'value')}"
        )
    rows = [_row(line, cell, positions) for cell in cells[:2]]
    if rows[0] == rows[1]:
        raise positions.error(line, "an anchor must tie two different sequences")
    starts = [positions.number(line, "a start position", cell) - 1 for cell in cells[2:4]]
    length, spans = positions.number(line, "a length", cells[4]), []
    for row, start in zip(rows, starts, strict=True):
        positions.check_inside(line, "anchor", row, start, start + length)
        spans.append(Span(positions.alignment.row_ids[row], start, start + length))
    return Feature(f"line {line}", tuple(spans), Kind.ANCHOR, note=f"From {positions.origin}")


def _row(line: int, cell: str, positions: Positions) -> int:
    number, names = whole_number(cell), positions.alignment.names
    if number is not None and 1 <= number <= len(names):
        return number - 1
    if number is not None and cell not in names:
        problem = f"there is no sequence {number:,}; they are numbered from 1 to {len(names):,}"
        raise positions.error(line, problem)
    return positions.row(line, cell)
