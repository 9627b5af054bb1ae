"""Merging blocks up a guide tree."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from aligndesk.core.align.probabilities.columns import sequence_counts
from aligndesk.core.align.probabilities.model import Model, model_for
from aligndesk.core.align.progressive.blocks import Block, Layout, merge, placements
from aligndesk.core.align.progressive.distances import Distances
from aligndesk.core.align.progressive.guide import Guide, build_guide
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import Boolx2, I32x1, U8x1
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task

_BRANCH = 32  # one thread merges a subtree of up to this many leaves depth first, in little memory


@dataclass(frozen=True)
class Family:
    """The distinct sequences of an input. Copies are aligned once, and so all alike."""

    sequences: list[U8x1]
    ranks: list[I32x1 | None]
    rows: list[list[int]]  # of the input, for each sequence
    model: Model

    @classmethod
    def of(cls, given: Alignment, ranks: dict[int, I32x1], task: Task) -> Family:
        """`ranks` are those of the anchored rows."""
        copies: dict[tuple[bytes, bytes], list[int]] = {}
        for row in range(len(given)):
            task.check()
            codes = given.alphabet.encode(given.residues(row)).tobytes()
            copies.setdefault((codes, bytes(ranks[row]) if row in ranks else b""), []).append(row)
        return cls(
            [np.frombuffer(bytearray(codes), np.uint8) for codes, _ in copies],
            [ranks.get(rows[0]) for rows in copies.values()],
            list(copies.values()),
            model_for(given.alphabet),
        )

    def block(self, number: int) -> Block:
        codes, ranks = self.sequences[number], self.ranks[number]
        counts = sequence_counts(codes, self.model.alphabet)
        return Block(number, counts, np.zeros(len(codes), np.int32) if ranks is None else ranks)

    def guide(self, task: Task) -> Guide:
        distances = Distances(self.sequences, self.model.alphabet, task.part(0, 0.05))
        return build_guide(distances, task.part(0.05, 1))

    def occupied(self, layout: Layout, width: int, task: Task) -> Boolx2:
        """Where each row of the input has its residues."""
        height = sum(map(len, self.rows))
        check_shape(height, width, "The alignment would be too large")
        occupied = np.zeros((height, width), bool)
        for number, columns in placements(layout, width):
            task.check()
            for row in self.rows[number]:
                occupied[row, columns] = True
        return occupied


def align_progressively(family: Family, task: Task) -> Boolx2:
    guide = family.guide(task.part(0, 0.3, "Building the guide tree"))
    (block,) = merge_subtrees(family, guide, [guide.root], task.part(0.3, 1, "Merging profiles"))
    return family.occupied(block.layout, len(block.counts), task)


def merge_subtrees(family: Family, guide: Guide, tops: Sequence[int], task: Task) -> list[Block]:
    """The block of each of the nodes `tops`, none of which lies below another."""
    blocks: dict[int, Block] = {}

    def take(node: int) -> Block:
        return family.block(node) if node < guide.leaves else blocks.pop(node)

    def merge_each(nodes: list[int]) -> None:
        for node in nodes:
            left, right = guide.children[node]
            blocks[node] = merge(take(left), take(right), family.model, task)

    waves = _waves(guide, tops)
    total, done = sum(len(nodes) for wave in waves for nodes in wave), 0
    for wave in waves:
        start, done = done, done + sum(map(len, wave))
        task.part(start / total, done / total).map(merge_each, wave)
    return [take(top) for top in tops]


def _waves(guide: Guide, tops: Sequence[int]) -> list[list[list[int]]]:
    """The inner nodes in waves of jobs. The jobs of a wave need only the earlier waves."""
    branch = min(_BRANCH, guide.leaves // 8)
    waves: dict[int, list[list[int]]] = {}
    for top in tops:
        levels: dict[int, int] = {}
        jobs: dict[int, list[int]] = {}
        for node in guide.below(top):
            inner = [child for child in guide.children.get(node, ()) if child in levels]
            if guide.sizes[node] > max(branch, 1):
                levels[node] = 1 + max((levels[child] for child in inner), default=0)
                jobs[node] = [node]
            elif node in guide.children:
                levels[node] = 0
                jobs[node] = [*(each for child in inner for each in jobs.pop(child)), node]
        for node, job in jobs.items():
            waves.setdefault(levels[node], []).append(job)
    return [waves[level] for level in sorted(waves)]
