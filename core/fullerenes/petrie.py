"""The Petrie paths along which fullerenes are cut, and the regions that they enclose.

Every fullerene is cut along a shortest loop of any of its Petrie paths. The loop's vertices are
0 to `loop` − 1; the path arrives at each by its dart 0, and turns left at the even ones. If the
path then repeats itself, it is a circle with two regions. Otherwise it is followed backwards from
vertex 0, through `tail` new vertices, until it meets itself at vertex `meets`. That gives a
dumb-bell or a theta graph, with three regions.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.fullerenes.darts import OPEN, Darts, Graphs, join, left
from aligndesk.core.fullerenes.patches import class_key, is_first_corner
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.jit import inline, kernel

CIRCLE = 0
"""The value of `meets` for a path that is a circle."""


class PetriePath(NamedTuple):
    """A Petrie path as a graph with stubs, and the boundary of each of its regions."""

    twin: Darts
    boundaries: Graphs
    """The stubs of each region, beginning at its first corner."""
    arcs: Graphs
    stubs: I64x1
    keys: I64x1
    """The `class_key` of each region's patches, less their number of faces."""
    traced: Darts
    """Marks on the path's darts, for whoever walks along it."""

    @classmethod
    def empty(cls, atoms: int) -> PetriePath:
        twin, traced = np.zeros((2, 4 * atoms), np.uint16)
        boundaries, arcs = np.zeros((2, 3, 2 * atoms), np.uint16)
        return cls(twin, boundaries, arcs, np.zeros(3, np.int64), np.zeros(3, np.int64), traced)


@kernel
def lay_path(cut: PetriePath, loop: int, tail: int, meets: int) -> bool:
    """Make `cut` describe this path. Return False if a fullerene cannot be cut so."""
    twin, vertices = cut.twin, loop + tail
    if meets == CIRCLE and (tail or loop % 2):
        return False
    step = meets if meets < loop else loop - 1 - meets
    if meets != CIRCLE and tail + 1 + step < loop:  # the path would have a shorter loop
        return False
    if 0 < meets < loop and meets % 2 == 0:  # that stub points into the loop
        return False
    twin[: 4 * vertices] = OPEN
    for vertex in range(loop - 1):
        join(twin, _exit(vertex, loop), 4 * vertex + 4)
    join(twin, _exit(loop - 1, loop), 0 if meets == CIRCLE else 2)
    if meets != CIRCLE:
        entry = 0
        for vertex in range(loop, vertices):
            join(twin, entry, _exit(vertex, loop))
            entry = 4 * vertex
        join(twin, entry, _exit(meets, loop) ^ 3)
    return _trace_regions(cut, vertices) == (2 if meets == CIRCLE else 3)


@inline
def _exit(vertex: int, loop: int) -> int:
    """The dart by which the path leaves a vertex. Those of the tail are numbered backwards."""
    step = vertex if vertex < loop else loop - 1 - vertex
    return 4 * vertex + 1 + (step & 1)


@inline
def _trace_regions(cut: PetriePath, vertices: int) -> int:
    """Walk around each region. Return their number, or 0 if one of them can hold no patch."""
    twin, traced, regions = cut.twin, cut.traced, 0
    traced[: 4 * vertices] = 0
    cut.stubs[:] = 0
    for start in range(4 * vertices):
        if start & 3 == 3 or twin[start] != OPEN or traced[start]:
            continue
        if not _trace(cut, regions, start):
            return 0
        stubs, first, second = cut.stubs[regions], -1, -1
        for arc in range(stubs):
            if cut.arcs[regions, arc] > 3:
                first, second = arc, first
        if first < 0:  # the first region of a circle must have a pentagon at its first arc
            cut.keys[regions] = class_key(stubs, 3 * regions, 0, 0, 0)
        else:
            length, other, place = int(cut.arcs[regions, first]), 0, 0
            if second >= 0:
                other, place = cut.arcs[regions, second], second - first + stubs
                if not is_first_corner(stubs, length, other, place):
                    first, length, other, place = second, other, length, stubs - place
            cut.keys[regions] = class_key(stubs, length, other, place, 0)
            _trace(cut, regions, cut.boundaries[regions, first])
        regions += 1
    return regions


@inline
def _trace(cut: PetriePath, region: int, start: int) -> bool:
    """List a region's stubs and arcs from `start`. Return False if an arc fits no face."""
    twin, stub, count = cut.twin, int(start), 0
    while count == 0 or stub != start:
        cut.boundaries[region, count], cut.traced[stub] = stub, 1
        stub, length = left(stub), 1
        while twin[stub] != OPEN:
            stub, length = left(twin[stub]), length + 1
        if length > 6:
            return False
        cut.arcs[region, count] = length
        count += 1
    cut.stubs[region] = count
    return True
