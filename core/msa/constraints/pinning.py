"""Making anchors from what is selected."""

from __future__ import annotations

from itertools import count, pairwise

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.coordinates import spans_of
from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.model.selection import Selection
from aligndesk.core.runtime.errors import AlignDeskError


def pinned(alignment: Alignment, selection: Selection) -> list[Feature]:
    """Anchors that keep the selected residues of each column together.

    An anchor has no gaps, so there is one for each run of columns that the same rows fill.
    """
    rows, start, stop = selection.hull
    filled = alignment.matrix[rows, :stop] != GAP
    before = np.cumsum(filled, axis=1, dtype=np.int32) - filled
    chosen = np.zeros_like(filled)
    for block in selection.blocks:
        chosen[np.searchsorted(rows, block.rows), block.start : block.stop] = True
    chosen &= filled
    edges = np.flatnonzero((chosen[:, 1:] != chosen[:, :-1]).any(axis=0)) + 1
    name, anchors = _next_name(alignment), []
    for first, last in pairwise(sorted({start, *edges.tolist(), stop})):
        lines = np.flatnonzero(chosen[:, first])
        if len(lines) > 1:
            places = zip(rows[lines].tolist(), before[lines, first].tolist(), strict=True)
            spans = (Span(alignment.row_ids[row], at, at + last - first) for row, at in places)
            anchors.append(Feature(name, tuple(spans), Kind.ANCHOR))
    if not anchors:
        raise AlignDeskError(
            "To pin a block, select columns in which two or more rows have residues."
        )
    return anchors


def tied(alignment: Alignment, selection: Selection) -> Feature:
    """An anchor that pairs off the stretches selected in different rows, wherever they stand."""
    spans = _joined(spans_of(alignment, selection))
    if len(spans) < 2 or len({span.row_id for span in spans}) < len(spans):
        raise AlignDeskError(
            "To tie residues, select one stretch in each of two or more rows; hold Ctrl (on a "
            "Mac, Cmd) to add to the selection."
        )
    names = dict(zip(alignment.row_ids, alignment.names, strict=True))
    lengths = {stop - start: names[row_id] for row_id, start, stop in spans}
    if len(lengths) > 1:
        (some, one), (others, another) = list(lengths.items())[:2]
        raise AlignDeskError(
            f"Tied stretches need the same number of residues, but {some:,} are selected in {one} "
            f"and {others:,} in {another}."
        )
    return Feature(_next_name(alignment), tuple(spans), Kind.ANCHOR)


def _joined(spans: tuple[Span, ...]) -> list[Span]:
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and joined[-1].row_id == span.row_id and span.start <= joined[-1].stop:
            joined[-1] = joined[-1]._replace(stop=max(joined[-1].stop, span.stop))
        else:
            joined.append(span)
    return joined


def _next_name(alignment: Alignment) -> str:
    taken = {feature.name for feature in alignment.features}
    return next(name for number in count(1) if (name := f"Anchor {number}") not in taken)
