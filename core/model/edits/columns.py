"""Hiding and showing columns. No cell changes, and hidden columns still count and are saved."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Assign, Edit
from aligndesk.core.model.hidden_columns import HiddenColumns
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError


def hide_columns(alignment: Alignment, columns: I64x1) -> Edit:
    """Hide these columns as well as those that are hidden already."""
    hidden = alignment.hidden_columns.mask(0, alignment.width)
    if hidden[columns].all():
        raise AlignDeskError("There is no such column to hide.")
    hidden[columns] = True
    if hidden.all():
        raise AlignDeskError("That would hide every column.")
    return Assign("hidden_columns", HiddenColumns(np.flatnonzero(hidden)))


def show_columns(alignment: Alignment, start: int, stop: int) -> Edit:
    """Show the hidden columns from `start` to `stop`."""
    hidden = alignment.hidden_columns.mask(0, alignment.width)
    if not hidden[start:stop].any():
        raise AlignDeskError("No column is hidden there.")
    hidden[start:stop] = False
    return Assign("hidden_columns", HiddenColumns(np.flatnonzero(hidden)))
