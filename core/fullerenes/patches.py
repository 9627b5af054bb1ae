"""All convex patches of pentagons and hexagons that a Petrie path can enclose.

A patch's boundary is given by its stubs, the edges that point inwards, and by its arcs: arc k is
the stretch of boundary from stub k to the next, and its length counts vertices. An arc of length
3 is straight, a longer one is a corner, and one of length 2 is concave. A patch with 6 − j
pentagons has arcs whose lengths exceed 3 by j in all.

Peeling off faces in a spiral from a corner takes any convex patch apart, and never leaves more
than one concave arc. So a patch is known by its boundary and the places of its pentagons in that
spiral. `_grow` runs the peeling backwards, from two faces outwards, and thus meets every patch
once for each of its corners. `fill` runs it forwards to make the graph. The number of patches
grows roughly as the fifth power of the number of atoms, and that of fullerenes as the ninth.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.fullerenes.darts import Darts, join
from aligndesk.core.runtime.arrays import I64x1, I64x2, U8x1, U8x2
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.task import Task

# The columns of a patch's record. Lists of places are padded with NONE.
FACES = 0
ROTATION = 1  # the arc at which the spiral starts
SPIRAL = 2  # seven columns: the places of the pentagons in the spiral, rising
RIM = 9  # seven columns: the arcs that belong to pentagons
_COLUMNS = 16
NONE = 255

_PENTAGON = 8  # added to the length of an arc that belongs to a pentagon
_BATCH, _STEPS = 1 << 16, 1 << 21  # patches found and steps taken before `_grow` returns


class Patches(NamedTuple):
    """Records sorted by boundary and then by size. A class is a run with both the same."""

    records: U8x2
    keys: I64x1
    """The `class_key` of each class."""
    starts: I64x1
    """The first record of each class, and then the number of records."""


@inline
def class_key(stubs: int, first: int, second: int, place: int, faces: int) -> int:
    """Name a class by its corners: arc 0 has length `first`, and arc `place` length `second`.

    A lone corner has `second` = `place` = 0. A boundary without corners has `first` = 3, or
    `first` = 0 for those of its patches that have a pentagon at arc 0.
    """
    return (((stubs * 8 + first) * 8 + second) * 256 + place) * 256 + faces


@inline
def is_first_corner(stubs: int, length: int, other: int, place: int) -> bool:
    """Whether a boundary is read from this corner rather than from the other, `place` arcs on."""
    return length > other or (length == other and 2 * place <= stubs)


def convex_patches(faces: int, isolated: bool, task: Task) -> Patches:
    """The patches with at most two corners that can be part of a fullerene with `faces` faces."""
    keys, records = [], []
    for start, (front, back) in enumerate(((6, 6), (6, 5), (5, 6), (5, 5))):
        if isolated and front == back == 5:
            continue
        search = _PatchSearch.of_two_faces(front, back, faces)
        while search.depth[0] >= 2:
            task.report(start / 4)
            found_keys, found = np.empty(_BATCH, np.int64), np.empty((_BATCH, _COLUMNS), np.uint8)
            count = _grow(search, faces, isolated, found_keys, found)
            keys.append(found_keys[:count].copy())
            records.append(found[:count].copy())
    all_keys = np.concatenate(keys)
    order = np.argsort(all_keys, kind="stable")
    classes, starts = np.unique(all_keys[order], return_index=True)
    return Patches(np.concatenate(records)[order], classes, np.append(starts, len(order)))


# The columns of a level of the search. The last three save the arcs that a new face overwrites.
_HEAD, _TAIL, _MOVE, _SIZE, _PENTAGONS, _FRONT, _BACK, _INNER = range(8)


class _PatchSearch(NamedTuple):
    """A depth-first search that can be resumed. Level f describes the patch of f faces."""

    arcs: I64x1
    """The boundary is `arcs[head:tail]`, beginning with the arc of the newest face."""
    levels: I64x2
    depth: I64x1

    @classmethod
    def of_two_faces(cls, front: int, back: int, faces: int) -> _PatchSearch:
        arcs, levels = np.zeros(4 * faces + 8, np.int64), np.zeros((faces + 1, 8), np.int64)
        head = 2 * faces + 4
        arcs[head : head + 2] = [size + _PENTAGON * (size == 5) for size in (front, back)]
        levels[1, _SIZE] = back
        levels[2] = head, head + 2, 0, front, 12 - front - back, *arcs[[head, head + 1, head]]
        return cls(arcs, levels, np.array([2]))


@kernel
def _grow(search: _PatchSearch, faces: int, isolated: bool, keys: I64x1, records: U8x2) -> int:
    """Go on with the search until `records` is nearly full. Return how many it holds."""
    arcs, levels, depth, count = search.arcs, search.levels, search.depth[0], 0
    for _ in range(_STEPS):
        if depth < 2 or count + faces * faces > len(keys):
            break
        head, tail, move = levels[depth, _HEAD], levels[depth, _TAIL], levels[depth, _MOVE]
        front, back = levels[depth, _FRONT], levels[depth, _BACK]
        inner = levels[depth, _INNER]
        arcs[tail - 2], arcs[tail - 1], arcs[head] = inner, back, front
        concave = back & 7 == 2
        if move == 0 and not concave and levels[depth, _PENTAGONS] >= 2:
            count = _record(arcs, head, tail, levels, depth, faces, keys, records, count)
        if front & 7 == 3 or move == (2 if concave else 2 * (front & 7) - 6):
            depth -= 1
            continue
        levels[depth, _MOVE] += 1
        size = 6 - (move & 1)
        pentagons = levels[depth, _PENTAGONS] + 6 - size
        if move >= 2:  # The new face stands on one edge of the front arc, and splits that arc.
            touched, behind, length = front, move // 2 + 1, size
            arcs[tail], arcs[head] = behind + (front & _PENTAGON), front - behind
            tail += 1
        elif concave:  # It covers the concave arc and one edge on either side.
            touched, length = front | back | inner, size - 2
            arcs[tail - 2], arcs[head] = inner - 1, front - 1
            tail -= 1
        else:  # It covers the two edges beside the first stub.
            touched, length = front | back, size - 1
            arcs[tail - 1], arcs[head] = back - 1, front - 1
        head -= 1
        arcs[head] = length + _PENTAGON * (size == 5)
        if (
            (pentagons == 6) != (length == 3)
            or depth + 1 + 12 - pentagons > faces
            or (isolated and size == 5 and touched & _PENTAGON)
        ):
            continue
        depth += 1
        levels[depth, _HEAD], levels[depth, _TAIL], levels[depth, _MOVE] = head, tail, 0
        levels[depth, _SIZE], levels[depth, _PENTAGONS] = size, pentagons
        levels[depth, _FRONT], levels[depth, _BACK] = arcs[head], arcs[tail - 1]
        levels[depth, _INNER] = arcs[tail - 2]
    search.depth[0] = depth
    return count


@inline
def _record(
    arcs: I64x1,
    head: int,
    tail: int,
    levels: I64x2,
    size: int,
    faces: int,
    keys: I64x1,
    records: U8x2,
    count: int,
) -> int:
    """Note the convex patch of `size` faces if its boundary is of use. Return the new count."""
    stubs, first, second, place = tail - head, arcs[head] & 7, 0, 0
    for arc in range(1, stubs):
        if arcs[head + arc] & 7 > 3:
            if second:
                return count
            second, place = arcs[head + arc] & 7, arc
    if not is_first_corner(stubs, first, second, place) or (first == 3 and size + stubs > faces):
        return count
    model, rim, spiral = count, RIM, SPIRAL
    records[model, :] = NONE
    records[model, FACES], records[model, ROTATION] = size, 0
    for arc in range(stubs):
        if arcs[head + arc] & _PENTAGON:
            records[model, rim] = arc
            rim += 1
    for face in range(size):
        if levels[size - face, _SIZE] == 5:
            records[model, spiral] = face
            spiral += 1
    keys[model] = class_key(stubs, first if first > 3 else 0, second, place, size)
    count += 1
    if first > 3:
        return count
    # A cap has no corner. It may be rotated until another pentagon would come first on its rim,
    # and surrounded by rings of hexagons.
    for rings in range((faces - size) // stubs):
        for rotation in range(stubs - records[model, rim - 1]):
            records[count, :] = NONE
            records[count, FACES], records[count, ROTATION] = size + rings * stubs, rotation
            for column in range(SPIRAL, spiral):
                records[count, column] = records[model, column] + rings * stubs
            for column in range(RIM, RIM if rings else rim):
                records[count, column] = records[model, column] + rotation
            keys[count] = class_key(stubs, 3, 0, 0, size + rings * stubs)
            count += 1
    return count


@inline
def fill(
    twin: Darts,
    record: U8x1,
    boundary: Darts,
    arcs: Darts,
    stubs: int,
    vertex: int,
    queue: Darts,
    lengths: Darts,
) -> int:
    """Build a patch inside the first `stubs` darts of `boundary`, with vertices from `vertex` on.

    `arcs` holds the lengths of the boundary's arcs. `queue` and `lengths` are room for the stubs
    and arcs that are still open. Returns the next unused vertex.
    """
    rotation = record[ROTATION]
    for stub in range(stubs):
        turned = stub + rotation - (stubs if stub + rotation >= stubs else 0)
        queue[stub], lengths[stub] = boundary[turned], arcs[stub]
    head, tail, pentagon, dart = 0, stubs - 1, SPIRAL, 4 * vertex
    for face in range(record[FACES] - 1):
        size = 6
        if record[pentagon] == face:
            size, pentagon = 5, pentagon + 1
        new, behind = size - lengths[head], int(queue[head])
        head += 1
        if new == 0:
            join(twin, behind, queue[head])
            queue[head] = queue[tail]
            lengths[head] += lengths[tail]
            tail -= 1
            continue
        lengths[tail] += 1
        for _ in range(new - 1):
            join(twin, behind, dart + 1)
            tail += 1
            queue[tail], lengths[tail] = dart + 2, 2
            behind, dart = dart, dart + 4
        join(twin, behind, dart + 1)
        join(twin, dart, queue[head])
        queue[head] = dart + 2
        lengths[head] += 1
        dart += 4
    return dart // 4
