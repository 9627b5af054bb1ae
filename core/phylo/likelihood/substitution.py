"""Reversible substitution matrices, under the names that IQ-TREE gives them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import NamedTuple

import numpy as np

from aligndesk import resources
from aligndesk.core.runtime.arrays import F64x1, F64x2, I64x1

# The name with equal base frequencies, the name with counted ones, and which of the exchange rates
# A–C, A–G, A–T, C–G, C–T and G–T are equal.
NUCLEOTIDE_FAMILIES = (
    ("JC", "F81", "000000"),
    ("K2P", "HKY", "010010"),
    ("TNe", "TN", "010020"),
    ("K3P", "K3Pu", "012210"),
    ("TPM2", "TPM2u", "121020"),
    ("TPM3", "TPM3u", "120120"),
    ("TIMe", "TIM", "012230"),
    ("TIM2e", "TIM2", "121030"),
    ("TIM3e", "TIM3", "120130"),
    ("TVMe", "TVM", "123420"),
    ("SYM", "GTR", "123450"),
)
RATE_CLASSES = {name: classes for *names, classes in NUCLEOTIDE_FAMILIES for name in names}
BASE_PAIRS = np.triu_indices(4, 1)

_ACID_PAIRS = np.tril_indices(20, -1)


@cache
def protein_matrices() -> dict[str, F64x1]:
    """The 190 exchange rates and then the 20 frequencies of each empirical matrix."""
    text = (resources.FOLDER / "models" / "amino_acids.txt").read_text(encoding="utf-8")
    entries = (entry.split() for entry in text.split("\n>")[1:])
    matrices = {name: np.array(numbers, np.float64) for name, *numbers in entries}
    return matrices | {"Poisson": np.ones(210)}


class Eigensystem(NamedTuple):
    """Of the symmetric form of a rate matrix, without the eigenvalue 0."""

    values: F64x1
    vectors: F64x2  # as columns


@dataclass(frozen=True, eq=False)
class Substitution:
    """A rate matrix, scaled to one substitution per unit of branch length."""

    name: str
    exchanges: F64x1
    frequencies: F64x1
    counted: bool = False  # whether the frequencies are those of the alignment: +F
    tag: str = ""  # what the model's name says of the frequencies
    fixed: bool = True  # whether the exchange rates are given rather than estimated

    @classmethod
    def named(cls, name: str) -> Substitution:
        """A matrix with its own frequencies, or with equal ones until they are counted."""
        if name not in RATE_CLASSES:
            numbers = protein_matrices()[name]
            return cls(name, numbers[:190], numbers[190:] / numbers[190:].sum())
        counted = any(name == unequal for _, unequal, _ in NUCLEOTIDE_FAMILIES)
        fixed = RATE_CLASSES[name] == "000000"
        plain = cls(name, np.ones(6), np.full(4, 0.25), counted, "+F" * counted, fixed)
        return plain.nearest_to(np.array([1, 3, 1, 1, 3, 1]))

    @property
    def classes(self) -> I64x1:
        """Of each exchange rate between bases. G–T is in class 0."""
        return np.array(list(RATE_CLASSES[self.name]), np.int64)

    @property
    def estimates_frequencies(self) -> bool:
        """Whether the counted frequencies are only where the estimate starts."""
        return self.tag == "+FO"

    @property
    def parameter_count(self) -> int:
        rates = 0 if self.fixed else int(self.classes.max())
        return rates + self.counted * (len(self.frequencies) - 1)

    def with_log_frequencies(self, logs: F64x1) -> Substitution:
        return replace(self, frequencies=np.exp(logs) / np.exp(logs).sum())

    def nearest_to(self, exchanges: F64x1) -> Substitution:
        """The same matrix with these exchange rates, averaged within each of its classes."""
        means = np.bincount(self.classes, exchanges) / np.bincount(self.classes)
        return replace(self, exchanges=means[self.classes] / means[0])

    @cached_property
    def fluxes(self) -> F64x2:
        """The expected substitutions from each state to each other. They sum to 1."""
        size = len(self.frequencies)
        rates = np.zeros((size, size))
        rates[BASE_PAIRS if size == 4 else _ACID_PAIRS] = self.exchanges
        fluxes: F64x2 = (rates + rates.T) * self.frequencies * self.frequencies[:, None]
        return fluxes / float(fluxes.sum())

    @cached_property
    def eigensystem(self) -> Eigensystem:
        roots = np.sqrt(self.frequencies)
        symmetric = (self.fluxes - np.diag(self.fluxes.sum(axis=1))) / roots / roots[:, None]
        values, vectors = np.linalg.eigh(symmetric)
        return Eigensystem(values[:-1], vectors[:, :-1])

    @cached_property
    def weighted_vectors(self) -> F64x2:
        """Takes a subtree's likelihoods by state to the eigenbasis."""
        vectors: F64x2 = self.eigensystem.vectors * np.sqrt(self.frequencies)[:, None]
        return vectors

    @cached_property
    def projectors(self) -> F64x2:
        """One flat S × S matrix for each eigenvalue and then the identity, column by column."""
        right = self.weighted_vectors.T
        outer = right[:, :, None] * (right / self.frequencies)[:, None, :]
        size = len(self.frequencies)
        return np.vstack([outer.reshape(size - 1, -1), np.eye(size).reshape(1, -1)])

    def transitions(self, lengths: F64x1) -> F64x2:
        """P(t) for each length: `[k, a, b]` is the probability that `a` becomes `b`."""
        changes = np.expm1(lengths[:, None] * self.eigensystem.values)
        flat = changes @ self.projectors[:-1] + self.projectors[-1]
        size = len(self.frequencies)
        matrices: F64x2 = np.maximum(flat, 0).reshape(-1, size, size).transpose(0, 2, 1)
        return matrices

    def exchange_gradient(self, in_eigenbasis: F64x2) -> F64x1:
        """The gradient by the logarithm of each class's rate, from that by the rate matrix."""
        vectors = self.eigensystem.vectors / np.sqrt(self.frequencies)[:, None]
        by_flux = vectors @ in_eigenbasis @ vectors.T
        by_flux = by_flux + by_flux.T - by_flux.diagonal() - by_flux.diagonal()[:, None]
        by_scale = in_eigenbasis.diagonal() @ self.eigensystem.values
        gradient = (self.fluxes * (by_flux - 2 * by_scale))[BASE_PAIRS]
        return np.asarray(np.bincount(self.classes, gradient), np.float64)
