"""The consensus of several alignments of the same sequences.

Two residues weigh as many as the alignments that pair them. The rows are merged up a guide tree,
each merge for the greatest weight, as in M-Coffee (Wallace et al. 2006). Two columns that more
alignments put opposite gaps than pair are joined only at the end, where that costs no other pair.
Pairs are counted by column and never listed, so the time is about linear in the cells.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.msa.progressive.distances import ColumnDistances
from aligndesk.core.msa.progressive.guide_tree import build_guide_tree
from aligndesk.core.msa.progressive.paths import ordered_path
from aligndesk.core.msa.progressive.subalignment import Layout, placements
from aligndesk.core.pairwise.posterior.chains import Matches, summed
from aligndesk.core.runtime.arrays import Boolx2, F64x1, I64x1
from aligndesk.core.runtime.task import Task


class _Votes(NamedTuple):
    """Rows that are merged already: `counts[k]` residues of `columns[k]` are in `sources[k]`.

    Sources are the columns of all alignments, numbered consecutively, and they rise.
    """

    layout: Layout
    width: int
    sources: I64x1
    columns: I64x1
    counts: F64x1


def consensus_of(alignments: Sequence[Alignment], task: Task) -> Alignment:
    """The rows of the first alignment, aligned as most of the alignments have them.

    All must have the same rows in the same order. Only residues that some alignment pairs, directly
    or through others, share a column.
    """
    first = alignments[0]
    offsets = np.cumsum([0, *(each.width for each in alignments)])
    # How far along its alignment each source is, by the residues before it.
    heights = [np.count_nonzero(each.matrix != GAP, axis=0) for each in alignments]
    progress = np.concatenate([np.cumsum(each) - each / 2 for each in heights])

    def votes_of(row: int) -> _Votes:
        sources = [each.columns_of(row) + at for each, at in zip(alignments, offsets, strict=False)]
        columns = np.tile(np.arange(len(sources[0])), len(sources))
        return _Votes(row, len(sources[0]), np.concatenate(sources), columns, np.ones(len(columns)))

    filled = np.flatnonzero(first.lengths())
    if not len(filled):
        return first.ungapped()
    codes = first.alphabet.encode(first.matrix[filled])
    guide = build_guide_tree(ColumnDistances(codes), task.part(0, 0.1))
    waiting, nodes = [], guide.below(guide.root)
    for done, node in enumerate(nodes):
        task.report(0.1 + 0.9 * done / len(nodes))
        if node < guide.leaves:
            waiting.append(votes_of(int(filled[node])))
        else:
            waiting.append(_merged(waiting.pop(), waiting.pop(), progress, len(alignments)))
    (whole,) = waiting
    layout: Boolx2 = np.zeros((len(first), whole.width), bool)
    for row, columns in placements(whole.layout, whole.width):
        layout[row, columns] = True
    return first.with_layout(_compacted(layout, whole))


def _compacted(layout: Boolx2, votes: _Votes) -> Boolx2:
    """Join neighbouring columns that have no row in common, if some alignment joins them."""
    joined = (np.diff(votes.sources) == 0) & (np.diff(votes.columns) == 1)
    kept = np.ones(votes.width, bool)
    for column in np.unique(votes.columns[:-1][joined]).tolist():
        if not (layout[:, column] & layout[:, column + 1]).any():
            layout[:, column + 1] |= layout[:, column]
            kept[column] = False
    return layout[:, kept]


def _merged(first: _Votes, second: _Votes, progress: F64x1, alignments: int) -> _Votes:
    starts = np.searchsorted(second.sources, first.sources)
    sizes = np.searchsorted(second.sources, first.sources, "right") - starts
    own = np.repeat(np.arange(len(sizes)), sizes)
    theirs = np.arange(len(own)) - np.repeat(np.cumsum(sizes) - sizes - starts, sizes)
    pairs = Matches(
        first.columns[own].astype(np.int32),
        second.columns[theirs].astype(np.int32),
        (first.counts[own] * second.counts[theirs]).astype(np.float32),
    )
    places = (
        np.bincount(part.columns, part.counts * progress[part.sources])
        / np.bincount(part.columns, part.counts)
        for part in (first, second)
    )
    pairs = summed([pairs])
    (own_votes, own_gaps), (their_votes, their_gaps) = (
        _against(first, second),
        _against(second, first),
    )
    shares = pairs.weight * alignments / (own_votes[pairs.first] * their_votes[pairs.second])
    favoured = 2 * shares > own_gaps[pairs.first] + their_gaps[pairs.second] + 1e-6
    path = ordered_path(pairs.take(favoured).chain(), *places)
    width = len(path.first)
    keys = [
        part.sources * width + np.flatnonzero(taken)[part.columns]
        for part, taken in zip((first, second), path, strict=True)
    ]
    distinct, index = np.unique(np.concatenate(keys), return_inverse=True)
    counts = np.bincount(index, np.concatenate([first.counts, second.counts]))
    layout = (first.layout, path.first), (second.layout, path.second)
    return _Votes(layout, width, *np.divmod(distinct, width), counts.astype(float))


def _against(own: _Votes, other: _Votes) -> tuple[F64x1, F64x1]:
    """Each column's votes, and the share of them that put it opposite gaps in all of `other`."""
    votes = np.bincount(own.columns, own.counts)
    gaps = np.bincount(own.columns, own.counts * ~np.isin(own.sources, other.sources))
    return votes.astype(float), gaps / votes
