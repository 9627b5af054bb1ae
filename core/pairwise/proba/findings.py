"""All that is shown of a pair, computed again only as far as the question has changed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.pairwise.posterior.chains import Matches
from aligndesk.core.pairwise.proba.paths import matches_of, path_of
from aligndesk.core.pairwise.proba.scoring import PairOptions
from aligndesk.core.pairwise.proba.study import Optimum, SampleOptions, Samples, Study
from aligndesk.core.runtime.arrays import F64x1, U8x1
from aligndesk.core.runtime.task import Task

CUTOFF = 0.001
"""Less probable matches would be too small to see."""


@dataclass(frozen=True, eq=False)
class Findings:
    study: Study
    matches: Matches
    unmatched: F64x1  # for each residue of the first sequence
    sampling: SampleOptions
    samples: Samples
    distinct: list[tuple[int, int]]
    given: U8x1 | None = None  # the path of the rows as they came, if they were aligned
    given_score: float = 0.0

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


class Examiner:
    """Remembers the last findings. Only one thread at a time may use it."""

    def __init__(self) -> None:
        self._optimum: Optimum | None = None
        self._last: Findings | None = None

    def examine(
        self,
        pair: Alignment,
        options: PairOptions,
        sampling: SampleOptions,
        task: Task,
        *,
        aligned: bool,
    ) -> Findings:
        if self._optimum is None or not self._optimum.holds_for(pair, options):
            self._last = None
            self._optimum = Optimum.of(pair, options, task.part(0, 0.45))
        optimum, last = self._optimum, self._last
        if last is None or last.study.temperature != options.temperature:
            study = Study(optimum, options.temperature, task.part(0.45, 0.6, "Summing forwards"))
            part = task.part(0.6, 0.9, "Summing backwards")
            matches, unmatched = study.ensemble.probabilities(CUTOFF, part)
            nothing = SampleOptions(samples=0)
            last = Findings(study, matches, unmatched, nothing, study.sample(nothing, task), [])
        if last.sampling != sampling:
            samples = last.study.sample(sampling, task.part(0.9, 1, "Drawing alignments"))
            last = replace(
                last, sampling=sampling, samples=samples, distinct=samples.distinct(task)
            )
        self._last = last
        if not aligned:
            return last
        path = path_of(pair, 0, 1)
        return replace(last, given=path, given_score=float(optimum.scores_of(path[None])[0]))
