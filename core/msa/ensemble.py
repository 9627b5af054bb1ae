"""Ensembles of equally plausible alignments, after MUSCLE5 (Edgar 2022).

Each member comes from a slightly different pair model and different guide trees. What all members
agree on does not depend on those choices. An ensemble of N takes N times as long as one alignment.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import numpy as np

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.method import Method, Result
from aligndesk.core.msa.registry import DEFAULT_METHOD, available_methods, find_method
from aligndesk.core.msa.run import run_method
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options
from aligndesk.core.runtime.task import Task

LARGEST_ENSEMBLE = 1_000


def align_ensemble(
    sequences: Alignment,
    count: int,
    task: Task,
    method: Method[Any] | None = None,
    parameters: Options | None = None,
    seed: int = 1,
) -> list[Alignment]:
    """Align `sequences` afresh `count` times. The first member is the method's usual result."""
    method = method or find_method(DEFAULT_METHOD)
    parameters = parameters or method.parameters()
    return [
        run_method(sequences, member, parameters, member_task(task, index, count)).alignment
        for index, member in enumerate(ensemble_members(method, count, seed))
    ]


def ensemble_members(method: Method[Any], count: int, seed: int = 1) -> list[Method[Any]]:
    """A variant of `method` for each alignment of an ensemble."""
    run_perturbed = method.run_perturbed
    if run_perturbed is None:
        able = ", ".join(name for name, each in available_methods().items() if each.run_perturbed)
        raise AlignDeskError(f"{method.name} cannot make an ensemble; choose from {able}.")
    if not 1 <= count <= LARGEST_ENSEMBLE:
        raise AlignDeskError(
            f"An ensemble has from 1 to {LARGEST_ENSEMBLE:,} alignments, not {count:,}."
        )

    def perturbed(index: int) -> Method[Any]:
        perturbation = int(np.random.default_rng([abs(seed), index]).integers(1, 2**31))

        def run(sequences: Alignment, parameters: Options, task: Task) -> Result:
            return run_perturbed(sequences, parameters, task, perturbation)

        return replace(method, run=run)

    return [method, *map(perturbed, range(1, count))]


def member_task(task: Task, index: int, count: int) -> Task:
    """The stage that makes one member. Only the first warns, as the others would say the same."""
    part = task.step(index, count, f"Alignment {index + 1} of {count}")
    return replace(part, on_warning=lambda _: None) if index else part
