"""An alignment, wrapped into lines, drawn by the editor's own painters."""

from __future__ import annotations

import copy
import math
from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QPointF, QSizeF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter

from aligndesk.core.model.coordinates import residues_before
from aligndesk.core.model.selection import Block
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import LIGHT
from aligndesk.widgets.editor import margin_painter as margins
from aligndesk.widgets.editor.axis import Axis, row_height
from aligndesk.widgets.editor.cell_painter import paint_cells
from aligndesk.widgets.editor.figure_options import FigureOptions, PrintOptions
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.legend import FigureLegend
from aligndesk.widgets.editor.ruler import paint_ruler, ruler_height
from aligndesk.widgets.editor.tracks import tracks_height
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.plots.export import PER_MM, PER_POINT, Printout, ScaledFigure
from aligndesk.widgets.plots.svg import layer

MOST_CELLS = 2_000_000
_MARGIN, _BETWEEN_LINES = 10, 10
_WIDEST_NAMES = 420
_CELL_WIDTH, _NARROW_CELL_WIDTH = 12, 4


def print_alignment(view: View, block: Block, page: PrintOptions) -> Printout:
    """Wrap the alignment to the width, at a round number of columns, and cut it into pages."""
    cell = _CELL_WIDTH if page.letters else _NARROW_CELL_WIDTH
    options = FigureOptions(wrap=1, cell_width=cell, numbers=page.numbers, legend=page.legend)
    narrowest, (width, height), remarks = AlignmentFigure(view, block, options), page.room, []
    font = margins.name_size(row_height(_CELL_WIDTH))
    scale = page.font_size * PER_POINT / font
    fitting = int((width * PER_MM / scale - narrowest.width) / cell) + 1
    if page.wrap is None and fitting < 5:
        raise AlignDeskError("The names fill the width. Make it larger, or the font smaller.")
    wrap = page.wrap or fitting - fitting % (10 if fitting >= 50 else 5)
    figure = AlignmentFigure(view, block, replace(options, wrap=wrap))
    if page.wrap is not None:
        scale = width * PER_MM / figure.width
        remarks.append(f"At this width the names are {scale * font / PER_POINT:.1f} pt.")
    pages = figure.pages(height * PER_MM / scale / figure.width) if height else [figure]
    return Printout([ScaledFigure(each, scale, page) for each in pages], remarks)


class AlignmentFigure:
    """The shown columns of a block, with the view's labels, colours, tracks and highlights."""

    def __init__(self, view: View, block: Block, options: FigureOptions) -> None:
        rows, start, stop = view.alignment.hidden_columns.to_places(block)
        self.cells = len(rows) * (stop - start)
        if not 0 < self.cells <= MOST_CELLS:
            raise AlignDeskError(
                f"A figure holds up to {MOST_CELLS:,} cells, and this one would have "
                f"{self.cells:,}; choose a part of the alignment."
            )
        self._view, self._options, self._tracks = view, options, view.tracks
        self._wrap = min(options.wrap or stop - start, stop - start)
        self._lines = [
            Block(rows, first, min(first + self._wrap, stop))
            for first in range(start, stop, self._wrap)
        ]
        self._row_height = row_height(options.cell_width) * view.levels
        self._font_size = margins.name_size(self._row_height / view.levels)
        names = [view.labels[row] for row in rows]
        titles = margins.names_width([track.title for track in self._tracks], 11)
        self.left = min(max(margins.names_width(names, self._font_size), titles), _WIDEST_NAMES)
        self._numbered = options.numbers and self._font_size >= 6
        right = (
            margins.names_width([f"{block.stop:,}"], self._font_size) if self._numbered else _MARGIN
        )
        self.width = self.left + self._wrap * options.cell_width + right
        self._legend = FigureLegend([view], self.width, with_scheme=options.legend)

    def size(self) -> QSizeF:
        height = sum(self.line_height(len(line.rows)) for line in self._lines) + self._legend.height
        return QSizeF(math.ceil(self.width), math.ceil(height + _MARGIN))

    def paint(self, painter: QPainter) -> None:
        painter.save()
        painter.translate(0, _MARGIN / 2)
        for line in self._lines:
            with layer(painter, f"Line from column {line.start + 1}"):
                self.paint_line(painter, line)
            painter.translate(0, self.line_height(len(line.rows)))
        self._legend.paint(painter)
        painter.restore()

    def pages(self, aspect: float) -> list[AlignmentFigure]:
        """Figures that each fit a page `aspect` times as high as wide, when made to fit across."""
        room = self.width * aspect - _MARGIN - self._legend.height
        most_rows = max(1, int((room - self.line_height(0)) // self._row_height))
        parts = [
            line._replace(rows=rows)
            for line in self._lines
            for rows in np.array_split(line.rows, math.ceil(len(line.rows) / most_rows))
        ]
        at_once = max(1, int(room // self.line_height(len(parts[0].rows))))
        pages = []
        for first in range(0, len(parts), at_once):
            pages.append(copy.copy(self))
            pages[-1]._lines = parts[first : first + at_once]
        return pages

    def line_height(self, rows: int) -> float:
        around = ruler_height(self._view.alignment) + tracks_height(self._tracks)
        return rows * self._row_height + around + _BETWEEN_LINES

    def paint_line(self, painter: QPainter, line: Block) -> None:
        """`line` is counted in places."""
        rows, start, stop = line
        width, height = self._options.cell_width, len(rows) * self._row_height
        across = Axis(stop, width, first=start, extent=(stop - start) * width)
        down = Axis(len(rows), self._row_height, extent=height)
        frame = Frame(self._view, across, down, rows, LIGHT, vector=True)
        top = ruler_height(self._view.alignment)
        bottom = top + height
        numbers_end = self.width - margins.PADDING - (self._wrap * width - across.extent)
        tracks = self._tracks
        for name, x, y, draw in (
            ("Ruler", self.left, 0, partial(paint_ruler, painter, frame)),
            ("Names", 0, top, partial(margins.paint_names, painter, frame, self.left)),
            ("Residues", self.left, top, partial(paint_cells, painter, frame)),
            ("Numbers", numbers_end, top, partial(self._paint_numbers, painter, line)),
            (
                "Track titles",
                0,
                bottom,
                partial(margins.paint_track_titles, painter, frame, tracks, self.left),
            ),
            ("Tracks", self.left, bottom, partial(margins.paint_tracks, painter, frame, tracks)),
        ):
            painter.save()
            painter.translate(x, y)
            with layer(painter, name):
                draw()
            painter.restore()

    def _paint_numbers(self, painter: QPainter, line: Block) -> None:
        painter.setFont(label_font(self._font_size - 1))
        painter.setPen(QColor(LIGHT.muted))
        metrics = QFontMetricsF(painter.font())
        stop = self._view.alignment.hidden_columns.to_columns(line).stop
        for index, row in enumerate(line.rows if self._numbered else ()):
            number = f"{residues_before(self._view.alignment, row, stop):,}"
            baseline = (index + 0.5) * self._row_height + metrics.capHeight() / 2
            painter.drawText(QPointF(-metrics.horizontalAdvance(number), baseline), number)
