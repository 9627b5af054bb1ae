"""Families of sequences with a known history, after Stoye (1997, §7.1)."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from aligndesk.core.align.matrices import similarity
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.phylo.tree import Tree, assemble
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task

# Dayhoff's frequencies, from Stoye's table 7.1, in the order of the protein alphabet.
_FREQUENCIES = (87, 41, 40, 47, 33, 38, 50, 89, 34, 37, 85, 81, 15, 40, 51, 70, 58, 10, 30, 65)
_TREE_DEPTH = 9
_LONGEST_INDEL = 10
_LONGEST_BRANCH = 100  # substitutions per site; far beyond saturation
_MOST_CELLS = 1_000_000_000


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
        usual = 30 if alphabet.is_nucleotide else 250
        distance = usual if options.distance is None else options.distance
        tree = _random_tree(options.sequences, distance / 100, random)
    elif not ((tree.lengths[1:] >= 0) & (tree.lengths[1:] <= _LONGEST_BRANCH)).all():
        raise AlignDeskError(
            f"Every branch of the tree needs a length between 0 and {_LONGEST_BRANCH} "
            "substitutions per site."
        )
    _check_size(len(tree.leaves), options.length)
    evolution = _Evolution(alphabet, options.indel_rate, random, task.serial())
    lineages = [evolution.ancestor(options.length)]
    for node in range(1, len(tree.parents)):
        task.report(node / len(tree.parents))
        lineages.append(evolution.descendant(lineages[tree.parents[node]], tree.lengths[node]))
    leaves = [lineages[leaf] for leaf in tree.leaves]
    names = [name or f"seq{row + 1}" for row, name in enumerate(tree.names)]
    return Simulated(evolution.true_alignment(names, leaves), tree)


def _check_size(rows: int, columns: int) -> None:
    if rows * columns > _MOST_CELLS:
        raise AlignDeskError(
            f"The true alignment would have {rows:,} × {columns:,} cells, more than the limit of "
            f"{_MOST_CELLS:,}; ask for fewer or shorter sequences, or for fewer indels."
        )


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


class _Lineage(NamedTuple):
    """A sequence, and for each residue the site, or true column, that it descends from."""

    codes: I64x1
    sites: I64x1


class _Evolution:
    """Mutates sequences, and remembers the order of all the sites that have ever existed."""

    def __init__(
        self, alphabet: Alphabet, indel_rate: float, random: np.random.Generator, task: Task
    ) -> None:
        self._alphabet, self._indel_rate = alphabet, indel_rate
        self._random, self._task = random, task
        self._frequencies, rates = _substitution_model(alphabet)
        self._roots = np.sqrt(self._frequencies)
        self._decays, self._modes = np.linalg.eigh(rates * self._roots[:, None] / self._roots)
        self._following = [0]  # a ring of sites; site 0 stands for both ends

    def ancestor(self, length: int) -> _Lineage:
        return self._fresh(length, after=0)

    def descendant(self, parent: _Lineage, distance: float) -> _Lineage:
        codes, sites = self._substituted(parent.codes, distance), parent.sites
        for _ in range(self._random.poisson(self._indel_rate * distance * len(codes))):
            self._task.check()
            size = int(self._random.integers(1, _LONGEST_INDEL + 1))
            if self._random.random() < 0.5:
                at = int(self._random.integers(len(codes) + 1))
                new = self._fresh(size, after=int(sites[at - 1]) if at else 0)
                codes, sites = np.insert(codes, at, new.codes), np.insert(sites, at, new.sites)
            elif size < len(codes):
                at = int(self._random.integers(len(codes) - size + 1))
                lost = slice(at, at + size)
                codes, sites = np.delete(codes, lost), np.delete(sites, lost)
        return _Lineage(codes, sites)

    def true_alignment(self, names: list[str], leaves: list[_Lineage]) -> Alignment:
        survives = np.zeros(len(self._following), bool)
        for leaf in leaves:
            survives[leaf.sites] = True
        column_of = np.zeros(len(self._following), np.int64)
        site = width = 0
        while site := self._following[site]:
            column_of[site] = width
            width += int(survives[site])
        _check_size(len(leaves), width)
        letters = np.frombuffer(self._alphabet.symbols.encode(), np.uint8)
        matrix = np.full((len(leaves), width), GAP, np.uint8)
        for row, leaf in zip(matrix, leaves, strict=True):
            row[column_of[leaf.sites]] = letters[leaf.codes]
        return Alignment(names, matrix, alphabet=self._alphabet)

    def _fresh(self, length: int, after: int) -> _Lineage:
        first = len(self._following)
        self._following += [*range(first + 1, first + length), self._following[after]]
        self._following[after] = first
        codes = self._random.choice(len(self._frequencies), length, p=self._frequencies)
        return _Lineage(codes, np.arange(first, first + length))

    def _substituted(self, codes: I64x1, distance: float) -> I64x1:
        symmetric = (self._modes * np.exp(self._decays * distance)) @ self._modes.T
        thresholds = np.cumsum(symmetric / self._roots[:, None] * self._roots, axis=1)
        draws = self._random.random(len(codes))
        substituted = np.zeros_like(codes)
        for threshold in thresholds.T[:-1]:
            substituted += draws >= threshold[codes]
        return substituted


def _substitution_model(alphabet: Alphabet) -> tuple[F64x1, F64x2]:
    """Frequencies, and reversible rates that make one substitution per site in unit time."""
    if alphabet.is_nucleotide:
        frequencies = np.full(4, 0.25)
        exchange = 1 + 3 * np.roll(np.eye(4), 2, axis=1)  # two transitions to each transversion
    else:
        frequencies = np.array(_FREQUENCIES) / sum(_FREQUENCIES)
        exchange = 2 ** (similarity("PAM1", alphabet)[:20, :20] / 2)  # scores are in half bits
    rates = exchange * frequencies
    np.fill_diagonal(rates, 0)
    np.fill_diagonal(rates, -rates.sum(axis=1))
    return frequencies, rates / -(frequencies @ rates.diagonal())
