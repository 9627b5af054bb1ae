"""The heaviest chain of fragments of two sequences, among the residues that may still be paired.

Up to 40 fragments end in each cell, and nearly all of them have no weight. So each diagonal keeps a
running best score, and a cell's fragments are weighed only if that score is high enough. Time grows
with the product of the lengths.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.msa.dialign.weights import LONGEST, FragmentScoring, weight_of
from aligndesk.core.runtime.arrays import F64x1, I32x2, I64x1, I64x2, U8x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

MOST_EXPECTED = 1.0
"""A fragment counts only if unrelated sequences would have fewer than this many as good."""

_STEPS_PER_CALL = 10_000_000
_ROWS_KEPT = 64  # a power of two above LONGEST
_END_ROW, _END_COLUMN, _LENGTH, _BEFORE = range(4)


class _Pair(NamedTuple):
    """Residue i of `rows` is open to the residues of `columns` from `low[i]` up to `high[i]`."""

    rows: U8x1
    columns: U8x1
    low: I64x1
    high: I64x1
    log_places: float


class _ChainSearch(NamedTuple):
    """A link is a fragment at the end of a chain. Link 0 is the empty chain."""

    running: F64x1  # by diagonal
    best: I32x2  # the heaviest link within the first i and j residues, for the last few i
    links: I64x2
    totals: F64x1


def heaviest_chain(
    codes: U8x1, frontiers: Frontiers, p: int, q: int, scoring: FragmentScoring, task: Task
) -> Fragments:
    """In the order of the sequences. Weights take every open pair as a place for a chance hit."""
    own, other = (slice(frontiers.starts[n], frontiers.stops[n]) for n in (p, q))
    low = frontiers.pred[own, q].astype(np.int64) + (1 - other.start)
    high = np.maximum(frontiers.succ[own, q] - other.start, low)
    pair = _Pair(codes[own], codes[other], low, high, math.log(max(1, (high - low).sum())))
    height, width = len(pair.rows), len(pair.columns)
    search = _ChainSearch(
        np.zeros(height + width),
        np.zeros((_ROWS_KEPT, width + 1), np.int32),
        np.zeros((4 * width + 2, 4), np.int64),
        np.zeros(4 * width + 2),
    )
    row, count = 0, 1
    while row < height:
        task.check()
        if count + width > len(search.totals):
            links, totals = np.tile(search.links, (2, 1)), np.tile(search.totals, 2)
            search = search._replace(links=links, totals=totals)
        row, count = _extend(pair, scoring, search, row, count)
    chain = _traced(search.links, int(search.best[height % _ROWS_KEPT, high[-1]]))
    ends, other_ends, lengths, before = search.links[chain].T
    return Fragments(
        own.start + ends - lengths,
        other.start + other_ends - lengths,
        lengths,
        search.totals[chain] - search.totals[before],
        np.zeros(len(chain), bool),
    )


def _traced(links: I64x2, link: int) -> I64x1:
    chain = []
    while link:
        chain.append(link)
        link = links.item(link, _BEFORE)
    return np.array(chain[::-1], np.int64)


@kernel
def _extend(
    pair: _Pair, scoring: FragmentScoring, search: _ChainSearch, row: int, count: int
) -> tuple[int, int]:
    """Go on from `row` while there is time and room. Return the next row and the link count."""
    rows, columns, low, high, log_places = pair
    running, best, links, totals = search
    slope, floor = _line_below(scoring, math.log(MOST_EXPECTED) - log_places)
    steps = 0
    while row < len(rows) and steps < _STEPS_PER_CALL and count + len(columns) <= len(totals):
        above, this = row % _ROWS_KEPT, (row + 1) % _ROWS_KEPT
        reach, code = np.uint64(high[row - 1] if row else 0), rows[row]
        shift, one = np.uint64(len(rows) - row), np.uint64(1)
        link = best[this, low[row]] = best[above, min(np.uint64(low[row]), reach)]
        total = totals[link]
        for j in range(np.uint64(low[row]), np.uint64(high[row])):
            upper = best[above, min(j + one, reach)]
            if upper != link and totals[upper] > total:
                link, total = upper, totals[upper]
            score, run = scoring.scores[code, columns[j]], running[j + shift]
            running[j + shift] = run = (run if run > 0 else 0.0) + (score - slope)
            if run >= floor and score > scoring.mean:
                stop = int(np.int64(j)) + 1
                offer, length, before = _best_ending(pair, scoring, search, row + 1, stop)
                if offer > total:
                    links[count, _END_ROW], links[count, _END_COLUMN] = row + 1, stop
                    links[count, _LENGTH], links[count, _BEFORE] = length, before
                    totals[count] = total = offer
                    link, count = np.int32(count), count + 1
                steps += LONGEST
            best[this, j + one] = link
        steps += high[row] - low[row]
        row += 1
    return row, count


@inline
def _best_ending(
    pair: _Pair, scoring: FragmentScoring, search: _ChainSearch, row_stop: int, column_stop: int
) -> tuple[float, int, int]:
    """The best chain whose last fragment stops here: its total, that length, the link before."""
    rows, columns, low, high, log_places = pair
    heaviest, score = (0.0, 0, 0), 0
    for length in range(1, min(LONGEST, row_stop, column_stop) + 1):
        i, j = row_stop - length, column_stop - length
        added = scoring.scores[rows[i], columns[j]]
        if added < 0 or not low[i] <= j < high[i]:
            break
        score += added
        log_expected = scoring.log_rates[length, score] + log_places
        if log_expected < math.log(MOST_EXPECTED) and added > scoring.mean:
            before = search.best[i % _ROWS_KEPT, min(j, high[i - 1])] if i else 0
            total = search.totals[before] + weight_of(log_expected)
            if total > heaviest[0]:
                heaviest = total, length, int(np.int64(before))
    return heaviest


@inline
def _line_below(scoring: FragmentScoring, log_limit: float) -> tuple[float, float]:
    """A slope and a floor such that every fragment that counts scores floor + slope × length."""
    needed, score, shortest = np.full(LONGEST + 1, np.inf), 0, 0
    for length in range(1, LONGEST + 1):
        while score < length * (scoring.log_rates.shape[1] - 1) // LONGEST:
            if scoring.log_rates[length, score] < log_limit:
                break
            score += 1
        if scoring.log_rates[length, score] < log_limit:
            needed[length], shortest = score, shortest if shortest else length
    slope = (needed[LONGEST] - needed[shortest]) / max(LONGEST - shortest, 1)
    floor = np.inf
    for length in range(1, LONGEST + 1):
        floor = min(floor, needed[length] - slope * length)
    return slope, floor - 1e-9
