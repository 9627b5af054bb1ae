"""From codons to amino acids."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.runtime.arrays import I64x1, U8x1, U8x2, U8x3
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import listed

_GAP_INDEX = 15  # the low four bits of the gap's code, after the fifteen IUPAC symbols


@dataclass(frozen=True)
class Reading:
    """An NCBI genetic code, and the number of columns (0 to 2) before the first codon."""

    code: int = 1
    frame: int = 0


def genetic_codes() -> dict[int, str]:
    """The name of each NCBI code, by its number."""
    return {number: table.names[0] for number, table in _tables().items()}


def translate_columns(alignment: Alignment, rows: I64x1, columns: I64x1, reading: Reading) -> U8x2:
    """For each cell, the amino acid of the three columns that it is one of.

    Three gaps give a gap. A codon broken by a gap gives X, which is how a frame shift shows.
    """
    first = columns - (columns - reading.frame) % 3
    whole = (first >= 0) & (first + 2 < alignment.width)
    acids = np.full((len(rows), len(columns)), GAP, np.uint8)
    bases = (alignment.matrix[rows[:, None], first[whole] + offset] for offset in range(3))
    acids[:, whole] = _codon_table(reading.code)[tuple(_indices(each) for each in bases)]
    return acids


def translate(bases: U8x1, code: int = 1) -> U8x1:
    """The amino acids of consecutive codons. One or two bases left over give X."""
    padded = np.pad(bases, (0, -len(bases) % 3), constant_values=GAP)
    acids: U8x1 = _codon_table(code)[tuple(_indices(padded.reshape(-1, 3).T))]
    return acids


def translated(alignment: Alignment, reading: Reading) -> Alignment:
    """A protein alignment of the same rows, a column for each whole codon."""
    require_nucleotides(alignment)
    starts = np.arange(reading.frame, alignment.width - 2, 3)
    if not len(starts):
        raise AlignDeskError("There is not one whole codon to translate.")
    protein = alignment.with_matrix(
        translate_columns(alignment, np.arange(len(alignment)), starts, reading)
    )
    protein.alphabet, protein.features = Alphabet.PROTEIN, ()
    protein.unaligned = alignment.unaligned
    return protein


def require_nucleotides(alignment: Alignment) -> None:
    if not alignment.alphabet.is_nucleotide:
        raise AlignDeskError("Only DNA and RNA can be translated, and these are proteins.")


def _indices(bases: U8x2) -> U8x2:
    return Alphabet.DNA.table[bases] & np.uint8(_GAP_INDEX)


def _tables() -> dict[int, Any]:
    from Bio.Data import CodonTable

    return dict(CodonTable.unambiguous_dna_by_id)


@cache
def _codon_table(code: int) -> U8x3:
    """The amino acid of each codon; an ambiguous one has one if all its readings agree."""
    if code not in _tables():
        known = listed([str(number) for number in _tables()], most=40)
        raise AlignDeskError(f"There is no NCBI genetic code {code}; there are {known}.")
    acid_of = _tables()[code].forward_table
    table = np.full((16, 16, 16), ord("X"), np.uint8)
    for codon in itertools.product(enumerate(Alphabet.DNA.meanings.values()), repeat=3):
        index, bases = zip(*codon, strict=True)
        acids = {acid_of.get("".join(reading), "*") for reading in itertools.product(*bases)}
        if len(acids) == 1:
            table[index] = ord(acids.pop())
    table[_GAP_INDEX, _GAP_INDEX, _GAP_INDEX] = GAP
    return table
