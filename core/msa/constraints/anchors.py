"""Anchors: the residues that must share a column, and whether any alignment can satisfy them all.

Nothing here is compiled, so the window can check an anchor at once. `frontiers` works out what the
ties imply for all other residues.
"""

from __future__ import annotations

import copy
import heapq
from bisect import bisect_left
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind
from aligndesk.core.runtime.arrays import F64x1, I32x1, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import counted, listed


@dataclass(frozen=True, eq=False)
class Ties:
    """The tied residues, sorted by row and index. Those of one *knot* must share a column."""

    rows: I64x1
    residues: I64x1
    knots: I64x1  # numbered from 0

    @classmethod
    def of(cls, alignment: Alignment) -> Ties:
        """The ties of an alignment's anchors, which are refused if they cannot all hold."""
        anchors, rows = anchors_of(alignment), alignment.rows_by_id()
        ties = _tie(anchors, rows)
        if not ties.is_possible():
            culprits = _conflict(anchors, lambda some: _tie(some, rows).is_possible())
            raise AlignDeskError(_refusal([describe(each, alignment) for each in culprits]))
        return ties

    def __bool__(self) -> bool:
        return bool(len(self.knots))

    @property
    def count(self) -> int:
        return int(self.knots.max(initial=-1)) + 1

    def is_possible(self) -> bool:
        return bool(self.ranks(np.zeros(self.count)).all())

    def columns(self, alignment: Alignment) -> I64x1:
        """The column in which `alignment` has each tied residue."""
        columns = np.empty(len(self.rows), np.int64)
        for row, part in self.by_row().items():
            columns[part] = alignment.columns_of(row)[self.residues[part]]
        return columns

    def hold_in(self, alignment: Alignment) -> bool:
        columns, of_knot = self.columns(alignment), np.empty(self.count, np.int64)
        of_knot[self.knots] = columns
        return np.array_equal(of_knot[self.knots], columns)

    def by_row(self) -> dict[int, slice]:
        rows, starts, counts = np.unique(self.rows, return_index=True, return_counts=True)
        parts = map(slice, starts.tolist(), (starts + counts).tolist())
        return dict(zip(rows.tolist(), parts, strict=True))

    def ranks(self, places: F64x1) -> I32x1:
        """Number the knots from 1, rising along every row; a contradiction leaves some at 0.

        Where the rows leave the order open, `places` decides, and equal places share a rank.
        """
        count = self.count
        steps = (self.knots[:-1] * count + self.knots[1:])[self.rows[:-1] == self.rows[1:]]
        earlier, later = np.divmod(np.unique(steps), max(count, 1))
        bounds = np.searchsorted(earlier, np.arange(count + 1)).tolist()
        waiting, followers = np.bincount(later, minlength=count).tolist(), later.tolist()
        ready = sorted((places[knot], knot) for knot in range(count) if not waiting[knot])
        ranks, rank = np.zeros(count, np.int32), 0
        while ready:
            rank, place, together = rank + 1, ready[0][0], []
            while ready and ready[0][0] == place:
                together.append(heapq.heappop(ready)[1])
            for knot in together:
                ranks[knot] = rank
                for follower in followers[bounds[knot] : bounds[knot + 1]]:
                    waiting[follower] -= 1
                    if not waiting[follower]:
                        heapq.heappush(ready, (places[follower], follower))
        return ranks


def anchor_ranks(sequences: Alignment, draft: Callable[[], Alignment]) -> dict[int, I32x1]:
    """For each anchored row, a rank for each residue: 0 if it is free, or else rising from 1.

    An alignment keeps the anchors if residues of one rank share a column. Anchors on different
    rows may come in either order; only then is `draft` asked for an alignment to take it from.
    """
    ties = Ties.of(sequences)
    if not ties:
        return {}
    ranks = ties.ranks(np.zeros(ties.count))
    if ranks.max() < ties.count:
        totals = np.bincount(ties.knots, ties.columns(draft()))
        ranks = ties.ranks(totals / np.bincount(ties.knots))
    lengths, found = sequences.lengths(), {}
    for row, part in ties.by_row().items():
        found[row] = np.zeros(lengths[row], np.int32)
        found[row][ties.residues[part]] = ranks[ties.knots[part]]
    return found


def check_anchors(new: Sequence[Feature], alignment: Alignment) -> None:
    """Refuse anchors that contradict each other or the alignment's own."""
    trial = copy.copy(alignment)
    trial.features += tuple(new)
    Ties.of(trial)


def broken_anchors(before: Alignment, after: Alignment) -> list[str]:
    """The names of the anchors that hold in `before`, but not in `after`, which has its rows."""
    rows = before.rows_by_id()
    columns = [cache(each.columns_of) for each in (before, after)]

    def holds(anchor: Feature, columns_of: Callable[[int], I64x1]) -> bool:
        tied = np.array([columns_of(rows[row_id])[a:b] for row_id, a, b in anchor.spans])
        return bool((tied == tied[0]).all())

    lost = (a.name for a in anchors_of(before) if holds(a, columns[0]) > holds(a, columns[1]))
    return list(dict.fromkeys(lost))


def anchors_of(alignment: Alignment) -> list[Feature]:
    """The anchors that tie two or more of the rows that are present, without their other spans."""
    anchors = [feature for feature in alignment.features if feature.kind is Kind.ANCHOR]
    if not anchors:
        return []
    lengths = dict(zip(alignment.row_ids, alignment.lengths().tolist(), strict=True))
    present = (replace(a, spans=tuple(s for s in a.spans if s.row_id in lengths)) for a in anchors)
    anchors = [anchor for anchor in present if len(anchor.spans) > 1]
    for anchor in anchors:
        fits = all(0 <= start <= stop <= lengths[row_id] for row_id, start, stop in anchor.spans)
        if not fits or len({stop - start for _, start, stop in anchor.spans}) > 1:
            raise AlignDeskError(
                f"The anchor {describe(anchor, alignment)} no longer fits its sequences; "
                "remove it and set it again."
            )
    return anchors


def describe(anchor: Feature, alignment: Alignment) -> str:
    """`“Anchor 1” (HBA 5–9 with HBB 7–11)`."""
    names = dict(zip(alignment.row_ids, alignment.names, strict=True))
    places = [
        f"{names[row_id]} {start + 1}" + (f"–{stop}" if stop > start + 1 else "")
        for row_id, start, stop in anchor.spans[:2]
    ]
    more = f" and {counted(len(anchor.spans) - 2, 'more row')}" if len(anchor.spans) > 2 else ""
    return f"“{anchor.name}” ({' with '.join(places)}{more})"


def _tie(anchors: Sequence[Feature], rows: dict[int, int]) -> Ties:
    """Each column of each anchor is a knot, and knots that share a residue become one."""
    nothing = np.empty(0, np.int64)
    keys, knots, count = [nothing], [nothing], 0
    for anchor in anchors:
        offsets = np.arange(anchor.spans[0].stop - anchor.spans[0].start)
        firsts = np.array([(rows[row_id] << 32) + start for row_id, start, _ in anchor.spans])
        keys.append(np.add.outer(firsts, offsets).ravel())
        knots.append(np.tile(count + offsets, len(firsts)))
        count += len(offsets)
    tied, first, inverse = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    every = np.concatenate(knots)
    roots = _components(count, every, every[first][inverse])
    return Ties(
        tied >> 32, tied & 0xFFFFFFFF, np.unique(roots, return_inverse=True)[1][every[first]]
    )


def _components(count: int, some: I64x1, others: I64x1) -> I64x1:
    """The least node that each node is connected to by the edges from `some` to `others`."""
    roots = np.arange(count)
    while (apart := roots[some] != roots[others]).any():
        some, others = roots[some[apart]], roots[others[apart]]
        np.minimum.at(roots, np.maximum(some, others), np.minimum(some, others))
        while not np.array_equal(roots, higher := roots[roots]):
            roots = higher
    return roots


def _conflict(anchors: list[Feature], possible: Callable[[list[Feature]], bool]) -> list[Feature]:
    """A minimal set of anchors that contradict each other."""
    culprits: list[Feature] = []
    while possible(culprits):
        last = bisect_left(
            range(len(anchors)), True, key=lambda n: not possible(anchors[: n + 1] + culprits)
        )
        culprits.insert(0, anchors[last])
        anchors = anchors[:last]
    return culprits


def _refusal(culprits: list[str]) -> str:
    if len(culprits) == 1:
        return f"The anchor {culprits[0]} ties two residues of one sequence together."
    kept = "both" if len(culprits) == 2 else "them all"
    return f"The anchors {listed(culprits)} contradict each other: no alignment can keep {kept}."
