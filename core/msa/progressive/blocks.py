"""Blocks: sequences that are already aligned with each other, and are merged as one."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.progressive.paths import best_path, tied
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated
from aligndesk.core.pairwise.posterior.comparison import compare
from aligndesk.core.pairwise.posterior.model import Model
from aligndesk.core.pairwise.posterior.profiles import ENDS, STARTS, Side, side_of
from aligndesk.core.runtime.arrays import Boolx1, F32x1, F32x2, I32x1, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_SHORTEST_INSERTION = 3  # shorter ones are simply put side by side
_TRACE = 1e-12  # the least that a column weighs

Layout = int | tuple[tuple["Layout", Boolx1], ...]
"""A sequence's number, or parts, each with the columns that it takes.

Nested like this, a merge costs the width of the block, however many sequences it holds.
"""


class Block(NamedTuple):
    """Its sequences weigh, together, about as much as that many unrelated ones would."""

    layout: Layout
    counts: F32x2
    ranks: I32x1  # see `paths`


def merge(first: Block, second: Block, model: Model, task: Task) -> Block:
    """Align two blocks for the highest expected number of correct residue pairs."""
    own = side_of(first.counts, model, first.ranks)
    task.check()  # each of these steps takes a tenth of a second for a million columns
    theirs = side_of(second.counts, model, second.ranks)
    matches = compare(own, theirs, model, task, tied(first.ranks, second.ranks))
    task.check()
    _weigh_by_residues(*matches, first.counts, second.counts)
    if own.length < len(first.counts) or theirs.length < len(second.counts):
        matches = _with_insertions(matches.chain(), first.counts, second.counts, model, task)
    task.check()
    path = best_path(matches, first.ranks, second.ranks)
    task.check()
    layout = (first.layout, path.first), (second.layout, path.second)
    counts = _summed(first.counts, second.counts, *path)
    return Block(layout, counts, path.ranks(first.ranks, second.ranks))


def _with_insertions(
    chain: Matches, first: F32x2, second: F32x2, model: Model, task: Task
) -> Matches:
    """The chain, with matches between the stretches that both sides have left at one place.

    A side passes over the insertions of a few sequences, yet the other side may share one.
    """
    places = _wide_steps(chain.first, chain.second)
    if not len(places):
        return chain
    parts, done = [], 0
    for place in places.tolist():
        own, theirs = (
            _stretch(counts, at[place - 1] + 1, at[place], model)
            for counts, at in ((first, chain.first), (second, chain.second))
        )
        parts += [
            chain.take(slice(done, place)),
            compare(own, theirs, model, task),
        ]
        done = place
    return concatenated([*parts, chain.take(slice(done, None))])


def _stretch(counts: F32x2, start: int, stop: int, model: Model) -> Side:
    """The side of some columns, as if only their sequences were there."""
    own = counts[start:stop].copy()
    own[:, STARTS:] = 0
    own[0, STARTS] = own[-1, ENDS] = own.sum(axis=1).max()
    side = side_of(own, model)
    return side._replace(columns=side.columns + start)


@kernel
def _wide_steps(first: I32x1, second: I32x1) -> I64x1:
    """The matches of a chain before which both sides skip enough to be worth aligning."""
    places, count = np.empty(len(first), np.int64), 0
    for k in range(1, len(first)):
        places[count] = k
        count += min(first[k] - first[k - 1], second[k] - second[k - 1]) > _SHORTEST_INSERTION
    return places[:count]


@kernel
def _weigh_by_residues(
    own: I32x1, theirs: I32x1, weights: F32x1, first: F32x2, second: F32x2
) -> None:
    """Turn the probabilities of matches into the expected weight of their residue pairs."""
    for counts, columns in ((first, own), (second, theirs)):
        present = np.zeros(len(counts), np.float32)
        for k in range(len(columns)):
            if present[columns[k]] == 0:
                for symbol in range(counts.shape[1] - 2):
                    present[columns[k]] += counts[columns[k], symbol]
            weights[k] *= present[columns[k]]


@kernel
def _summed(first: F32x2, second: F32x2, in_first: Boolx1, in_second: Boolx1) -> F32x2:
    """The counts of a merge. The lighter part adds weight only as far as it differs."""
    channels, columns = first.shape[1], np.full((2, len(in_first)), -1)
    i = j = 0
    own = theirs = alike = own_square = their_square = 0.0
    for column in range(len(in_first)):
        if in_first[column] and in_second[column]:
            for symbol in range(channels - 2):
                alike += first[i, symbol] * second[j, symbol]
                own_square += first[i, symbol] ** 2
                their_square += second[j, symbol] ** 2
        if in_first[column]:
            columns[0, column], own, i = i, own + first[i, STARTS], i + 1
        if in_second[column]:
            columns[1, column], theirs, j = j, theirs + second[j, STARTS], j + 1
    likeness = alike / max(math.sqrt(own_square * their_square), 1e-30)
    scale = np.float32(1 - likeness * min(own, theirs) / (own + theirs))
    counts = np.zeros((len(in_first), channels), np.float32)
    for part, source in enumerate((first, second)):
        for column in range(len(counts)):
            at = columns[part, column]
            if at >= 0:
                for channel in range(channels):
                    counts[column, channel] += scale * source[at, channel]
    for column in range(len(counts)):  # scaled at every merge, a lone residue would fade to nothing
        counts[column, channels - 3] = max(counts[column, channels - 3], _TRACE)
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
