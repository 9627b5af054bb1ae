"""Find repeats: align a sequence with itself to get a unit, then search all sequences for it.

Every copy of a type is a hit of one profile, so the boundaries agree across the family. The copies
of one type are masked before the next type is looked for.
"""

from __future__ import annotations

import heapq
from collections.abc import Iterator

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.repeat_aware.copies import Copy
from aligndesk.core.msa.repeat_aware.finder.boundaries import Hits, common_part, fitted
from aligndesk.core.msa.repeat_aware.finder.local import ABSENT, Hit, LogOdds, least_score
from aligndesk.core.msa.repeat_aware.options import FinderOptions
from aligndesk.core.runtime.arrays import F64x2, U8x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

LONGEST_SEQUENCE = 50_000

_WINDOW = 2000  # a sequence is compared with itself in windows, each half over the last
_LONGEST_UNIT = 500
_MOST_SEEDS = 40
_PASSES = 4
_LENIENCE = 10  # further copies of a repeat need less proof than the first two
_LEAST_COVER = 0.6  # of the unit, for a hit to count as a copy


def find_repeats(sequences: Alignment, options: FinderOptions, task: Task) -> list[Copy]:
    """Copies by row and position. Their types are R1, R2 and so on, the clearest first."""
    lengths = sequences.lengths()
    if lengths.max(initial=0) > LONGEST_SEQUENCE:
        raise AlignDeskError(
            f"Repeats can be found in sequences of up to {LONGEST_SEQUENCE:,} residues, and "
            f"{sequences.names[lengths.argmax()]} has {lengths.max():,}."
        )
    if not lengths.any():
        return []
    finder = _Finder(sequences, options)
    copies: list[Copy] = []
    seeds = finder.seeds(task.part(0, 0.4, "Comparing each sequence with itself"))
    for done, seed in zip(range(_MOST_SEEDS), seeds, strict=False):
        part = task.part(1 - 0.6 * 0.7**done, 1 - 0.6 * 0.7 ** (done + 1), "Collecting copies")
        name = f"R{len({copy.type for copy in copies}) + 1}"
        copies += finder.claim(finder.family_of(seed, part), name)
    return sorted(copies)


class _Finder:
    def __init__(self, sequences: Alignment, options: FinderOptions) -> None:
        self._options = options
        self._free = sequences.sequence_codes()  # with `GAP_CODE` where a copy was found
        self._model = LogOdds.of(self._free, sequences.alphabet)

    def seeds(self, task: Task) -> Iterator[U8x1]:
        """Units that some sequence holds twice, best first, as far as they are still unclaimed."""
        windows = [
            (row, slice(start, start + _WINDOW))
            for row, codes in enumerate(self._free)
            for start in range(0, max(1, len(codes) - _WINDOW // 2), _WINDOW // 2)
        ]
        untried = [codes.copy() for codes in self._free]

        def stretch(number: int) -> U8x1:
            row, part = windows[number]
            return np.maximum(untried[row][part], self._free[row][part])  # GAP_CODE is the highest

        cells = sum(len(stretch(number)) ** 2 / 2 for number in range(len(windows)))
        least = least_score(cells, self._options.expect)
        scores = task.map(lambda number: self._self_hit(stretch(number)).score, range(len(windows)))
        waiting = sorted((-score, number) for number, score in enumerate(scores) if score >= least)
        while waiting:
            task.check()
            former, number = heapq.heappop(waiting)
            hit = self._self_hit(stretch(number))
            if hit.score >= -former:  # claims can only have lowered the others' scores
                row, part = windows[number]
                yield self._smallest_unit(stretch(number)[_unit_of(hit)])
                untried[row][part][_unit_of(hit)] = GAP_CODE
            if hit.score >= least:
                heapq.heappush(waiting, (-hit.score, number))

    def family_of(self, seed: U8x1, task: Task) -> Hits | None:
        """The copies of the seed, or None unless some sequence has two."""
        profile = self._model.profile(seed[None, :_LONGEST_UNIT])
        hits = common_part(self._search(profile, task), self._free, profile, self._least(profile))
        for _ in range(_PASSES):
            if not self._is_repeat(hits):
                return None
            hits = fitted(hits.completed(self._free, _LEAST_COVER), self._free, self._model)
            if not self._is_repeat(hits):
                return None
            hits = self._search(self._model.profile(hits.codes(self._free)), task)
        hits = hits.completed(self._free, _LEAST_COVER)
        return hits if self._is_repeat(hits) else None

    def claim(self, hits: Hits | None, name: str) -> list[Copy]:
        copies = [] if hits is None else [Copy(*place, name) for place in hits.extents()]
        for row, start, stop, *_ in copies:
            self._free[row][start:stop] = GAP_CODE
        return copies

    def _is_repeat(self, hits: Hits) -> bool:
        return hits.width >= self._options.shortest and len(set(hits.rows)) < len(hits.rows)

    def _self_hit(self, codes: U8x1) -> Hit:
        return self._model.best_hit(self._model.profile(codes[None]), codes, self._options.shortest)

    def _smallest_unit(self, unit: U8x1) -> U8x1:
        """The best likeness in an array of copies may span several of them."""
        hit = self._self_hit(unit)
        if hit.score < least_score(len(unit) ** 2 / 2, self._options.expect):
            return unit
        inner = unit[_unit_of(hit)]
        return self._smallest_unit(inner) if len(inner) >= self._options.shortest else unit

    def _least(self, profile: F64x2) -> float:
        usual = sum(map(len, self._free)) / len(self._free)
        return least_score(len(profile) * usual, _LENIENCE * self._options.expect)

    def _search(self, profile: F64x2, task: Task) -> Hits:
        least = self._least(profile)

        def hits_in(codes: U8x1) -> list[Hit]:
            found, stretches = [], [(0, len(codes))]
            while stretches:
                task.check()
                start, stop = stretches.pop()
                hit = self._model.best_hit(profile, codes[start:stop])
                if hit.score > least:
                    hit.residues[hit.covered] += start
                    found.append(hit)
                    first, last = hit.residues[hit.covered[[0, -1]]]
                    stretches += [(start, first), (last + 1, stop)]
            return sorted(found, key=lambda hit: hit.residues.max())

        found = task.map(hits_in, self._free)
        cells = np.full((sum(map(len, found)), len(profile)), ABSENT)
        for line, hit in zip(cells, (hit for hits in found for hit in hits), strict=True):
            line[:] = hit.residues
        return Hits(np.repeat(np.arange(len(found)), list(map(len, found))), cells)


def _unit_of(hit: Hit) -> slice:
    """The first of the two stretches that a self-alignment pairs, up to where the second begins."""
    first, last = hit.covered[[0, -1]]
    return slice(first, min(last + 1, hit.residues[first]))
