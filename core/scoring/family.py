"""Sequences and their costs, laid out for kernels."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from aligndesk.core.model.alphabet import GAP_CODE
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1, U8x1
from aligndesk.core.scoring.cost import CostModel

Scalar = TypeVar("Scalar", bound=np.generic)


def end_to_end(rows: Iterable[NDArray[Scalar]], spare: Scalar) -> NDArray[Scalar]:
    """Concatenate the rows, with the value `spare` after each."""
    after = np.array([spare])
    return np.concatenate([part for row in rows for part in (row, after)])


class Family(NamedTuple):
    """All sequences end to end, so that one integer, a *position*, names a place in any of them.

    Positions lie between residues: sequence `p` has those from `starts[p]` to `stops[p]`, both
    included. Since a gap is at an end of its sequence exactly if it is at one of those two, free
    shift is no special case anywhere else.
    """

    codes: U8x1  # the residue after each position
    opening: F64x1  # what it costs to open a gap at each position
    starts: I64x1
    stops: I64x1
    substitution: F64x2  # in net costs: see `CostModel.net_substitution`

    @classmethod
    def of(cls, sequences: Sequence[U8x1], model: CostModel) -> Family:
        lengths = np.array([len(codes) for codes in sequences], np.int64)
        stops = np.cumsum(lengths + 1) - 1
        starts = stops - lengths
        codes = end_to_end(sequences, np.uint8(GAP_CODE))
        opening = np.full(len(codes), model.gap_open)
        if model.free_shift:
            opening[starts] = opening[stops] = 0
        return cls(codes, opening, starts, stops, model.net_substitution)

    @property
    def lengths(self) -> I64x1:
        return self.stops - self.starts
