"""The methods `consistency` and `auto`, which align by consistent match probabilities."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.method import Method, Result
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
        unset="1 for genes or up to 12 sequences, else 0",
    )


def _run_consistency(
    sequences: Alignment, options: ConsistencyOptions, task: Task, seed: int = 0
) -> Result:
    from aligndesk.core.msa.consistency.engine import ConsistencySettings, align_consistently
    from aligndesk.core.msa.progressive.engine import anchored_family

    family = anchored_family(sequences, task, seed)
    settings = ConsistencySettings(
        options.subfamilies, options.rounds, options.refinements, enriched=True
    )
    aligned, groups = align_consistently(family, settings, task)
    summary = f"Aligned {len(sequences):,} sequences by consistency"
    if groups < len(family.sequences):
        summary += f", as {counted(groups, 'subfamily', 'subfamilies')}"
    return Result(aligned, f"{summary}.", {"subfamilies": groups})


CONSISTENCY = Method(
    name="consistency",
    title="Consistency",
    description="Aligns for the most residue pairs expected to be "
    "right, after checking each pair's match probabilities against third sequences. "
    "Automatic does the same.",
    parameters=ConsistencyOptions,
    run=_run_consistency,
    run_perturbed=_run_consistency,
    presets={
        "Fast": {"subfamilies": 16},
        "Balanced": {"subfamilies": 48},
        "Thorough": {"subfamilies": 100},
    },
    honours_anchors=True,
    rank=1,
)


def _run_auto(sequences: Alignment, _options: Options, task: Task, seed: int = 0) -> Result:
    from aligndesk.core.msa.consistency.engine import align_consistently, automatic_settings
    from aligndesk.core.msa.progressive.engine import anchored_family

    family = anchored_family(sequences, task, seed)
    settings = automatic_settings(family)
    aligned, groups = align_consistently(family, settings, task)
    if groups == 1:
        how = f"progressively, as they are {'long' if settings.groups == 1 else 'nearly identical'}"
    elif groups < len(family.sequences):
        how = f"by consistency between {groups} subfamilies, each aligned progressively"
    else:
        how = "by consistency"
    report = {"chosen": "progressive" if groups == 1 else "consistency", "subfamilies": groups}
    return Result(aligned, f"Aligned {len(sequences):,} sequences {how}.", report)


AUTO = Method(
    name="auto",
    title="Automatic",
    description="Chooses between consistency and progressive alignment, or combines them, "
    "by the number, length and similarity of the sequences.",
    parameters=Options,
    run=_run_auto,
    run_perturbed=_run_auto,
    honours_anchors=True,
    rank=0,
)


def _run_thorough(sequences: Alignment, _options: Options, task: Task, seed: int = 0) -> Result:
    from aligndesk.core.msa.consistency.thorough import align_thoroughly
    from aligndesk.core.msa.progressive.engine import anchored_family

    aligned, runs, groups = align_thoroughly(anchored_family(sequences, task, seed), task)
    how = f", as the consensus of {runs} alignments" if runs > 1 else ""
    summary = f"Aligned {len(sequences):,} sequences thoroughly{how}."
    return Result(aligned, summary, {"alignments": runs, "subfamilies": groups})


THOROUGH = Method(
    name="thorough",
    title="Thorough",
    description="Automatic without its savings. A large family gets more subfamilies, and the "
    "consensus of three ways to divide it.",
    parameters=Options,
    run=_run_thorough,
    run_perturbed=_run_thorough,
    honours_anchors=True,
    rank=1,
)
METHODS = (AUTO, THOROUGH, CONSISTENCY)
