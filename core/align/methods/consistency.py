"""Alignment by consistent match probabilities, the most accurate method."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.align.method import Method, Result
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.options import Options, option
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


@dataclass(frozen=True, kw_only=True)
class ConsistencyOptions(Options):
    subfamilies: int = option(
        48,
        "Subfamilies",
        "A family with more sequences is first merged into this many profiles, which are then "
        "compared all against all.",
        minimum=2,
        maximum=200,
    )
    rounds: int = option(
        2,
        "Consistency rounds",
        "How often the match probabilities are relaxed through third sequences.",
        minimum=0,
        maximum=5,
    )
    refinements: int | None = option(
        None,
        "Refinement passes",
        "How often each branch of the guide tree is realigned with the rest.",
        minimum=0,
        maximum=10,
        unset="1 for up to 12 sequences, else 0",
    )


def _run(sequences: Alignment, options: ConsistencyOptions, task: Task) -> Result:
    from aligndesk.core.align.consistency.engine import Effort, align_consistently
    from aligndesk.core.align.progressive.engine import anchored_family

    family = anchored_family(sequences, task)
    effort = Effort(options.subfamilies, options.rounds, options.refinements)
    aligned, blocks = align_consistently(family, effort, task)
    summary = f"Aligned {len(sequences):,} sequences by consistency"
    if blocks < len(family.sequences):
        summary += f", as {counted(blocks, 'subfamily', 'subfamilies')}"
    return Result(aligned, f"{summary}.", {"subfamilies": blocks})


METHODS = (
    Method(
        name="consistency",
        title="Consistency",
        description="The most accurate method: aligns for the most residue pairs expected to be "
        "right, after checking each pair's match probabilities against third sequences.",
        parameters=ConsistencyOptions,
        run=_run,
        presets={
            "Fast": {"subfamilies": 16},
            "Balanced": {"subfamilies": 48},
            "Thorough": {"subfamilies": 100},
        },
        honours_anchors=True,
        rank=1,
    ),
)
