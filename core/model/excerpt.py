"""A part of an alignment as an alignment of its own."""

from __future__ import annotations

import copy

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import residues_before, shown_columns
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import delete_columns, erase
from aligndesk.core.model.features import Feature, Remainder, Span
from aligndesk.core.model.selection import Block, Selection, runs_of


def excerpt(alignment: Alignment, block: Block) -> Alignment:
    """A copy of `block`, with the parts of the features and attachments that lie in it."""
    rows, start, stop = block
    part = Alignment(
        [alignment.names[row] for row in rows],
        alignment.matrix[rows, start:stop],
        descriptions=[alignment.descriptions[row] for row in rows],
        alphabet=alignment.alphabet,
        row_ids=[alignment.row_ids[row] for row in rows],
        unaligned=alignment.unaligned,
        metadata=alignment.metadata,
    )
    if alignment.features or alignment.attachments:
        kept = {
            alignment.row_ids[row]: range(*(residues_before(alignment, row, c) for c in block[1:]))
            for row in rows
        }
        cropped = (_cropped(feature, kept) for feature in alignment.features)
        part.features = tuple(filter(None, cropped))
        part.attachments = tuple(
            each.carried(np.array(kept[each.row_id], np.int64))
            for each in alignment.attachments
            if each.row_id in kept
        )
    return part


def selected_part(
    alignment: Alignment, selection: Selection, *, annotated: bool = True
) -> Alignment:
    """The selected rows in the selected columns that are shown. Unselected cells become gaps.

    Without `annotated`, it has no features or attachments, which saves cropping them.
    """
    if not annotated:
        alignment = copy.copy(alignment)
        alignment.features, alignment.attachments = (), ()
    hull, columns = selection.hull, shown_columns(alignment, selection.columns)
    part = excerpt(alignment, hull)
    if any(len(block.rows) < len(hull.rows) for block in selection.blocks):
        unselected = np.ones(part.matrix.shape, bool)
        for rows, start, stop in selection.shifted(-hull.start).blocks:
            unselected[np.searchsorted(hull.rows, rows), start:stop] = False
        holes = [
            Block.of([row], start, stop)
            for row, cells in enumerate(unselected)
            for start, stop in runs_of(np.flatnonzero(cells)).tolist()
        ]
        erase(part, holes).apply(part, Change())
    if 0 < len(columns) < part.width:  # a selection that is all hidden is taken whole
        left_out = np.delete(np.arange(part.width), columns - hull.start)
        delete_columns(part, left_out).apply(part, Change())
    return part


def _cropped(feature: Feature, kept: dict[int, range]) -> Feature | None:
    losses = {
        n: (max(0, kept[row_id].start - start), max(0, stop - kept[row_id].stop))
        for n, (row_id, start, stop) in enumerate(feature.spans)
        if row_id in kept
    }
    if feature.kind.is_tied and losses:  # they must lose the same positions to stay in step
        lefts, rights = zip(*losses.values(), strict=True)
        losses = dict.fromkeys(losses, (max(lefts), max(rights)))
    remains: list[Remainder | None] = [None] * len(feature.spans)
    for n, (left, right) in losses.items():
        row_id, start, stop = feature.spans[n]
        if start + left < stop - right:
            offset = kept[row_id].start
            span = Span(row_id, start + left - offset, stop - right - offset)
            remains[n] = Remainder(span, left, right)
    return feature.cropped(remains)
