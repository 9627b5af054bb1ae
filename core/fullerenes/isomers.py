"""The isomers with a given number of atoms: counted, listed, written or looked up by number."""

from __future__ import annotations

import numbers
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import BinaryIO

import numpy as np

from aligndesk.core.fullerenes.cage import Fullerene
from aligndesk.core.fullerenes.gluing import IsomerBatch, isomer_batches
from aligndesk.core.fullerenes.spirals import canonical_spirals
from aligndesk.core.runtime.arrays import Boolx1, I64x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import replacing
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted

FEWEST_ATOMS, MOST_ATOMS = 20, 250
_MOST_NUMBERED = 30_000_000  # isomers, of 15 bytes each, that are sorted to give them numbers


@dataclass(frozen=True)
class Fullerenes:
    """The fullerenes with a number of `atoms`. Each use generates them anew and keeps none.

    With `ipr`, only those whose pentagons are isolated are taken. With `mirrors`, a chiral isomer
    and its mirror image count as two.
    """

    atoms: int
    ipr: bool
    mirrors: bool
    task: Task

    def __post_init__(self) -> None:
        atoms = self.atoms
        if not isinstance(atoms, numbers.Integral):
            raise AlignDeskError(f"The number of atoms must be a whole number, not {atoms!r}.")
        if atoms < FEWEST_ATOMS:
            raise AlignDeskError(f"The smallest fullerene has {FEWEST_ATOMS} atoms, not {atoms}.")
        if atoms % 2:
            raise AlignDeskError(
                f"No fullerene has {atoms:,} atoms: with three bonds each, their number is even."
            )
        if atoms > MOST_ATOMS:
            raise AlignDeskError(
                f"C{atoms} has too many isomers to list. The limit is {MOST_ATOMS} atoms, which "
                "already make more than a billion."
            )

    def __repr__(self) -> str:
        return f"<Fullerenes: C{self.atoms}{' with isolated pentagons' if self.ipr else ''}>"

    @cached_property
    def count(self) -> int:
        """The number of isomers."""
        batches = isomer_batches(self.atoms, self.ipr, False, self.task)
        return sum(len(self._with_mirrors(batch)[0]) for batch in batches)

    def __iter__(self) -> Iterator[Fullerene]:
        """The isomers in the order in which they are found."""
        for rows in self._spiral_rows():
            yield from (_isomer(self.atoms, row) for row in rows.tolist())

    def in_spiral_order(self) -> Catalogue:
        """The isomers sorted by their spirals, as the Atlas of Fullerenes numbers them."""
        parts, count = [np.empty((0, 15), np.uint8)], 0
        for rows in self._spiral_rows():
            parts.append(rows)
            if (count := count + len(rows)) > _MOST_NUMBERED:
                raise AlignDeskError(
                    f"C{self.atoms} has more than {_MOST_NUMBERED:,} isomers, too many to number."
                )
        table = np.concatenate(parts)
        table.view("V15").sort(axis=0)
        return Catalogue(self.atoms, table)

    def isomer(self, number: int) -> Fullerene:
        """The isomer with this number in spiral order, counting from 1."""
        catalogue = self.in_spiral_order()
        if not 1 <= number <= len(catalogue):
            kind = " with isolated pentagons" if self.ipr else ""
            raise AlignDeskError(
                f"C{self.atoms} has {counted(len(catalogue), 'isomer')}{kind}, "
                f"so there is no number {number:,}."
            )
        return catalogue[number - 1]

    def write(self, path: PathLike) -> int:
        """Write planar_code if `path` ends in .pc, or else spirals. Returns the count."""
        with replacing(path) as file:
            if Path(path).suffix.lower() == ".pc":
                return self.write_planar_code(file)
            return self.write_spirals(file)

    def write_spirals(self, file: BinaryIO) -> int:
        """Write a table of each isomer's spiral and symmetry. Returns the count."""
        file.write(b"spiral\tsymmetry\tchirality\n")
        line, count = " ".join(["%d"] * 12) + "\t%d\t%s\n", 0
        words = ("achiral", "chiral", "mirror image")
        for rows in self._spiral_rows():
            lines = (line % (*row[:13], words[row[13] + row[14]]) for row in rows.tolist())
            file.write("".join(lines).encode())
            count += len(rows)
        return count

    def write_planar_code(self, file: BinaryIO) -> int:
        """Write each graph as its size and each atom's neighbours, clockwise. Returns the count."""
        file.write(b">>planar_code<<")
        count = 0
        for batch in isomer_batches(self.atoms, self.ipr, True, self.task):
            rows, mirrored = self._with_mirrors(batch)
            neighbours = (batch.graphs[rows] // 4 + 1).astype(np.uint8).reshape(-1, self.atoms, 4)
            neighbours[:, :, 3] = 0
            neighbours[mirrored] = neighbours[mirrored][:, :, [0, 2, 1, 3]]
            lists = neighbours.reshape(len(rows), 4 * self.atoms)
            file.write(np.insert(lists, 0, self.atoms, axis=1).tobytes())
            count += len(rows)
        return count

    def _with_mirrors(self, batch: IsomerBatch) -> tuple[I64x1, Boolx1]:
        """The rows of `batch` to list, and which of them stand for a mirror image."""
        rows = np.arange(len(batch.orders)).repeat(1 + self.mirrors * (batch.orders < 0))
        return rows, np.diff(rows, prepend=-1) == 0

    def _spiral_rows(self) -> Iterator[U8x2]:
        """Tables of twelve places, the symmetry order, and flags for chiral and mirrored."""
        for batch in isomer_batches(self.atoms, self.ipr, True, self.task):
            spirals = np.empty((len(batch.orders), 12), np.uint8)
            canonical_spirals(batch.graphs, spirals)
            rows, mirrored = self._with_mirrors(batch)
            orders = batch.orders[rows]
            yield np.column_stack([spirals[rows], abs(orders), orders < 0, mirrored]).astype(
                np.uint8
            )


@dataclass(frozen=True, eq=False)
class Catalogue:
    """Isomers in the order of their spirals."""

    atoms: int
    rows: U8x2

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, index: int) -> Fullerene:
        return _isomer(self.atoms, self.rows[index].tolist())


def _isomer(atoms: int, row: Sequence[int]) -> Fullerene:
    return Fullerene(atoms, tuple(row[:12]), row[12], bool(row[13]), bool(row[14]))
