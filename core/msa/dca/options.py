"""The parameters of `dca` and `exact`."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.runtime.options import option
from aligndesk.core.scoring.cost import CostOptions


@dataclass(frozen=True, kw_only=True)
class DcaOptions(CostOptions):
    stop_size: int = option(
        40,
        "Piece length L",
        "Sequences are cut until no piece is longer than this. Longer pieces get more work and "
        "come closer to the optimum.",
        flags=["-L"],
        minimum=1,
    )
    window: int = option(
        20,
        "Window width W",
        "This many columns across each cut are aligned again; 0 for none.",
        flags=["-W"],
        minimum=0,
    )
    cuts: str = option(
        "optimal",
        "Cuts",
        "Search for the cuts of least additional cost, or stop at a quick estimate of them.",
        choices={"optimal": "Optimal", "approximate": "Approximate"},
    )
    relax: int = option(
        0,
        "Cut range Δ",
        "How far from its middle the longest sequence may be cut.",
        minimum=0,
        maximum=100,
    )
    depth: int | None = option(
        None,
        "Depth limit D",
        "Stop after this many rounds of cutting, even if pieces are still longer than L.",
        flags=["-D"],
        minimum=0,
        maximum=100,
        unset="no limit",
    )
    refine: bool = option(
        True,
        "Refine",
        "Afterwards realign each clade with the rest, and easy pieces with their neighbours.",
    )


@dataclass(frozen=True, kw_only=True)
class ExactOptions(CostOptions):
    memory: int = option(
        1024,
        "Memory budget (MB)",
        "The search gives up when it needs more megabytes than this.",
        minimum=1,
        maximum=16_384,
    )
