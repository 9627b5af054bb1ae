"""Maximum-likelihood distances: the branch length that best explains each pair of rows.

The model is fitted on a tree of a sample of the rows. A pair then costs one pass over its
columns, and a few Newton steps on the counts of its pairs of states.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.phylo.distance.condensed_matrix import cell
from aligndesk.core.phylo.likelihood.models import Model, parse_model
from aligndesk.core.phylo.likelihood.options import LikelihoodOptions
from aligndesk.core.phylo.partitions import completed
from aligndesk.core.runtime.arrays import Boolx1, F64x1, F64x2, F64x3, I64x1, U8x2, U64x3
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.jit import kernel
from aligndesk.core.runtime.task import Task

_SAMPLE_ROWS = 60
_LONGEST = 10.0


def fitted_model(cells: U8x2, alphabet: Alphabet, name: str, task: Task) -> Model:
    """The model of this name, or the best for `auto`, fitted to cells that hold `plane_bits`."""
    from aligndesk.core.phylo.likelihood.analysis import Analysis

    if "ASC" in name.upper():
        raise AlignDeskError(
            "Distances cannot be corrected by +ASC; use a maximum-likelihood tree."
        )
    filled = np.flatnonzero(cells.any(axis=1))
    rows = filled[:: -(-len(filled) // _SAMPLE_ROWS)] if len(filled) > 1 else np.arange(len(cells))
    letters = np.full(256, GAP, np.uint8)
    letters[1 : 2 * alphabet.size : 2] = list(alphabet.symbols[: alphabet.size].encode())
    sample = Alignment(map(str, rows), letters[cells[rows]], alphabet=alphabet)
    options = LikelihoodOptions(model=name, fast=True)
    quiet = replace(task.quiet(), on_warning=lambda _: None)
    result = Analysis(sample, completed([], sample.width), options, quiet).run(None)
    (partition,) = result.report["partitions"]
    fitted = parse_model(partition["fitted_model"], alphabet)
    return replace(fitted, substitution=replace(fitted.substitution, tag=_tag(partition["model"])))


def _tag(name: str) -> str:
    return next((f"+{term}" for term in name.split("+")[1:] if term.startswith("F")), "")


def pair_measurer(
    planes: U64x3, stale: Boolx1, model: Model, condensed: F64x1
) -> Callable[[I64x1], None]:
    """A function that writes the distances of some rows, as `corrections.measure` does."""
    codes = np.zeros((len(planes), 64 * planes.shape[1]), np.uint8)
    for plane in range(planes.shape[2]):
        words = np.ascontiguousarray(planes[:, :, plane], "<u8").view(np.uint8)
        codes |= np.unpackbits(words, axis=1, bitorder="little") << plane
    matrix, variation = model.substitution, model.variation
    vectors = matrix.weighted_vectors
    terms = np.ascontiguousarray(vectors[:, None] * vectors)
    decays = variation.rates[:, None] * matrix.eigensystem.values
    return lambda rows: _measure(
        codes, rows, stale, terms, decays, variation.shares, matrix.frequencies, condensed
    )


@kernel
def _measure(
    codes: U8x2,
    rows: I64x1,
    stale: Boolx1,
    terms: F64x3,
    decays: F64x2,
    shares: F64x1,
    frequencies: F64x1,
    condensed: F64x1,
) -> None:
    """The probability of states a and b at distance t is δ · π(a) + Σ terms[a, b] · changes(t)."""
    size, counts, changes = len(frequencies), np.zeros((40, 40)), np.zeros((3, decays.shape[1]))
    for row in rows:
        for other in range(len(codes)):
            if other >= row and stale[other]:
                continue
            counts[: 2 * size, : 2 * size] = 0
            for column in range(codes.shape[1]):
                counts[codes[row, column], codes[other, column]] += 1
            shared = same = 0.0
            for a in range(size):
                same += counts[2 * a + 1, 2 * a + 1]
                for b in range(size):
                    shared += counts[2 * a + 1, 2 * b + 1]
            length = (shared - same) / shared  # NaN if they share no column
            for _ in range(60 if length > 0 else 0):
                changes[:] = 0
                for category in range(len(shares)):
                    for term in range(size - 1):
                        decay = decays[category, term]
                        change = math.expm1(decay * length)
                        changes[0, term] += shares[category] * change
                        changes[1, term] += shares[category] * (change + 1) * decay
                        changes[2, term] += shares[category] * (change + 1) * decay * decay
                slope = curvature = 0.0
                for a in range(size):
                    for b in range(a + 1):
                        count = (
                            counts[2 * a + 1, 2 * b + 1] + (a != b) * counts[2 * b + 1, 2 * a + 1]
                        )
                        value, rise, bend = (a == b) * frequencies[a] + 1e-30, 0.0, 0.0
                        for term in range(size - 1 if count else 0):
                            value += terms[a, b, term] * changes[0, term]
                            rise += terms[a, b, term] * changes[1, term]
                            bend += terms[a, b, term] * changes[2, term]
                        slope += count * rise / value
                        curvature += count * (bend / value - (rise / value) ** 2)
                step = -slope / (curvature * length) if curvature < 0 else math.copysign(1, slope)
                length /= 1 - min(max(step, -1.0), 0.5)
                if length > 2 * _LONGEST or abs(step) < 1e-5:
                    break
            condensed[cell(row, other)] = math.inf if length > _LONGEST else length
