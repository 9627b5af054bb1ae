"""Secondary structure from coordinates, in three states.

A full backbone is classified by its hydrogen bonds, as in DSSP (Kabsch and Sander 1983): α, 3₁₀
and π helices become H, ladders become E, and all else is coil. A chain with only Cα atoms is
classified by their distances. Time grows with the square of the length.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, I64x1, I64x2

HELIX, STRAND, COIL = "HE-"

_COUPLING = 27.888  # kcal·Å/mol: the partial charges of C=O and N–H
_WEAKEST_BOND = -0.5  # kcal/mol
_REACH = 9.0  # ångströms between the Cα atoms of residues that may share a hydrogen bond
_SHORT_BULGE, _LONG_BULGE = 1, 4  # extra residues on the two strands of an interrupted ladder

# Cα distances two, three and four residues apart, and how far they may be from these.
_HELIX_DISTANCES, _HELIX_TOLERANCE = (5.5, 5.2, 6.2), 0.9
_STRAND_DISTANCES, _STRAND_TOLERANCE = (6.6, 10.0, 13.0), 1.3
_STRAND_SPACING = 5.6

Pair = tuple[int, int]


def assign_secondary(
    sequence: str, nitrogen: F64x2, trace: F64x2, carbon: F64x2, oxygen: F64x2, bonded: Boolx1
) -> str:
    """A letter for each residue. A missing atom's position is NaN."""
    segment = np.append(0, np.cumsum(~bonded))  # residues without a break between them share one
    complete = np.isfinite(nitrogen + carbon + oxygen).all(axis=1)
    if complete.mean() < 0.5:
        return _from_trace(trace, segment)
    bonds = _hydrogen_bonds(sequence, nitrogen, trace, carbon, oxygen, bonded)
    states = np.full(len(sequence), COIL)
    for start, stop in _strands(bonds, segment):
        states[start:stop] = STRAND
    for pitch in (4, 3, 5):
        for start in _helix_starts(bonds, segment, pitch):
            turn = states[start : start + pitch]
            if pitch == 4 or STRAND not in turn:
                turn[:] = HELIX
    return "".join(states)


def close_pairs(points: F64x2, reach: float) -> I64x2:
    """The indices of all pairs of points within `reach`, both ways round, as two rows."""
    found = [np.empty((2, 0), np.int64)]
    for start in range(0, len(points), 256):
        squares = sum((axis[start : start + 256, None] - axis) ** 2 for axis in points.T)
        first, second = np.nonzero(np.less(squares, reach**2))
        found.append(np.array([first + start, second])[:, first + start != second])
    return np.concatenate(found, axis=1)


def _hydrogen_bonds(
    sequence: str, nitrogen: F64x2, trace: F64x2, carbon: F64x2, oxygen: F64x2, bonded: Boolx1
) -> set[Pair]:
    """Pairs of an acceptor (C=O) and a donor (N–H). A donor keeps its two strongest bonds."""
    acceptor, donor = close_pairs(trace, _REACH)
    has_hydrogen = np.append(False, bonded) & (np.array(list(sequence)) != "P")
    possible = has_hydrogen[donor] & (donor != acceptor + 1)
    acceptor, donor = acceptor[possible], donor[possible]

    def nearness(of_acceptor: F64x2, of_donor: F64x2) -> F64x1:
        distances = np.linalg.norm(of_acceptor[acceptor] - of_donor[donor], axis=1)
        return np.asarray(1 / np.maximum(distances, 0.5))

    carbonyl = np.roll(carbon - oxygen, 1, axis=0)  # N–H is parallel to the previous O=C
    hydrogen = nitrogen + carbonyl / np.maximum(np.linalg.norm(carbonyl, axis=1)[:, None], 0.5)
    energy = _COUPLING * (
        nearness(oxygen, nitrogen)
        + nearness(carbon, hydrogen)
        - nearness(oxygen, hydrogen)
        - nearness(carbon, nitrogen)
    )
    order = np.lexsort((energy, donor))
    rank = np.arange(len(order)) - np.searchsorted(donor[order], donor[order])
    kept = order[(rank < 2) & (energy[order] < _WEAKEST_BOND)]
    return set(zip(acceptor[kept].tolist(), donor[kept].tolist(), strict=True))


def _helix_starts(bonds: set[Pair], segment: I64x1, pitch: int) -> list[int]:
    """The first residue of each minimal helix, which is two turns in a row."""
    turns = {i for i, j in bonds if j == i + pitch and segment[i] == segment[j]}
    return sorted(i for i in turns if i - 1 in turns)


def _strands(bonds: set[Pair], segment: I64x1) -> Iterator[Pair]:
    """The start and stop of both strands between any two bridges of one ladder."""
    near = {(min(p) + a, max(p) + b) for p in bonds for a in (-1, 0, 1) for b in (-1, 0, 1)}
    candidates = [
        (i, j)
        for i, j in near
        if 0 < i < j - 2 < len(segment) - 3
        and segment[i - 1] == segment[i + 1]
        and segment[j - 1] == segment[j + 1]
    ]
    parallel = {
        (i, j)
        for i, j in candidates
        if {(i - 1, j), (j, i + 1)} <= bonds or {(j - 1, i), (i, j + 1)} <= bonds
    }
    antiparallel = {
        (i, j)
        for i, j in candidates
        if {(i, j), (j, i)} <= bonds or {(i - 1, j + 1), (j - 1, i + 1)} <= bonds
    }
    steps = [
        (a, b)
        for a in range(1, _LONG_BULGE + 2)
        for b in range(_LONG_BULGE + 2)
        if min(a, b) <= _SHORT_BULGE + 1
    ]
    for bridges, direction in ((parallel, 1), (antiparallel, -1)):
        for i, j in bridges:
            for a, b in steps:
                k, m = i + a, j + direction * b
                if (k, m) in bridges and segment[i] == segment[k] and segment[j] == segment[m]:
                    yield i, k + 1
                    yield min(j, m), max(j, m) + 1


def _from_trace(trace: F64x2, segment: I64x1) -> str:
    """Windows of five residues that are coiled like a helix, or stretched beside another."""
    states, count = np.full(len(trace), COIL), max(len(trace) - 4, 0)

    def windows_like(distances: tuple[float, ...], tolerance: float) -> I64x1:
        alike = segment[:count] == segment[4:]
        for apart, expected in enumerate(distances, 2):
            off = np.abs(np.linalg.norm(trace[apart:] - trace[:-apart], axis=1) - expected)
            for first in range(5 - apart):
                alike &= off[first : first + count] < tolerance
        return np.flatnonzero(alike)

    first, second = close_pairs(trace, _STRAND_SPACING)
    paired = np.isin(np.arange(len(trace)), first[np.abs(first - second) > 2])
    for start in windows_like(_STRAND_DISTANCES, _STRAND_TOLERANCE):
        if paired[start + 1 : start + 4].all():
            states[start + 1 : start + 4] = STRAND
    for start in windows_like(_HELIX_DISTANCES, _HELIX_TOLERANCE):
        states[start + 1 : start + 5] = HELIX
    return "".join(states)
