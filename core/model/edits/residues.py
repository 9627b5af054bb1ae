"""Edits that change the sequences themselves. Features and attachments stay on their residues."""

from __future__ import annotations

import operator
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import COMPLEMENT, GAP
from aligndesk.core.model.edits.changes import Assign, Batch, DeleteColumns, Edit, Overwrite, Resize
from aligndesk.core.model.features import Feature, Remainder, Span
from aligndesk.core.model.metadata import Attachment
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError

_OccupiedAfter = Callable[[int], Boolx1 | None]
"""Gives the columns in which a row will have residues after an edit, or None if they stay."""


def overtype(alignment: Alignment, rows: I64x1, start: int, cells: U8x2) -> Edit:
    """Write `cells` over those of `rows` from column `start` on, widening if need be."""
    stop = start + cells.shape[1]
    written = dict(zip(rows.tolist(), cells, strict=True))

    def occupied_after(row: int) -> Boolx1 | None:
        if row not in written:
            return None
        occupied = np.append(alignment.matrix[row] != GAP, np.zeros(cells.shape[1], bool))
        occupied[start:stop] = written[row] != GAP
        return occupied

    wider = Resize(max(alignment.width, stop))
    return Batch([wider, Overwrite(rows, start, cells), *_carried(alignment, occupied_after)])


def erase(alignment: Alignment, blocks: Sequence[Block]) -> Edit:
    """Turn the blocks into gaps."""

    def occupied_after(row: int) -> Boolx1:
        occupied: Boolx1 = alignment.matrix[row] != GAP
        for rows, start, stop in blocks:
            if row in rows:
                occupied[start:stop] = False
        return occupied

    blanks = (
        Overwrite(rows, start, np.full((len(rows), stop - start), GAP, np.uint8))
        for rows, start, stop in blocks
    )
    return Batch([*blanks, *_carried(alignment, occupied_after)])


def delete_columns(alignment: Alignment, columns: I64x1) -> Edit:
    if len(columns) == alignment.width:
        raise AlignDeskError("That would leave no column.")
    if not len(columns):
        raise AlignDeskError("There is no column to remove.")
    kept = np.ones(alignment.width, bool)
    kept[columns] = False
    carried = _carried(alignment, lambda row: kept & (alignment.matrix[row] != GAP))
    return Batch([DeleteColumns(columns), *carried])


def reverse_complement(alignment: Alignment, rows: I64x1) -> Edit:
    """Turn whole rows into the other strand. Unaligned ones still start in the first column."""
    if not alignment.alphabet.is_nucleotide:
        raise AlignDeskError("Only DNA and RNA have a reverse complement.")
    cells = COMPLEMENT[alignment.alphabet][alignment.matrix[rows, ::-1]]
    lengths = {alignment.row_ids[row]: len(alignment.residues(row)) for row in rows}
    if alignment.looks_unaligned():
        for letters, length in zip(cells, lengths.values(), strict=True):
            letters[:] = np.roll(letters, length)

    def mirrored(feature: Feature) -> Feature | None:
        turned = [span.row_id in lengths for span in feature.spans]
        if feature.kind.is_tied and any(turned) and not all(turned):
            return None
        spans = (
            Span(row_id, lengths[row_id] - stop, lengths[row_id] - start)
            if row_id in lengths
            else Span(row_id, start, stop)
            for row_id, start, stop in feature.spans
        )
        strand = -feature.strand if any(turned) else feature.strand
        return replace(feature, spans=tuple(spans), strand=strand)

    edits = [Overwrite(rows, 0, cells), *_assigned(alignment, mirrored)]
    if any(each.row_id in lengths for each in alignment.attachments):
        turned = (
            e.reverse_complemented() if e.row_id in lengths else e for e in alignment.attachments
        )
        edits.append(Assign("attachments", tuple(turned)))
    if markup := alignment.markup:  # what the file said about these residues no longer holds
        runs = {row_id: each for row_id, each in markup.runs.items() if row_id not in lengths}
        edits.append(Assign("markup", replace(markup, runs=runs)))
    return Batch(edits)


def _carried(alignment: Alignment, occupied_after: _OccupiedAfter) -> list[Edit]:
    """The edits that renumber the features and attachments for the residues that will remain."""
    return [
        *_carried_features(alignment, occupied_after),
        *_carried_attachments(alignment, occupied_after),
        *_carried_markup(alignment, occupied_after),
    ]


def _carried_markup(alignment: Alignment, occupied_after: _OccupiedAfter) -> list[Edit]:
    markup, changed = alignment.markup, []
    if markup is None or not markup.runs:
        return []
    for row, row_id in enumerate(alignment.row_ids):
        if (occupied := occupied_after(row)) is not None:
            before, origins = alignment.columns_of(row), np.full(len(occupied), -1)
            if not np.array_equal(before, np.flatnonzero(occupied)):
                origins[before] = markup.origins(row_id, len(before))
                changed.append((row_id, origins[occupied]))
    return [Assign("markup", markup.with_origins(changed))] if changed else []


def _carried_attachments(alignment: Alignment, occupied_after: _OccupiedAfter) -> list[Edit]:
    rows = alignment.rows_by_id() if alignment.attachments else {}

    def carry(attachment: Attachment) -> Attachment:
        row = rows.get(attachment.row_id)
        if row is None or (occupied := occupied_after(row)) is None:
            return attachment
        before, origins = alignment.columns_of(row), np.full(len(occupied), -1)
        origins[before] = np.arange(len(before))
        unchanged = np.array_equal(before, np.flatnonzero(occupied))
        return attachment if unchanged else attachment.carried(origins[occupied])

    attachments = tuple(map(carry, alignment.attachments))
    same = all(map(operator.is_, attachments, alignment.attachments))
    return [] if same else [Assign("attachments", attachments)]


def _carried_features(alignment: Alignment, occupied_after: _OccupiedAfter) -> list[Edit]:
    if not alignment.features:
        return []
    rows = alignment.rows_by_id()

    def carry(span: Span) -> Remainder | None:
        occupied = occupied_after(rows[span.row_id]) if span.row_id in rows else None
        if occupied is None:
            return Remainder(span)
        columns = np.append(alignment.columns_of(rows[span.row_id]), alignment.width)
        start = int(np.count_nonzero(occupied[: columns[span.start]]))
        if span.start == span.stop:
            return Remainder(Span(span.row_id, start, start))
        stop = int(np.count_nonzero(occupied[: columns[span.stop - 1] + 1]))
        if start >= stop:
            return None
        left = occupied[columns[span.start : span.stop]]
        return Remainder(
            Span(span.row_id, start, stop), int(left.argmax()), int(left[::-1].argmax())
        )

    def carried(feature: Feature) -> Feature | None:
        after = feature.cropped([carry(span) for span in feature.spans])
        if after and after.kind.is_tied and len({s.stop - s.start for s in after.spans}) > 1:
            return None  # its spans now differ in length
        return after

    return _assigned(alignment, carried)


def _assigned(alignment: Alignment, update: Callable[[Feature], Feature | None]) -> list[Edit]:
    features = tuple(filter(None, map(update, alignment.features)))
    return [] if features == alignment.features else [Assign("features", features)]
