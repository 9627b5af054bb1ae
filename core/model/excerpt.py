"""A part of an alignment as an alignment of its own."""

from __future__ import annotations

import copy

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import shown_columns
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.residues import delete_columns, erase
from aligndesk.core.model.selection import Block, Selection, runs_of


def excerpt(alignment: Alignment, block: Block) -> Alignment:
    """A copy of `block`, with the parts of the features and attachments that lie in it."""
    return alignment.excerpt(block)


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
    part = alignment.excerpt(hull)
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
