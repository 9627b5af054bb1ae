"""The amino acids that a translated view shows in its cells."""

from __future__ import annotations

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from aligndesk.core.analysis.columns import consensus
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.codon_columns import CodonColumns, Translator
from aligndesk.core.model.coordinates import shown_columns
from aligndesk.core.model.features import FRAMESHIFT_MARK
from aligndesk.core.model.selection import Selection
from aligndesk.core.model.translation import Reading
from aligndesk.core.runtime.arrays import Boolx2, I64x1, U8x2
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.view import Cell, View

FRAMESHIFT = ord("!")

_TRANSLATORS: WeakKeyDictionary[View, tuple[object, Translator]] = WeakKeyDictionary()


class TranslatedCells(NamedTuple):
    """For each cell of a frame: the amino acid of its codon, or 0 if it is in none.

    `middle` marks each codon's second base, and `same` the amino acids that equal those which
    differences are shown against.
    """

    acids: U8x2
    middle: Boolx2
    same: Boolx2


def reading_of(view: View) -> Reading | None:
    """How the view is translated, if it is."""
    return view.reading if view.alignment.alphabet.is_nucleotide else None


def translator_of(view: View, reading: Reading) -> Translator:
    key = view.document.revision, reading, view.reference_row
    if view not in _TRANSLATORS or _TRANSLATORS[view][0] != key:
        _TRANSLATORS[view] = key, Translator(view.alignment, reading, view.reference_row)
    return _TRANSLATORS[view][1]


def protein_of(view: View, reading: Reading, selection: Selection) -> Alignment:
    """The translation of the selected rows and columns, or of all if none is selected."""
    translator = translator_of(view, reading)
    if not selection:
        return translator.protein(range(len(view.alignment)))
    return translator.protein(selection.rows, shown_columns(view.alignment, selection.columns))


def translated_cells(frame: Frame, reading: Reading) -> TranslatedCells:
    translator, columns = translator_of(frame.view, reading), frame.columns
    acids = np.zeros(frame.letters.shape, np.uint8)
    middle, same = np.zeros((2, *acids.shape), bool)
    sources = [translator.source_of(row) for row in frame.rows.tolist()]
    for source in set(sources):
        lines = np.flatnonzero([each == source for each in sources])[:, None]
        for part, shown, slots in _parts_in(translator.parts(source), columns, reading):
            cells = frame.alignment.matrix[frame.rows[lines], part.columns.ravel()]
            found = part.acids(cells)
            found[(cells == FRAMESHIFT).reshape(len(cells), -1, 3).any(axis=2)] = FRAMESHIFT
            acids[lines, shown], middle[lines, shown] = found, slots == 1
            if (model := _compared_with(frame.view, part)) is not None:
                same[lines, shown] = (found == model) & (model != GAP) & (model != ord("X"))
    if frame.view.differences == "reference":
        same[frame.rows == frame.view.reference_row] = False
    for row, start, stop, index in frame.features.tolist():
        if frame.alignment.features[index].type == FRAMESHIFT_MARK:
            near = (columns > start - 3) & (columns < stop + 2)
            acids[(frame.rows == row)[:, None] & near & (acids == ord("X"))] = FRAMESHIFT
    return TranslatedCells(acids, middle, same)


def describe_codon(view: View, cell: Cell) -> str:
    """Such as `S codon 614: G`, or nothing unless the view is translated there."""
    if (reading := reading_of(view)) is None:
        return ""
    translator = translator_of(view, reading)
    source, notes = translator.source_of(cell.row), []
    for part in translator.parts(source):
        for codon in np.flatnonzero((part.columns == cell.column).any(axis=1))[:1].tolist():
            one = part.take(np.array([codon]))
            acid = chr(one.acids(view.alignment.matrix[cell.row][one.columns])[0, 0])
            numbering = view.alignment.matrix[cell.row if source is None else source]
            number = np.count_nonzero((numbering[part.columns[: codon + 1]] != GAP).any(axis=1))
            notes.append(f"{part.name} codon {number:,}: {acid}".strip())
    return "   ".join(notes)


def _parts_in(
    parts: list[CodonColumns], columns: I64x1, reading: Reading
) -> list[tuple[CodonColumns, I64x1, I64x1]]:
    """The genes that reach into the columns; the one to be seen where they overlap comes last.

    Each has a codon for every one of its columns, their indexes, and their places in the codons.
    """
    found = []
    for part in sorted(parts, key=lambda each: (each.name == reading.on_top, len(each.columns))):
        own = part.columns.ravel()
        inside = np.flatnonzero((own >= columns[0]) & (own <= columns[-1]))
        shown = np.searchsorted(columns, own[inside])
        drawn = columns[shown] == own[inside]
        if drawn.any():
            found.append((part.take(inside[drawn] // 3), shown[drawn], inside[drawn] % 3))
    return found


def _compared_with(view: View, part: CodonColumns) -> U8x2 | None:
    columns = part.columns.ravel()
    if view.differences == "consensus":
        distinct, index = np.unique(columns, return_inverse=True)
        bases = consensus(view.document.counts.at(distinct), view.alignment.alphabet)[index]
    elif view.differences == "reference" and view.reference_row is not None:
        bases = view.alignment.matrix[view.reference_row, columns]
    else:
        return None
    return part.acids(bases[None])
