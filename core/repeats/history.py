"""The events that lead from a common ancestor to two successions, and their alignment.

The search yields only the strings between duplications, in its own alphabet. This module names
their repeats, works out the excisions and mutations between them, and replays it all in columns.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from aligndesk.core.repeats.edsi.ancestors import Contraction
from aligndesk.core.repeats.edsi.common_ancestor import CommonAncestor
from aligndesk.core.repeats.edsi.costs import SCALE
from aligndesk.core.repeats.locus import Locus
from aligndesk.core.repeats.typing.repeats import Repeat, Succession, spelled

Row = tuple[Repeat | None, ...]
Kind = Literal["duplication", "excision", "mutation", "silent mutation"]


class Event(NamedTuple):
    """One event, and the row it leaves. `columns` are those that it filled, emptied or changed."""

    kind: Kind
    text: str
    cost: float
    row: Row
    columns: tuple[int, ...]


class History(NamedTuple):
    """An ancestor and, in order of time, the events on each branch. All rows share columns."""

    ancestor: Row
    branches: tuple[tuple[Event, ...], tuple[Event, ...]]

    @property
    def alignment(self) -> tuple[Row, Row]:
        """The two descendants."""
        first, second = (events[-1].row if events else self.ancestor for events in self.branches)
        return first, second


class _Descent(NamedTuple):
    """A stretch, and what each of its repeats has become in two lines of descent."""

    source: Succession
    first: Row
    second: Row


def explain(
    first: Succession, second: Succession, ancestry: CommonAncestor, locus: Locus
) -> History:
    """The events of the history that the search found. Their costs add up to its cost."""
    one, first_duplications = _undo(first, ancestry.first, locus)
    other, second_duplications = _undo(second, ancestry.second, locus)
    split = _common_source(one, other, locus)
    order = list(range(len(split.source)))
    branches = []
    for fates, duplications in (
        (split.first, first_duplications),
        (split.second, second_duplications),
    ):
        branch = _Branch(locus, order, dict(enumerate(split.source)))
        branch.change(range(len(fates)), fates)
        for start, copies in reversed(duplications):
            branch.duplicate(start, copies)
        branches.append(branch)
    ancestor = tuple(dict(enumerate(split.source)).get(column) for column in order)
    return History(ancestor, (branches[0].events(), branches[1].events()))


def _undo(
    repeats: Succession, contractions: Sequence[Contraction], locus: Locus
) -> tuple[Succession, list[tuple[int, _Descent]]]:
    """The succession before all these duplications, and each one's start and copies."""
    duplications = []
    for start, middle, stop, result in contractions:
        letters = result[start : len(result) - (len(repeats) - stop)]
        first = _fates(letters, repeats[start:middle], locus)
        second = _fates(letters, repeats[middle:stop], locus)
        source = tuple(
            next((r for r in heirs if r and locus.letter(r) == letter), locus.example(letter))
            for letter, *heirs in zip(letters, first, second, strict=True)
        )
        duplications.append((start, _Descent(source, first, second)))
        repeats = repeats[:start] + source + repeats[stop:]
    return repeats, duplications


def _fates(letters: Sequence[int], copy: Succession, locus: Locus) -> Row:
    """What each letter became, in the cheapest way to turn `letters` into the shorter `copy`."""
    source = tuple(locus.example(letter) for letter in letters)
    return tuple(heir for _, heir in _aligned(source, copy, locus, may_grow=False))


def _common_source(one: Succession, other: Succession, locus: Locus) -> _Descent:
    columns = _aligned(one, other, locus, may_grow=True)
    source = tuple(repeat for a, b in columns if (repeat := a or b))
    return _Descent(source, tuple(a for a, _ in columns), tuple(b for _, b in columns))


def _aligned(
    one: Succession, other: Succession, locus: Locus, *, may_grow: bool
) -> list[tuple[Repeat | None, Repeat | None]]:
    """The cheapest alignment, and of those the one that pairs fewest different repeats."""
    weight = len(one) + 1  # makes the count of different repeats decide only ties
    gap = locus.costs.excision * weight
    growth = gap if may_grow else float("inf")

    def paired(i: int, j: int) -> int:
        return locus.mutation(one[i], other[j]) * weight + (one[i] != other[j])

    best: list[list[float]] = [[0, *(growth * (j + 1) for j in range(len(other)))]]
    for i in range(len(one)):
        above, row = best[i], [best[i][0] + gap]
        for j in range(len(other)):
            row.append(min(above[j] + paired(i, j), above[j + 1] + gap, row[j] + growth))
        best.append(row)

    columns: list[tuple[Repeat | None, Repeat | None]] = []
    i, j = len(one), len(other)
    while i or j:
        extends_gap = bool(columns) and columns[-1][1] is None
        drops = i > 0 and best[i][j] == best[i - 1][j] + gap
        pairs = i > 0 and j > 0 and best[i][j] == best[i - 1][j - 1] + paired(i - 1, j - 1)
        take_one, take_other = pairs or drops, not drops or (pairs and not extends_gap)
        i, j = i - take_one, j - take_other
        columns.append((one[i] if take_one else None, other[j] if take_other else None))
    return columns[::-1]


@dataclass
class _Branch:
    """Replays one line of descent. Both branches add their new columns to the same `order`."""

    locus: Locus
    order: list[int]
    present: dict[int, Repeat]
    _steps: list[tuple[Kind, str, int, dict[int, Repeat], list[int]]] = field(default_factory=list)

    def duplicate(self, start: int, copies: _Descent) -> None:
        block = self._occupied()[start : start + len(copies.source)]
        fresh = list(range(len(self.order), len(self.order) + len(block)))
        # The copy that changes less keeps the columns, and so its place against the other branch.
        first_stays = _unchanged(copies.source, copies.first) >= _unchanged(
            copies.source, copies.second
        )
        at = self.order.index(block[-1]) + 1 if first_stays else self.order.index(block[0])
        self.order[at:at] = fresh
        text = self._describe(block)
        self.present.update(zip(fresh, copies.source, strict=True))
        self._record("duplication", text, self.locus.costs.duplication, fresh)
        self.change(block + fresh if first_stays else fresh + block, copies.first + copies.second)

    def change(self, columns: Iterable[int], fates: Row) -> None:
        """Excise each run of columns without an heir, and mutate those whose heir differs."""
        lost: list[int] = []
        for column, heir in zip(columns, fates, strict=True):
            if heir is None:
                lost.append(column)
                continue
            self._excise(lost)
            lost = []
            if heir.dna != self.present[column].dna:
                self._mutate(column, heir)
            self.present[column] = heir
        self._excise(lost)

    def events(self) -> tuple[Event, ...]:
        return tuple(
            Event(
                kind,
                text,
                cost / SCALE,
                tuple(map(present.get, self.order)),
                tuple(map(self.order.index, columns)),
            )
            for kind, text, cost, present, columns in self._steps
        )

    def _excise(self, columns: list[int]) -> None:
        if columns:
            text = self._describe(columns)
            for column in columns:
                del self.present[column]
            self._record("excision", text, self.locus.costs.excision * len(columns), columns)

    def _mutate(self, column: int, heir: Repeat) -> None:
        text = f"{self._describe([column])} to {heir.name}"
        cost = self.locus.mutation(self.present[column], heir)
        self.present[column] = heir
        self._record("mutation" if cost else "silent mutation", text, cost, [column])

    def _record(self, kind: Kind, what: str, cost: int, columns: list[int]) -> None:
        self._steps.append((kind, f"{kind} of {what}", cost, dict(self.present), columns))

    def _occupied(self) -> list[int]:
        return [column for column in self.order if column in self.present]

    def _describe(self, columns: list[int]) -> str:
        first = self._occupied().index(columns[0]) + 1
        place = f"{first}–{first + len(columns) - 1}" if len(columns) > 1 else first
        return f"{spelled([self.present[column].name for column in columns])} at {place}"


def _unchanged(source: Succession, fates: Row) -> int:
    return sum(repeat == heir for repeat, heir in zip(source, fates, strict=True))
