"""Describing a cell, for the status bar and tooltips."""

from __future__ import annotations

import numpy as np

from aligndesk.core.model.coordinates import residues_before
from aligndesk.core.model.features import Feature
from aligndesk.widgets.common.text import abridged
from aligndesk.widgets.editor.translated import describe_codon
from aligndesk.widgets.editor.view import Cell, View

_LONGEST_NAME = 32
_THREE_LETTERS = dict(
    zip(
        "ARNDCQEGHILKMFPSTWYVBZJUOX*",
        "Ala Arg Asn Asp Cys Gln Glu Gly His Ile Leu Lys Met Phe Pro Ser Thr Trp Tyr Val "  # noqa: SIM905
        "Asx Glx Xle Sec Pyl Xaa stop".split(),
        strict=True,
    )
)


def describe_cell(view: View, cell: Cell) -> str:
    """Such as `HBA_HUMAN   Lys 16   column 17`."""
    alignment, (row, column) = view.alignment, cell
    name = abridged(alignment.names[row], _LONGEST_NAME)
    if column >= alignment.width:
        return name
    letter, before = chr(alignment.matrix[row, column]), residues_before(alignment, row, column)
    if letter == "-":
        what = f"gap after {before:,}" if before else "gap"
    elif alignment.alphabet.is_nucleotide:
        what = f"{letter} {before + 1:,}"
    else:
        what = f"{_THREE_LETTERS.get(letter.upper(), letter)} {before + 1:,}"
    text = f"{name}   {what}   column {column + 1:,}"
    if view.reference_row not in (None, row):
        (position,) = view.coordinates.position_labels(view.reference_row or 0, np.array([column]))
        text += f"   reference {position}"
    if codon := describe_codon(view, cell):
        text += f"   {codon}"
    for attachment in alignment.attachments if letter != "-" else ():
        if attachment.row_id == alignment.row_ids[row] and (said := attachment.describe(before)):
            text += f"   {said}"
    return text


def features_at(view: View, cell: Cell) -> list[Feature]:
    """The shown features that cover a cell."""
    places = view.document.feature_places.in_rows(np.array([cell.row]))
    covering = places[(places[:, 1] <= cell.column) & (cell.column < places[:, 2]), 3]
    features = (view.alignment.features[index] for index in np.unique(covering))
    return [each for each in features if each.kind.value in view.appearance.shown_kinds]
