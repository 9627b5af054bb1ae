"""Fragments: gap-free pairs of segments."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.features import Feature, Kind, Span
from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1


class Fragments(NamedTuple):
    """Gap-free pairs of segments, each given by the numbers of its first residues in `Frontiers`.

    A fragment and the `joined` ones after it make a *unit*, which is accepted or refused whole.
    """

    first: I64x1
    second: I64x1  # in a later sequence than `first`
    length: I64x1
    weight: F64x1
    joined: Boolx1

    @classmethod
    def of(cls, parts: Sequence[Fragments]) -> Fragments:
        none = np.empty(0, np.int64)
        nothing = cls(none, none, none, np.empty(0), np.empty(0, bool))
        return cls(*map(np.concatenate, zip(nothing, *parts, strict=True)))

    @property
    def size(self) -> int:
        return len(self.first)

    @property
    def units(self) -> I64x1:
        """The number of each fragment's unit."""
        return np.cumsum(~self.joined) - 1

    def take(self, which: I64x1 | Boolx1) -> Fragments:
        first, second, length, weight, joined = self
        return Fragments(first[which], second[which], length[which], weight[which], joined[which])

    def without_ends(self) -> Fragments:
        """Two pairs shorter at each end, but never by half."""
        cut = np.minimum(2, (self.length - 1) // 4)
        return self._replace(
            first=self.first + cut, second=self.second + cut, length=self.length - 2 * cut
        )

    def features(self, frontiers: Frontiers, row_ids: list[int]) -> tuple[Feature, ...]:
        def spans(numbers: I64x1) -> list[Span]:
            rows = frontiers.owners[numbers]
            starts = numbers - frontiers.starts[rows]
            ids = np.array(row_ids)[rows]
            return list(map(Span, ids.tolist(), starts.tolist(), (starts + self.length).tolist()))

        placed = zip(spans(self.first), spans(self.second), self.weight.tolist(), strict=True)
        return tuple(
            Feature(f"Fragment {n}", (one, other), Kind.FRAGMENT, note=f"Weight {weight:.1f}")
            for n, (one, other, weight) in enumerate(placed, 1)
        )
