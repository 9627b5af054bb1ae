"""What each event costs, and the alphabet over which the distance is searched.

Repeats that differ only silently are one letter of that alphabet. Costs are held as whole
millionths, so that ties are ties and a proof never rests on rounding.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from aligndesk.core.runtime.arrays import I32x1, I32x2, I64x1, I64x2
from aligndesk.core.runtime.jit import inline, kernel
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task

SCALE = 1_000_000
NEVER = 1 << 60


@dataclass(frozen=True, kw_only=True)
class EventOptions(Options):
    duplication_cost: float = option(
        1.0,
        "Duplication cost",
        "Cost of one tandem duplication, whatever its length.",
        minimum=0.01,
        maximum=1000,
    )
    excision_cost: float = option(
        1.0, "Excision cost", "Cost of each repeat excised.", minimum=0.01, maximum=1000
    )
    mutation_cost: float = option(
        1.0,
        "Mutation cost",
        "Cost of each amino acid or base changed or missing.",
        minimum=0.01,
        maximum=1000,
    )
    mutations: str = option(
        "auto",
        "Mutations count",
        "What a mutation is counted in; auto takes amino acids if the table's repeats are "
        "whole codons.",
        choices={"auto": "Automatic", "amino-acids": "Amino acids", "bases": "Bases"},
    )
    budget: int = option(
        400,
        "Work budget",
        "Millions of search steps for one sequence. A larger budget proves more distances.",
        minimum=1,
        maximum=2000,
    )


class EventCosts(NamedTuple):
    """The cost model as kernels take it.

    Two copies reading `a` and `b` may descend from the letters `sources[first[k]:first[k + 1]]`,
    where `k = a * len(mutation) + b`. No event costs less than `least`.
    """

    duplication: int
    excision: int
    least: int
    mutation: I64x2
    first: I64x1
    sources: I32x1


def cost_model(spellings: Sequence[str], options: EventOptions, task: Task) -> EventCosts:
    """The costs over an alphabet whose letters are these distinct peptides or pieces of DNA."""
    duplication, excision, change = (
        round(cost * SCALE)
        for cost in (options.duplication_cost, options.excision_cost, options.mutation_cost)
    )
    mutation = differences(spellings, spellings, task) * change
    size = len(spellings)
    room = np.empty(size * size, np.int32)
    counts, sources = np.zeros((size, size), np.int64), []
    for letter in range(size):
        task.check()
        sources.append(room[: _list_sources(mutation, letter, counts[letter], room)].copy())
    first = np.concatenate([[0], counts.cumsum()])
    least = min(duplication, excision, change)
    return EventCosts(duplication, excision, least, mutation, first, np.concatenate(sources))


def differences(these: Sequence[str], those: Sequence[str], task: Task) -> I64x2:
    """The number of symbols changed or missing between each of `these` and each of `those`."""
    lengths = np.array([len(text) for text in those], np.int64)
    padded = np.zeros((len(those), lengths.max()), np.int32)
    for row, text in zip(padded, those, strict=True):
        row[: len(text)] = _symbols(text)
    unit = 1 - np.eye(128, dtype=np.int64)
    found = np.empty((len(these), len(those)), np.int64)
    for text, out in zip(these, found, strict=True):
        task.check()
        _edit_costs(_symbols(text), padded, lengths, unit, out)
    return found


def _symbols(text: str) -> I32x1:
    return np.frombuffer(text.encode("ascii"), np.uint8).astype(np.int32)


@inline
def edit_cost(one: I32x1, other: I32x1, mutation: I64x2, gap: int, limit: int, row: I64x1) -> int:
    """The cost of the best alignment of two strings, or `limit` once it is sure to reach that."""
    for j in range(len(other) + 1):
        row[j] = j * gap
    for i in range(len(one)):
        diagonal = row[0]
        row[0] += gap
        hope = row[0] + abs(len(one) - i - 1 - len(other)) * gap
        for j in range(len(other)):
            best = min(diagonal + mutation[one[i], other[j]], min(row[j], row[j + 1]) + gap)
            diagonal = row[j + 1]
            row[j + 1] = best
            hope = min(hope, best + abs(len(one) - i - len(other) + j) * gap)
        if hope >= limit:
            return limit
    return int(row[len(other)])


@kernel
def _edit_costs(one: I32x1, others: I32x2, lengths: I64x1, unit: I64x2, out: I64x1) -> None:
    row = np.empty(others.shape[1] + 1, np.int64)
    for k in range(len(others)):
        out[k] = edit_cost(one, others[k, : lengths[k]], unit, 1, NEVER, row)


@kernel
def _list_sources(mutation: I64x2, a: int, counts: I64x1, sources: I32x1) -> int:
    """For each letter `b`, list the letters worth trying as the source of copies `a` and `b`.

    A source is left out if starting from another, and mutating it once before the duplication,
    costs no more. That rules out at once any letter no closer to each copy than the other copy.
    """
    total = 0
    for b in range(len(mutation)):
        begin, apart = total, mutation[a, b]
        for x in range(len(mutation)):
            if x == a or x == b or max(mutation[a, x], mutation[b, x]) < apart:  # noqa: SIM109
                detour = mutation[a, x] + mutation[b, x]
                for y in range(len(mutation) if detour > apart else 0):
                    if y != x and mutation[a, y] + mutation[b, y] + mutation[x, y] <= detour:
                        break
                else:
                    sources[total] = x
                    total += 1
        counts[b] = total - begin
    return total
