"""An alignment in figures: lengths, composition, kinds of sites, and identity."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from aligndesk.core.analysis.columns import is_informative, is_variable
from aligndesk.core.analysis.counts import counts_in_pieces
from aligndesk.core.analysis.identity import PairCounts, pooled_identity
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.task import Task


@dataclass(frozen=True, eq=False)
class Summary:
    alphabet: Alphabet
    is_aligned: bool
    width: int
    lengths: I64x1  # of each row, without gaps
    composition: dict[str, int]  # how often each symbol occurs, in the alphabet's order
    gaps: int
    variable: int  # columns; see `is_variable`
    informative: int
    gapless: int
    sparse: int  # with fewer than two residues, and so neither constant nor variable
    identity: PairCounts | None  # None for one row, or for sequences that are not aligned

    @classmethod
    def of(cls, alignment: Alignment, task: Task, *, is_aligned: bool = True) -> Summary:
        """Unless the rows are aligned, only their lengths and composition mean anything."""
        alphabet, totals, sites = (
            alignment.alphabet,
            np.zeros(CODES, np.int64),
            np.zeros(4, np.int64),
        )
        for counts in counts_in_pieces(alignment, task.part(0, 0.5)):
            totals += counts.sum(axis=0)
            kinds = is_variable(counts, alphabet), is_informative(counts, alphabet)
            gaps = counts[:, GAP_CODE]
            sites += np.sum([*kinds, gaps == 0, gaps > len(alignment) - 2], axis=1)
        composition = dict(zip(alphabet.symbols, totals.tolist(), strict=False))
        comparable = len(alignment) > 1 and is_aligned
        identity = pooled_identity(alignment, task.part(0.5, 1)) if comparable else None
        variable, informative, gapless, sparse = sites.tolist()
        return cls(
            alphabet=alphabet,
            is_aligned=is_aligned,
            width=alignment.width,
            lengths=alignment.lengths(),
            composition=composition,
            gaps=int(totals[GAP_CODE]),
            variable=variable,
            informative=informative,
            gapless=gapless,
            sparse=sparse,
            identity=identity,
        )

    @property
    def gc_content(self) -> float | None:
        """The share of G and C among the unambiguous bases, if there are any."""
        bases = sum(self.composition[base] for base in self.alphabet.symbols[: self.alphabet.size])
        if not self.alphabet.is_nucleotide or not bases:
            return None
        return (self.composition["G"] + self.composition["C"]) / bases
