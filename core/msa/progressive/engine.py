"""Progressive alignment: subalignments are merged up a guide tree.

For n sequences of length L the merges take O(nL²) time. Independent subtrees run on separate
threads, and the result does not depend on their number.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.constraints.anchors import anchor_ranks
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.msa.progressive.guide_tree import GuideTree
from aligndesk.core.msa.progressive.subalignment import Subalignment, merge
from aligndesk.core.runtime.task import Task

_BRANCH = 32  # one thread merges a subtree of up to this many leaves depth first, in little memory


def align_progressively(family: DistinctSequences, task: Task) -> Alignment:
    guide = family.guide(family.links(task), task.part(0, 0.3, "Building the guide tree"))
    (group,) = merge_subtrees(family, guide, [guide.root], task.part(0.3, 1, "Merging profiles"))
    return family.to_alignment(group.layout, len(group.counts), task)


def anchored_family(sequences: Alignment, task: Task, seed: int = 0) -> DistinctSequences:
    """The distinct sequences with their anchors. A draft orders anchors that share no row."""

    def draft() -> Alignment:
        return align_progressively(DistinctSequences.of(sequences, {}, task), task.quiet())

    return replace(DistinctSequences.of(sequences, anchor_ranks(sequences, draft), task), seed=seed)


def merge_subtrees(
    family: DistinctSequences, guide: GuideTree, tops: Sequence[int], task: Task
) -> list[Subalignment]:
    """The group of each of the nodes `tops`, none of which lies below another."""
    model = family.model("conservative")
    groups: dict[int, Subalignment] = {}

    def take(node: int) -> Subalignment:
        return family.group(node) if node < guide.leaves else groups.pop(node)

    def merge_each(nodes: list[int]) -> None:
        for node in nodes:
            left, right = guide.children[node]
            groups[node] = merge(take(left), take(right), model, task)

    waves = _schedule(guide, tops)
    total, done = sum(len(nodes) for wave in waves for nodes in wave), 0
    for wave in waves:
        start, done = done, done + sum(map(len, wave))
        task.part(start / total, done / total).map(merge_each, wave)
    return [take(top) for top in tops]


def _schedule(guide: GuideTree, tops: Sequence[int]) -> list[list[list[int]]]:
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
