"""Colours for columns of metadata, which readers with colour blindness can tell apart."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aligndesk.core.model.column_types import ColumnType, typed_column
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.wording import natural_key

# Okabe and Ito's seven, and then each the farthest from those before it in CIELAB, under normal
# vision and under simulated protanopia and deuteranopia. No two are closer than 15 in any of them.
CATEGORY_COLOURS = tuple(
    "#0072b2 #e69f00 #009e73 #d55e00 #56b4e9 #cc79a7 #f0e442 #660066 #ddcc88 #116666 "  # noqa: SIM905
    "#bb4444 #7799ff #884400 #66eebb #881144 #dd8855 #1144aa #ff6688 #bbdd66 #443311".split()
)
OTHER_COLOUR = "#b8bcc4"
NO_SHADE = -1

# Viridis and magma (van der Walt and Smith), and a plain blue; the lightness of each is monotonic.
_RAMPS = (
    ("#440154", "#3b518b", "#21908c", "#5cc862", "#fde725"),
    ("#fcecb4", "#fb8761", "#b63679", "#50127b", "#140b34"),
    ("#e3edf7", "#6aa9d6", "#0b3470"),
)
_RAMP_STEPS = 48
_PRESENT, _ABSENT = "#27364b", "#e9ebef"
_YES = frozenset({"1", "yes", "y", "true", "+", "present", "positive"})
_NO = frozenset({"0", "no", "n", "false", "-", "absent", "negative"})
_FEW_NUMBERS = 5  # so few different whole numbers are taken for categories


@dataclass(frozen=True)
class ColourScale:
    """What a legend shows: a colour for each label, or a ramp of colours between two `limits`."""

    title: str
    colours: tuple[str, ...]
    labels: tuple[str, ...] = ()
    limits: tuple[float, float] | None = None


class ColourScales:
    """Gives each scale of one picture colours of its own, for as long as there are any left."""

    def __init__(self, chosen: Mapping[str, str] | None = None) -> None:
        """`chosen` holds the colours that the user gave to some values."""
        self._chosen = chosen or {}
        self._colours_used = self._ramps_used = 0

    def categories(self, title: str, texts: Sequence[str]) -> tuple[ColourScale, I64x1]:
        """A scale, and each text's place in its colours. The rarest of too many share one grey."""
        counts = Counter(filter(None, texts))
        by_count = sorted(counts, key=lambda text: (text not in self._chosen, -counts[text], text))
        labels = sorted(by_count[: len(CATEGORY_COLOURS)], key=natural_key)
        if self._colours_used + len(labels) > len(CATEGORY_COLOURS):
            self._colours_used = 0
        free = CATEGORY_COLOURS[self._colours_used :]
        self._colours_used += len(labels)
        colours = [self._chosen.get(label, free[n]) for n, label in enumerate(labels)]
        places = dict.fromkeys(counts, len(labels)) | {text: n for n, text in enumerate(labels)}
        if others := len(counts) - len(labels):
            labels, colours = [*labels, f"{others:,} more"], [*colours, OTHER_COLOUR]
        shades = np.array([places.get(text, NO_SHADE) for text in texts], np.int64)
        return ColourScale(title, tuple(colours), tuple(labels)), shades

    def ramp(self, title: str, texts: Sequence[str]) -> tuple[ColourScale, I64x1]:
        """The same for numbers or dates."""
        values = typed_column(texts).values
        known = values[~np.isnan(values)]
        low, high = (float(known.min()), float(known.max())) if len(known) else (0.0, 1.0)
        steps = (values - low) / ((high - low) or 1) * _RAMP_STEPS
        shades = np.nan_to_num(steps.clip(max=_RAMP_STEPS - 1), nan=NO_SHADE).astype(np.int64)
        colours = _blend(_RAMPS[self._ramps_used % len(_RAMPS)])
        self._ramps_used += 1
        return ColourScale(title, colours, limits=(low, high)), shades

    def presence(self, title: str, texts: Sequence[str]) -> tuple[ColourScale, I64x1]:
        """The same for a feature that each row has or lacks."""
        labels = ("present", "absent")
        colours = tuple(map(self._chosen.get, labels, (_PRESENT, _ABSENT)))
        shades = [int(text.lower() in _NO) if text else NO_SHADE for text in texts]
        return ColourScale(title, colours, labels), np.array(shades, np.int64)


def natural_scale(texts: Sequence[str]) -> str:
    """Which method of `ColourScales` suits a column: `categories`, `ramp` or `presence`."""
    values = {text.lower() for text in texts if text}
    column = typed_column(sorted(set(texts)))
    is_number, others = column.type is ColumnType.NUMBER, values - _NO
    if values and (others <= _YES or (is_number and "0" in values and len(others) == 1)):
        return "presence"
    few = len(values) <= _FEW_NUMBERS and all(text.isdigit() for text in values)
    return "categories" if column.type is ColumnType.CATEGORY or few else "ramp"


def round_step(span: float, most_steps: float) -> float:
    """The least of 1, 2 and 5 times a power of ten that cuts `span` into so many steps at most."""
    least = max(span, 1e-300) / max(most_steps, 1)
    power = 10.0 ** math.floor(math.log10(least))
    return next(step * power for step in (1, 2, 5, 10) if step * power >= least * (1 - 1e-9))


def round_ticks(low: float, high: float, most_steps: float) -> list[tuple[float, str]]:
    """Round values between two limits, each with its text."""
    step = round_step(high - low, most_steps)
    numbers = range(math.ceil(low / step - 1e-6), math.floor(high / step + 1e-6) + 1)
    return [(number * step, f"{number * step + 0.0:.9g}") for number in numbers]


def _blend(stops: Sequence[str]) -> tuple[str, ...]:
    channels = np.array([list(bytes.fromhex(stop[1:])) for stop in stops]).T
    places = np.linspace(0, len(stops) - 1, _RAMP_STEPS)
    mixed = np.array([np.interp(places, np.arange(len(stops)), each) for each in channels]).T
    return tuple(f"#{bytes(colour).hex()}" for colour in mixed.round().astype(int).tolist())
