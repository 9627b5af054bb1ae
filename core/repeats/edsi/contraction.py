"""Kernels that undo one duplication in every way, and keep the strings that result.

A contraction aligns two neighbouring stretches of a string, the copies, and replaces them with
the stretch that was duplicated. Each column is a mutation in the copies or an excision from one.
Mutations and excisions outside the copies can wait for a later contraction or for the final
alignment, so contractions alone reach every ancestor that matters.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.repeats.edsi.costs import NEVER, EventCosts
from aligndesk.core.runtime.arrays import Boolx1, I32x1, I32x2, I64x1, I64x2
from aligndesk.core.runtime.jit import inline, kernel

_NO_COLUMN, _BOTH, _FIRST_ONLY, _SECOND_ONLY = range(4)  # the copies that have a column's letter
_LOOKUP_WORK = 12


class Pool(NamedTuple):
    """A hash set of strings, each with the cheapest known way from it to the string searched.

    `origin` holds the entry that a string was contracted from, and where in that entry the first
    copy starts, the second starts, and the second stops. `due` is the least cost among an entry's
    contractions not yet made. `slots` holds entry numbers, or -1; `size[0]` counts the entries.
    """

    strings: I32x2
    length: I32x1
    cost: I64x1
    origin: I32x2
    due: I64x1
    slots: I32x1
    size: I64x1


@inline
def _slot_of(pool: Pool, string: I32x1, length: int) -> int:
    """The slot that holds `string[:length]`, or the free slot where it belongs."""
    mixed = 0
    for k in range(length):
        mixed = (mixed * 1_000_003 + int(string[k]) + 1) & 0xFFFFFFFFFF
    mask = len(pool.slots) - 1
    slot = ((mixed ^ (mixed >> 19)) * 2_654_435 >> 14) & mask
    while pool.slots[slot] >= 0:
        entry, same = pool.slots[slot], 0
        if pool.length[entry] == length:
            while same < length and pool.strings[entry, same] == string[same]:
                same += 1
            if same == length:
                break
        slot = (slot + 1) & mask
    return slot


@kernel
def index_entries(pool: Pool) -> None:
    """Fill the empty slots of a pool from its entries."""
    for entry in range(pool.size[0]):
        pool.slots[_slot_of(pool, pool.strings[entry], pool.length[entry])] = entry


@inline
def _offer(
    pool: Pool, string: I32x1, length: int, cost: int, origin: tuple[int, int, int, int]
) -> None:
    slot = _slot_of(pool, string, length)
    entry = pool.slots[slot]
    if entry < 0:
        entry = pool.slots[slot] = pool.size[0]
        pool.size[0] += 1
        pool.length[entry], pool.cost[entry] = length, NEVER
        for k in range(length):
            pool.strings[entry, k] = string[k]
    if cost < pool.cost[entry]:
        pool.cost[entry] = cost
        for k in range(4):
            pool.origin[entry, k] = origin[k]


@inline
def _fill_rest(string: I32x1, middle: int, costs: EventCosts, rest: I64x2) -> None:
    """`rest[i, j]`: the least cost of aligning `string[i:middle]` with a prefix of `string[j:]`."""
    end = len(string)
    for j in range(middle, end + 1):
        rest[middle, j] = 0
    for i in range(middle - 1, -1, -1):
        rest[i, end] = rest[i + 1, end] + costs.excision
        for j in range(end - 1, middle - 1, -1):
            rest[i, j] = min(
                rest[i + 1, j + 1] + costs.mutation[string[i], string[j]],
                min(rest[i + 1, j], rest[i, j + 1]) + costs.excision,
            )


@inline
def _push(stack: I64x2, top: int, column: tuple[int, int, int, int, int, int]) -> int:
    stack[top, 0], stack[top, 1], stack[top, 2] = column[:3]
    stack[top, 3], stack[top, 4], stack[top, 5] = column[3:]
    return top + 1


@inline
def _push_next_columns(string: I32x1, costs: EventCosts, stack: I64x2, top: int) -> int:
    """Replace the column at `top` with those that may follow it, and return the new top.

    Three kinds of alignment are left out, because another does as well: a letter that begins the
    first copy alone can stay outside the duplication; opposite gaps side by side can be paired if
    their letters are alike; and a gap within a run of one letter can move to the run's end.
    """
    i, j, length, cost = stack[top, 0], stack[top, 1], stack[top, 2] + 1, stack[top, 3]
    before, last, gap, a = stack[top, 4], stack[top, 5], costs.excision, string[i]
    if last != _NO_COLUMN and (last != _SECOND_ONLY or costs.mutation[a, before] > gap):
        top = _push(stack, top, (i + 1, j, length, cost + gap, a, _FIRST_ONLY))
    if j == len(string):
        return top
    b = string[j]
    if last != _FIRST_ONLY or costs.mutation[before, b] > gap:
        top = _push(stack, top, (i, j + 1, length, cost + gap, b, _SECOND_ONLY))
    in_run = (last == _FIRST_ONLY and before == a) or (last == _SECOND_ONLY and before == b)
    pair = a * len(costs.mutation) + b
    for k in range(costs.first[pair], costs.first[pair + 1]):
        x = costs.sources[k]
        if not (in_run and x == before):
            both = cost + costs.mutation[x, a] + costs.mutation[x, b]
            top = _push(stack, top, (i + 1, j + 1, length, both, x, _BOTH))
    return top


@inline
def _slides_right(string: I32x1, start: int, middle: int, stop: int) -> bool:
    """Whether moving both copies one to the right trades an unequal column for an equal one."""
    return bool(stop < len(string) and string[stop] == string[middle] != string[start])


@inline
def _contract(
    pool: Pool,
    entry: int,
    middle: int,
    costs: EventCosts,
    shell: tuple[int, int],
    allowance: int,
    scratch: tuple[I64x2, I64x2, I32x1],
) -> int:
    """Offer the contractions at `middle` whose total cost lies in `shell`, and return the work.

    A depth-first walk over the alignments of the copies, whose stack holds columns: the positions
    reached in both copies and in the result, the cost so far, the source letter and the kind. It
    stops early when the pool is full or the allowance spent.
    """
    rest, stack, built = scratch
    string = pool.strings[entry, : pool.length[entry]]
    end, work = len(string), middle * (len(string) - middle)
    _fill_rest(string, middle, costs, rest)
    for start in range(middle):
        if start and string[start - 1] == string[middle - 1]:
            continue  # both copies can slide one to the left, which never costs more
        for k in range(start):
            built[k] = string[k]
        cost = pool.cost[entry] + costs.duplication
        top = _push(stack, 0, (start, middle, start, cost, 0, _NO_COLUMN))
        while top:
            top, work = top - 1, work + 2
            i, j, length, cost = stack[top, 0], stack[top, 1], stack[top, 2], stack[top, 3]
            if cost + rest[i, j] >= shell[1]:
                pool.due[entry] = min(pool.due[entry], cost + rest[i, j])
                continue
            if length > start:
                built[length - 1] = stack[top, 4]
            if i < middle:
                top = _push_next_columns(string, costs, stack, top)
            elif pool.size[0] == len(pool.cost) or work > allowance:
                return work
            elif cost >= shell[0] and not _slides_right(string, start, middle, j):
                for k in range(j, end):
                    built[length + k - j] = string[k]
                _offer(pool, built, length + end - j, cost, (entry, start, middle, j))
                work += _LOOKUP_WORK + end
    return work


@kernel
def contract_due(
    pool: Pool,
    entries: I64x1,
    cursor: I64x1,
    costs: EventCosts,
    shell: tuple[int, int],
    pause: int,
    allowance: int,
) -> int:
    """Contract `entries` into the shell, from the entry and middle at `cursor`; return the work.

    Returns early, to be called again, after `pause` work or when the pool is full.
    """
    width = pool.strings.shape[1]
    scratch = (
        np.empty((width + 1, width + 1), np.int64),
        np.empty(((width + 1) * (len(costs.mutation) + 2), 6), np.int64),
        np.empty(width, np.int32),
    )
    work = 0
    while cursor[0] < len(entries) and work < pause:
        entry = entries[cursor[0]]
        if cursor[1] == 0:
            pool.due[entry] = NEVER
        else:
            work += _contract(pool, entry, cursor[1], costs, shell, allowance - work, scratch)
            if pool.size[0] == len(pool.cost) or work > allowance:
                break
        cursor[1] += 1
        if cursor[1] == pool.length[entry]:
            cursor[0], cursor[1] = cursor[0] + 1, 0
    return work


@inline
def _costs_at_most(pool: Pool, string: I32x1, length: int, cost: int) -> bool:
    entry = pool.slots[_slot_of(pool, string, length)]
    return bool(entry >= 0 and pool.cost[entry] <= cost)


@kernel
def find_redundant(
    pool: Pool, entries: I64x1, letters: I32x1, costs: EventCosts, out: Boolx1
) -> int:
    """Mark the entries that one excision, or one mutation to any of `letters`, explains as well.

    Whatever such an entry leads to, the cheaper entry leads to at no greater cost. Returns the
    work done.
    """
    other = np.empty(pool.strings.shape[1], np.int32)
    work = 0
    for n, entry in enumerate(entries):
        length, cost = pool.length[entry], pool.cost[entry]
        for k in range(length - 1):
            other[k] = pool.strings[entry, k + 1]
        found, k = False, 0
        while k < length and not found:  # `other` is the string without its letter k
            found = _costs_at_most(pool, other, length - 1, cost - costs.excision)
            other[k] = pool.strings[entry, k]
            k, work = k + 1, work + _LOOKUP_WORK + length
        k = 0
        while k < length and not found:
            own = other[k]
            for letter in letters:
                if not found and letter != own and costs.mutation[own, letter] <= cost:
                    other[k] = letter
                    found = _costs_at_most(pool, other, length, cost - costs.mutation[own, letter])
                    work += _LOOKUP_WORK + length
            other[k] = own
            k += 1
        out[n] = found
    return work
