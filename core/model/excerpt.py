"""A block of an alignment as an alignment of its own."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import residues_before
from aligndesk.core.model.features import Feature, Remainder, Span
from aligndesk.core.model.selection import Block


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
