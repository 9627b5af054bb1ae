"""The parameters of `segments` and `anchored`."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.runtime.options import Options, option

_THRESHOLD_EACH = 0.25


@dataclass(frozen=True, kw_only=True)
class SegmentOptions(Options):
    threshold: float | None = option(
        None,
        "Threshold T",
        "Only fragments whose overlap weight is above this are used. Automatic is 0 for segments, "
        f"and otherwise {_THRESHOLD_EACH} for each sequence but one.",
        flags=["-T"],
        minimum=0,
    )


@dataclass(frozen=True, kw_only=True)
class AnchoredOptions(DcaOptions, SegmentOptions):
    def threshold_for(self, sequences: int) -> float:
        """An overlap weight is a sum over the other sequences, so the default grows with them."""
        return _THRESHOLD_EACH * (sequences - 1) if self.threshold is None else self.threshold
