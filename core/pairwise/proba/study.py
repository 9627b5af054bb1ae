"""Two rows taken through probA: a matrix for their distance, the optimum, and the ensemble."""

from __future__ import annotations

import math
from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.pairwise.proba.ensemble import Ensemble, optimal_path
from aligndesk.core.pairwise.proba.paths import layout_of, matches_of, path_scores
from aligndesk.core.pairwise.proba.scoring import (
    DEFAULT_SERIES,
    INITIAL,
    MEMBERS,
    NUCLEOTIDES,
    PairOptions,
    Scoring,
    SeriesMatrix,
    member_for,
)
from aligndesk.core.runtime.arrays import F64x1, U8x1, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task

_DECIMALS = 6  # beyond these, equal scores differ only by the order of their terms


@dataclass(frozen=True, kw_only=True)
class SampleOptions(Options):
    samples: int = option(
        0, "Samples", "How many stochastic alignments to draw.", minimum=0, maximum=10_000_000
    )
    seed: int = option(1, "Seed", "The same seed gives the same samples and shuffles.", minimum=0)


@dataclass(frozen=True, eq=False)
class Optimum:
    """All that does not depend on the temperature."""

    pair: Alignment
    options: PairOptions
    scoring: Scoring
    path: U8x1

    @classmethod
    def of(cls, pair: Alignment, options: PairOptions, task: Task) -> Optimum:
        """`pair` has two rows, whose gaps are ignored."""
        for name, length in zip(pair.names, pair.lengths(), strict=True):
            if not length:
                raise AlignDeskError(f"{name} has no residues.")
        matrix = _matrix_for(pair, options, task.part(0, 0.5, "Estimating the distance"))
        scoring = Scoring.of(matrix, pair.alphabet, options)
        first, second = pair.sequence_codes()
        path = optimal_path(first, second, scoring, task.part(0.5, 1, "Aligning"))
        return cls(pair, options, scoring, path)

    def shuffled(self, seed: int, task: Task) -> Optimum:
        """The null model: each sequence's residues in a random order, under the same scoring."""
        pair, random = self.pair.ungapped(), np.random.default_rng(seed)
        for row, length in zip(pair.matrix, pair.lengths(), strict=True):
            random.shuffle(row[:length])
        pair.names = [f"{name}, shuffled" for name in pair.names]
        first, second = pair.sequence_codes()
        return replace(self, pair=pair, path=optimal_path(first, second, self.scoring, task))

    def holds_for(self, pair: Alignment, options: PairOptions) -> bool:
        return (
            replace(options, temperature=self.options.temperature) == self.options
            and pair.alphabet is self.pair.alphabet
            and pair.ungapped() == self.pair.ungapped()
        )

    @property
    def score(self) -> float:
        return float(self.scores_of(self.path[None])[0])

    def scores_of(self, paths: U8x2) -> F64x1:
        first, second = self.pair.sequence_codes()
        scores = path_scores(paths, first, second, self.scoring.similarity, self.scoring.gaps)
        return scores.round(_DECIMALS) + 0.0  # adding 0 turns −0 into 0

    def aligned(self, path: U8x1) -> Alignment:
        return self.pair.with_layout(layout_of(path))


@dataclass(frozen=True, eq=False)
class Samples:
    paths: U8x2
    scores: F64x1

    def distinct(self, task: Task) -> list[tuple[int, int]]:
        """The number of each different alignment's first draw, and its count; the best first."""
        first: dict[bytes, int] = {}
        counts: Counter[int] = Counter()
        for number, path in enumerate(self.paths):
            task.check()
            counts[first.setdefault(path.tobytes(), number)] += 1
        scores = self.scores.tolist()
        return sorted(counts.items(), key=lambda item: (-scores[item[0]], -item[1]))


class PairStudy:
    """A pair's ensemble at one temperature."""

    def __init__(self, optimum: Optimum, temperature: float, task: Task) -> None:
        self.optimum, self.temperature = optimum, temperature
        self.score = optimum.score
        self.kt = optimum.scoring.matrix.k * temperature
        first, second = optimum.pair.sequence_codes()
        self.ensemble = Ensemble(first, second, optimum.scoring, 1 / math.log(2) / self.kt, task)
        self.log_z = self.ensemble.log_z

    @property
    def entropy(self) -> float:
        """S_opt − kT·ln Z: 0 if the optimum is all there is, and lower the more rivals it has."""
        return min(0.0, self.score - self.kt * self.log_z)

    def log_probability(self, score: float) -> float:
        return min(0.0, score / self.kt - self.log_z)

    def sample(self, options: SampleOptions, task: Task) -> Samples:
        paths = self.ensemble.draw(options.samples, options.seed, task)
        return Samples(paths, self.optimum.scores_of(paths))


def probability_text(log_probability: float) -> str:
    """Such as `0.0312` or `4.2e-870`, which no float could hold."""
    if log_probability > math.log(1e-4):
        return f"{math.exp(log_probability):.3g}"
    exponent, fraction = divmod(log_probability / math.log(10), 1)
    mantissa, carry = f"{10**fraction:.1e}".split("e")
    return f"{mantissa}e{int(exponent) + int(carry)}"


def _matrix_for(pair: Alignment, options: PairOptions, task: Task) -> SeriesMatrix:
    if pair.alphabet.is_nucleotide:
        if options.matrix != DEFAULT_SERIES:
            task.warn(f"{pair.alphabet.title} is scored by identity, not by {options.matrix}.")
        return NUCLEOTIDES
    if options.matrix in MEMBERS:
        return MEMBERS[options.matrix]
    first, second = pair.sequence_codes()
    initial = Scoring.of(INITIAL, pair.alphabet, PairOptions())
    ours, theirs = matches_of(optimal_path(first, second, initial, task))
    identity = np.count_nonzero(first[ours] == second[theirs]) / max(len(ours), 1)
    return member_for(options.matrix, float(identity))
