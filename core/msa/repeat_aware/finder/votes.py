"""How far the other sequences agree with a unit.

Overlap weights cannot tell, since any three copies of a repeat are alike. What counts is whether
the chains of a third sequence lead both sides of the unit to the same copy.
"""

from __future__ import annotations

import numpy as np

from aligndesk.core.msa.constraints.frontiers import Frontiers
from aligndesk.core.msa.dialign.fragments import Fragments
from aligndesk.core.runtime.arrays import F64x1, I32x2, I64x1
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_FRAGMENTS_PER_CALL = 5000


def votes_for(chains: Fragments, frontiers: Frontiers, task: Task) -> F64x1:
    """For each fragment, how many other sequences agree with an average residue pair of its unit.

    A third sequence agrees if its chains lead both residues to the same copy. Overlap weights
    cannot tell this, since any three copies of a repeat are alike.
    """
    partners, votes = np.full_like(frontiers.pred, -1), np.zeros(chains.size)
    _enter(chains, frontiers.owners, partners)
    for start in range(0, chains.size, _FRAGMENTS_PER_CALL):
        task.check()
        _count(chains, partners, votes, start, min(start + _FRAGMENTS_PER_CALL, chains.size))
    units = chains.units
    return np.asarray(np.bincount(units, votes) / np.bincount(units, chains.length))[units]


@kernel
def _enter(chains: Fragments, owners: I64x1, partners: I32x2) -> None:
    for n in range(len(chains.first)):
        for step in range(chains.length[n]):
            x, y = chains.first[n] + step, chains.second[n] + step
            partners[x, owners[y]], partners[y, owners[x]] = y, x


@kernel
def _count(chains: Fragments, partners: I32x2, votes: F64x1, start: int, stop: int) -> None:
    for n in range(start, stop):
        agreeing = 0
        for step in range(chains.length[n]):
            x, y = chains.first[n] + step, chains.second[n] + step
            for third in range(partners.shape[1]):
                agreeing += (partners[x, third] == partners[y, third]) & (partners[x, third] >= 0)
        votes[n] = agreeing
