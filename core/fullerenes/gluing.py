"""Filling the regions of every Petrie path with patches, in every way that gives n atoms.

The work is divided into batches of candidates, whose results do not depend on each other. So
threads can share them, and the isomers come in the same order on any number of threads.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from aligndesk.core.fullerenes.canonical import (
    WalkMarks,
    has_shorter_loop,
    has_shorter_tail,
    symmetry,
)
from aligndesk.core.fullerenes.darts import OPEN, Graphs, left
from aligndesk.core.fullerenes.patches import NONE, RIM, Patches, class_key, convex_patches, fill
from aligndesk.core.fullerenes.petrie import PetriePath, lay_path
from aligndesk.core.runtime.arrays import I64x1, I64x2, U8x1
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.jit.unowned import borrowed
from aligndesk.core.runtime.task import Task

_BATCH = 100_000  # candidates
_SHORTEST_LOOP = 5


class IsomerBatch(NamedTuple):
    """Some of the isomers. `orders` is as `canonical.symmetry` gives it."""

    orders: I64x1
    graphs: Graphs
    """Their graphs, or no rows if these were not asked for."""


def isomer_batches(atoms: int, isolated: bool, graphs: bool, task: Task) -> Iterator[IsomerBatch]:
    """Every fullerene with that many atoms, without its mirror image."""
    patches = convex_patches(atoms // 2 + 2, isolated, task.part(0, 0.05, "Generating patches"))
    shapes, ends = _useful_paths(atoms, patches, task.part(0.05, 0.1, "Laying out Petrie paths"))
    total = int(ends[-1]) if len(ends) else 0
    task = task.part(0.1, 1, "Gluing patches")
    glue = partial(_batch, atoms, isolated, graphs, patches, shapes, ends)
    together = 4 * task.threads * _BATCH
    for start in range(0, total, together):
        task.report(start / total)
        yield from task.quiet().map(glue, range(start, min(start + together, total), _BATCH))


def _useful_paths(atoms: int, patches: Patches, task: Task) -> tuple[I64x2, I64x1]:
    """The loop, tail and meeting vertex of each path, and the running total of their candidates."""
    shapes, counts, cut = [], [], PetriePath.empty(atoms)
    for loop in range(_SHORTEST_LOOP, atoms + 1):
        task.report(loop / atoms)
        table = np.zeros((atoms - loop + 1, atoms), np.int64)
        _count_candidates(cut, patches, _room_for_triples(atoms), loop, table)
        tails, meets = np.nonzero(table)
        shapes.append(np.column_stack([np.full(len(tails), loop), tails, meets]))
        counts.append(table[tails, meets])
    return np.concatenate(shapes), np.cumsum(np.concatenate(counts))


def _batch(
    atoms: int,
    isolated: bool,
    graphs: bool,
    patches: Patches,
    shapes: I64x2,
    ends: I64x1,
    start: int,
) -> IsomerBatch:
    # Only the pages that are written take up memory.
    found = IsomerBatch(
        np.empty(_BATCH, np.int64), np.empty((_BATCH * graphs, 4 * atoms), np.uint16)
    )
    cut, marks = PetriePath.empty(atoms), WalkMarks.empty(atoms, int(np.diff(patches.starts).max()))
    count = _glue(
        cut, patches, marks, _room_for_triples(atoms), shapes, ends, start, isolated, found
    )
    return IsomerBatch(found.orders[:count].copy(), found.graphs[:count].copy())


def _room_for_triples(atoms: int) -> I64x2:
    return np.empty((atoms**2 // 4, 3), np.int64)


@kernel
def _fitting_classes(cut: PetriePath, patches: Patches, triples: I64x2) -> int:
    """List the triples of classes that fit the regions and add up to the right number of faces.

    The third region of a circle gets the class -1. Returns the number of triples.
    """
    keys, faces, count = patches.keys, len(cut.twin) // 8 + 2, 0
    low, high = np.searchsorted(keys, cut.keys), np.searchsorted(keys, cut.keys + faces)
    for a in range(low[0], high[0]):
        c = high[2] - 1 if cut.stubs[2] else -1
        for b in range(low[1], high[1]):
            rest = faces - (keys[a] & 255) - (keys[b] & 255)
            while c > low[2] and keys[c] & 255 > rest:
                c -= 1
            if (c >= low[2] and keys[c] & 255 == rest) if cut.stubs[2] else rest == 0:
                triples[count, 0], triples[count, 1], triples[count, 2] = a, b, c
                count += 1
    return count


@inline
def _class_size(patches: Patches, index: int) -> int:
    return 1 if index < 0 else int(patches.starts[index + 1] - patches.starts[index])


@inline
def _ways(patches: Patches, triple: I64x1) -> int:
    return (
        _class_size(patches, triple[0])
        * _class_size(patches, triple[1])
        * _class_size(patches, triple[2])
    )


@kernel
def _count_candidates(
    cut: PetriePath, patches: Patches, triples: I64x2, loop: int, table: I64x2
) -> None:
    """Set `table[tail, meets]` to the number of ways to fill the regions of that path."""
    path, known = borrowed(cut), borrowed(patches)
    # The loop encloses one region, and the smallest patch for it limits the tail.
    stubs, corner = (loop - 1) // 2, 5 - loop % 2
    cap = class_key(stubs, corner, 0, 0, 0)
    smallest = known.keys[min(int(np.searchsorted(known.keys, cap)), len(known.keys) - 1)] - cap
    inside = 2 * smallest - 2 - stubs if 0 < smallest < 256 else len(table)
    for tail in range(max(len(table) - inside, 1)):
        for meets in range(loop + tail):
            if lay_path(path, loop, tail, meets):
                for row in range(_fitting_classes(path, known, triples)):
                    table[tail, meets] += _ways(known, triples[row])


@kernel
def _glue(
    cut: PetriePath,
    patches: Patches,
    marks: WalkMarks,
    triples: I64x2,
    shapes: I64x2,
    ends: I64x1,
    start: int,
    isolated: bool,
    found: IsomerBatch,
) -> int:
    """Try a batch of candidates from number `start` on. Return the number of isomers found."""
    path, known, room, out = borrowed(cut), borrowed(patches), borrowed(marks), borrowed(found)
    stop, shape = min(start + _BATCH, ends[-1]), np.searchsorted(ends, start, side="right")
    number, count = ends[shape - 1] if shape else 0, 0
    while number < stop:
        loop = shapes[shape, 0]
        lay_path(path, loop, shapes[shape, 1], shapes[shape, 2])
        for row in range(_fitting_classes(path, known, triples)):
            ways = _ways(known, triples[row])
            wanted = max(start - number, 0), min(stop - number, ways)
            if wanted[0] < wanted[1]:
                count = _glue_classes(
                    path, known, room, triples[row], shapes[shape], wanted, isolated, out, count
                )
            number += ways
        shape += 1
    return count


@inline
def _glue_classes(
    cut: PetriePath,
    patches: Patches,
    marks: WalkMarks,
    classes: I64x1,
    shape: I64x1,
    wanted: tuple[int, int],
    isolated: bool,
    found: IsomerBatch,
    count: int,
) -> int:
    """Try a range of the ways to take a patch from each class. Return the new count of isomers.

    Many patches of the two larger classes are refused alone, before any is combined with another.
    """
    twin, loop, tail, records = cut.twin, shape[0], shape[1], patches.records
    outer, middle, inner = 0, 1, 2
    if _class_size(patches, classes[1]) > _class_size(patches, classes[0]):
        outer, middle = 1, 0
    if _class_size(patches, classes[2]) > _class_size(patches, classes[outer]):
        outer, middle, inner = 2, outer, middle
    elif _class_size(patches, classes[2]) > _class_size(patches, classes[middle]):
        middle, inner = 2, middle
    inners = _class_size(patches, classes[inner])
    others = _class_size(patches, classes[middle]) * inners
    for b in range(others // inners):
        second = records[patches.starts[classes[middle]] + b]
        marks.refused[b] = not _place_alone(cut, middle, second, loop, tail, isolated, marks)
    for a in range(wanted[0] // others, (wanted[1] - 1) // others + 1):
        first = records[patches.starts[classes[outer]] + a]
        after_first = _place_alone(cut, outer, first, loop, tail, isolated, marks)
        if not after_first:
            continue
        built, after_second = -1, 0
        for way in range(max(wanted[0] - a * others, 0), min(wanted[1] - a * others, others)):
            b, c = way // inners, way % inners
            if marks.refused[b]:
                continue
            second = records[patches.starts[classes[middle]] + b]
            third = records[patches.starts[classes[inner]] + c if classes[inner] >= 0 else 0]
            if isolated and (
                _touches_pentagon(cut, middle, second, 2)
                or (classes[inner] >= 0 and _touches_pentagon(cut, inner, third, 3))
            ):
                continue
            if b != built:
                built, after_second = b, _fill(cut, middle, second, after_first, marks)
            if classes[inner] >= 0 and (inners > 1 or twin[cut.boundaries[inner, 0]] == OPEN):
                _fill(cut, inner, third, after_second, marks)
            order = symmetry(twin, loop, tail, marks)
            if order:
                found.orders[count] = order
                for dart in range(len(twin) if len(found.graphs) else 0):
                    found.graphs[count, dart] = twin[dart]
                count += 1
    return count


@kernel
def _place_alone(
    cut: PetriePath,
    region: int,
    record: U8x1,
    loop: int,
    tail: int,
    isolated: bool,
    marks: WalkMarks,
) -> int:
    """Fill one region and empty the others. Return the next unused vertex.

    Returns 0 if the patch is of no use with this path, whatever the other two are.
    """
    if isolated and _touches_pentagon(cut, region, record, 1):
        return 0
    for other in range(3):
        for stub in cut.boundaries[other, : cut.stubs[other]]:
            cut.twin[stub] = OPEN
    vertex = _fill(cut, region, record, loop + tail, marks)
    if has_shorter_tail(cut.twin, loop, tail, marks):
        return 0
    for other in range(3):
        stubs = cut.boundaries[other, : cut.stubs[other]]
        if other != region and has_shorter_loop(cut.twin, stubs, loop, marks):
            return 0
    return vertex


@kernel
def _fill(cut: PetriePath, region: int, record: U8x1, vertex: int, marks: WalkMarks) -> int:
    boundary, arcs, stubs = cut.boundaries[region], cut.arcs[region], cut.stubs[region]
    return fill(cut.twin, record, boundary, arcs, stubs, vertex, marks.entries[0], marks.entries[1])


@kernel
def _touches_pentagon(cut: PetriePath, region: int, record: U8x1, turn: int) -> bool:
    """Mark the path's edges beside a patch's pentagons, and tell if one has a pentagon opposite.

    The patches take turns from 1 to 3, and the marks of this and later turns are cleared first.
    """
    marked, earlier = cut.traced, np.uint16(turn - 1)
    for each in range(len(marked)):
        marked[each] *= marked[each] <= earlier
    for arc in record[RIM:]:
        if arc == NONE:
            break
        dart = left(cut.boundaries[region, arc])
        for _ in range(cut.arcs[region, arc] - 1):
            if marked[cut.twin[dart]]:
                return True
            marked[dart] = turn
            dart = left(cut.twin[dart])
    return False
