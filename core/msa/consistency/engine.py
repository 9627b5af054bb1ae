"""Probabilistic consistency alignment, after ProbCons (Do et al. 2005) and Probalign.

Every two groups get match probabilities, which are relaxed through third groups. The groups are
then merged along a guide tree for the highest expected accuracy. In a small family each group is
one sequence. For n groups of length L the time is O(n²L² + n³L), so a large family is first
reduced to a few groups of relatives (subfamilies), each aligned progressively.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consistency.assembly import Assembler
from aligndesk.core.msa.consistency.base_pairing import LONGEST, base_pairs, with_base_pairing
from aligndesk.core.msa.consistency.library import Library, library_of, relaxed
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.msa.progressive.engine import merge_subtrees
from aligndesk.core.msa.progressive.guide_tree import GuideTree
from aligndesk.core.msa.progressive.paths import anchored_pairs
from aligndesk.core.msa.progressive.subalignment import Layout, Subalignment
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import Cut, probable_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import STARTS, Profile, profile_of
from aligndesk.core.runtime.arrays import F64x2, I64x1
from aligndesk.core.runtime.task import Task

_MOST_PAIRED_POSITIONS = 12_000_000  # blocks² × length; the library then takes about 1 GB at most
_FEW = 12  # among more groups, refining lets many distant ones outvote a close relative


class ConsistencySettings(NamedTuple):
    groups: int  # at most
    rounds: int = 2
    refinements: int | None = None  # or one pass for a few groups, and none for more
    close: float = -1.0  # sequences within this distance stay in one group


PairMatcher = Callable[[int, int, Sequence[Cut]], Matches]
"""Gives the match probabilities of two groups' columns, of which some are anchored together."""

Evidence = Callable[[list[Subalignment], list[Profile], PairModel, Task], PairMatcher]
"""Prepares the comparison of all groups."""


def sequence_evidence(
    _groups: list[Subalignment], profiles: list[Profile], model: PairModel, task: Task
) -> PairMatcher:
    """Matches from the sequences alone, and for short RNAs from their likely base pairs."""
    may_fold = model.alphabet.is_nucleotide and max(each.length for each in profiles) <= LONGEST
    stems = task.map(base_pairs, profiles) if may_fold else []

    def match(a: int, b: int, certain: Sequence[Cut]) -> Matches:
        matches = probable_matches(profiles[a], profiles[b], model, task, certain)
        if certain or not stems:
            return matches
        return with_base_pairing(matches, (profiles[a], profiles[b]), (stems[a], stems[b]), model)

    return match


def align_consistently(
    family: DistinctSequences,
    settings: ConsistencySettings,
    task: Task,
    evidence: Evidence = sequence_evidence,
) -> tuple[Alignment, int]:
    """The alignment, and the number of groups that were compared for it."""
    affordable = math.isqrt(int(_MOST_PAIRED_POSITIONS / family.typical_length))
    most = min(settings.groups, max(affordable, 1))
    # For the progress bar: a merge takes about as long as the work on one pair of groups.
    merges = 2 * len(family.sequences) if len(family.sequences) > most else 0
    early = merges / (merges + most**2 / 2)
    groups = _subfamilies(family, most, settings.close, task.part(0, early, "Merging relatives"))
    if len(groups) == 1:
        layout, width = groups[0].layout, len(groups[0].counts)
    else:
        layout, width = _align_groups(groups, family, settings, evidence, task.part(early, 1))
    return family.to_alignment(layout, width, task), len(groups)


def _subfamilies(
    family: DistinctSequences, most: int, close: float, task: Task
) -> list[Subalignment]:
    guide = family.guide(task.part(0, 0.15))
    tops = guide.subfamilies(most + 1, close)
    if len(tops) > most > 1:  # distant sequences will share a group, so the tree must be good
        (draft,) = merge_subtrees(family, guide, [guide.root], task.part(0.15, 0.55))
        guide = family.guide_from(draft, task.part(0.55, 0.6))
        return merge_subtrees(family, guide, guide.subfamilies(most, close), task.part(0.6, 1))
    return merge_subtrees(family, guide, guide.subfamilies(most, close), task.part(0.15, 1))


def _align_groups(
    groups: list[Subalignment],
    family: DistinctSequences,
    settings: ConsistencySettings,
    evidence: Evidence,
    task: Task,
) -> tuple[Layout, int]:
    model = family.model()
    bounds = np.cumsum([0, *(len(group.counts) for group in groups)])
    comparing = task.part(0, 0.5, "Comparing pairs")
    library, distances = _compare_all(groups, bounds, model, evidence, comparing)
    relaxing = task.part(0.5, 0.9, "Making the pairs consistent")
    for done in range(settings.rounds):
        library = relaxed(library, bounds, relaxing.step(done, settings.rounds))
    tree = GuideTree(len(groups), family.seed)
    tree.join_all(range(len(groups)), distances, task.serial())
    ranks = np.concatenate([*(group.ranks for group in groups), np.zeros(1, np.int32)])
    assembler = Assembler(library, bounds, ranks, tree)
    grid = assembler.assemble(task.part(0.9, 0.93, "Merging"))
    passes = int(len(groups) <= _FEW) if settings.refinements is None else settings.refinements
    refining = task.part(0.93, 1, "Refining")
    for done in range(passes):
        grid = assembler.refine(grid, refining.step(done, passes))
    layout = tuple((group.layout, row >= 0) for group, row in zip(groups, grid, strict=True))
    return layout, grid.shape[1]


def _compare_all(
    groups: list[Subalignment], bounds: I64x1, model: PairModel, evidence: Evidence, task: Task
) -> tuple[Library, F64x2]:
    """The library, and for each pair 1 less the expected accuracy of its own best alignment."""
    profiles = task.quiet().map(lambda group: profile_of(group.counts, model, group.ranks), groups)
    filled = [b.counts[:, :STARTS].sum(axis=1) / b.counts[:, STARTS].sum() for b in groups]
    lengths, offsets = [float(each.sum()) for each in filled], bounds.tolist()
    distances = np.zeros((len(groups), len(groups)))
    match = evidence(groups, profiles, model, task.quiet())

    def probable(pair: tuple[int, int]) -> Matches:
        a, b = pair
        matches = match(a, b, anchored_pairs(groups[a].ranks, groups[b].ranks))
        best = matches.chain()
        correct = best.weight * np.minimum(filled[a][best.first], filled[b][best.second])
        distances[b, a] = 1 - correct.sum() / min(lengths[a], lengths[b])
        return Matches(matches.first + offsets[a], matches.second + offsets[b], matches.weight)

    parts = task.map(probable, combinations(range(len(groups)), 2))
    return library_of(parts, offsets[-1], task), distances
