"""The reversible changes from which every editing command is put together.

Applying an edit returns the edit that undoes it, and records what it touched in a `Change`. An
edit holds only what it moves or destroys, so the undo history grows with the edits and not with
the alignment.
"""

from __future__ import annotations

import copy
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.hidden_columns import HiddenColumns
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, I64x1, U8x2


class Patch(NamedTuple):
    """The letters of some rows, from column `start` on, before and after an edit."""

    rows: I64x1
    start: int
    before: U8x2
    after: U8x2

    @property
    def stop(self) -> int:
        return self.start + int(self.before.shape[1])


@dataclass
class Change:
    """What an edit did, so that counts, costs and trees can be updated without starting again.

    Unless `reshaped` is set, applying the `patches` in order brings the cells up to date, reading
    every column beyond the last as gaps. Patches own their cells, so other threads may use them.
    """

    patches: list[Patch] = field(default_factory=list)
    reshaped: bool = False  # rows or columns came, went or moved: derive everything anew
    residues: bool = False  # the sequences themselves changed, and not just their gaps
    relabelled: bool = False  # names, descriptions, features or what is hidden changed
    only_reordered: bool = False  # the rows changed places, and that is all

    @property
    def cells(self) -> bool:
        """Whether any cell may differ."""
        return self.reshaped or bool(self.patches)


class Edit(ABC):
    @abstractmethod
    def apply(self, alignment: Alignment, change: Change) -> Edit:
        """Make the edit, note it in `change`, and return its inverse."""


@dataclass(frozen=True)
class Batch(Edit):
    """Several edits as one."""

    edits: Sequence[Edit]

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        inverses: list[Edit] = []
        try:
            for edit in self.edits:
                inverses.append(edit.apply(alignment, change))
        except Exception:  # such as running out of memory: all or nothing
            Batch(inverses[::-1]).apply(alignment, change)
            raise
        change.only_reordered = False
        return Batch(inverses[::-1])


@dataclass(frozen=True)
class Resize(Edit):
    """Add or remove all-gap columns at the end."""

    width: int

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        inverse = Resize(alignment.width)
        alignment.resize(self.width)
        return inverse


@dataclass(frozen=True, eq=False)
class Rotate(Edit):
    """Shift the shown columns `start` to `stop` of some rows to the right, wrapping around.

    Only gaps may wrap. This inserts, deletes and slides gaps without storing a single cell.
    `start`, `stop` and `by` count places; `rearranged` says what happens in hidden columns.
    """

    rows: I64x1
    start: int
    stop: int
    by: int

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        hidden = alignment.hidden_columns
        rows, start, stop = hidden.to_columns(Block(self.rows, self.start, self.stop))
        before = alignment.matrix[rows, start:stop]
        if stop - start == self.stop - self.start:
            after = np.roll(before, self.by, axis=1)
        else:
            shown = np.flatnonzero(~hidden.mask(start, stop))
            occupied = np.roll(before.take(shown, axis=1) != GAP, self.by, axis=1)
            after = rearranged(before, shown, occupied)
        alignment.matrix[rows, start:stop] = after
        change.patches.append(Patch(rows, start, before, after))
        return Rotate(self.rows, self.start, self.stop, -self.by)


@dataclass(frozen=True, eq=False)
class Overwrite(Edit):
    """Replace a block of cells."""

    rows: I64x1
    start: int
    cells: U8x2

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        columns = slice(self.start, self.start + self.cells.shape[1])
        before = alignment.matrix[self.rows, columns]
        alignment.matrix[self.rows, columns] = self.cells
        change.patches.append(Patch(self.rows, self.start, before, self.cells))
        change.residues |= not _same_residues(before, self.cells)
        return Overwrite(self.rows, self.start, before)


@dataclass(frozen=True, eq=False)
class InsertColumns(Edit):
    """Add columns that end up at the sorted indices `columns`. Without `cells` they are gaps.

    The new columns are shown, unless `hidden` gives all the columns that are hidden afterwards.
    """

    columns: I64x1
    cells: U8x2 | None = None
    hidden: HiddenColumns | None = None

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        kept = np.ones(alignment.width + len(self.columns), bool)
        kept[self.columns] = False
        matrix = np.full((len(alignment), len(kept)), GAP, np.uint8)
        for new, old in zip(matrix, alignment.matrix, strict=True):
            new[kept] = old
        if self.cells is not None:
            matrix[:, self.columns] = self.cells
            change.residues = True
        hidden = self.hidden
        if hidden is None:
            hidden = HiddenColumns(kept.nonzero()[0][_hidden_mask(alignment)])
        alignment.matrix, alignment.hidden_columns = matrix, hidden
        change.reshaped = True
        return DeleteColumns(self.columns)


@dataclass(frozen=True, eq=False)
class DeleteColumns(Edit):
    """Remove the columns with these sorted indices."""

    columns: I64x1

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        cells = alignment.matrix[:, self.columns]
        had_residues = bool((cells != GAP).any())
        hidden, left = alignment.hidden_columns, np.delete(_hidden_mask(alignment), self.columns)
        alignment.matrix = np.delete(alignment.matrix, self.columns, axis=1)
        if not left.all():  # some column must stay in view
            alignment.hidden_columns = HiddenColumns(np.flatnonzero(left))
        change.reshaped = True
        change.residues |= had_residues
        return InsertColumns(self.columns, cells if had_residues else None, hidden)


@dataclass(frozen=True, eq=False)
class InsertRows(Edit):
    """Add the rows of `added`, as wide as the alignment, to end up at the sorted `rows`."""

    rows: I64x1
    added: Alignment

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        count, hidden = len(alignment), alignment.hidden_columns
        alignment.matrix = np.concatenate([alignment.matrix, self.added.matrix])
        alignment.hidden_columns = hidden
        alignment.names += self.added.names
        alignment.descriptions += self.added.descriptions
        alignment.row_ids += self.added.row_ids
        places = self.rows - np.arange(len(self.rows))
        _keep_rows(alignment, np.insert(np.arange(count), places, np.arange(count, len(alignment))))
        change.reshaped = change.residues = change.relabelled = True
        return DeleteRows(self.rows)


@dataclass(frozen=True, eq=False)
class DeleteRows(Edit):
    """Remove the rows with these sorted indices."""

    rows: I64x1

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        removed = alignment.take(self.rows)
        _keep_rows(alignment, np.delete(np.arange(len(alignment)), self.rows))
        change.reshaped = change.residues = change.relabelled = True
        return InsertRows(self.rows, removed)


@dataclass(frozen=True, eq=False)
class ReorderRows(Edit):
    """Put the row that was at `order[i]` at `i`."""

    order: I64x1

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        _keep_rows(alignment, self.order)
        change.reshaped = change.relabelled = change.only_reordered = True
        return ReorderRows(np.argsort(self.order))


@dataclass(frozen=True)
class Rename(Edit):
    row: int
    name: str
    description: str

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        inverse = Rename(self.row, alignment.names[self.row], alignment.descriptions[self.row])
        alignment.names[self.row], alignment.descriptions[self.row] = self.name, self.description
        change.relabelled = True
        return inverse


@dataclass(frozen=True)
class Assign(Edit):
    """Set the features, what is hidden, the alphabet, the metadata, attachments or markup."""

    attribute: Literal[
        "features", "hidden", "hidden_columns", "alphabet", "metadata", "attachments", "markup"
    ]
    value: Any

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        inverse = Assign(self.attribute, getattr(alignment, self.attribute))
        setattr(alignment, self.attribute, self.value)
        change.relabelled = True
        if self.attribute == "alphabet":  # every letter now means something else
            change.reshaped = change.residues = True
        return inverse


@dataclass(frozen=True, eq=False)
class Replace(Edit):
    """Replace the whole alignment, as with the result of a method."""

    other: Alignment

    def apply(self, alignment: Alignment, change: Change) -> Edit:
        previous = copy.copy(alignment)
        vars(alignment).update(vars(self.other.copy()))
        change.reshaped = change.relabelled = True
        change.residues |= previous.alphabet is not alignment.alphabet or not (
            previous.row_ids == alignment.row_ids
            and _same_residues(previous.matrix, alignment.matrix)
        )
        return Replace(previous)


def rearranged(cells: U8x2, shown: I64x1, occupied: Boolx2) -> U8x2:
    """The residues of `cells`, in order, filling the `occupied` cells of the `shown` columns.

    The gaps in hidden columns stay where they are. So residues jump over hidden gaps, and pass
    through hidden cells that hold residues.
    """
    result = np.full_like(cells, GAP)
    for old, new, wanted in zip(cells, result, occupied, strict=True):
        filled = old != GAP
        residues = old[filled]
        filled[shown] = wanted
        new[filled] = residues
    return result


def _hidden_mask(alignment: Alignment) -> Boolx1:
    return alignment.hidden_columns.mask(0, alignment.width)


def _same_residues(first: U8x2, second: U8x2) -> bool:
    return all(np.array_equal(a[a != GAP], b[b != GAP]) for a, b in zip(first, second, strict=True))


def _keep_rows(alignment: Alignment, rows: I64x1) -> None:
    vars(alignment).update(vars(alignment.take(rows)))
