"""Merging blocks up a guide tree."""

from __future__ import annotations

from collections.abc import Sequence

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.constraints.anchors import anchor_ranks
from aligndesk.core.msa.progressive.blocks import Block, merge
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.msa.progressive.guide import Guide
from aligndesk.core.pairwise.posterior.model import model_for
from aligndesk.core.runtime.task import Task

_BRANCH = 32  # one thread merges a subtree of up to this many leaves depth first, in little memory


def align_progressively(family: DistinctSequences, task: Task) -> Alignment:
    guide = family.guide(task.part(0, 0.3, "Building the guide tree"))
    (block,) = merge_subtrees(family, guide, [guide.root], task.part(0.3, 1, "Merging profiles"))
    return family.laid_out(block.layout, len(block.counts), task)


def anchored_family(sequences: Alignment, task: Task) -> DistinctSequences:
    """The family under its anchors. A quick draft orders those that no sequence does."""

    def draft() -> Alignment:
        return align_progressively(DistinctSequences.of(sequences, {}, task), task.quiet())

    return DistinctSequences.of(sequences, anchor_ranks(sequences, draft), task)


def merge_subtrees(
    family: DistinctSequences, guide: Guide, tops: Sequence[int], task: Task
) -> list[Block]:
    """The block of each of the nodes `tops`, none of which lies below another."""
    model = model_for(family.given.alphabet, wary=True)
    blocks: dict[int, Block] = {}

    def take(node: int) -> Block:
        return family.block(node) if node < guide.leaves else blocks.pop(node)

    def merge_each(nodes: list[int]) -> None:
        for node in nodes:
            left, right = guide.children[node]
            blocks[node] = merge(take(left), take(right), model, task)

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
