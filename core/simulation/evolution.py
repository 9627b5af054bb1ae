"""Substitutions, insertions and deletions along a branch, and the true alignment they leave."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.matrices import similarity

# Dayhoff's frequencies, from Stoye's table 7.1, in the order of the protein alphabet.
_FREQUENCIES = (87, 41, 40, 47, 33, 38, 50, 89, 34, 37, 85, 81, 15, 40, 51, 70, 58, 10, 30, 65)
_LONGEST_INDEL = 10
_MOST_CELLS = 1_000_000_000


class _Lineage(NamedTuple):
    """A sequence, and for each residue the site, or true column, that it descends from."""

    codes: I64x1
    sites: I64x1


class Evolution:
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
        check_size(len(leaves), width)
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


def check_size(rows: int, columns: int) -> None:
    if rows * columns > _MOST_CELLS:
        raise AlignDeskError(
            f"The true alignment would have {rows:,} × {columns:,} cells, more than the limit of "
            f"{_MOST_CELLS:,}; ask for fewer or shorter sequences, or for fewer indels."
        )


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
