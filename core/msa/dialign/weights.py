"""The weight of a fragment: −ln of the chance that unrelated sequences have one as good."""

from __future__ import annotations

import math
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import CODES, GAP_CODE, Alphabet
from aligndesk.core.runtime.arrays import F64x2, I64x2
from aligndesk.core.runtime.jit import inline
from aligndesk.core.scoring.matrices import similarity

LONGEST = 40
"""No fragment is longer."""

BARRED = -10_000
"""The score of `GAP_CODE`, which stands for residues that no fragment may hold."""


class FragmentScoring(NamedTuple):
    scores: I64x2  # by code; none is negative, but for `BARRED`
    mean: float  # of two standard residues drawn uniformly
    log_rates: F64x2  # [l, s]: ln(−ln(1 − P(l, s))), or infinity unless s is above the mean


@cache
def scoring_for(alphabet: Alphabet) -> FragmentScoring:
    """BLOSUM62 + 4 for proteins, and 1 for each match of two bases."""
    standard = slice(alphabet.size)
    if alphabet.is_nucleotide:
        scores = np.zeros((CODES, CODES), np.int64)
        scores[standard, standard] = np.eye(alphabet.size)
    else:
        scores = (similarity("BLOSUM62", alphabet) + 4).round().clip(0).astype(np.int64)
    scores[GAP_CODE] = scores[:, GAP_CODE] = BARRED
    one = np.bincount(scores[standard, standard].ravel()) / alphabet.size**2
    mean = float(one @ np.arange(len(one)))
    log_rates = np.full((LONGEST + 1, LONGEST * (len(one) - 1) + 1), np.inf)
    exactly = np.ones(1)
    for length in range(1, LONGEST + 1):
        exactly = np.convolve(exactly, one)
        at_least, least = np.cumsum(exactly[::-1])[::-1], math.floor(length * mean) + 1
        log_rates[length, least : len(exactly)] = np.log(-np.log1p(-at_least[least:]))
    return FragmentScoring(scores, mean, log_rates)


@inline
def weight_of(log_expected: float) -> float:
    """−ln(1 − (1 − P)^places), given the fragment's entry in `log_rates` plus ln(places)."""
    if log_expected < -12:
        return -log_expected
    if log_expected > 3:
        return 0.0
    return -math.log(-math.expm1(-math.exp(log_expected)))
