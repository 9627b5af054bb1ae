"""Translating codons into amino acids, by any of NCBI's genetic codes."""

from __future__ import annotations

import itertools
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.runtime.arrays import U8x1, U8x2, U8x3
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.wording import listed

_GAP_INDEX = 15  # the low four bits of the gap's code, after the fifteen IUPAC symbols


@dataclass(frozen=True)
class Reading:
    """How to translate: an NCBI genetic code, and the columns (0 to 2) before the first codon.

    With `genes`, annotated genes are followed instead, if there are any. Where they overlap, the
    one called `on_top` is shown, or else the longest. `with_bases` shows the bases as well.
    """

    code: int = 1
    frame: int = 0
    genes: bool = False
    on_top: str = ""
    with_bases: bool = False


def genetic_codes() -> dict[int, str]:
    """The name of each NCBI code, by its number."""
    return {number: table.names[0] for number, table in _tables().items()}


def translate(bases: U8x1, code: int = 1) -> U8x1:
    """The amino acids of consecutive codons. Three gaps give a gap; one or two give X."""
    padded = np.pad(bases, (0, -len(bases) % 3), constant_values=GAP)
    acids: U8x1 = _codon_table(code)[tuple(_indices(padded.reshape(-1, 3).T))]
    return acids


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
    """The amino acid of each codon; an ambiguous codon gives X unless its meanings agree."""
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
