"""Colours and tracks for values that are computed in the background: agreement, reliability."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple, Protocol

import numpy as np

from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.model.alphabet import GAP
from aligndesk.core.runtime.arrays import F64x1, I64x1, U8x1, U8x2
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.schemes import Scheme, Swatch, look_up
from aligndesk.widgets.editor.tracks import BarTrack
from aligndesk.widgets.editor.view import Cell, View


class Measured(Protocol):
    """Values for columns and cells. They may lag behind edits, and so differ in width."""

    @property
    def columns(self) -> F64x1: ...

    @property
    def percentages(self) -> U8x2: ...


Source = Callable[[View], Measured | None]


class Scale(NamedTuple):
    name: str
    title: str
    swatches: Mapping[int, Swatch]  # by their least percentage, rising
    bar: str


# From orange to blue, which every kind of colour vision tells apart.
_WORST, _POOR, _FAIR, _GOOD, _BEST = "#ee7a4b", "#f8b56e", "#f6e3a1", "#c5e0ef", "#86b6e2"

# Agreement runs from purple to green instead, so that it is not taken for reliability.
AGREEMENT = Scale(
    "agreement",
    "Agreement",
    {
        0: Swatch("#b274c4", "under 25 % of partners in common"),
        25: Swatch("#d2b0dc", "25–49 %"),
        50: Swatch("#ece0ee", "50–74 %"),
        75: Swatch("#d3edcc", "75–99 %"),
        100: Swatch("#93d193", "identical column"),
    },
    "#58a862",
)
RELIABILITY = Scale(
    "reliability",
    "Reliability",
    {
        0: Swatch(_WORST, "under 30 %"),
        30: Swatch(_POOR, "30–49 %"),
        50: Swatch(_FAIR, "50–69 %"),
        70: Swatch(_GOOD, "70–89 %"),
        90: Swatch(_BEST, "90 % and more"),
    },
    "#3f9c8f",
)
SUPPORT = Scale(
    "support",
    "Support",
    {
        0: Swatch(_WORST, "under 40 % of the alignments have its pairs"),
        40: Swatch(_POOR, "40–59 %"),
        60: Swatch(_FAIR, "60–79 %"),
        80: Swatch(_GOOD, "80–99 %"),
        100: Swatch(_BEST, "all"),
    },
    "#4f86d9",
)


class ScaleScheme(Scheme):
    def __init__(self, scale: Scale, source: Source) -> None:
        super().__init__(scale.name, scale.title, list(scale.swatches.values()))
        self._source = source
        self._table: U8x1 = np.digitize(np.arange(256), list(scale.swatches)).astype(np.uint8)
        self._table[NO_VALUE] = 0

    def shades(self, frame: Frame) -> U8x2:
        shades = np.zeros(frame.letters.shape, np.uint8)
        if (found := self._source(frame.view)) is not None:
            known = look_up(self._table, frame.take(found.percentages))
            shades[:, : known.shape[1]] = known
        shades[frame.letters == GAP] = 0
        return shades

    def describe(self, view: View, cell: Cell) -> str:
        found = self._source(view)
        if found is None or cell.column >= len(found.columns):
            return ""
        percent = found.percentages[cell]
        return "" if percent == NO_VALUE else f"{self.title} {percent} %"


class ScaleTrack(BarTrack):
    height = 22

    def __init__(self, scale: Scale, source: Source) -> None:
        self.name, self.title, self.colour = scale.name, scale.title, scale.bar
        self._source = source

    def values(self, view: View, columns: I64x1) -> F64x1:
        values = np.zeros(len(columns))
        if (found := self._source(view)) is not None:
            known = columns[columns < len(found.columns)]
            values[: len(known)] = found.columns[known]
        return values


def add_reliability(appearance: Appearance, source: Source) -> tuple[ScaleScheme, ScaleTrack]:
    """Offer the scheme and the track. `source` is asked only when one of them is painted."""
    scheme, track = ScaleScheme(RELIABILITY, source), ScaleTrack(RELIABILITY, source)
    appearance.schemes[scheme.name], appearance.tracks[track.name] = scheme, track
    return scheme, track
