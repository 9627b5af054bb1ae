"""Match probabilities as squares of that area, with alignments as paths through them."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen

from aligndesk.core.pairwise.proba.findings import CUTOFF, Findings
from aligndesk.core.pairwise.proba.paths import layout_of
from aligndesk.core.runtime.arrays import F64x2, U8x1
from aligndesk.widgets.common.fonts import label_font, letter_font
from aligndesk.widgets.common.theme import Theme, translucent
from aligndesk.widgets.plots.axes import LABEL_SIZE, LINE, Axes, number_width, write

_PATH = "#3b8bff"  # it must stand out from the paper and from the dots, in both themes
_SMALLEST_DOT = 1.6  # pixels; smaller cells share a dot
_SMALLEST_LETTER = 9.0
_LETTERS = 13.0  # the room for them beside each axis


@dataclass(frozen=True, eq=False)
class DotPlot:
    """The first sequence runs down and the second across. Residue k is centred on k, from 1."""

    findings: Findings
    sample: int | None = None  # the draw to show in place of the optimum

    @property
    def path(self) -> U8x1:
        found = self.findings
        return found.study.optimum.path if self.sample is None else found.samples.paths[self.sample]

    @property
    def whole(self) -> QRectF:
        down, across = self.findings.study.optimum.pair.lengths().tolist()
        return QRectF(0.5, 0.5, across, down)

    def axes(self, bounds: QRectF, window: QRectF) -> Axes:
        left = LINE + number_width(self.whole.height()) + _LETTERS * self._lettered(bounds, window)
        bottom = 2 * LINE + _LETTERS * self._lettered(bounds, window)
        return Axes(bounds.adjusted(left, LINE + 6, -14, -bottom), window)

    def paint(self, painter: QPainter, bounds: QRectF, window: QRectF, theme: Theme) -> None:
        axes, lettered = self.axes(bounds, window), self._lettered(bounds, window)
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        axes.paint(painter, theme, (_LETTERS * lettered, _LETTERS * lettered))
        self._paint_titles(painter, axes.area, bounds, theme)
        if lettered:
            self._paint_letters(painter, axes, theme)
        painter.setClipRect(axes.area)
        *beneath, above = self._paths(theme)
        for _, path, pen in beneath:
            _paint_path(painter, path, pen, axes)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(theme.ink))
        painter.drawRects([QRectF(*dot) for dot in self._dots(axes).tolist()])
        _paint_path(painter, *above[1:], axes)
        painter.restore()

    def residues_at(self, value: QPointF) -> tuple[int, int] | None:
        """Counting from 0."""
        i, j = math.floor(value.y() - 0.5), math.floor(value.x() - 0.5)
        return (i, j) if 0 <= i < self.whole.height() and 0 <= j < self.whole.width() else None

    def describe(self, i: int, j: int) -> str:
        pair, probability = self.findings.study.optimum.pair, self.findings.probability_of(i, j)
        first, second = (f"{chr(pair.residues(row)[k])} {k + 1:,}" for row, k in enumerate((i, j)))
        chance = f"{probability:.3f}" if probability else f"below {CUTOFF}"
        return (
            f"{first} with {second}: {chance}\n{first} with a gap: {self.findings.unmatched[i]:.3f}"
        )

    def _lettered(self, bounds: QRectF, window: QRectF) -> bool:
        across, down = (
            (bounds.width() - 70) / window.width(),
            (bounds.height() - 70) / window.height(),
        )
        return min(across, down) >= _SMALLEST_LETTER

    def _paths(self, theme: Theme) -> list[tuple[str, U8x1, QPen]]:
        title = "optimal" if self.sample is None else f"sample {self.sample + 1:,}"
        paths = [(title, self.path, QPen(QColor(_PATH), 1))]
        if (given := self.findings.given) is not None:
            paths.insert(0, ("current", given, QPen(translucent(theme.warning, 0.4), 8)))
        return paths

    def _paint_titles(self, painter: QPainter, area: QRectF, bounds: QRectF, theme: Theme) -> None:
        first, second = self.findings.study.optimum.pair.names
        painter.setFont(label_font(LABEL_SIZE))
        x, y = area.left(), bounds.top() + LINE / 2 + 3
        for title, _, pen in self._paths(theme):
            painter.setPen(pen)
            painter.drawLine(QPointF(x + 3, y), QPointF(x + 17, y))
            painter.setPen(QColor(theme.muted))
            x += write(painter, title, x + 24, y) + 36
        painter.setPen(QColor(theme.ink))
        write(painter, second, area.center().x(), bounds.bottom() - LINE / 2, 0.5, area.width())
        painter.save()
        painter.translate(bounds.left() + LINE / 2 + 1, area.center().y())
        painter.rotate(-90)
        write(painter, first, 0, 0, 0.5, area.height())
        painter.restore()

    def _paint_letters(self, painter: QPainter, axes: Axes, theme: Theme) -> None:
        pair, area, window = self.findings.study.optimum.pair, axes.area, axes.window
        painter.setFont(letter_font(LABEL_SIZE))
        painter.setPen(QColor(theme.ink))
        first, second = pair.residues(0), pair.residues(1)
        for k in range(math.ceil(window.top()), math.floor(window.bottom()) + 1):
            write(painter, chr(first[k - 1]), area.left() - _LETTERS / 2, axes.y(float(k)), 0.5)
        for k in range(math.ceil(window.left()), math.floor(window.right()) + 1):
            write(painter, chr(second[k - 1]), axes.x(float(k)), area.bottom() + 8, 0.5)

    def _dots(self, axes: Axes) -> F64x2:
        """Left, top, width and height. A shared dot is full if its residues match within it."""
        window, (rows, columns, weights) = axes.window, self.findings.matches
        edges = np.array([window.top() - 2, window.bottom() + 1], np.int32)
        near = slice(*np.searchsorted(rows, edges))
        rows, columns, weights = rows[near], columns[near], weights[near]
        seen = (columns >= window.left() - 2) & (columns <= window.right())
        cell = np.array([axes.area.width() / window.width(), axes.area.height() / window.height()])
        shared = np.ceil(_SMALLEST_DOT / cell).astype(np.int64)
        across = int(self.whole.width())
        keys = rows[seen] // shared[1] * across + columns[seen] // shared[0]
        keys, dot = np.unique(keys, return_inverse=True)
        areas = np.minimum(np.bincount(dot, weights[seen], len(keys)) / shared.min(), 1)
        y, x = np.divmod(keys, across)
        x, y = axes.x((x + 0.5) * shared[0] + 0.5), axes.y((y + 0.5) * shared[1] + 0.5)
        sizes = np.sqrt(areas)[:, None] * cell * shared
        return np.column_stack([np.column_stack([x, y]) - sizes / 2, sizes])


def _paint_path(painter: QPainter, path: U8x1, pen: QPen, axes: Axes) -> None:
    """Through the corners of the cells, so that it crosses each match from corner to corner."""
    layout = layout_of(path)
    turns = np.append((layout[:, 1:] != layout[:, :-1]).any(axis=0), True)
    down, across = np.pad(layout.cumsum(axis=1)[:, turns], ((0, 0), (1, 0))) + 0.5
    painter.setPen(pen)
    painter.drawPolyline(list(map(QPointF, axes.x(across).tolist(), axes.y(down).tolist())))
