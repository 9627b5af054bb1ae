"""The colours of features."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import chain, cycle

from PySide6.QtGui import QColor, QIcon, QPixmap

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.features import Feature, Kind
from aligndesk.core.msa.repeat_aware.copies import Copy

FEATURE_COLOURS = ("#e6550d", "#1f77b4", "#2ca02c", "#9467bd", "#d6278b", "#0f9fb0", "#a8821a")


def feature_colour(feature: Feature) -> QColor:
    """Its own colour, or one that all features of its name share."""
    name = feature.kind.value if feature.kind is Kind.FRAGMENT else feature.name
    derived = FEATURE_COLOURS[sum(map(ord, name)) % len(FEATURE_COLOURS)]  # R1 and R2 differ
    return QColor(feature.colour or derived)


def colour_icon(colour: QColor) -> QIcon:
    pixmap = QPixmap(12, 12)
    pixmap.fill(colour)
    return QIcon(pixmap)


def type_colours(alignment: Alignment, copies: Sequence[Copy]) -> dict[str, str]:
    """A colour for each type of repeat. Known types keep theirs, and new ones get unused ones."""
    colours = {f.name: f.colour for f in alignment.features if f.kind is Kind.REPEAT and f.colour}
    unused = [colour for colour in FEATURE_COLOURS if colour not in colours.values()]
    new = sorted({copy.type for copy in copies} - set(colours))
    return colours | dict(zip(new, chain(unused, cycle(FEATURE_COLOURS)), strict=False))
