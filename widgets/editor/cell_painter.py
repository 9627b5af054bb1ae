"""Painting a frame's cells, and what lies over them."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from aligndesk.core.analysis.columns import consensus
from aligndesk.core.analysis.translation import Reading, translate_columns
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.features import Kind
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import Boolx2, I64x2, U8x2
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.grid import BLANK, SAME, draw_grid, inks_for
from aligndesk.widgets.editor.palettes import RESIDUE_TYPES, feature_colour
from aligndesk.widgets.editor.schemes import LetterScheme, Scheme, Swatch, look_up
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.theme import mix, translucent

_HIGHLIGHT = "#fff200"
_MOST_TINTS = 200  # a shade is one byte
_MOST_BOXES = 3000  # on screen; more could not be told apart, and would slow every frame


def scheme_in_use(view: View) -> Scheme:
    """The view's scheme, or while it is translated one that needs no column counts."""
    if view.reading is None or not view.alignment.alphabet.is_nucleotide:
        return view.scheme
    chosen = view.appearance.scheme_for(Alphabet.PROTEIN)
    return chosen if isinstance(chosen, LetterScheme) else RESIDUE_TYPES


def paint_cells(painter: QPainter, frame: Frame) -> None:
    """The coloured letters, the features and the highlights."""
    if not len(frame.columns) or not len(frame.rows):
        return
    view, scheme = frame.view, scheme_in_use(frame.view)
    if view.reading is not None and scheme is not view.scheme and isinstance(scheme, LetterScheme):
        letters, shades = _translated(frame, view.reading, scheme)
    else:
        letters, shades = frame.letters, scheme.shades(frame)
        if (same := _same_as_reference(frame)) is not None:
            letters, shades = np.where(same, np.uint8(SAME), letters), shades * ~same
    across, down = frame.across, frame.down
    area = QRectF(
        across.at(frame.columns[0]),
        down.at(down.drawn()[0]),
        len(frame.columns) * across.step * across.size,
        len(frame.rows) * down.step * down.size,
    )
    marks = _marks(frame)
    tints = list(dict.fromkeys(mark.tint for mark in marks if mark.tint))[:_MOST_TINTS]
    shades = _tinted(
        shades, frame, marks, {t: len(scheme.swatches) + n for n, t in enumerate(tints, 1)}
    )
    inks = inks_for((*scheme.swatches, *(Swatch(tint, "") for tint in tints)), frame.theme)
    draw_grid(painter, area, letters, shades, inks, frame.letter_size, vector=frame.vector)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for mark in marks:
        painter.setPen(QPen(mark.outline, 1.5 if frame.letter_size else 1))
        for line, start, stop in mark.boxes.tolist():
            painter.drawRect(frame.box(line, line + down.step, start, stop))


def paint_selection(painter: QPainter, frame: Frame, *, focused: bool) -> None:
    """The selection and the cursor, which figures leave out."""
    view, down, first = frame.view, frame.down, frame.across.first
    painter.setPen(QPen(QColor(frame.theme.accent), 1.5))
    painter.setBrush(translucent(frame.theme.accent, 0.28))
    seen = [
        b for b in view.selection.blocks if b.stop > first and b.start <= first + frame.across.page
    ]
    for rows, start, stop in seen[:: len(seen) // _MOST_BOXES + 1]:
        lines = np.searchsorted(frame.lines, rows)
        lines = lines[(lines >= down.first - 1) & (lines <= down.first + down.page + 1)]
        for top, bottom in runs_of(np.unique(lines // down.step)).tolist():
            painter.drawRect(frame.box(top * down.step, bottom * down.step, start, stop))
    line, column = view.line_of(view.cursor.row), view.cursor.column
    if 0 <= line - down.first <= down.page and 0 <= column - first <= frame.across.page:
        pen = QPen(QColor(frame.theme.ink if focused else frame.theme.muted), 2 if focused else 1)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame.box(line, line + 1, column, column + 1))


def _translated(frame: Frame, reading: Reading, scheme: LetterScheme) -> tuple[U8x2, U8x2]:
    acids = translate_columns(frame.alignment, frame.rows, frame.columns, reading)
    letters = acids
    if frame.letter_size:
        letters = np.where((frame.columns - reading.frame) % 3 == 1, acids, np.uint8(BLANK))
    return letters, look_up(scheme.table, acids)


def _same_as_reference(frame: Frame) -> Boolx2 | None:
    alignment, reference = frame.alignment, frame.view.reference
    if reference is None:
        return None
    if reference in alignment.row_ids:
        row = alignment.row_ids.index(reference)
        model, others = alignment.matrix[row, frame.columns], (frame.rows != row)[:, None]
    else:
        model, others = consensus(frame.counts, alignment.alphabet), np.True_
    table = alignment.alphabet.table
    same: Boolx2 = (look_up(table, frame.letters) == table[model]) & (model != GAP) & others
    return same


class _Mark(NamedTuple):
    boxes: I64x2  # the line, the start and the stop column of each
    tint: str  # replaces the scheme's colours, unless it is empty
    outline: QColor


def _marks(frame: Frame) -> list[_Mark]:
    """The features, longest first so that those within them show, and then the highlights."""
    places = frame.features[frame.features[:, 1] < frame.features[:, 2]]
    places = _thinned(places[np.argsort(places[:, 3], kind="stable")], frame)
    indices, starts = np.unique(places[:, 3], return_index=True)
    marks = []
    for index, stretches in zip(indices.tolist(), np.split(places, starts[1:]), strict=False):
        feature = frame.alignment.features[index]
        if feature.kind is not Kind.CHARSET:  # it covers whole columns, so its track says it all
            colour = feature_colour(feature)
            tint = mix(colour, "#ffffff", 0.4 - 0.3 * frame.theme.dark).name()
            marks.append(_Mark(_boxes(stretches, frame), tint * (not feature.kind.is_tied), colour))
    marks.sort(key=lambda mark: -np.diff(mark.boxes[:, 1:]).max(initial=0))
    for stretches in frame.view.highlights.values():
        boxes = _thinned(_boxes(frame.within(stretches), frame), frame)
        marks.append(_Mark(boxes, _HIGHLIGHT, QColor(frame.theme.ink)))
    return marks


def _boxes(stretches: I64x2, frame: Frame) -> I64x2:
    """Those that are in the frame, with lines in place of rows."""
    down, across = frame.down, frame.across
    lines = np.minimum(np.searchsorted(frame.lines, stretches[:, 0]), len(frame.lines) - 1)
    seen = (frame.lines[lines] == stretches[:, 0]) & (lines > down.first - down.step)
    seen &= lines <= down.first + down.page
    seen &= (stretches[:, 2] > across.first) & (stretches[:, 1] < across.count)
    boxes: I64x2 = np.column_stack([lines, stretches[:, 1:3]])[seen]
    return boxes


def _thinned(boxes: I64x2, frame: Frame) -> I64x2:
    return boxes if frame.vector else boxes[:: len(boxes) // _MOST_BOXES + 1]


def _tinted(shades: U8x2, frame: Frame, marks: list[_Mark], shade_of: dict[str, int]) -> U8x2:
    shades = shades.copy() if shade_of else shades
    for boxes, tint, _ in marks:
        if tint in shade_of:
            rows = boxes[:, 0] // frame.down.step - frame.down.first // frame.down.step
            edges = np.searchsorted(frame.columns, boxes[:, 1:])
            for row, (start, stop) in zip(rows.tolist(), edges.tolist(), strict=True):
                shades[row : row + 1, start:stop] = shade_of[tint]
    return shades
