"""Scrolling and zooming an editor's canvas, whether the alignment runs on or wraps.

Everything here counts shown rows (lines) and shown columns (places). The canvas is a stack of
strips. Unwrapped, it has the pinned row, if there is one, and the cells. Wrapped, it has one band
after another, each with a ruler, the pinned row, the cells and the tracks.
"""

from __future__ import annotations

import math
from dataclasses import replace
from typing import Literal, NamedTuple

from PySide6.QtCore import QObject, QPointF, QSizeF, Signal

from aligndesk.widgets.editor.axis import Axis

StripKind = Literal["ruler", "pinned", "cells", "tracks"]

_SHORTEST_PINNED_ROW = 8
_UNDER_PINNED_ROW = 4
_BETWEEN_BANDS = 10


class Strip(NamedTuple):
    """A horizontal part of the canvas. `across` and `down` say which cells it belongs to."""

    kind: StripKind
    top: float
    height: float
    across: Axis
    down: Axis


class Spot(NamedTuple):
    """What lies under a point. The line and the place may be outside the alignment."""

    kind: StripKind
    line: int
    place: int
    y: float  # from the top of the strip


class Contents(NamedTuple):
    """What there is to lay out."""

    lines: int
    places: int
    wrapped: bool = False
    pinned: int | None = None  # the line that stays on top
    ruler_height: int = 0
    tracks_height: int = 0


class Viewport(QObject):
    """`across` and `down` give the size of the cells, and the first that is in sight."""

    moved = Signal()  # scrolled, zoomed or resized

    def __init__(self, contents: Contents, cell: tuple[float, float], parent: QObject) -> None:
        super().__init__(parent)
        self.across, self.down = Axis(contents.places, cell[0]), Axis(contents.lines, cell[1])
        self.height = 0.0
        self.top = 0  # while wrapped, the pixels that are scrolled off
        self._contents = contents
        self._anchor = (0, 0.0)  # a place in the band at the top, and the pixels of it scrolled off
        self._unscrolled = QPointF()  # pixels that the wheel has turned, short of a whole cell

    @property
    def arrangement(self) -> tuple[object, ...]:
        """While this stays the same, a wrapped view looks the same but for `top`."""
        return self._contents, self.across.size, self.down.size, self.across.extent, self.height

    @property
    def wrapped(self) -> bool:
        return self._contents.wrapped

    @property
    def band_height(self) -> int:
        return math.ceil(self._cells_bottom + self._contents.tracks_height + _BETWEEN_BANDS)

    @property
    def last_top(self) -> int:
        return max(0, math.ceil(self._bands * self.band_height - self.height))

    def strips(self) -> list[Strip]:
        """What is in sight, from the top down."""
        if not self.wrapped:
            cells = Strip("cells", self._cells_top, self.down.extent, self.across, self.down)
            return [*self._pinned_strip(0, self.across), cells]
        first = self.top // self.band_height
        stop = min(self._bands, math.ceil((self.top + self.height) / self.band_height))
        strips = (strip for band in range(first, stop) for strip in self._band(band))
        return [each for each in strips if each.height and -each.height < each.top < self.height]

    def locate(self, point: QPointF, *, pinned: bool = True) -> Spot:
        """Without `pinned`, the pinned row counts as the space above the other rows."""
        y, place, first_line = point.y(), self.across.cell_at(point.x()), self.down.first
        if self.wrapped:
            band = max(0, min(int((y + self.top) // self.band_height), self._bands - 1))
            y += self.top - band * self.band_height
            along = max(0, min(int(point.x() // self.across.size), self.across.page - 1))
            place, first_line = band * self.across.page + along, self.down.least
        line = first_line + math.floor((y - self._cells_top) / self.down.size)
        if self.wrapped and y < self._ruler_height:
            return Spot("ruler", line, place, y)
        if self.wrapped and y >= self._cells_bottom:
            return Spot("tracks", line, place, y - self._cells_bottom)
        if pinned and self._contents.pinned is not None and 0 <= y < self._cells_top:
            return Spot("pinned", self._contents.pinned, place, y - self._ruler_height)
        return Spot("cells", line, place, y - self._cells_top)

    def corner(self, line: int, place: int) -> QPointF:
        """The top left corner of a cell on the canvas."""
        x, top, first_line = self.across.at(place), 0, self.down.first
        if self.wrapped:
            band, along = divmod(place, self.across.page)
            x, top = along * self.across.size, band * self.band_height - self.top
            first_line = self.down.least
        if line < self.down.least:
            return QPointF(x, top + self._ruler_height)
        return QPointF(x, top + self._cells_top + (line - first_line) * self.down.size)

    def places_in_sight(self) -> int:
        bands = math.ceil(self.height / self.band_height) if self.wrapped else 1
        return self.across.page * max(1, bands)

    # Scrolling

    def scroll_to(self, line: int | None = None, place: int | None = None) -> None:
        """Make these the first in sight, as far as the ends allow."""
        line = self.down.first if line is None else line
        place = self.across.first if place is None else place
        if self.wrapped:
            skipped = max(0, min(line, self.down.count - 1) - self.down.least)
            offset = self._cells_top + skipped * self.down.size if skipped else 0
            self.scroll_wrapped(place // self.across.page * self.band_height + offset)
            return
        before = (self.down.first, self.across.first)
        self.down.scroll(line)
        self.across.scroll(place)
        if before != (self.down.first, self.across.first):
            self.moved.emit()

    def scroll_wrapped(self, top: float) -> None:
        before = self.top
        self._set_top(top)
        self._anchor = (self.across.first, self.top % self.band_height)
        if self.top != before:
            self.moved.emit()

    def scroll_by(self, pixels: QPointF) -> None:
        if self.wrapped:
            self.scroll_wrapped(self.top + pixels.y())
            return
        total = self._unscrolled + pixels
        places, lines = int(total.x() / self.across.size), int(total.y() / self.down.size)
        self._unscrolled = total - QPointF(places * self.across.size, lines * self.down.size)
        self.scroll_to(self.down.first + lines, self.across.first + places)

    def reveal(self, line: int, place: int) -> None:
        """Bring a cell into sight: by a nudge, or from afar to the middle."""
        if not self.wrapped:
            is_pinned = line == self._contents.pinned and line < self.down.least
            first_line = None if is_pinned else self.down.showing(line)
            self.scroll_to(first_line, self.across.showing(place))
            return
        top, size = self.top + self.corner(line, place).y(), self.down.size
        if self.top <= top <= self.top + self.height - size:
            return
        if self.band_height <= self.height:  # then show the whole band
            top, size = place // self.across.page * self.band_height, self.band_height
        nudged = min(top, max(self.top, top + size - self.height))
        near = abs(nudged - self.top) <= 3 * size
        self.scroll_wrapped(nudged if near else top - (self.height - size) / 2)

    # Zooming and laying out

    def zoom_to(self, width: float, height: float, around: QPointF) -> None:
        """Set the size of the cells, keeping what is at `around` there."""
        held = self.locate(around)
        self.across.zoom(width, around.x())
        self.down.zoom(height, around.y() - self._cells_top)
        self._fit()
        if self.wrapped:
            line = max(0, min(held.line, self.down.count - 1))
            self.scroll_wrapped(self.top + self.corner(line, held.place).y() - around.y())
        self.moved.emit()

    def resize(self, size: QSizeF, pixel_ratio: float) -> None:
        self.height, self.down.pixel_ratio = size.height(), pixel_ratio
        self.across.resize(size.width(), pixel_ratio)
        self._fit()
        self.moved.emit()

    def lay_out(self, contents: Contents) -> None:
        if contents.wrapped and not self.wrapped:
            self._anchor = (self.across.first, (self.down.first - self.down.least) * self.down.size)
        self._contents = contents
        self.down.least = int(contents.pinned == 0)  # a pinned first line is not shown twice
        self.across.recount(contents.places)
        self.down.recount(contents.lines)
        self._fit()

    def renumber(self, first: int) -> None:
        """Before `lay_out`: say which place the first one in sight has become."""
        self.across.first, self._anchor = first, (first, self._anchor[1])

    def _fit(self) -> None:
        extent = max(1, self.height - self._cells_top) if self.height else 0
        self.down.resize(extent, self.down.pixel_ratio)
        if self.wrapped:
            place, offset = self._anchor
            band_top = place // self.across.page * self.band_height
            self._set_top(band_top + min(offset, self.band_height - 1))

    def _set_top(self, top: float) -> None:
        self.top = max(0, min(round(top), self.last_top))
        band, offset = divmod(self.top, self.band_height)
        self.across.first = band * self.across.page
        self.down.first = self._first_line(self._cells_top - offset)

    @property
    def _bands(self) -> int:
        return max(1, math.ceil(self.across.count / self.across.page))

    @property
    def _ruler_height(self) -> int:
        return self._contents.ruler_height * self.wrapped

    @property
    def _pinned_height(self) -> float:
        return max(self.down.size, _SHORTEST_PINNED_ROW)

    @property
    def _cells_top(self) -> float:
        """From the top of a band, or of the canvas."""
        if self._contents.pinned is None:
            return self._ruler_height
        return self._ruler_height + self._pinned_height + _UNDER_PINNED_ROW

    @property
    def _cells_bottom(self) -> float:
        return self._cells_top + (self.down.count - self.down.least) * self.down.size

    def _first_line(self, cells_top: float) -> int:
        """The first line in sight, of a band whose cells begin at this height on the canvas."""
        skipped = max(0, math.floor(-cells_top / self.down.size + 1e-6))
        return min(self.down.least + skipped, self.down.count - 1)

    def _band(self, band: int) -> list[Strip]:
        top, first = band * self.band_height - self.top, band * self.across.page
        stop = min(self.across.count, first + self.across.page)
        across = replace(
            self.across, count=stop, first=first, extent=(stop - first) * self.across.size
        )
        line = self._first_line(top + self._cells_top)
        y = top + self._cells_top + (line - self.down.least) * self.down.size
        bottom = top + self._cells_bottom
        down = replace(self.down, first=line, extent=max(1, min(bottom, self.height) - y))
        last = replace(self.down, first=self.down.last_first)  # the tracks describe the rows above
        return [
            Strip("ruler", top, self._ruler_height, across, down),
            *self._pinned_strip(top + self._ruler_height, across),
            Strip("cells", y, down.extent, across, down),
            Strip(
                "tracks",
                bottom,
                self._contents.tracks_height,
                across,
                down if line == last.first else last,
            ),
        ]

    def _pinned_strip(self, top: float, across: Axis) -> list[Strip]:
        if (line := self._contents.pinned) is None:
            return []
        height = self._pinned_height
        down = Axis(line + 1, height, line, height, self.down.pixel_ratio)
        return [Strip("pinned", top, height + _UNDER_PINNED_ROW, across, down)]
