"""Face spirals, by which chemists name isomers (Fowler and Manolopoulos 1995).

A spiral peels the cage like an orange: each face touches the one before it and the earliest face
that still has a neighbour left. It is written as the places of the twelve pentagons, counted from
1. An isomer's canonical spiral is the least of its spirals. Every fullerene below 380 atoms has
one.
"""

from __future__ import annotations

from collections import deque
from collections.abc import Sequence

import numpy as np

from aligndesk.core.fullerenes.darts import Darts, Graphs, left
from aligndesk.core.runtime.arrays import I64x1, I64x2, U8x1, U8x2
from aligndesk.core.runtime.jit import inline, kernel


@kernel
def canonical_spirals(graphs: Graphs, spirals: U8x2) -> None:
    """Write the canonical spiral of each graph to a row of `spirals`."""
    faces = graphs.shape[1] // 8 + 2
    face_of, sizes = np.empty(graphs.shape[1], np.int64), np.empty(faces, np.int64)
    around, room = np.empty((faces, 6), np.int64), np.empty((2, faces), np.int64)
    for index in range(len(graphs)):
        _dual(graphs[index], face_of, sizes, around)
        best = spirals[index]
        best[:] = 255
        trial = np.empty(12, np.uint8)
        for size in (5, 6):  # a spiral that starts at a hexagon is needed only if no other exists
            for face in range(faces if best[0] == 255 else 0):
                for start in range(2 * size if sizes[face] == size else 0):
                    if _unwind(sizes, around, face, start, best, trial, room):
                        for pentagon in range(12):
                            best[pentagon] = trial[pentagon]


@inline
def _dual(twin: Darts, face_of: I64x1, sizes: I64x1, around: I64x2) -> None:
    """Find each face's size, and its neighbours in order."""
    face_of[:], face = -1, 0
    for start in range(len(twin)):
        if start & 3 == 3 or face_of[start] >= 0:
            continue
        dart, size = start, 0
        while face_of[dart] < 0:
            face_of[dart], around[face, size] = face, twin[dart]
            dart, size = left(twin[dart]), size + 1
        sizes[face] = size
        face += 1
    for face in range(len(sizes)):
        for side in range(sizes[face]):
            around[face, side] = face_of[around[face, side]]


@inline
def _unwind(
    sizes: I64x1, around: I64x2, first: int, start: int, best: U8x1, trial: U8x1, room: I64x2
) -> bool:
    """Whether this spiral takes in every face and is less than `best`. It is left in `trial`.

    Half of `start` is the side of `first` at which the second face lies, and its parity is the
    direction.
    """
    order, remaining, step = room[0], room[1], 1 - 2 * (start & 1)
    for face in range(len(sizes)):
        remaining[face] = sizes[face]  # neighbours not taken yet; less 8 once it is taken itself
    face, earliest, pentagons, less = first, 0, 0, False
    for place in range(len(sizes)):
        if sizes[face] == 5:
            less |= place + 1 < best[pentagons]
            trial[pentagons] = place + 1
            pentagons += 1
        elif not less and (pentagons == 12 or place + 1 >= best[pentagons]):
            return False
        order[place] = face
        remaining[face] -= 8
        for side in range(sizes[face]):
            remaining[around[face, side]] -= 1
        if place == len(sizes) - 1:
            break
        while remaining[order[earliest]] == -8:
            earliest += 1
        hub, side = order[earliest], 0
        while side < sizes[hub] and around[hub, side] != face:
            side += 1
        if place == 0:
            face = around[first, start >> 1]
            continue
        face = around[hub, (side + step) % sizes[hub]]
        if side == sizes[hub] or remaining[face] < 0:
            return False
    return less


def wind_up(atoms: int, spiral: Sequence[int]) -> list[list[int]]:
    """The faces of the fullerene with this spiral, each as its atoms in order."""
    count = atoms // 2 + 2
    sizes = [5 if place + 1 in spiral else 6 for place in range(count)]
    corners: list[tuple[int, int, int]] = []  # the three faces at each atom
    remaining, rim = [sizes[0] - 1, sizes[1] - 1, *sizes[2:]], deque([0, 1])

    def attach(face: int, other: int) -> None:
        remaining[face] -= 1
        remaining[other] -= 1

    for face in range(2, count - 1):
        attach(face, rim[0])
        attach(face, rim[-1])
        corners.append((rim[0], rim[-1], face))
        while not remaining[rim[0]]:
            corners.append((rim.popleft(), face, rim[0]))
            attach(face, rim[0])
        while not remaining[rim[-1]]:
            corners.append((rim.pop(), rim[-1], face))
            attach(face, rim[-1])
        rim.append(face)
    corners += [(rim[place], rim[place - 1], count - 1) for place in range(len(rim))]

    following: list[dict[int, tuple[int, int]]] = [{} for _ in sizes]
    for atom, (a, b, c) in enumerate(corners):
        following[a][b], following[b][c], following[c][a] = (atom, c), (atom, a), (atom, b)
    faces = []
    for steps in following:
        ring, neighbour = [], min(steps)
        for _ in steps:
            atom, neighbour = steps[neighbour]
            ring.append(atom)
        faces.append(ring)
    return faces
