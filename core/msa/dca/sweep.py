"""Running `dca` over a grid of its parameters."""

from __future__ import annotations

import re
import time
from collections.abc import Callable, Iterator
from dataclasses import asdict, dataclass, replace
from itertools import product
from typing import NamedTuple, TypeVar

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dca.method import DCA
from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.msa.method import Result
from aligndesk.core.msa.objective import Objective, Score
from aligndesk.core.msa.run import run_method
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.cost import CostOptions

Number = TypeVar("Number", int, float)

_MOST_RUNS = 200


@dataclass(frozen=True, kw_only=True)
class SweepOptions(Options):
    stop_sizes: str = option("10, 20, 40, 80", "Piece lengths L", "The values of L to try.")
    windows: str = option("0, 20, 40", "Window widths W", "The values of W to try.")
    weightings: str = option("0, 0.5", "Weight intensities λ", "The values of λ to try.")

    def grid(self, costs: CostOptions, base: DcaOptions) -> list[DcaOptions]:
        """Every combination of the values, with `costs` and otherwise as in `base`."""
        combinations = list(
            product(
                _numbers(self.stop_sizes, int, "L"),
                _numbers(self.windows, int, "W"),
                _numbers(self.weightings, float, "λ"),
            )
        )
        if len(combinations) > _MOST_RUNS:
            raise AlignDeskError(
                f"These values make {len(combinations):,} runs; a sweep has at most {_MOST_RUNS}."
            )
        fixed = replace(base, **asdict(costs))
        return [
            replace(fixed, stop_size=size, window=window, weighting=weighting)
            for size, window, weighting in combinations
        ]


class Run(NamedTuple):
    options: DcaOptions
    result: Result
    score: Score
    seconds: float


def sweep(
    sequences: Alignment, costs: CostOptions, grid: list[DcaOptions], task: Task
) -> Iterator[Run]:
    """Align with each of the options in turn.

    Every result is scored with `costs`, because costs under different λ cannot be compared.
    """
    start = 1 / (len(grid) + 1)
    common = Objective.of(sequences, costs, task.part(0, start, "Aligning all pairs"))
    _load_kernels(grid, task.serial())
    for done, options in enumerate(grid, 1):
        began = time.perf_counter()
        result = run_method(sequences, DCA, options, task.part(done * start, (done + 1) * start))
        seconds = time.perf_counter() - began
        yield Run(options, result, common.score(result.alignment, task.serial()), seconds)


def _load_kernels(grid: list[DcaOptions], task: Task) -> None:
    """Align a small but awkward family, so that no run's time includes loading the engine."""
    family = Alignment.from_sequences(["WEEFLIWLEF", "FLWIEEFW", "LIFEWWLIE", "EWFILFE"])
    for weighting in {float(options.weighting > 0) for options in grid}:
        run_method(family, DCA, DcaOptions(stop_size=5, weighting=weighting), task)


def _numbers(text: str, kind: Callable[[str], Number], name: str) -> list[Number]:
    numbers = []
    for word in re.findall(r"[^\s,;]+", text):
        try:
            numbers.append(kind(word))
        except ValueError:
            expected = "whole numbers" if kind is int else "numbers"
            raise AlignDeskError(
                f"The values of {name} must be {expected}, not {word!r}."
            ) from None
    if not numbers:
        raise AlignDeskError(f"Give at least one value of {name}.")
    return list(dict.fromkeys(numbers))
