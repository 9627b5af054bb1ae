"""How far each residue and column of any alignment can be trusted.

A residue's reliability is Σ √p / (partners + missed). The sum runs over its partners, the other
residues in its column, and p is the posterior probability that the two match. `missed` is the
expected number of rows that have a gap here and a match for it elsewhere. Each pair of rows costs
one forward-backward pass, so large families use a sample of the pairs.
"""

from __future__ import annotations

import itertools
import math
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.runtime.arrays import F32x1, F64x1, I32x1, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

_CELL_BUDGET = 1_000_000_000  # over all pairs; about five seconds of one core
_MOST_PAIRS = 20_000
_WIDEST_BAND = 1_500  # longer pairs are cut at shared words, so their work grows only linearly
_FEWEST_PARTNERS = 4
_KEPT_MATCHES = 20_000_000  # 12 bytes each
_PAIRS_AT_ONCE = 128

Pair = tuple[int, int]
_Key = tuple[Alphabet, bytes, bytes]


@dataclass(frozen=True, eq=False)
class Reliability:
    columns: F64x1  # from 0 to 1; 0 where there are fewer than two residues
    percentages: U8x2  # for each cell; none for a residue that is alone in its column
    pairs: int  # the number of pairs of rows that were compared
    sampled: bool  # whether those were a sample of all pairs


class _Tally(NamedTuple):
    """One row: its cells, and for each of its residues the column and the evidence so far."""

    letters: U8x1
    columns: I32x1
    support: F32x1
    partners: F32x1
    missed: F32x1


class Assessor:
    """Keeps the match probabilities of the last alignment, which moving gaps does not change."""

    def __init__(self) -> None:
        self._known: dict[_Key, Matches] = {}

    def assess(self, alignment: Alignment, task: Task) -> Reliability:
        require_aligned(alignment)
        sequences = alignment.sequence_codes()
        filled = sum(len(sequence) > 0 for sequence in sequences)
        if filled < 2:
            raise AlignDeskError("Reliability needs at least two sequences with residues.")
        pairs = choose_pairs(sequences, alignment.names)
        _warn_if_slow(sequences, len(pairs), task)
        tallies = [_empty_tally(letters) for letters in alignment.matrix]
        for (first, second), matches in self._matches(sequences, pairs, alignment.alphabet, task):
            _weigh(matches, tallies[first], tallies[second])
        columns, percentages = _summed(tallies, alignment.width, task)
        return Reliability(columns, percentages, len(pairs), len(pairs) < math.comb(filled, 2))

    def _matches(
        self, sequences: list[U8x1], pairs: list[Pair], alphabet: Alphabet, task: Task
    ) -> Iterator[tuple[Pair, Matches]]:
        from aligndesk.core.pairwise.posterior.pairs import match_probabilities

        texts = [sequence.tobytes() for sequence in sequences]
        keys = {pair: (alphabet, texts[pair[0]], texts[pair[1]]) for pair in pairs}
        known = self._known = {key: self._known[key] for key in keys.values() if key in self._known}
        kept = sum(len(matches.weight) for matches in known.values())
        for start in range(0, len(pairs), _PAIRS_AT_ONCE):
            batch = pairs[start : start + _PAIRS_AT_ONCE]
            part = task.part(start / len(pairs), (start + len(batch)) / len(pairs))
            wanted = {keys[pair]: pair for pair in batch if keys[pair] not in known}
            found = match_probabilities(sequences, wanted.values(), alphabet, part)
            fresh = dict(zip(wanted, found, strict=True))
            for pair in batch:
                yield pair, fresh.get(keys[pair]) or known[keys[pair]]
            kept += sum(len(matches.weight) for matches in found)
            if kept <= _KEPT_MATCHES:
                known |= fresh


def choose_pairs(sequences: list[U8x1], names: list[str]) -> list[Pair]:
    """All pairs if the budget allows, or else each row with its neighbours on a shuffled ring.

    The shuffle depends on the rows and not on their order, so sorting them changes nothing.
    """
    ring = [row for row, sequence in enumerate(sequences) if len(sequence)]
    ring.sort(key=lambda row: zlib.crc32(names[row].encode() + sequences[row].tobytes()))
    length = sum(map(len, sequences)) / len(ring)
    affordable = min(_MOST_PAIRS, _CELL_BUDGET / (length * min(length, _WIDEST_BAND)))
    reach = max(int(affordable / len(ring)), _FEWEST_PARTNERS // 2)
    if 2 * reach + 1 >= len(ring):
        return list(itertools.combinations(ring, 2))
    steps = range(1, reach + 1)
    return [(ring[place - step], row) for place, row in enumerate(ring) for step in steps]


def _warn_if_slow(sequences: list[U8x1], pairs: int, task: Task) -> None:
    """Every row needs a few partners, so very many or very long rows exceed the budget."""
    length = sum(map(len, sequences)) / len(sequences)
    excess = max(pairs / _MOST_PAIRS, pairs * length * min(length, _WIDEST_BAND) / _CELL_BUDGET)
    if excess > 5:
        task.warn(
            f"Reliability compares {pairs:,} pairs for these {len(sequences):,} rows, which is "
            f"{excess:,.0f} times its usual work. For a quick answer, use fewer rows."
        )


def _empty_tally(letters: U8x1) -> _Tally:
    columns = np.flatnonzero(letters != GAP).astype(np.int32)
    return _Tally(letters, columns, *np.zeros((3, len(columns)), np.float32))


def _summed(tallies: list[_Tally], width: int, task: Task) -> tuple[F64x1, U8x2]:
    support, claims, heights = np.zeros((3, width))
    for tally in tallies:
        task.check()
        support[tally.columns] += tally.support
        claims[tally.columns] += tally.partners + tally.missed
        heights[tally.columns] += 1
    columns = np.minimum(support / np.maximum(claims, 1), 1)
    percentages = np.full((len(tallies), width), NO_VALUE, np.uint8)
    for cells, tally in zip(percentages, tallies, strict=True):
        task.check()
        own = tally.support / np.maximum(tally.partners + tally.missed, 1)
        # If all sampled rows have a gap here, the residue takes its column's value.
        cells[tally.columns] = np.rint(100 * np.where(tally.partners, own, columns[tally.columns]))
        cells[heights < 2] = NO_VALUE
    return columns, percentages


@kernel
def _weigh(matches: Matches, first: _Tally, second: _Tally) -> None:
    _weigh_side(matches.first, matches.second, matches.weight, first, second)
    _weigh_side(matches.second, matches.first, matches.weight, second, first)


@inline
def _weigh_side(ours: I32x1, theirs: I32x1, weights: F32x1, own: _Tally, other: _Tally) -> None:
    for residue in range(len(own.columns)):
        own.partners[residue] += other.letters[own.columns[residue]] != GAP
    for k in range(len(weights)):
        column = own.columns[ours[k]]
        if column == other.columns[theirs[k]]:
            # A multiple alignment is right more often than its pairs' probabilities say. Their
            # square root is close to the rate measured against structural references.
            own.support[ours[k]] += math.sqrt(weights[k])
        elif other.letters[column] == GAP:
            own.missed[ours[k]] += weights[k]
