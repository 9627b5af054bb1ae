"""Consensus and conservation. Every function takes counts, as columns × codes."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import GAP, GAP_CODE, Alphabet
from aligndesk.core.runtime.arrays import Boolx1, Boolx2, F64x1, F64x2, I32x2, U8x1

NO_VALUE = 255
"""In an array of whole percentages for each cell: a gap, or a residue that has no value."""

# The ten properties of Livingstone and Barton (1993).
_PROPERTIES = {
    "hydrophobic": "ILVCAGMFYWHKT",
    "polar": "YWHKREQDNST",
    "small": "VCAGDNSTP",
    "proline": "P",
    "tiny": "AGS",
    "aliphatic": "ILV",
    "aromatic": "FYWH",
    "positive": "HKR",
    "negative": "ED",
    "charged": "HKRED",
}
_BASE_PROPERTIES = {"purine": "AG", "strong": "CG", "amino": "AC"}
_RARE = 0.03  # a residue below this share does not count against a column's properties


def occupancy(counts: I32x2) -> F64x1:
    """The share of the rows that have a residue."""
    share: F64x1 = 1 - counts[:, GAP_CODE] / _rows(counts)
    return share


def matching_ratio(counts: I32x2, alphabet: Alphabet) -> F64x1:
    """The share of the rows that have the commonest residue."""
    share: F64x1 = counts[:, : alphabet.size].max(axis=1) / _rows(counts)
    return share


def frequencies(counts: I32x2, alphabet: Alphabet) -> F64x2:
    """The share of each standard residue among the standard residues."""
    standard = counts[:, : alphabet.size]
    shares: F64x2 = standard / np.maximum(standard.sum(axis=1, keepdims=True), 1)
    return shares


def information(counts: I32x2, alphabet: Alphabet) -> F64x1:
    """One minus the Shannon entropy over its maximum, times the share of standard residues."""
    shares = frequencies(counts, alphabet)
    entropy = -(shares * np.log(np.maximum(shares, 1e-300))).sum(axis=1)
    filled = counts[:, : alphabet.size].sum(axis=1) / _rows(counts)
    result: F64x1 = np.maximum(1 - entropy / np.log(alphabet.size), 0) * filled
    return result


def shared_properties(counts: I32x2, alphabet: Alphabet) -> F64x1:
    """The share of physico-chemical properties that all residues have or all lack, by occupancy."""
    present = (frequencies(counts, alphabet) > _RARE).astype(np.float32)
    having = present @ _property_table(alphabet)
    kinds = present.sum(axis=1, keepdims=True)
    agreed = ((having == 0) | (having == kinds)).mean(axis=1)
    result: F64x1 = agreed * occupancy(counts) * (kinds[:, 0] > 0)
    return result


def is_variable(counts: I32x2, alphabet: Alphabet) -> Boolx1:
    """Whether two different standard residues occur. Gaps and ambiguity codes do not count."""
    variable: Boolx1 = np.count_nonzero(counts[:, : alphabet.size], axis=1) > 1
    return variable


def is_informative(counts: I32x2, alphabet: Alphabet) -> Boolx1:
    """Whether a column is parsimony-informative: two standard residues occur at least twice."""
    informative: Boolx1 = np.count_nonzero(counts[:, : alphabet.size] > 1, axis=1) > 1
    return informative


class Measure(NamedTuple):
    title: str
    of: Callable[[I32x2, Alphabet], F64x1]


CONSERVATION = {
    "ratio": Measure("Matching ratio", matching_ratio),
    "entropy": Measure("Entropy", information),
    "properties": Measure("Physico-chemical", shared_properties),
}


def consensus(counts: I32x2, alphabet: Alphabet, threshold: float = 0.0) -> U8x1:
    """A letter for each column: the narrowest symbol that covers `threshold` of its residues.

    Nucleotides widen through the IUPAC codes, taking equally common bases together, and amino
    acids become X. A column without residues gives a gap.
    """
    standard = counts[:, : alphabet.size]
    needed = threshold * standard.sum(axis=1) - 1e-9
    symbols = np.frombuffer(alphabet.symbols.encode(), np.uint8)
    if alphabet.is_nucleotide:
        ranked = -np.sort(-standard, axis=1)
        last = (ranked.cumsum(axis=1) >= needed[:, None]).argmax(axis=1)
        least = np.maximum(np.take_along_axis(ranked, last[:, None], axis=1), 1)
        letters = _iupac(alphabet)[(standard >= least) @ (1 << np.arange(4))]
    else:
        enough = standard.max(axis=1) >= np.maximum(needed, 1)
        letters = np.where(enough, symbols[standard.argmax(axis=1)], ord(alphabet.unknown))
    return np.where(counts[:, :GAP_CODE].any(axis=1), letters, GAP).astype(np.uint8)


def _rows(counts: I32x2) -> int:
    return max(1, int(counts[:1].sum()))


@cache
def _iupac(alphabet: Alphabet) -> U8x1:
    """The symbol for each set of bases, given as bits."""
    table = np.full(16, ord("N"), np.uint8)
    for symbol, bases in alphabet.meanings.items():
        table[sum(1 << alphabet.symbols.index(base) for base in bases)] = ord(symbol)
    return table


@cache
def _property_table(alphabet: Alphabet) -> Boolx2:
    groups = (_BASE_PROPERTIES if alphabet.is_nucleotide else _PROPERTIES).values()
    return np.array([[s in group for group in groups] for s in alphabet.symbols[: alphabet.size]])
