"""The parameters of `repeats`, and of finding repeats."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.msa.dialign.options import AnchoredOptions
from aligndesk.core.runtime.options import Options, option


@dataclass(frozen=True, kw_only=True)
class RepeatOptions(AnchoredOptions):
    stringency: str = option(
        "strict",
        "Stringency",
        "Strict never aligns a repeat with anything but its own type. Relaxed allows it, for "
        "boundaries that are uncertain.",
        choices={"strict": "Strict", "relaxed": "Relaxed"},
    )


@dataclass(frozen=True, kw_only=True)
class FinderOptions(Options):
    shortest: int = option(
        10, "Shortest repeat", "The least length of a copy, in residues.", minimum=4, maximum=500
    )
    expect: float = option(
        0.01,
        "Chance hits",
        "How many repeats as faint as the faintest one reported may turn up by chance. A higher "
        "number finds more, and more false ones.",
        minimum=0.000001,
        maximum=10,
    )
