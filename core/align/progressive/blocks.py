"""Blocks: sequences that are already aligned with each other, and are merged as one."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.probabilities.chains import Matches
from aligndesk.core.align.probabilities.columns import STARTS
from aligndesk.core.align.probabilities.comparison import compare, side_of
from aligndesk.core.align.probabilities.model import Model, X
from aligndesk.core.align.progressive.paths import Path, best_path, tied
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, F32x2, I32x1, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task

Layout = int | tuple[tuple["Layout", Boolx1], ...]
"""A sequence's number, or parts, each with the columns that it takes.

Nested like this, a merge costs the width of the block, however many sequences it holds.
"""


class Block(NamedTuple):
    layout: Layout
    counts: F32x2
    ranks: I32x1  # see `paths`

    @property
    def weight(self) -> float:
        """The number of unrelated sequences that the block is worth."""
        return float(self.counts[:, STARTS].sum())


def merge(first: Block, second: Block, model: Model, task: Task) -> Block:
    """Align two blocks for the highest expected number of correct residue pairs."""
    return joined(first, second, path_between(first, second, model, task))


def path_between(first: Block, second: Block, model: Model, task: Task) -> Path:
    sides = side_of(first.counts, model), side_of(second.counts, model)
    matches = compare(*sides, model, task, tied(first.ranks, second.ranks))
    if p := X.get("occ", 0):
        matches = Matches(
            *matches[:2],
            matches.weight
            * (
                first.counts[:, :-2].sum(1)[matches.first]
                * second.counts[:, :-2].sum(1)[matches.second]
            )
            ** p,
        )
    return best_path(matches, first.ranks, second.ranks)


def joined(first: Block, second: Block, path: Path) -> Block:
    layout = (first.layout, path.first), (second.layout, path.second)
    counts = _summed(first.counts, second.counts, *path, float(X.get("red", 1.0)))
    return Block(layout, counts, path.ranks(first.ranks, second.ranks))


@kernel
def _summed(first: F32x2, second: F32x2, in_first: Boolx1, in_second: Boolx1, red: float) -> F32x2:
    """The counts of a merge. The lighter part adds weight only as far as it differs."""
    channels = first.shape[1]
    counts = np.zeros((len(in_first), channels), np.float32)
    i = j = 0
    own = theirs = alike = own_square = their_square = 0.0
    for column in range(len(counts)):
        a, b = np.float32(in_first[column]), np.float32(in_second[column])
        at_i, at_j = min(i, len(first) - 1), min(j, len(second) - 1)
        for channel in range(channels):
            counts[column, channel] = a * first[at_i, channel] + b * second[at_j, channel]
        if a and b:
            for channel in range(channels - 2):
                alike += first[i, channel] * second[j, channel]
                own_square += first[i, channel] ** 2
                their_square += second[j, channel] ** 2
        own += a * first[at_i, STARTS]
        theirs += b * second[at_j, STARTS]
        i += in_first[column]
        j += in_second[column]
    likeness = alike / max(np.sqrt(own_square * their_square), 1e-30)
    scale = np.float32(1 - likeness**red * min(own, theirs) / (own + theirs))
    for column in range(len(counts)):
        for channel in range(channels):
            counts[column, channel] *= scale
    return counts


def placements(layout: Layout, width: int) -> Iterator[tuple[int, I64x1]]:
    """Each sequence's number, with the column of each of its residues."""
    todo = [(layout, np.arange(width))]
    while todo:
        part, columns = todo.pop()
        if isinstance(part, int):
            yield part, columns
        else:
            todo += [(inner, columns[taken]) for inner, taken in part]
