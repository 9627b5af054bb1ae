"""Rows of repeats as coloured blocks."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Collection, Sequence

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, Signal
from PySide6.QtGui import QColor, QPainter, QPen

from aligndesk.core.repeats.report import Line
from aligndesk.core.repeats.study import RepeatStudy
from aligndesk.core.repeats.typing.repeats import Repeat
from aligndesk.widgets.common.theme import LIGHT, Theme, current_theme, translucent
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.strokes import Surface
from aligndesk.widgets.plots.zooming import ZoomingView

_MARGIN, _LINE, _FONT = 12.0, 24.0, 12
_WIDEST_LABEL = 220.0
_HUES = (210, 35, 130, 350, 270, 55, 180, 310, 85, 15, 240, 155)  # neighbours are far apart
_LIGHTNESS = (0.74, 0.84, 0.66, 0.79, 0.89, 0.70)


class Palette:
    """A hue for each protein, commonest first, and a shade of it for each silent variant."""

    def __init__(self, study: RepeatStudy) -> None:
        self._locus = study.locus
        self._known: dict[Repeat, QColor] = {}
        self._variants: dict[int, int] = {}
        uses = Counter(repeat for isolate in study.isolates for repeat in isolate.repeats)
        for repeat, _ in uses.most_common():
            self.colour(repeat)

    def colour(self, repeat: Repeat) -> QColor:
        if repeat not in self._known:  # an ancestor may have a repeat that no isolate has
            letter = self._locus.letter(repeat)
            variant = self._variants[letter] = self._variants.get(letter, -1) + 1
            turn, hue = divmod(list(self._variants).index(letter), len(_HUES))
            self._known[repeat] = QColor.fromHslF(
                (_HUES[hue] + 11 * turn) % 360 / 360,
                0.35 if turn % 2 else 0.7,
                _LIGHTNESS[variant % len(_LIGHTNESS)],
            )
        return self._known[repeat]

    def describe(self, repeat: Repeat) -> str:
        lines = [f"{repeat.name} ({repeat.alias})" if repeat.alias else repeat.name, repeat.dna]
        if self._locus.coding:
            lines.append(self._locus.spellings[self._locus.letter(repeat)])
        if repeat.nearest:
            lines.append(f"New; the nearest known repeat is {repeat.nearest}")
        return "\n".join(lines)


class BlockChart:
    """Lines with a label, blocks and a note. The picture is also a `Figure`."""

    def __init__(self, lines: Sequence[Line], colours: Palette, title: str = "") -> None:
        self.lines, self.colours, self._title = lines, colours, title
        names = {repeat.name for line in lines for repeat in line.row if repeat}
        self._pitch = max(26.0, _widest(names) + 10)
        self._type_left = 2 * _MARGIN + min(_widest({line.label for line in lines}), _WIDEST_LABEL)
        types = _widest({line.type for line in lines})
        self._left = self._type_left + (types and types + _MARGIN)
        self._top = _MARGIN + (_LINE + 4) * bool(title)
        right = max(self._note_left(line) + _widest([line.note]) for line in lines)
        width = max(right, _MARGIN + _widest([title])) + _MARGIN
        self._size = QSizeF(math.ceil(width), self._top + _LINE * len(lines) + _MARGIN)

    def size(self) -> QSizeF:
        return self._size

    def paint(self, painter: QPainter) -> None:
        self.draw(painter, QRectF(QPointF(), self._size), LIGHT)

    def draw(
        self, painter: QPainter, visible: QRectF, theme: Theme, chosen: Collection[int] = ()
    ) -> None:
        painter.setFont(lettering.smooth_font(_FONT))
        painter.setPen(QColor(theme.ink))
        if self._title:
            lettering.write(painter, self._title, _MARGIN, _MARGIN + _LINE / 2)
        first, last = (int((y - self._top) // _LINE) for y in (visible.top(), visible.bottom()))
        for index in range(len(self.lines))[max(first, 0) : max(last + 1, 0)]:
            if index in chosen:
                band = QRectF(visible.left(), self._top + _LINE * index, visible.width(), _LINE)
                painter.fillRect(band, translucent(theme.accent, 0.16))
            self._draw_line(painter, index, theme)

    def line_at(self, position: QPointF) -> int | None:
        index = int((position.y() - self._top) // _LINE)
        return index if 0 <= index < len(self.lines) else None

    def describe(self, position: QPointF) -> str:
        index = self.line_at(position)
        if index is None:
            return ""
        line, column = self.lines[index], int((position.x() - self._left) // self._pitch)
        if column < 0:
            return line.label
        repeat = line.row[column] if column < len(line.row) else None
        return self.colours.describe(repeat) if repeat else ""

    def _note_left(self, line: Line) -> float:
        return self._left + self._pitch * len(line.row) + _MARGIN

    def _draw_line(self, painter: QPainter, index: int, theme: Theme) -> None:
        line, y = self.lines[index], self._top + _LINE * (index + 0.5)
        painter.setPen(QColor(theme.ink))
        if line.label:
            label = lettering.shortened(line.label, _FONT, _WIDEST_LABEL)
            lettering.write(painter, label, _MARGIN, y)
        if line.type:
            lettering.write(painter, line.type, self._type_left, y)
        if line.note:
            painter.setPen(QColor(theme.muted))
            lettering.write(painter, line.note, self._note_left(line), y)
        for column, repeat in enumerate(line.row):
            box = QRectF(self._left + self._pitch * column + 1, y - 10, self._pitch - 2, 20)
            self._draw_block(painter, box, repeat, theme, marked=column in line.marked)

    def _draw_block(
        self, painter: QPainter, box: QRectF, repeat: Repeat | None, theme: Theme, *, marked: bool
    ) -> None:
        if repeat is None and not marked:
            painter.fillRect(box.adjusted(-1, 9.5, 1, -9.5), QColor(theme.line))
            return
        if repeat is None:
            painter.setPen(QPen(QColor(theme.muted), 1.2, Qt.PenStyle.DashLine))
        elif marked or repeat.nearest:
            painter.setPen(QPen(QColor(theme.ink if marked else theme.warning), 1.6))
        else:
            painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(self.colours.colour(repeat) if repeat else Qt.BrushStyle.NoBrush)
        painter.drawRoundedRect(box, 3, 3)
        if repeat:
            painter.setPen(QColor(LIGHT.ink))
            lettering.write(painter, repeat.name, box.center().x(), box.center().y(), anchor=0.5)


def _widest(texts: Collection[str]) -> float:
    return _FONT * max(map(lettering.text_width, texts), default=0)


class BlockView(ZoomingView):
    """A chart at its natural size or larger. `chosen` lines are highlighted."""

    picked = Signal(int, bool)  # a line, and whether Shift or Ctrl was held

    def __init__(self, chart: BlockChart, name: str) -> None:
        super().__init__()
        self.chart = chart
        self.chosen: Collection[int] = ()
        self.setAccessibleName(name)

    def canvas(self, zoom: float) -> QSizeF:
        return self.chart.size() * zoom

    def most_zoom(self) -> float:
        return 3.0

    def draw(self, surface: Surface) -> None:
        zoom, visible = self.zoom, surface.visible
        surface.painter.scale(zoom, zoom)
        unscaled = QRectF(visible.topLeft() / zoom, visible.size() / zoom)
        self.chart.draw(surface.painter, unscaled, current_theme(), self.chosen)

    def describe(self, position: QPointF) -> str:
        return self.chart.describe(position / self.zoom)

    def click(self, position: QPointF, modifiers: Qt.KeyboardModifier) -> None:
        if (line := self.chart.line_at(position / self.zoom)) is not None:
            self.picked.emit(line, modifiers != Qt.KeyboardModifier.NoModifier)
