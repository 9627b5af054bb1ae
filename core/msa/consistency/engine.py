"""The steps of the consistency method.

Its work grows with the cube of what it compares, so a large family is first reduced to a few
blocks of relatives, each aligned progressively. In a small family each block is one sequence.
"""

from __future__ import annotations

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consistency.grids import Assembler
from aligndesk.core.msa.consistency.library import Library, library_of, relaxed
from aligndesk.core.msa.consistency.pairing import LONGEST, base_pairs, with_hint
from aligndesk.core.msa.progressive.blocks import Block, Layout
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.msa.progressive.engine import merge_subtrees
from aligndesk.core.msa.progressive.guide import Guide
from aligndesk.core.msa.progressive.paths import tied
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.comparison import compare
from aligndesk.core.pairwise.posterior.model import Model, model_for
from aligndesk.core.pairwise.posterior.profiles import STARTS, side_of
from aligndesk.core.runtime.arrays import F64x2, I64x1
from aligndesk.core.runtime.task import Task

_MOST_PAIRED_POSITIONS = 12_000_000  # blocks² × length; the library then takes about 1 GB at most
_FEW = 12  # among more blocks, refining lets many distant ones outvote a close relative


class Effort(NamedTuple):
    blocks: int  # at most
    rounds: int = 2
    refinements: int | None = None  # or one pass for a few blocks, and none for more
    close: float = -1.0  # sequences within this distance stay in one block


def align_consistently(
    family: DistinctSequences, effort: Effort, task: Task
) -> tuple[Alignment, int]:
    """The alignment, and the number of blocks that were compared for it."""
    affordable = math.isqrt(int(_MOST_PAIRED_POSITIONS / family.typical_length))
    most = min(effort.blocks, max(affordable, 1))
    # For the progress bar: a merge takes about as long as the work on one pair of blocks.
    merges = 2 * len(family.sequences) if len(family.sequences) > most else 0
    early = merges / (merges + most**2 / 2)
    blocks = _subfamilies(family, most, effort.close, task.part(0, early, "Merging relatives"))
    if len(blocks) == 1:
        layout, width = blocks[0].layout, len(blocks[0].counts)
    else:
        model = model_for(family.given.alphabet)
        layout, width = _align_blocks(blocks, model, effort, task.part(early, 1))
    return family.laid_out(layout, width, task), len(blocks)


def _subfamilies(family: DistinctSequences, most: int, close: float, task: Task) -> list[Block]:
    guide = family.guide(task.part(0, 0.15))
    tops = guide.subfamilies(most + 1, close)
    if len(tops) > most > 1:  # distant sequences will share a block, so the tree must be good
        (draft,) = merge_subtrees(family, guide, [guide.root], task.part(0.15, 0.55))
        guide = family.guide_from(draft, task.part(0.55, 0.6))
        return merge_subtrees(family, guide, guide.subfamilies(most, close), task.part(0.6, 1))
    return merge_subtrees(family, guide, guide.subfamilies(most, close), task.part(0.15, 1))


def _align_blocks(
    blocks: list[Block], model: Model, effort: Effort, task: Task
) -> tuple[Layout, int]:
    bounds = np.cumsum([0, *(len(block.counts) for block in blocks)])
    library, distances = _compare_all(blocks, bounds, model, task.part(0, 0.5, "Comparing pairs"))
    relaxing = task.part(0.5, 0.9, "Making the pairs consistent")
    for done in range(effort.rounds):
        library = relaxed(library, bounds, relaxing.step(done, effort.rounds))
    tree = Guide(len(blocks))
    tree.join_all(range(len(blocks)), distances, task.serial())
    ranks = np.concatenate([*(block.ranks for block in blocks), np.zeros(1, np.int32)])
    assembler = Assembler(library, bounds, ranks, tree)
    grid = assembler.assemble(task.part(0.9, 0.93, "Merging"))
    passes = int(len(blocks) <= _FEW) if effort.refinements is None else effort.refinements
    refining = task.part(0.93, 1, "Refining")
    for done in range(passes):
        grid = assembler.refine(grid, refining.step(done, passes))
    layout = tuple((block.layout, row >= 0) for block, row in zip(blocks, grid, strict=True))
    return layout, grid.shape[1]


def _compare_all(
    blocks: list[Block], bounds: I64x1, model: Model, task: Task
) -> tuple[Library, F64x2]:
    """The library, and for each pair 1 less the expected accuracy of its own best alignment."""
    sides = task.quiet().map(lambda block: side_of(block.counts, model, block.ranks), blocks)
    filled = [b.counts[:, :STARTS].sum(axis=1) / b.counts[:, STARTS].sum() for b in blocks]
    lengths, offsets = [float(each.sum()) for each in filled], bounds.tolist()
    distances = np.zeros((len(blocks), len(blocks)))
    may_fold = model.alphabet.is_nucleotide and max(side.length for side in sides) <= LONGEST
    stems = task.quiet().map(base_pairs, sides) if may_fold else []

    def probable(pair: tuple[int, int]) -> Matches:
        a, b = pair
        certain = tied(blocks[a].ranks, blocks[b].ranks)
        matches = compare(sides[a], sides[b], model, task, certain)
        if stems and not certain:
            matches = with_hint(matches, (sides[a], sides[b]), (stems[a], stems[b]), model)
        best = matches.chain()
        correct = best.weight * np.minimum(filled[a][best.first], filled[b][best.second])
        distances[b, a] = 1 - correct.sum() / min(lengths[a], lengths[b])
        return Matches(matches.first + offsets[a], matches.second + offsets[b], matches.weight)

    parts = task.map(probable, combinations(range(len(blocks)), 2))
    return library_of(parts, offsets[-1], task), distances
