"""Combine two alignments of the same sequences, taking the cheaper one in each stretch."""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.msa.dca.problem import TOLERANCE, Problem
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x2, U64x1
from aligndesk.core.runtime.task import Task


class Costed(NamedTuple):
    """An alignment and the net cost of each column."""

    columns: U8x2
    costs: F64x1

    @classmethod
    def of(cls, problem: Problem, columns: U8x2, task: Task) -> Costed:
        return cls(columns, problem.column_costs(columns, task))

    @property
    def total(self) -> float:
        return float(self.costs.sum())


def improved(problem: Problem, current: Costed, proposal: U8x2, task: Task) -> Costed:
    """The cheapest of the two alignments and of their mixture; `current` itself if none is cheaper.

    Between places where both have used the same residues, the mixture takes the cheaper columns.
    """
    if np.array_equal(current.columns, proposal):
        return current
    new = Costed.of(problem, proposal, task)
    old_ends, new_ends = _stretch_ends(current.columns, proposal)
    old_starts, new_starts = np.append(0, old_ends[:-1]), np.append(0, new_ends[:-1])
    gains = np.add.reduceat(current.costs, old_starts) - np.add.reduceat(new.costs, new_starts)
    offers = [new]
    if (gains > TOLERANCE).any() and (gains < -TOLERANCE).any():
        parts = [
            proposal[new_starts[n] : new_ends[n]]
            if gain > 0
            else current.columns[old_starts[n] : old_ends[n]]
            for n, gain in enumerate(gains)
        ]
        # A stretch's gaps depend on its neighbours', so the mixture must be costed afresh.
        offers.append(Costed.of(problem, np.concatenate(parts), task))
    best = min(offers, key=lambda offer: offer.total)
    return best if best.total < current.total - TOLERANCE else current


def _stretch_ends(old: U8x2, new: U8x2) -> tuple[I64x1, I64x1]:
    """Split both alignments into stretches that hold the same residues."""
    _, in_old, in_new = np.intersect1d(_places(old), _places(new), return_indices=True)
    in_old, in_new = np.sort(in_old), np.sort(in_new)
    differs = (np.diff(in_old) > 1) | (np.diff(in_new) > 1)
    differs[0] = False
    return np.append(in_old[:-1][differs], len(old)), np.append(in_new[:-1][differs], len(new))


def _places(columns: U8x2) -> U64x1:
    """A 64-bit fingerprint of the positions before each column, and after the last."""
    places = np.zeros(len(columns) + 1, np.uint64)
    np.cumsum((columns != GAP_CODE) @ _row_keys(columns.shape[1]), out=places[1:])
    return places


@cache
def _row_keys(rows: int) -> U64x1:
    return np.random.default_rng(0).integers(2**64, size=rows, dtype=np.uint64)
