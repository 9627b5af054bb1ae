"""Painting a frame's cells, annotations, highlights and selection."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from aligndesk.core.analysis.columns import consensus
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.coordinates import shown_width
from aligndesk.core.model.selection import runs_of
from aligndesk.core.model.translation import Reading
from aligndesk.core.runtime.arrays import Boolx2, U8x2
from aligndesk.widgets.common.theme import translucent
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.grid import BLANK, SAME, draw_grid, inks_for
from aligndesk.widgets.editor.marks import (
    MOST_BOXES,
    Mark,
    marks_in,
    tinted,
)
from aligndesk.widgets.editor.palettes import RESIDUE_TYPES
from aligndesk.widgets.editor.schemes import AboveThreshold, LetterScheme, Scheme, look_up
from aligndesk.widgets.editor.translated import reading_of, translated_cells
from aligndesk.widgets.editor.view import View

_SHORTEST_HALF = 8  # pixels; in a lower row, the bases are drawn on their amino acid's colour
_PLACES_A_LINE = 6  # on average; with fewer, lines at hidden columns would be a mere pattern
_above = lru_cache(maxsize=1)(AboveThreshold)  # the legend repaints when its scheme is another


def scheme_in_use(view: View) -> Scheme:
    """The view's scheme, or while it is translated one that needs no column counts."""
    if reading_of(view) is None:
        return _above(view.scheme, view.colour_threshold) if view.colour_threshold else view.scheme
    chosen = view.appearance.scheme_for(Alphabet.PROTEIN)
    return chosen if isinstance(chosen, LetterScheme) else RESIDUE_TYPES


def paint_cells(painter: QPainter, frame: Frame) -> None:
    """The coloured letters, the features, the highlights, and lines where columns are hidden."""
    if not len(frame.columns) or not len(frame.rows):
        return
    scheme, reading, down = scheme_in_use(frame.view), reading_of(frame.view), frame.down
    area = frame.area(down.at(down.drawn()[0]), len(frame.rows) * down.step * down.size)
    marks = marks_in(frame)
    if reading is not None and isinstance(scheme, LetterScheme):
        _paint_translated(painter, frame, area, reading, scheme, marks)
    else:
        letters, shades = _bases_or_dots(frame, scheme.shades(frame))
        shades, swatches = tinted(shades, scheme.swatches, frame, marks)
        inks = inks_for(swatches, frame.theme)
        draw_grid(painter, area, letters, shades, inks, frame.letter_size, vector=frame.vector)
    painter.setBrush(Qt.BrushStyle.NoBrush)
    for mark in marks:
        painter.setPen(QPen(mark.outline, 1.5 if frame.letter_size else 1))
        for line, start, stop in mark.boxes.tolist():
            painter.drawRect(frame.box(line, line + down.step, start, stop))
    runs = len(frame.alignment.hidden_columns.runs)
    if frame.letter_size and 0 < runs * _PLACES_A_LINE < shown_width(frame.alignment):
        colour = QColor(frame.theme.warning)
        for x in frame.across.at_each(frame.hidden_marks).tolist():
            painter.fillRect(QRectF(x, area.top(), 1, area.height()), colour)


def paint_selection(painter: QPainter, frame: Frame, *, focused: bool) -> None:
    """The selection and the cursor, which figures leave out."""
    view, down, (first, end) = frame.view, frame.down, frame.bounds
    painter.setPen(QPen(QColor(frame.theme.accent), 1.5))
    painter.setBrush(translucent(frame.theme.accent, 0.28))
    last_line = min(down.first + down.page + 1, down.count - 1)
    seen = [block for block in view.selection.blocks if block.stop > first and block.start < end]
    for rows, start, stop in seen[:: len(seen) // MOST_BOXES + 1]:
        lines = np.searchsorted(frame.lines, rows)
        lines = lines[(lines > down.first - down.step) & (lines <= last_line)]
        for top, bottom in runs_of(np.unique(lines // down.step)).tolist():
            painter.drawRect(frame.box(top * down.step, bottom * down.step, start, stop))
    line, column = view.line_of(view.cursor.row), view.cursor.column
    if down.first <= line <= last_line and first <= column < end:
        pen = QPen(QColor(frame.theme.ink if focused else frame.theme.muted), 2 if focused else 1)
        pen.setJoinStyle(Qt.PenJoinStyle.MiterJoin)
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawRect(frame.box(line, line + 1, column, column + 1))


def _paint_translated(
    painter: QPainter,
    frame: Frame,
    area: QRectF,
    reading: Reading,
    scheme: LetterScheme,
    marks: list[Mark],
) -> None:
    """Each codon in its amino acid's colour. Bases outside genes stay, without colour."""
    acids, middle, same = translated_cells(frame, reading)
    coding, size = acids != 0, frame.letter_size
    bases, plain = _bases_or_dots(frame, np.zeros_like(acids))
    letters = np.where(same, np.uint8(SAME), acids)
    if size:
        letters = np.where(middle, letters, np.uint8(BLANK))
    shades, swatches = tinted(look_up(scheme.table, acids) * ~same, scheme.swatches, frame, marks)
    inks = inks_for(swatches, frame.theme)
    ratio = painter.device().devicePixelRatioF()
    half = frame.down.size / 2 if frame.vector else int(frame.down.size * ratio / 2) / ratio
    if not (reading.with_bases and size and half >= _SHORTEST_HALF):
        shown = bases if reading.with_bases and size else np.where(coding, letters, bases)
        draw_grid(painter, area, shown, shades, inks, size, vector=frame.vector)
        return
    upper, size = np.where(coding, letters, np.uint8(BLANK)), min(size, round(0.72 * half + 0.5))
    for line in range(len(acids)):
        strip = QRectF(area.left(), area.top() + line * frame.down.size, area.width(), 2 * half)
        both = np.stack([upper[line], bases[line]]), np.stack([shades[line], plain[line]])
        draw_grid(painter, strip, *both, inks, size, vector=frame.vector)


def _bases_or_dots(frame: Frame, shades: U8x2) -> tuple[U8x2, U8x2]:
    """The letters and their shades, with a plain dot where the view shows only differences."""
    if (same := _same_as_reference(frame)) is None:
        return frame.letters, shades
    return np.where(same, np.uint8(SAME), frame.letters), shades * ~same


def _same_as_reference(frame: Frame) -> Boolx2 | None:
    alignment, differences, row = frame.alignment, frame.view.differences, frame.view.reference_row
    if differences == "consensus":
        model, others = consensus(frame.counts, alignment.alphabet), np.ones((1, 1), bool)
    elif differences == "reference" and row is not None:
        model, others = alignment.matrix[row, frame.columns], (frame.rows != row)[:, None]
    else:
        return None
    table = alignment.alphabet.table
    same: Boolx2 = (look_up(table, frame.letters) == table[model]) & (model != GAP) & others
    return same
