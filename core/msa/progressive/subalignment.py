"""Subalignments: groups of sequences that are already aligned, and the merge of two of them.

A merge aligns the two profiles for the highest expected accuracy. Its cost depends on their widths
and not on the number of their sequences.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.progressive.paths import MergePath, anchored_pairs, best_path
from aligndesk.core.pairwise.posterior.chains import Matches, concatenated, summed
from aligndesk.core.pairwise.posterior.matching import probable_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import (
    ENDS,
    STARTS,
    Profile,
    column_weight,
    profile_of,
)
from aligndesk.core.runtime.arrays import Boolx1, F32x1, F32x2, I32x1, I64x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.simd import broadcast, horizontal_sum, load
from aligndesk.core.runtime.task import Task

_SHORTEST_INSERTION = 3  # shorter ones are simply put side by side
_TRACE = 1e-12  # the least that a column weighs

Layout = int | tuple[tuple["Layout", Boolx1], ...]
"""A sequence's number, or parts, each with the columns that it takes.

Nested like this, a merge costs the width of the group, however many sequences it holds.
"""


class Subalignment(NamedTuple):
    """Aligned sequences as weighted counts, in which near copies together weigh about 1."""

    layout: Layout
    counts: F32x2
    ranks: I32x1  # see `paths`


def merge(first: Subalignment, second: Subalignment, model: PairModel, task: Task) -> Subalignment:
    """Align two groups for the highest expected number of correct residue pairs."""
    path = merge_path(first, second, model, task)
    task.check()
    layout = (first.layout, path.first), (second.layout, path.second)
    counts = merged_counts(first.counts, second.counts, *path)
    return Subalignment(layout, counts, path.ranks(first.ranks, second.ranks))


def merge_path(
    first: Subalignment,
    second: Subalignment,
    model: PairModel,
    task: Task,
    direct: Matches | None = None,
) -> MergePath:
    """The best merge. A `direct` match of weight 1 counts like a sure match of two full columns."""
    own = profile_of(first.counts, model, first.ranks)
    task.check()  # each of these steps takes a tenth of a second for a million columns
    theirs = profile_of(second.counts, model, second.ranks)
    matches = probable_matches(own, theirs, model, task, anchored_pairs(first.ranks, second.ranks))
    task.check()
    _weigh_by_residues(*matches, first.counts, second.counts)
    if own.length < len(first.counts) or theirs.length < len(second.counts):
        matches = _with_insertions(matches.chain(), first.counts, second.counts, model, task)
    task.check()
    if direct is not None:
        full = first.counts[:, STARTS].sum() * second.counts[:, STARTS].sum()
        matches = summed([matches, direct._replace(weight=direct.weight * full)])
    return best_path(matches, first.ranks, second.ranks)


def _with_insertions(
    chain: Matches, first: F32x2, second: F32x2, model: PairModel, task: Task
) -> Matches:
    """Add matches between the stretches that the chain skips in both profiles at one place.

    A profile leaves out the insertions of a few sequences, yet the other profile may share one.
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
            probable_matches(own, theirs, model, task),
        ]
        done = place
    return concatenated([*parts, chain.take(slice(done, None))])


def _stretch(counts: F32x2, start: int, stop: int, model: PairModel) -> Profile:
    """The profile of some columns, as if only their sequences were there."""
    own = counts[start:stop].copy()
    own[:, STARTS:] = 0
    own[0, STARTS] = own[-1, ENDS] = own.sum(axis=1).max()
    profile = profile_of(own, model)
    return profile._replace(columns=profile.columns + start)


@kernel
def _wide_steps(first: I32x1, second: I32x1) -> I64x1:
    """The matches of a chain before which both profiles skip enough to be worth aligning."""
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
        for k in range(len(columns)):
            weights[k] *= column_weight(counts, int(columns[k]))


@kernel
def merged_counts(first: F32x2, second: F32x2, in_first: Boolx1, in_second: Boolx1) -> F32x2:
    """The counts of a merge. The lighter part adds weight only as far as it differs."""
    channels, size = first.shape[1], first.shape[1] - 3
    i = j = 0
    own = theirs = 0.0
    alike = own_square = their_square = broadcast(0.0)
    for column in range(len(in_first)):
        for symbol in range(0, size if in_first[column] and in_second[column] else 0, 4):
            one, other = load(first, i * channels + symbol), load(second, j * channels + symbol)
            alike = alike + one * other
            own_square, their_square = own_square + one * one, their_square + other * other
        if in_first[column]:
            own, i = own + first[i, STARTS], i + 1
        if in_second[column]:
            theirs, j = theirs + second[j, STARTS], j + 1
    squares = horizontal_sum(own_square) * horizontal_sum(their_square)
    likeness = horizontal_sum(alike) / max(math.sqrt(squares), 1e-30)
    scale = np.float32(1 - likeness * min(own, theirs) / (own + theirs))
    counts = np.zeros((len(in_first), channels), np.float32)
    _add_runs(counts, first, in_first, scale)
    _add_runs(counts, second, in_second, scale)
    for column in range(len(counts)):  # scaled at every merge, a lone residue would fade to nothing
        counts[column, channels - 3] = max(counts[column, channels - 3], _TRACE)
    return counts


@inline
def _add_runs(counts: F32x2, part: F32x2, taken: Boolx1, scale: np.float32) -> None:
    """Add a part's columns to those that it takes, a run at a time so that the loop vectorises."""
    target, source, channels = counts.reshape(-1), part.reshape(-1), part.shape[1]
    start = done = 0
    for column in range(len(taken) + 1):
        if column == len(taken) or not taken[column]:
            run, added = target[start * channels : column * channels], source[done:]
            for k in range(len(run)):
                run[k] += scale * added[k]
            start, done = column + 1, done + len(run)


def placements(layout: Layout, width: int) -> Iterator[tuple[int, I64x1]]:
    """Each sequence's number, with the column of each of its residues."""
    todo = [(layout, np.arange(width))]
    while todo:
        part, columns = todo.pop()
        if isinstance(part, int):
            yield part, columns
        else:
            todo += [(inner, columns[taken]) for inner, taken in part]
