"""The scoring model behind the match probabilities."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.matrices import similarity
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import F32x2, F64x1

X = {}


class Gaps(NamedTuple):
    open: float
    extend: float
    long_open: float
    long_extend: float
    flank_open: float
    flank_extend: float
    both_flanks: float
    switch: float
    known_gap: float
    detour: float
    loop_site: float
    loop_skip: float
    gap_site: float
    thin: float


@dataclass(frozen=True, eq=False)
class Model:
    alphabet: Alphabet
    odds: F32x2
    loops: F64x1
    gaps: Gaps


_LOOPS = [
    -0.17,
    0,
    0.25,
    0.22,
    -0.16,
    0.08,
    0.14,
    0.25,
    0,
    -0.38,
    -0.29,
    0.08,
    -0.22,
    -0.2,
    0.29,
    0.21,
    0.04,
    -0.11,
    -0.14,
    -0.3,
]
P = dict(
    matrix="VTML160",
    beta=0.19,
    bonus=0.1,
    open=-3.8,
    extend=0.55,
    long_open=-5.5,
    long_extend=0.96,
    flank_open=-1.5,
    flank_extend=1.0,
    both_flanks=-2,
    switch=0.0,
    known_gap=0.7,
    detour=0.4,
    loop_site=0.8,
    loop_skip=0.2,
    gap_site=0.0,
    thin=0.0,
)
N = P | dict(beta=0.45, bonus=0.1, open=-3.5, ts=-0.7, tv=-1.5)


@cache
def model_for(alphabet: Alphabet) -> Model:
    p = (N if alphabet.is_nucleotide else P) | X
    size = alphabet.size
    odds = np.zeros((size + 1, 32), np.float32)
    odds[:, : size + 1] = 1
    if alphabet.is_nucleotide:
        a, b = p["ts"], p["tv"]
        scores = np.array([[2, b, a, b], [b, 2, b, a], [a, b, 2, b], [b, a, b, 2]])
    else:
        scores = similarity(p["matrix"], alphabet)[:size, :size]
    raw = np.exp(scores * p["beta"])
    background = (
        np.full(4, 0.25)
        if size == 4
        else np.array(
            [85, 50, 40, 56, 15, 36, 67, 70, 24, 63, 95, 59, 23, 40, 46, 55, 54, 13, 35, 73]
        )
        / 999
    )
    odds[:size, :size] = raw / (background @ raw @ background)
    odds *= np.exp(p["bonus"])
    loops = np.zeros(size) if alphabet.is_nucleotide else np.array(_LOOPS)
    logs = ("open", "long_open", "flank_open", "both_flanks")
    return Model(
        alphabet,
        odds,
        loops,
        Gaps(*(float(np.exp(p[k]) if k in logs else p[k]) for k in Gaps._fields)),
    )
