"""The parameters of `segments` and `anchored`."""

from __future__ import annotations

from dataclasses import dataclass, replace

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.runtime.options import Automatic, Options, option
from aligndesk.core.runtime.wording import counted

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

    def automatic_values(self, sequences: Alignment | None) -> dict[str, Automatic]:
        return {"threshold": Automatic(0, "the default")}


@dataclass(frozen=True, kw_only=True)
class AnchoredOptions(DcaOptions, SegmentOptions):
    def threshold_for(self, sequences: int) -> float:
        """An overlap weight is a sum over the other sequences, so the default grows with them."""
        return _THRESHOLD_EACH * (sequences - 1) if self.threshold is None else self.threshold

    def automatic_values(self, sequences: Alignment | None) -> dict[str, Automatic]:
        if sequences is None:
            return {}
        threshold = replace(self, threshold=None).threshold_for(len(sequences))
        reason = f"for {counted(len(sequences), 'sequence')}"
        return super().automatic_values(sequences) | {"threshold": Automatic(threshold, reason)}
