"""The features and highlights in a frame, as tinted and outlined boxes."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from PySide6.QtGui import QColor

from aligndesk.core.model.features import TRANSLATABLE_TYPES, Kind
from aligndesk.core.runtime.arrays import I64x2, U8x2
from aligndesk.widgets.common.theme import mix
from aligndesk.widgets.editor.feature_colours import feature_colour
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.schemes import Swatch

_HIGHLIGHT = "#fff200"
_MOST_TINTS = 200  # a shade is one byte
MOST_BOXES = 3000  # on screen; more could not be told apart, and would slow every frame


class Mark(NamedTuple):
    boxes: I64x2  # the line, the start and the stop column of each
    tint: str  # replaces the scheme's colours, unless it is empty
    outline: QColor


def marks_in(frame: Frame) -> list[Mark]:
    """The features, longest first so that those within them show, and then the highlights."""
    if not len(frame.features) and not frame.view.highlights:
        return []
    places = frame.features[frame.xs(frame.features[:, 1]) < frame.xs(frame.features[:, 2])]
    places = _thinned(places[np.argsort(places[:, 3], kind="stable")], frame)
    indices, starts = np.unique(places[:, 3], return_index=True)
    marks = []
    for index, stretches in zip(indices.tolist(), np.split(places, starts[1:]), strict=False):
        feature = frame.alignment.features[index]
        if feature.kind is not Kind.CHARSET:  # it covers whole columns, so only its track shows it
            colour = feature_colour(feature)
            tint = mix(colour, "#ffffff", 0.4 - 0.3 * frame.theme.dark).name()
            outlined = feature.kind.is_tied or feature.type in TRANSLATABLE_TYPES
            marks.append(Mark(_boxes(stretches, frame), tint * (not outlined), colour))
    marks.sort(key=lambda mark: -np.diff(mark.boxes[:, 1:]).max(initial=0))
    for stretches in frame.view.highlights.values():
        boxes = _thinned(_boxes(frame.within(stretches), frame), frame)
        marks.append(Mark(boxes, _HIGHLIGHT, QColor(frame.theme.ink)))
    return marks


def tinted(
    shades: U8x2, swatches: tuple[Swatch, ...], frame: Frame, marks: list[Mark]
) -> tuple[U8x2, tuple[Swatch, ...]]:
    """A scheme's shades and swatches, with the tints of the marks added."""
    tints = list(dict.fromkeys(mark.tint for mark in marks if mark.tint))[:_MOST_TINTS]
    shade_of = {tint: shade for shade, tint in enumerate(tints, len(swatches) + 1)}
    shades = shades.copy() if shade_of else shades
    for boxes, tint, _ in marks:
        if tint in shade_of:
            rows = boxes[:, 0] // frame.down.step - frame.down.first // frame.down.step
            edges = np.searchsorted(frame.columns, boxes[:, 1:])
            for row, (start, stop) in zip(rows.tolist(), edges.tolist(), strict=True):
                shades[row : row + 1, start:stop] = shade_of[tint]
    return shades, (*swatches, *(Swatch(tint, "") for tint in tints))


def _boxes(stretches: I64x2, frame: Frame) -> I64x2:
    """The stretches that are in the frame, as line, start and stop column."""
    down, (first, stop) = frame.down, frame.bounds
    lines = np.minimum(np.searchsorted(frame.lines, stretches[:, 0]), len(frame.lines) - 1)
    seen = (frame.lines[lines] == stretches[:, 0]) & (lines > down.first - down.step)
    seen &= lines <= min(down.first + down.page, down.count - 1)
    seen &= (stretches[:, 2] > first) & (stretches[:, 1] < stop)
    boxes: I64x2 = np.column_stack([lines, stretches[:, 1:3]])[seen]
    return boxes


def _thinned(boxes: I64x2, frame: Frame) -> I64x2:
    return boxes if frame.vector else boxes[:: len(boxes) // MOST_BOXES + 1]
