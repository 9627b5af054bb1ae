"""A block of an alignment as an alignment of its own."""

from __future__ import annotations

from dataclasses import replace

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import residues_before
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.model.selection import Block


def excerpt(alignment: Alignment, block: Block) -> Alignment:
    """A copy of `block`, with the parts of the features that lie in it."""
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
    if alignment.features:
        kept = {
            alignment.row_ids[row]: range(*(residues_before(alignment, row, c) for c in block[1:]))
            for row in rows
        }
        cropped = (_cropped(feature, kept) for feature in alignment.features)
        part.features = tuple(feature for feature in cropped if feature.spans)
    return part


def _cropped(feature: Feature, kept: dict[int, range]) -> Feature:
    spans = [span for span in feature.spans if span.row_id in kept]
    heads = [max(0, kept[row_id].start - start) for row_id, start, _ in spans]
    tails = [max(0, stop - kept[row_id].stop) for row_id, _, stop in spans]
    if feature.kind.is_tied and spans:  # they must lose the same positions to stay in step
        heads, tails = [max(heads)] * len(spans), [max(tails)] * len(spans)
    moved = (
        Span(row_id, start + head - kept[row_id].start, stop - tail - kept[row_id].start)
        for (row_id, start, stop), head, tail in zip(spans, heads, tails, strict=True)
    )
    return replace(feature, spans=tuple(span for span in moved if span.start < span.stop))
