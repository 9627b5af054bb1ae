"""Overlap weights (Morgenstern 1996).

Two fragments that share a segment imply a third fragment, and both gain its weight. In a large
family the weights are estimated from a sample of the sequences, the *witnesses*.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.msa.dialign.weights import FragmentScoring, weight_of
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_MOST_WITNESSES = 48  # third sequences that are consulted; an even sample speaks for more
_FRAGMENTS_PER_CALL = 2000


class _WitnessChains(NamedTuple):
    """The chain of p with the nth witness is at `bounds[p × len(witnesses) + n]`, seen from p."""

    witnesses: I64x1
    bounds: I64x1
    own: I64x1
    other: I64x1
    length: I64x1


def overlap_weights(
    chains: Fragments, codes: U8x1, frontiers: Frontiers, scoring: FragmentScoring, task: Task
) -> F64x1:
    """The overlap weight of each fragment. `chains` holds at most one chain for each pair."""
    count = len(frontiers.starts)
    witnesses = np.linspace(0, count - 1, min(count, _MOST_WITNESSES)).round().astype(np.int64)
    witness_chains = _witness_chains(chains, frontiers.owners, witnesses, count)
    log_lengths = np.log(frontiers.stops - frontiers.starts)
    gains = np.zeros(chains.size)

    def gather(start: int) -> None:
        stop = min(start + _FRAGMENTS_PER_CALL, chains.size)
        _gather(
            chains,
            witness_chains,
            codes,
            frontiers.owners,
            log_lengths,
            scoring,
            gains,
            start,
            stop,
        )

    task.map(gather, range(0, chains.size, _FRAGMENTS_PER_CALL))
    return chains.weight + gains * (count / len(witnesses))


def _witness_chains(
    chains: Fragments, owners: I64x1, witnesses: I64x1, count: int
) -> _WitnessChains:
    own, other = np.append(chains.first, chains.second), np.append(chains.second, chains.first)
    heard = np.flatnonzero(np.isin(owners[other], witnesses))
    keys = owners[own[heard]] * len(witnesses) + np.searchsorted(witnesses, owners[other[heard]])
    order = np.argsort(keys, kind="stable")
    bounds, heard = (
        np.searchsorted(keys[order], np.arange(count * len(witnesses) + 1)),
        heard[order],
    )
    return _WitnessChains(
        witnesses, bounds, own[heard], other[heard], np.tile(chains.length, 2)[heard]
    )


@kernel
def _gather(
    chains: Fragments,
    witness_chains: _WitnessChains,
    codes: U8x1,
    owners: I64x1,
    log_lengths: F64x1,
    scoring: FragmentScoring,
    gains: F64x1,
    start: int,
    stop: int,
) -> None:
    witnesses, bounds, own, other, lengths = witness_chains
    for n in range(start, stop):
        shared, far, length = chains.first[n], chains.second[n], chains.length[n]
        for _ in range(2):
            for w in range(len(witnesses)):
                if witnesses[w] == owners[far]:
                    continue
                log_places = log_lengths[owners[far]] + log_lengths[witnesses[w]]
                chain = owners[shared] * len(witnesses) + w
                lender, high = bounds[chain], bounds[chain + 1]
                while lender < high:  # bisect for the first that ends after `shared`
                    middle = (lender + high) // 2
                    if own[middle] + lengths[middle] <= shared:
                        lender = middle + 1
                    else:
                        high = middle
                while lender < bounds[chain + 1] and own[lender] < shared + length:
                    first = max(shared, own[lender])
                    size = min(shared + length, own[lender] + lengths[lender]) - first
                    x, y = (
                        np.uint64(far + first - shared),
                        np.uint64(other[lender] + first - own[lender]),
                    )
                    score = 0
                    for step in range(np.uint64(size)):
                        score += scoring.scores[codes[x + step], codes[y + step]]
                    gains[n] += weight_of(scoring.log_rates[size, score] + log_places)
                    lender += 1
            shared, far = far, shared
