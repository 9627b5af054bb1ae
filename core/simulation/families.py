"""Families of sequences with a known history, after Stoye (1997, §7.1)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.phylo.tree import Tree, assemble
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Automatic, Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.simulation.evolution import (
    Evolution,
    check_size,
)

_TREE_DEPTH = 9
_LONGEST_BRANCH = 100  # substitutions per site; far beyond saturation


@dataclass(frozen=True, kw_only=True)
class SimulationOptions(Options):
    sequences: int = option(
        6, "Sequences", "How many sequences to make.", minimum=2, maximum=100_000
    )
    length: int = option(
        250, "Length", "The length of their common ancestor.", minimum=1, maximum=10_000_000
    )
    alphabet: str = option(
        "protein",
        "Alphabet",
        "The kind of sequence.",
        choices={each.value: each.title for each in Alphabet},
    )
    distance: float | None = option(
        None,
        "Distance",
        "The mean distance between two sequences in PAM, substitutions per 100 sites.",
        minimum=0,
        maximum=1000,
        unset="250 for proteins, 30 for nucleotides",
    )
    indel_rate: float = option(
        0.0024,
        "Indel rate",
        "Insertions and deletions per substitution, each 1 to 10 residues long. The default is "
        "that of Stoye's test families.",
        minimum=0,
        maximum=1,
    )
    seed: int = option(1, "Seed", "The same seed gives the same family.", minimum=0)

    def automatic_values(self, sequences: Alignment | None) -> dict[str, Automatic]:
        alphabet = Alphabet(self.alphabet)
        return {"distance": Automatic(_usual_distance(alphabet), f"for {alphabet.title}")}


class Simulated(NamedTuple):
    """The true alignment, and the true tree with lengths in substitutions per site."""

    alignment: Alignment
    tree: Tree


def simulate(
    options: SimulationOptions, task: Task | None = None, tree: Tree | None = None
) -> Simulated:
    """Evolve a random ancestor along `tree`, or along a random one.

    A given tree takes the place of the options `sequences` and `distance`.
    """
    task = task or Task()
    alphabet = Alphabet(options.alphabet)
    random = np.random.default_rng(options.seed)
    if tree is None:
        usual = _usual_distance(alphabet)
        distance = usual if options.distance is None else options.distance
        tree = _random_tree(options.sequences, distance / 100, random)
    elif not ((tree.lengths[1:] >= 0) & (tree.lengths[1:] <= _LONGEST_BRANCH)).all():
        raise AlignDeskError(
            f"Every branch of the tree needs a length between 0 and {_LONGEST_BRANCH} "
            "substitutions per site."
        )
    check_size(len(tree.leaves), options.length)
    evolution = Evolution(alphabet, options.indel_rate, random, task.serial())
    lineages = [evolution.ancestor(options.length)]
    for node in range(1, len(tree.parents)):
        task.report(node / len(tree.parents))
        lineages.append(evolution.descendant(lineages[tree.parents[node]], tree.lengths[node]))
    leaves = [lineages[leaf] for leaf in tree.leaves]
    names = [name or f"seq{row + 1}" for row, name in enumerate(tree.names)]
    return Simulated(evolution.true_alignment(names, leaves), tree)


def _random_tree(leaves: int, mean_distance: float, random: np.random.Generator) -> Tree:
    """The tree that joins a random sample of the leaves of a deep, uniform binary tree."""
    depth = max(_TREE_DEPTH, leaves.bit_length())
    sample = np.sort(random.choice(2**depth, leaves, replace=False))
    parents: list[int] = []
    heights: list[int] = []
    labels: list[str] = []
    total_distance = 0
    waiting = [(-1, 0, leaves)]
    while waiting:
        parent, first, stop = waiting.pop()
        height = int(sample[first] ^ sample[stop - 1]).bit_length()
        parents.append(parent)
        heights.append(height)
        labels.append("" if height else f"seq{first + 1}")
        if height:
            middle = int(np.searchsorted(sample, sample[stop - 1] >> height - 1 << height - 1))
            total_distance += 2 * height * (middle - first) * (stop - middle)
            waiting += [(len(parents) - 1, middle, stop), (len(parents) - 1, first, middle)]
    scale = mean_distance * leaves * (leaves - 1) / 2 / total_distance
    lengths = scale * (np.array(heights)[parents] - heights)
    lengths[0] = np.nan
    tree = assemble(np.array(parents), lengths, labels, rooted=True)
    return replace(tree, title="True tree")


def _usual_distance(alphabet: Alphabet) -> int:
    return 30 if alphabet.is_nucleotide else 250
