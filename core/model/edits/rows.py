"""Edits of whole rows."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.edits.changes import (
    Assign,
    Batch,
    DeleteRows,
    Edit,
    InsertRows,
    Rename,
    ReorderRows,
    Resize,
)
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError


def shown_rows(alignment: Alignment) -> I64x1:
    """The rows that are not hidden."""
    if not alignment.hidden:
        return np.arange(len(alignment))
    return np.flatnonzero(~np.isin(alignment.row_ids, list(alignment.hidden)))


def with_fresh_ids(new: Alignment, beside: Alignment) -> Alignment:
    """`new` with row ids that `beside` has no use for, not even for what a deleted row left."""
    spans = (span.row_id for feature in beside.features for span in feature.spans)
    cells = (max(column, default=-1) for column in beside.metadata.columns.values())
    attached = (each.row_id for each in beside.attachments)
    marked = beside.markup.names if beside.markup else ()
    taken = [*beside.row_ids, *beside.hidden, *spans, *cells, *attached, *marked]
    first = max(taken, default=-1) + 1
    fresh = {old: first + row for row, old in enumerate(new.row_ids)}
    result = new.copy()
    result.row_ids, result.hidden = list(fresh.values()), frozenset()
    features = (
        replace(
            f, spans=tuple(s._replace(row_id=fresh[s.row_id]) for s in f.spans if s[0] in fresh)
        )
        for f in new.features
    )
    result.features = tuple(feature for feature in features if feature.spans)
    result.metadata, result.markup = new.metadata.renumbered(fresh), None
    result.attachments = tuple(
        replace(each, row_id=fresh[each.row_id]) for each in new.attachments if each.row_id in fresh
    )
    return result


def insert_rows(alignment: Alignment, new: Alignment, before: int) -> Edit:
    """Add the rows of `new` as they are, without aligning them."""
    width = max(alignment.width, new.width)
    added = with_fresh_ids(new, alignment)
    added.matrix = np.pad(added.matrix, ((0, 0), (0, width - new.width)), constant_values=GAP)
    return Batch(
        [
            Resize(width),
            InsertRows(np.arange(before, before + len(new)), added),
            Assign("features", alignment.features + added.features),
            Assign("metadata", alignment.metadata.updated(added.metadata)),
            Assign("attachments", alignment.attachments + added.attachments),
        ]
    )


def duplicate_rows(alignment: Alignment, rows: I64x1) -> Edit:
    copies = alignment.take(rows)
    copies.features = ()
    taken = set(alignment.names)
    for index, name in enumerate(copies.names):
        candidates = (f"{name}_copy{n if n > 1 else ''}" for n in range(1, len(taken) + 2))
        copies.names[index] = next(each for each in candidates if each not in taken)
        taken.add(copies.names[index])
    return insert_rows(alignment, copies, int(rows[-1]) + 1)


def delete_rows(alignment: Alignment, rows: I64x1) -> Edit:
    if np.isin(shown_rows(alignment), rows).all():
        raise AlignDeskError("That would leave no row.")
    return DeleteRows(rows)


def hide_rows(alignment: Alignment, rows: I64x1) -> Edit:
    if np.isin(shown_rows(alignment), rows).all():
        raise AlignDeskError("At least one row must stay in view.")
    return Assign("hidden", alignment.hidden | {alignment.row_ids[row] for row in rows})


def move_rows(alignment: Alignment, rows: I64x1, by: int) -> Edit:
    """Move rows up (negative) or down past `by` of the rows in view."""
    shown = shown_rows(alignment)
    moving = np.isin(shown, rows)
    places = np.flatnonzero(moving) + by
    if places[0] < 0 or places[-1] >= len(shown):
        raise AlignDeskError(f"The rows are already at the {'top' if by < 0 else 'bottom'}.")
    order = np.arange(len(alignment))
    order[shown[places]] = shown[moving]
    order[np.delete(shown, places)] = shown[~moving]
    return ReorderRows(order)


def sort_rows(keys: Sequence[Any]) -> Edit:
    """Order the rows by rising key; ties keep their order."""
    order = sorted(range(len(keys)), key=keys.__getitem__)
    if order == list(range(len(keys))):
        raise AlignDeskError("The rows are already in that order.")
    return ReorderRows(np.array(order))


def rename_row(row: int, name: str, description: str) -> Edit:
    name, description = " ".join(name.split()), " ".join(description.split())
    if not name:
        raise AlignDeskError("A row needs a name.")
    return Rename(row, name, description)
