"""Probabilistic consistency alignment, after ProbCons (Do et al. 2005) and Probalign.

Every two groups get match probabilities, which are relaxed through third groups. The groups are
then merged along a guide tree for the highest expected accuracy. In a small family each group is
one sequence. For n groups of length L the time is O(n²L² + n³L), so a large family is first
reduced to a few groups of relatives (subfamilies), each aligned progressively.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.consistency.assembly import Assembler
from aligndesk.core.msa.consistency.base_pairing import LONGEST, PairingEvidence
from aligndesk.core.msa.consistency.enrichment import compare_enriched
from aligndesk.core.msa.consistency.library import RELAXED_CUTOFF, relaxed
from aligndesk.core.msa.consistency.pair_table import PairMatcher, PairTable
from aligndesk.core.msa.progressive.distinct import DistinctSequences
from aligndesk.core.msa.progressive.engine import merge_subtrees
from aligndesk.core.msa.progressive.guide_tree import GuideTree
from aligndesk.core.msa.progressive.subalignment import Layout, Subalignment
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.posterior.matching import CUTOFF, Cut, probable_matches
from aligndesk.core.pairwise.posterior.model import PairModel
from aligndesk.core.pairwise.posterior.profiles import Profile, profile_of
from aligndesk.core.runtime.arrays import F32x2
from aligndesk.core.runtime.task import Task

_MOST_PAIRED_POSITIONS = 12_000_000  # blocks² × length; the library then takes about 1 GB at most
_GENE = 600  # bases; a family of shorter nucleotide sequences may well be structural RNA
_FEW = 12  # among more protein groups, refining lets many distant ones outvote a close relative
# Pairs beyond this distance are compared again as profiles. Among many groups, consistency does
# better for the nearer pairs.
_DISTANT, _DISTANT_AMONG_FEW = 0.6, 0.2

# The limits of `auto`.
_FEWEST_GROUPS, _MOST_GROUPS = 12, 32
_CELLS = 120_000_000  # in the comparisons of all groups, where those limits allow
_LONG = 5_000  # residues; beyond this, comparing all pairs takes too long
_ENRICHED_LENGTH = 500  # many longer proteins gain too little from a second comparison
_CLOSE = 0.05  # sequences within this distance leave consistency nothing to correct


class ConsistencySettings(NamedTuple):
    groups: int  # at most
    rounds: int = 2
    refinements: int | None = None  # or one pass for genes or a few groups, and else none
    close: float = 0.0  # sequences within this distance stay in one group
    enriched: bool = False  # whether distant proteins are compared again; see `enrichment`
    thirds: int = 16  # the most groups through which one group's matches are relaxed


def automatic_settings(family: DistinctSequences) -> ConsistencySettings:
    """As many groups as `auto` can afford at this length, and one for very long sequences."""
    length = family.typical_length
    affordable = min(max(int(math.sqrt(2 * _CELLS) / length), _FEWEST_GROUPS), _MOST_GROUPS)
    enriched = length < _ENRICHED_LENGTH or len(family.sequences) <= _FEW
    return ConsistencySettings(1 if length > _LONG else affordable, close=_CLOSE, enriched=enriched)


Evidence = Callable[[list[Subalignment], list[Profile], PairModel, Task], PairMatcher]
"""Prepares the comparison of all groups."""


def sequence_evidence(
    _groups: list[Subalignment],
    profiles: list[Profile],
    model: PairModel,
    task: Task,
    pairing_rounds: int = 1,
) -> PairMatcher:
    """Matches from the sequences alone, and for short RNAs from their likely base pairs."""
    may_fold = model.alphabet.is_nucleotide and max(each.length for each in profiles) <= LONGEST
    pairing = PairingEvidence(profiles, model, task, pairing_rounds) if may_fold else None

    def match(a: int, b: int, certain: Sequence[Cut]) -> Matches:
        if pairing and not certain:
            return pairing.matches(a, b)
        return probable_matches(profiles[a], profiles[b], model, task, certain)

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
    links = family.links(task)
    guide = family.guide(links, task.part(0, 0.15))
    tops = guide.subfamilies(most + 1, close)
    if len(tops) > most > 1:  # distant sequences will share a group, so the tree must be good
        (draft,) = merge_subtrees(family, guide, [guide.root], task.part(0.15, 0.55))
        guide = family.guide_from(draft, links, task.part(0.55, 0.6))
        return merge_subtrees(family, guide, guide.subfamilies(most, close), task.part(0.6, 1))
    return merge_subtrees(family, guide, guide.subfamilies(most, close), task.part(0.15, 1))


def _align_groups(
    groups: list[Subalignment],
    family: DistinctSequences,
    settings: ConsistencySettings,
    evidence: Evidence,
    task: Task,
) -> tuple[Layout, int]:
    genes = family.given.alphabet.is_nucleotide and max(map(len, family.sequences)) >= _GENE
    table = _compare_all(groups, family, genes, settings, evidence, task.part(0, 0.6))
    relaxing = task.part(0.6, 0.9, "Making the pairs consistent")
    library, tree, bounds = table.library(task), table.guide_tree(family.seed, task), table.bounds
    del table  # the library holds its matches again
    for done in range(settings.rounds):
        thirds = third_weights(tree, settings.thirds, done)
        cutoff = RELAXED_CUTOFF if done + 1 < settings.rounds else CUTOFF
        library = relaxed(library, bounds, thirds, relaxing.step(done, settings.rounds), cutoff)
    weights = np.repeat(tree.leaf_weights(), np.diff(bounds)).astype(np.float32)
    ranks = np.concatenate([*(group.ranks for group in groups), np.zeros(1, np.int32)])
    assembler = Assembler(library, bounds, ranks, weights, tree)
    grid = assembler.assemble(task.part(0.9, 0.93, "Merging"))
    passes = (
        int(genes or len(groups) <= _FEW) if settings.refinements is None else settings.refinements
    )
    refining = task.part(0.93, 1, "Refining")
    for done in range(passes):
        grid = assembler.refine(grid, refining.step(done, passes))
    layout = tuple((group.layout, row >= 0) for group, row in zip(groups, grid, strict=True))
    return layout, grid.shape[1]


def _compare_all(
    groups: list[Subalignment],
    family: DistinctSequences,
    genes: bool,
    settings: ConsistencySettings,
    evidence: Evidence,
    task: Task,
) -> PairTable:
    table, model = PairTable(groups), family.model("gene" if genes else "pair")
    profiles = task.quiet().map(lambda group: profile_of(group.counts, model, group.ranks), groups)
    match = evidence(groups, profiles, model, task.quiet())
    table.compare(table.pairs, match, task.part(0, 0.7, "Comparing pairs"))
    if settings.enriched and not model.alphabet.is_nucleotide:
        beyond = _DISTANT_AMONG_FEW if len(groups) <= _FEW else _DISTANT
        enriching = task.part(0.7, 1, "Comparing distant pairs as profiles")
        compare_enriched(table, beyond, family.model("enriched"), enriching)
    return table


def third_weights(tree: GuideTree, most: int, turn: int) -> F32x2:
    """For each group, the weight of every other as a third group. The mean weight is 1.

    The tree is cut into up to `most` clusters. One member stands for each, and they take turns.
    """
    count, weights = tree.leaves, tree.leaf_weights()
    thirds = np.zeros((count, count), np.float32)
    for top in tree.subfamilies(most):
        members = [node for node in tree.below(top) if node < count]
        for group in range(count):
            if others := [member for member in members if member != group]:
                thirds[group, others[(group + turn) % len(others)]] = weights[others].sum()
    thirds *= (count - 1) / thirds.sum(axis=1, keepdims=True)
    return thirds
