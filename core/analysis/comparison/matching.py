"""Pairing the rows of two alignments, by name and by sequence."""

from __future__ import annotations

import string
from collections import defaultdict, deque
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

_MASK = ord("X")
_PHYLIP_NAME = 10
_UPPER = bytes.maketrans(string.ascii_lowercase.encode(), string.ascii_uppercase.encode())
_UPPER_AS_DNA = _UPPER.replace(b"U", b"T")


class _Row(NamedTuple):
    number: int
    name: str
    sequence: bytes


@dataclass(frozen=True, eq=False)
class RowMatch:
    """Row `rows[0][k]` of the first alignment is row `rows[1][k]` of the second."""

    rows: tuple[I64x1, I64x1]
    renamed: list[tuple[str, str]]  # paired by their sequences
    changed: list[str]  # left out: the same name has other residues
    only: tuple[list[str], list[str]]  # left out: found on one side only

    def __len__(self) -> int:
        return len(self.rows[0])

    def remarks(self, titles: tuple[str, str], most: int | None = 5) -> list[str]:
        """A sentence for each kind of row that was not simply paired with its namesake."""
        renamed = [f"{first} = {second}" for first, second in self.renamed]
        kinds = (
            (self.changed, "Left out {} with different residues"),
            (self.only[0], "Left out {} found only in {}"),
            (self.only[1], "Left out {0} found only in {2}"),
            (renamed, "Paired {} by sequence"),
        )
        return [
            what.format(counted(len(names), "row"), *titles)
            + f": {listed(names, most or len(names))}."
            for names, what in kinds
            if names
        ]


def match_rows(first: Alignment, second: Alignment, task: Task) -> RowMatch:
    """Pair rows by name, then by sequence. Duplicates are paired in their order.

    Case does not matter, nor does T against U in nucleotides. Under the same name, X stands for
    any letter, since some aligners write it for the letters that they do not know.
    """
    nucleotides = first.alphabet.is_nucleotide and second.alphabet.is_nucleotide
    table = _UPPER_AS_DNA if nucleotides else _UPPER
    unpaired = _rows(first, table, task), _rows(second, table, task)
    pairs = _pair_off(unpaired, lambda row: (row.name, row.sequence))
    namesakes = _pair_off(unpaired, lambda row: row.name)
    changed = []
    for ours, theirs in namesakes:
        if _alike(ours.sequence, theirs.sequence):
            pairs.append((ours, theirs))
        else:
            changed.append(ours.name)
    renamed = _pair_off(unpaired, lambda row: (row.name[:_PHYLIP_NAME], row.sequence))
    renamed += _pair_off(unpaired, lambda row: row.sequence)
    numbers = sorted((ours.number, theirs.number) for ours, theirs in pairs + renamed)
    in_first, in_second = np.array(numbers, np.int64).reshape(-1, 2).T
    return RowMatch(
        (in_first, in_second),
        [(ours.name, theirs.name) for ours, theirs in sorted(renamed)],
        changed,
        ([row.name for row in unpaired[0]], [row.name for row in unpaired[1]]),
    )


def _rows(alignment: Alignment, table: bytes, task: Task) -> list[_Row]:
    rows = []
    for number, (name, letters) in enumerate(zip(alignment.names, alignment.matrix, strict=True)):
        task.check()
        rows.append(_Row(number, name, letters.tobytes().translate(table, b"-")))
    return rows


def _pair_off(
    unpaired: tuple[list[_Row], list[_Row]], key: Callable[[_Row], Hashable]
) -> list[tuple[_Row, _Row]]:
    """Pair the rows with equal keys, and remove them from the two lists."""
    waiting: dict[Hashable, deque[_Row]] = defaultdict(deque)
    for row in unpaired[1]:
        waiting[key(row)].append(row)
    pairs = [(row, queue.popleft()) for row in unpaired[0] if (queue := waiting.get(key(row)))]
    for side, rows in enumerate(unpaired):
        taken = {pair[side].number for pair in pairs}
        rows[:] = [row for row in rows if row.number not in taken]
    return pairs


def _alike(first: bytes, second: bytes) -> bool:
    if len(first) != len(second):
        return False
    ours, theirs = np.frombuffer(first, np.uint8), np.frombuffer(second, np.uint8)
    return bool(((ours == theirs) | (ours == _MASK) | (theirs == _MASK)).all())
