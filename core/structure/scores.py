"""How well the structures in an alignment agree, given its columns.

RMSD and TM-score compare each structure with one reference. lDDT (Mariani et al. 2013) needs no
superposition: it is the share of a residue's distances to its neighbours that another structure
keeps. All three use Cα atoms. Time grows with the number of structures and their length.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I32x1, I64x1, I64x2
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.mapping import PlacedChain
from aligndesk.core.structure.superposition import IDENTITY, rmsd, tm_superposition, transformed

_FEWEST_PAIRS = 3  # fewer points do not fix a rotation
_TOLERANCES = (0.5, 1.0, 2.0, 4.0)
_MOST_PARTNERS = 24  # with more structures, each is compared with an even sample of the others


class Superposed(NamedTuple):
    """One structure against the reference. The scores are NaN if too few residues are aligned."""

    aligned: int
    rmsd: float  # the least over all aligned residues, which `transform` need not reach
    tm_score: float  # for the length of the reference
    transform: F64x2  # that of the TM-score, which lays the cores on each other


def superpose(
    chains: Sequence[PlacedChain], reference: int, task: Task, columns: Boolx1 | None = None
) -> list[Superposed]:
    """Each chain laid on `chains[reference]` by their aligned residues, or by those in `columns`.

    A chain that shares too few with the reference is laid on the chain with which it shares most.
    """
    usable = [(each.residues >= 0) & (True if columns is None else columns) for each in chains]

    def fitted(moving: int, fixed: int, onto: F64x2) -> Superposed | None:
        shared = usable[moving] & usable[fixed]
        if shared.sum() < _FEWEST_PAIRS:
            return None
        own, theirs = (chains[k].chain.trace[chains[k].residues[shared]] for k in (moving, fixed))
        length = len(chains[fixed].chain) if columns is None else int(usable[fixed].sum())
        score, transform = tm_superposition(own, transformed(theirs, onto), length)
        return Superposed(len(own), rmsd(own, theirs), score, transform)

    found = task.map(lambda moving: fitted(moving, reference, IDENTITY), range(len(chains)))
    found[reference] = Superposed(int(usable[reference].sum()), 0.0, 1.0, IDENTITY)
    placed = {index: each for index, each in enumerate(found) if each}
    for index in range(len(chains)):
        if index not in placed:
            nearest = max(placed, key=lambda other: (usable[index] & usable[other]).sum())
            transform = IDENTITY.copy()
            if indirect := fitted(index, nearest, placed[nearest].transform):
                transform = indirect.transform
            else:
                own, theirs = (chains[k].chain.trace.mean(axis=0) for k in (index, reference))
                transform[:, 3] = theirs - own
            aligned = int((usable[index] & usable[reference]).sum())
            placed[index] = Superposed(aligned, math.nan, math.nan, transform)
    return [placed[index] for index in range(len(chains))]


def column_lddt(chains: Sequence[PlacedChain], task: Task) -> F64x1:
    """Each column's mean lDDT over the pairs of structures in it, or NaN without a pair.

    A neighbour that is aligned with nothing in the other structure counts as lost.
    """
    width = len(chains[0].residues)
    step = math.ceil((len(chains) - 1) / _MOST_PARTNERS) or 1

    def against_others(index: int) -> F64x2:
        own, sums = chains[index], np.zeros((2, width))
        for offset in range(1, len(chains), step):
            other = chains[(index + offset) % len(chains)]
            _add_lddt(
                own.chain.trace,
                own.chain.neighbours,
                own.columns(),
                other.chain.trace,
                other.residues,
                sums,
            )
        return sums

    scores, pairs = np.sum(task.map(against_others, range(len(chains))), axis=0)
    return np.asarray(np.divide(scores, pairs, out=np.full(width, np.nan), where=pairs > 0))


@kernel
def _add_lddt(
    trace: F64x2, neighbours: I64x2, columns: I64x1, other: F64x2, in_other: I32x1, sums: F64x2
) -> None:
    """Add each residue's score to `sums[0]` at its column, and 1 to `sums[1]`."""
    kept, distances = np.zeros(len(trace)), np.zeros(len(trace))
    for pair in range(neighbours.shape[1]):
        i, k = neighbours[0, pair], neighbours[1, pair]
        if columns[i] < 0 or columns[k] < 0:
            continue
        distances[i] += 1
        j, m = in_other[columns[i]], in_other[columns[k]]
        if j >= 0 and m >= 0:
            own = theirs = 0.0
            for axis in range(3):
                own += (trace[i, axis] - trace[k, axis]) ** 2
                theirs += (other[j, axis] - other[m, axis]) ** 2
            for tolerance in _TOLERANCES:
                kept[i] += abs(math.sqrt(own) - math.sqrt(theirs)) < tolerance
    for i in range(len(trace)):
        if distances[i] and in_other[columns[i]] >= 0:
            sums[0, columns[i]] += kept[i] / distances[i] / len(_TOLERANCES)
            sums[1, columns[i]] += 1
