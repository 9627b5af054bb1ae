"""One sequence for many rows: their consensus, or overlapping fragments merged."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.analysis.columns import consensus
from aligndesk.core.analysis.counts import counts_in_pieces
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES, GAP, GAP_CODE
from aligndesk.core.model.edits.changes import Assign, Batch, DeleteRows, Edit
from aligndesk.core.model.edits.residues import overtype
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x1
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task


@dataclass(frozen=True, kw_only=True)
class ConsensusOptions(Options):
    threshold: int = option(
        0,
        "Threshold, %",
        "The share of a column's residues that the consensus must cover. Below it, nucleotides "
        "get an IUPAC code and amino acids get X. At 0, the commonest residue is taken.",
        minimum=0,
        maximum=100,
    )
    most_gaps: int = option(
        50,
        "Most gaps, %",
        "The consensus has a gap where more than this share of the rows have one.",
        minimum=0,
        maximum=100,
    )
    ignore_end_gaps: bool = option(
        False,
        "Ignore end gaps",
        "Count a row only from its first residue to its last, as suits reads and fragments.",
    )


class Merger(NamedTuple):
    edit: Edit
    conflicts: I64x1  # the columns in which the rows disagree
    overlap: int  # the number of columns that two or more rows span


def consensus_row(alignment: Alignment, options: ConsensusOptions, task: Task) -> Alignment:
    """The consensus as an alignment of one row, as wide as `alignment`."""
    require_aligned(alignment)
    alphabet, threshold = alignment.alphabet, options.threshold / 100
    pieces = [
        (consensus(counts, alphabet, threshold), counts[:, :GAP_CODE].sum(axis=1))
        for counts in counts_in_pieces(alignment, task)
    ]
    letters, residues = map(np.concatenate, zip(*pieces, strict=True))
    rows = _spanning_rows(alignment) if options.ignore_end_gaps else len(alignment)
    letters[100 * (rows - residues) > options.most_gaps * rows] = GAP
    note = f"of {len(alignment):,} rows" + f", threshold {options.threshold} %" * bool(threshold)
    return Alignment(["consensus"], letters[None], descriptions=[note], alphabet=alphabet)


def merge_rows(alignment: Alignment, rows: I64x1) -> Merger:
    """Replace `rows` by one, which keeps the first one's name and gets the annotations of all.

    A residue wins over a gap, and a known residue over N or X. Where known residues differ, the
    row gets the IUPAC code that covers them, or X.
    """
    require_two(len(rows), "Merging")
    require_aligned(alignment)
    parts = alignment.take(rows)
    merged, differing = _merged_letters(parts)
    spanning = _spanning_rows(parts)
    filled = np.count_nonzero(parts.matrix != GAP, axis=0)
    conflicts = np.flatnonzero(differing | ((filled > 0) & (filled < spanning)))
    places = np.cumsum(merged != GAP) - 1  # the merged row's residue in each column
    origins = {alignment.row_ids[row]: places[alignment.columns_of(row)] for row in rows.tolist()}
    features = _moved_features(alignment.features, origins, alignment.row_ids[rows[0]])
    edits = [overtype(alignment, rows[:1], 0, merged[None]), Assign("features", features)]
    return Merger(Batch([*edits, DeleteRows(rows[1:])]), conflicts, int((spanning > 1).sum()))


def _spanning_rows(alignment: Alignment) -> I64x1:
    """For each column, the number of rows that have begun and not yet ended."""
    changes = np.zeros(alignment.width + 1, np.int64)
    for row in alignment.matrix:
        if (filled := row != GAP).any():
            changes[filled.argmax()] += 1
            changes[alignment.width - filled[::-1].argmax()] -= 1
    return np.cumsum(changes[:-1])


def _merged_letters(parts: Alignment) -> tuple[U8x1, Boolx1]:
    """The merged row, and whether each column has residues that contradict each other."""
    alphabet = parts.alphabet
    standard = alphabet.symbols[: alphabet.size]
    sets = [sum(1 << standard.index(each) for each in its) for its in alphabet.meanings.values()]
    anything = (1 << alphabet.size) - 1
    set_of = np.array([*sets, *[anything] * (CODES - len(sets))])[alphabet.table]
    merged = np.full(parts.width, GAP, np.uint8)
    common, union = np.full(parts.width, anything), np.zeros(parts.width, np.int64)
    for row in parts.matrix:
        its = set_of[row]
        narrower = (row != GAP) & ((merged == GAP) | (its & set_of[merged] != set_of[merged]))
        merged[narrower] = row[narrower]
        common &= its
        union |= np.where(its == anything, 0, its)
    differing: Boolx1 = common == 0
    symbol_of = dict(zip(sets, alphabet.symbols, strict=True)) if alphabet.is_nucleotide else {}
    for column in np.flatnonzero(common != set_of[merged]).tolist():
        covered = union[column] if differing[column] else common[column]
        merged[column] = ord(symbol_of.get(covered, alphabet.unknown))
    return merged, differing


def _moved_features(
    features: tuple[Feature, ...], origins: dict[int, I64x1], row_id: int
) -> tuple[Feature, ...]:
    """`origins[id][k]` is the index of that row's residue k in the merged row, `row_id`."""

    def moved(span: Span) -> Span:
        if span.row_id not in origins:
            return span
        new = origins[span.row_id]
        return Span(row_id, int(new[span.start]), int(new[span.stop - 1]) + 1)

    def lasts(feature: Feature) -> bool:
        """Anchors and what a method derived describe the rows as they were."""
        touched = any(span.row_id in origins for span in feature.spans)
        return not touched or not (feature.kind.is_tied or feature.kind.is_derived)

    return tuple(replace(f, spans=tuple(map(moved, f.spans))) for f in features if lasts(f))
