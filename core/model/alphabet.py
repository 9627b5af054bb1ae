"""The three kinds of sequence, and how letters become small codes."""

from __future__ import annotations

from enum import Enum
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.runtime.arrays import U8x1
from aligndesk.core.runtime.errors import AlignDeskError

GAP = ord("-")
GAP_CODE = 31
CODES = 32  # every code is below this, so a table indexed by code has this many rows

_BASES = {
    **{base: base for base in "ACGT"},
    "R": "AG",
    "Y": "CT",
    "S": "CG",
    "W": "AT",
    "K": "GT",
    "M": "AC",
    "B": "CGT",
    "D": "AGT",
    "H": "ACT",
    "V": "ACG",
    "N": "ACGT",
}
_AMINO_ACIDS = "ARNDCQEGHILKMFPSTWYV"
_RESIDUES = {
    **{acid: acid for acid in _AMINO_ACIDS},
    "B": "ND",
    "Z": "QE",
    "J": "IL",
    "U": "C",
    "O": "K",
    "X": _AMINO_ACIDS,
    "*": _AMINO_ACIDS,
}


class Alphabet(Enum):
    """Protein, DNA or RNA.

    A letter's code is its index in `symbols`, whatever its case. The standard residues come first.
    T and U share a code in nucleotides, and a symbol with no code of its own (such as `?`) takes
    that of `unknown`.
    """

    PROTEIN = "protein"
    DNA = "dna"
    RNA = "rna"

    @classmethod
    def named(cls, name: Alphabet | str) -> Alphabet:
        """The alphabet called "protein", "dna" or "rna", in any case."""
        try:
            return cls(name.lower() if isinstance(name, str) else name)
        except ValueError:
            raise AlignDeskError(
                f"The alphabet must be protein, dna or rna, not {name!r}."
            ) from None

    @property
    def title(self) -> str:
        return self.name if self.is_nucleotide else "protein"

    @property
    def is_nucleotide(self) -> bool:
        return self is not Alphabet.PROTEIN

    @cached_property
    def meanings(self) -> dict[str, str]:
        """The standard residues that each symbol may stand for."""
        if self is Alphabet.RNA:
            return {s.replace("T", "U"): bases.replace("T", "U") for s, bases in _BASES.items()}
        return _BASES if self.is_nucleotide else _RESIDUES

    @property
    def symbols(self) -> str:
        return "".join(self.meanings)

    @property
    def size(self) -> int:
        """The number of standard residues."""
        return 4 if self.is_nucleotide else 20

    @property
    def unknown(self) -> str:
        return "N" if self.is_nucleotide else "X"

    @cached_property
    def table(self) -> U8x1:
        """The code of each of the 256 bytes."""
        table = np.full(256, self.symbols.index(self.unknown), np.uint8)
        for code, symbol in enumerate(self.symbols):
            table[[ord(symbol), ord(symbol.lower())]] = code
        if self.is_nucleotide:
            table[list(b"TtUu")] = 3
        table[GAP] = GAP_CODE
        return table

    def encode(self, letters: NDArray[np.uint8]) -> NDArray[np.uint8]:
        """The codes of `letters`, as a new C-contiguous array of the same shape."""
        return np.ascontiguousarray(self.table[letters])


TELLING_LETTERS = ("ACGTU", "RYSWKMBDHV", "EFILPQZJO")
"""Plain bases, ambiguous ones, and what only proteins have. N and X are common in both kinds."""

_SAMPLE = 1_000_000


def is_flush(matrix: NDArray[np.uint8]) -> bool:
    """Whether no row has a gap before its last residue."""
    return not any(GAP in row.tobytes().rstrip(b"-") for row in matrix)


def detect_alphabet(letters: NDArray[np.uint8]) -> Alphabet:
    """Tell the alphabet from the letters, or from an even sample of a million of them."""
    flat = letters.reshape(-1)
    counts = np.bincount(flat[:: flat.size // _SAMPLE + 1], minlength=256)
    if flat.size > _SAMPLE and counts[GAP] > 0.99 * counts.sum():  # mostly padding
        return detect_alphabet(flat[flat != GAP])

    def count(symbols: str) -> int:
        return int(counts[list((symbols + symbols.lower()).encode())].sum())

    plain, ambiguous, foreign = map(count, TELLING_LETTERS)
    known = plain + ambiguous + foreign
    if known == 0:
        return Alphabet.DNA if count("N") > count("X") else Alphabet.PROTEIN
    # A third of a protein's residues are foreign to DNA, so 30 letters without one are bases,
    # however ambiguous. Repeats such as GSGS and KRKR are still taken for protein.
    varied = (
        not foreign and known >= 30 and sum(count(base) > 0 for base in ("A", "C", "G", "TU")) == 4
    )
    if plain < (0.25 if varied else 0.9 if foreign else 0.6) * known:
        return Alphabet.PROTEIN
    return Alphabet.RNA if count("U") > count("T") else Alphabet.DNA


COMPLEMENT = {
    alphabet: np.frombuffer(
        bytes.maketrans((old + old.lower()).encode(), (new + new.lower()).encode()), np.uint8
    )
    for alphabet, old, new in (
        (Alphabet.DNA, "ACGTURYKMBDHV", "TGCAAYRMKVHDB"),
        (Alphabet.RNA, "ACGTURYKMBDHV", "UGCAAYRMKVHDB"),
    )
}
"""For each nucleotide alphabet, the complement of each of the 256 bytes, in the same case."""
