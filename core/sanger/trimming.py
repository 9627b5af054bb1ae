"""Trimming reads by quality."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, is_flush
from aligndesk.core.model.edits.changes import Change, InsertColumns
from aligndesk.core.model.edits.residues import overtype
from aligndesk.core.runtime.arrays import F64x1, U8x1
from aligndesk.core.sanger.trace import Read, Trace, reads_of, with_reads

DEFAULT_TRIM = 13  # one error in twenty, as in Phred


def good_stretch(qualities: F64x1, threshold: int) -> range:
    """The stretch in which calls beat the threshold's error rate by most in sum (Mott's method).

    No call counts as worse than one error in four, so that a lone N does not end a good stretch.
    With a threshold of 0 it is the whole read.
    """
    if not threshold:
        return range(len(qualities))
    totals = np.append(
        0, np.cumsum(10 ** (-threshold / 10) - np.minimum(10 ** (-qualities / 10), 0.25))
    )
    stop = int((totals - np.minimum.accumulate(totals)).argmax())
    return range(int(totals[: stop + 1].argmin()), stop)


def good_calls(trace: Trace, threshold: int) -> range:
    """The calls to keep. A double peak among good calls is a heterozygous site, and no error."""
    qualities = np.where(
        trace.is_double, np.maximum(trace.nearby_qualities, trace.qualities), trace.qualities
    )
    return good_stretch(qualities, threshold)


def trimmed(
    alignment: Alignment, rows: Iterable[int], threshold: int, *, restore: bool = True
) -> Alignment:
    """A copy in which the reads among `rows` reach as far as their qualities allow.

    With `restore`, ends that were trimmed before come back if they pass. They are written beside
    the row's present ends, without gaps. Everything between stays where and as it is.
    """
    result, everything = alignment.copy(), reads_of(alignment)
    reads = {row: everything[row] for row in rows if row in everything}
    plans = {row: _plan(alignment, row, read, threshold, restore) for row, read in reads.items()}
    margin = max([0, *(-start for start, _, _ in plans.values())])
    if margin:
        InsertColumns(np.arange(margin)).apply(result, Change())
    width = max(
        [result.width, *(margin + start + len(cells) for start, cells, _ in plans.values())]
    )
    lines = np.full((len(plans), width), GAP, np.uint8)
    for line, (start, cells, _) in zip(lines, plans.values(), strict=True):
        line[margin + start : margin + start + len(cells)] = cells
    overtype(result, np.array(list(plans), np.int64), 0, lines).apply(result, Change())
    result.attachments = with_reads(result, [read for _, _, read in plans.values()])
    return result.ungapped() if alignment.unaligned and is_flush(alignment.matrix) else result


def _plan(
    alignment: Alignment, row: int, read: Read, threshold: int, restore: bool
) -> tuple[int, U8x1, Read]:
    """The column at which the trimmed row starts, which may be negative; its cells; its read."""
    good, letters = good_calls(read.trace, threshold), read.trace.calls
    inside = np.flatnonzero((read.calls >= good.start) & (read.calls < good.stop))
    if not len(inside):
        calls = np.arange(good.start, good.stop if restore else good.start, dtype=np.int32)
        return 0, letters[calls], replace(read, calls=calls)
    first, last, columns = inside[0], inside[-1], alignment.columns_of(row)
    before = np.arange(good.start, read.calls[first] if restore else good.start)
    after = np.arange(read.calls[last] + 1, good.stop if restore else 0)
    kept = alignment.matrix[row, columns[first] : columns[last] + 1]
    calls = np.concatenate([before, read.calls[first : last + 1], after]).astype(np.int32)
    cells = np.concatenate([letters[before], kept, letters[after]])
    return int(columns[first]) - len(before), cells, replace(read, calls=calls)
