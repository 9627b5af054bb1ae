"""From probable matches to the columns of a merged alignment.

Anchors reach this level as ranks. A column has a rank if it holds anchored residues, and 0 if not.
Ranks rise along every alignment, and columns of one rank are merged. Any two alignments that obey
this can be merged into a third that does, so no early merge can make an anchor impossible.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, F64x1, I32x1
from aligndesk.core.runtime.jit import kernel


class MergePath(NamedTuple):
    """For each column of a merged alignment, whether it has one of either part."""

    first: Boolx1
    second: Boolx1

    def ranks(self, first: I32x1, second: I32x1) -> I32x1:
        merged = np.zeros(len(self.first), np.int32)
        for ranks, taken in ((first, self.first), (second, self.second)):
            if np.count_nonzero(ranks):
                merged[taken] |= ranks
        return merged


def anchored_pairs(first: I32x1, second: I32x1) -> list[tuple[int, int]]:
    """The pairs of columns that have the same rank."""
    if not (np.count_nonzero(first) and np.count_nonzero(second)):
        return []
    ranks, own, theirs = np.intersect1d(first, second, return_indices=True)
    return list(zip(own[ranks > 0].tolist(), theirs[ranks > 0].tolist(), strict=True))


def best_path(matches: Matches, first: I32x1, second: I32x1) -> MergePath:
    """The merge with the heaviest matches that the ranks of the two parts allow."""
    if not (np.count_nonzero(first) and np.count_nonzero(second)):
        chain = matches.chain()
        return MergePath(
            *_interleave(*_pack_unmatched(*chain[:2], len(first), len(second)), first, second)
        )
    own, theirs = np.array(anchored_pairs(first, second), np.int32).reshape(-1, 2).T
    ties = Matches(own, theirs, np.full(len(own), 1 + matches.weight.max(initial=0), np.float32))
    offered = concatenated([matches.take(_allowed(*matches[:2], first, second)), ties])
    chain = offered.take(np.argsort(offered.first, kind="stable")).chain()
    own, theirs = _pack_unmatched(*chain[:2], len(first), len(second))
    allowed = _allowed(own, theirs, first, second)
    return MergePath(*_interleave(own[allowed], theirs[allowed], first, second))


def ordered_path(chain: Matches, first: F64x1, second: F64x1) -> MergePath:
    """The merge with just these matches. Other columns go in the order of the places given."""
    order = np.argsort(np.argsort(np.concatenate([first, second]), kind="stable")).astype(np.int32)
    return MergePath(*_interleave(*chain[:2], order[: len(first)], order[len(first) :]))


def _allowed(own: I32x1, theirs: I32x1, first: I32x1, second: I32x1) -> Boolx1:
    """Whether some rank, or some place between two ranks, suits both columns of each match."""
    lowest, highest = [], []
    for ranks, columns in ((first, own), (second, theirs)):
        free = ranks == 0
        following = np.minimum.accumulate(np.where(free, 2**29, ranks)[::-1])[::-1]
        lowest.append((2 * np.maximum.accumulate(ranks) + free)[columns])
        highest.append((2 * following - free)[columns])
    return np.asarray(np.maximum(*lowest) <= np.minimum(*highest))


@kernel
def _pack_unmatched(own: I32x1, theirs: I32x1, height: int, width: int) -> tuple[I32x1, I32x1]:
    """A chain, with the columns that both parts have left between its matches paired off.

    Nothing speaks for those pairs, but they keep the alignment compact.
    """
    pairs = np.empty((2, min(height, width)), np.int32)
    i = j = count = 0
    for k in range(len(own) + 1):
        next_i, next_j = (own[k], theirs[k]) if k < len(own) else (height, width)
        spare = min(next_i - i, next_j - j)
        if k == 0 and len(own):  # the leading flanks lean on the first match
            i, j = next_i - spare, next_j - spare
        for step in range(spare):
            pairs[0, count], pairs[1, count] = i + step, j + step
            count += 1
        if k < len(own):
            pairs[0, count], pairs[1, count] = next_i, next_j
            i, j, count = next_i + 1, next_j + 1, count + 1
    return pairs[0, :count], pairs[1, :count]


@kernel
def _interleave(own: I32x1, theirs: I32x1, first: I32x1, second: I32x1) -> Boolx2:
    """The two rows of a `MergePath`. Between matches, the column of the lower rank goes first."""
    path = np.zeros((2, len(first) + len(second) - len(own)), np.bool_)
    i = j = k = 0
    for column in range(path.shape[1]):
        next_i, next_j = (own[k], theirs[k]) if k < len(own) else (len(first), len(second))
        if i == next_i and j == next_j:
            path[0, column] = path[1, column] = True
            k += 1
        else:
            path[1 if i == next_i or (j < next_j and second[j] < first[i]) else 0, column] = True
        i += path[0, column]
        j += path[1, column]
    return path
