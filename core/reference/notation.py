"""One mutation, and how it is written."""

from __future__ import annotations

from enum import Enum
from typing import NamedTuple


class MutationKind(Enum):
    """Each value is a key in JSON and a column in TSV. Positions count from 1."""

    SUBSTITUTION = "substitutions"  # C241T
    DELETION = "deletions"  # 11288-11296, or 28271
    INSERTION = "insertions"  # 22204:GAG, after that base
    MISSING = "missing"  # 1-54
    AMINO_ACID = "amino_acids"  # S:D614G, S:Y144-, S:214:EPE, ORF8:Q27*
    FRAMESHIFT = "frameshifts"  # ORF3a:258-276, the codons that are read in another frame
    EARLY_STOP = "early_stops"  # ORF8:27, the codon at which the protein ends
    AMBIGUOUS = "ambiguous"  # C241Y

    @property
    def title(self) -> str:
        return self.name.replace("_", " ").capitalize()


class Mutation(NamedTuple):
    """A change to the reference's bases `start` to `stop` (from 0, `stop` excluded).

    `bases` is what a substitution or an insertion puts there. The `effect` of an ambiguity code
    is the amino acids that it may stand for, as in `S:D614D/G`, if any is not the reference's.
    """

    kind: MutationKind
    start: int
    stop: int
    text: str
    bases: str = ""
    effect: str = ""


def numbered(start: int, stop: int) -> str:
    """`3-5` for the indexes 2 to 4, or `3` for the index 2 alone."""
    return f"{start + 1}-{stop}" if stop > start + 1 else str(stop)
