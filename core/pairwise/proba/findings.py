"""The results for a pair: match probabilities, samples, a null model, and agreement."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.proba.paths import matches_of, path_of, shared_matches
from aligndesk.core.pairwise.proba.scoring import PairOptions
from aligndesk.core.pairwise.proba.study import Optimum, PairStudy, SampleOptions, Samples
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x1
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.task import Task

CUTOFF = 0.001
"""Less probable matches would be too small to see."""


class MatchRow(NamedTuple):
    """A line of the table of match probabilities. Positions count from 1."""

    first_position: int
    first_residue: str
    second_position: int
    second_residue: str
    probability: float
    in_optimum: bool


class ReferenceAgreement(NamedTuple):
    """The share of the reference's matches that each sample has, and that the optimum has."""

    samples: F64x1
    optimal: float


@dataclass(frozen=True, eq=False)
class Findings:
    study: PairStudy
    matches: Matches
    unmatched: F64x1  # for each residue of the first sequence
    sampling: SampleOptions
    samples: Samples
    distinct: list[tuple[int, int]]
    given: U8x1 | None = None  # the path of the rows as they came, if they were aligned
    given_score: float = 0.0
    agreement: ReferenceAgreement | None = None  # with `given` as the reference
    shuffled: Findings | None = None

    def match_rows(self, part: slice = slice(None)) -> list[MatchRow]:
        """The matches above the cutoff, in the order of their positions."""
        first, second, partners = self._letters_and_partners
        return [
            MatchRow(i + 1, first[i], j + 1, second[j], round(weight, 6), bool(partners[i] == j))
            for i, j, weight in zip(*(each[part].tolist() for each in self.matches), strict=True)
        ]

    def match_table(self, path: str) -> str:
        """`match_rows` with commas if `path` ends in .csv, or else with tabs."""
        rows = [(*row[:-1], "yes" if row.in_optimum else "no") for row in self.match_rows()]
        return to_csv([MatchRow._fields, *rows], "," if path.lower().endswith(".csv") else "\t")

    @cached_property
    def _letters_and_partners(self) -> tuple[str, str, I64x1]:
        optimum = self.study.optimum
        first, second = (optimum.pair.residues(row).tobytes().decode() for row in (0, 1))
        partners, (ours, theirs) = np.full(len(first), -1), matches_of(optimum.path)
        partners[ours] = theirs
        return first, second, partners

    def probability_of(self, first: int, second: int) -> float:
        """That two residues match; 0 below the cutoff."""
        rows, columns, weights = self.matches
        return float(weights[(rows == first) & (columns == second)].sum())

    def probabilities_along(self, path: U8x1) -> F64x1:
        """That of each match of a path."""
        rows, columns, weights = self.matches
        ours, theirs = matches_of(path)
        partner, found = np.full(len(self.unmatched), -1), np.zeros(len(self.unmatched))
        partner[ours] = theirs
        on_path = partner[rows] == columns
        found[rows[on_path]] = weights[on_path]
        along: F64x1 = found[ours]
        return along

    def summary(self) -> str:
        study = self.study
        given = "" if self.given is None else f" (now {self.given_score:,.1f})"
        text = f"Best score {study.score:,.1f}{given}, entropy {study.entropy:,.2f}, "
        return f"{text}ln Z {study.log_z:,.2f}".replace("-", "−")


class PairAnalyser:
    """Computes findings, reusing what it can of the last ones. Only one thread may use it."""

    def __init__(self) -> None:
        self._optimum: Optimum | None = None
        self._last: Findings | None = None
        self._null: Findings | None = None

    def examine(
        self,
        pair: Alignment,
        options: PairOptions,
        sampling: SampleOptions,
        task: Task,
        *,
        aligned: bool,
        shuffled: bool = False,
    ) -> Findings:
        """If the rows are `aligned`, that alignment is the reference for the samples."""
        real = task.part(0, 0.5) if shuffled else task
        if self._optimum is None or not self._optimum.holds_for(pair, options):
            self._last = self._null = None
            self._optimum = Optimum.of(pair, options, real.part(0, 0.45))
        optimum = self._optimum
        self._last = found = _weigh(optimum, options, sampling, self._last, real.part(0.45, 1))
        if shuffled:
            null = self._null if self._null and self._null.sampling.seed == sampling.seed else None
            mixed = (
                null.study.optimum if null else optimum.shuffled(sampling.seed, task.part(0.5, 0.7))
            )
            self._null = _weigh(mixed, options, sampling, null, task.part(0.7, 1))
            found = replace(found, shuffled=self._null)
        if not aligned:
            return found
        path = path_of(pair, 0, 1)
        agreement = ReferenceAgreement(
            shared_matches(found.samples.paths, path),
            float(shared_matches(optimum.path[None], path)[0]),
        )
        given_score = float(optimum.scores_of(path[None])[0])
        return replace(found, given=path, given_score=given_score, agreement=agreement)


def _weigh(
    optimum: Optimum,
    options: PairOptions,
    sampling: SampleOptions,
    last: Findings | None,
    task: Task,
) -> Findings:
    if last is None or last.study.temperature != options.temperature:
        study = PairStudy(optimum, options.temperature, task.part(0, 0.3, "Summing forwards"))
        part = task.part(0.3, 0.8, "Summing backwards")
        matches, unmatched = study.ensemble.probabilities(CUTOFF, part)
        nothing = SampleOptions(samples=0)
        last = Findings(study, matches, unmatched, nothing, study.sample(nothing, task), [])
    if last.sampling != sampling:
        samples = last.study.sample(sampling, task.part(0.8, 1, "Drawing alignments"))
        last = replace(last, sampling=sampling, samples=samples, distinct=samples.distinct(task))
    return last
