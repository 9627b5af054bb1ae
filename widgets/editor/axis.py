"""Scrolling and zooming along one direction."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from aligndesk.core.runtime.arrays import F64x1, I64x1

LARGEST_CELL = 64.0
_WHOLE_PIXELS_FROM = 4  # from this size on, cells are whole pixels, so letters stay sharp
_SMALLEST_SAMPLE = 1.5  # pixels; of smaller cells, only a sample is drawn


def row_height(cell_width: int) -> int:
    """The height that suits letters in cells of this width."""
    return math.ceil(1.35 * cell_width)


@dataclass
class Axis:
    """One direction of a grid: `count` cells, shown from `first` on in `extent` pixels."""

    count: int
    wanted: float  # the size of a cell that was asked for, before rounding
    first: int = 0
    extent: float = 0.0
    pixel_ratio: float = 1.0
    least: int = 0  # the cells before this one are never scrolled to

    @property
    def size(self) -> float:
        """The size of a cell."""
        if self.wanted < _WHOLE_PIXELS_FROM:
            return self.wanted
        return math.floor(self.wanted * self.pixel_ratio + 1e-6) / self.pixel_ratio

    @property
    def step(self) -> int:
        """Only every `step`-th cell is drawn."""
        return math.ceil(_SMALLEST_SAMPLE / self.size)

    @property
    def page(self) -> int:
        """How many cells fit whole."""
        return max(1, int(self.extent / self.size + 1e-6))

    @property
    def last_first(self) -> int:
        return max(self.least, self.count - self.page)

    @property
    def fitting(self) -> float:
        """The size at which all cells fit."""
        return max(1.0, self.extent) / max(1, self.count - self.least)

    def drawn(self) -> I64x1:
        """The cells to draw. They are multiples of `step`, so scrolling does not flicker."""
        step = self.step
        return np.arange(
            self.first // step * step, min(self.count, self.first + self.page + 1), step
        )

    def at(self, cell: float) -> float:
        """The pixel at which a cell starts."""
        return (cell - self.first) * self.size

    def at_each(self, cells: I64x1) -> F64x1:
        return (cells - self.first) * np.float64(self.size)

    def cell_at(self, pixel: float) -> int:
        return self.first + math.floor(pixel / self.size)

    def showing(self, cell: int) -> int:
        """The `first` that shows a cell: at the edge if it is near, and otherwise in the middle."""
        nudged = min(cell, max(self.first, cell - self.page + 1))
        return nudged if abs(nudged - self.first) <= 3 else cell - self.page // 2

    def scroll(self, first: int) -> None:
        self.first = max(self.least, min(first, self.last_first if self.extent else self.count - 1))

    def zoom(self, size: float, around: float) -> None:
        held = self.first + around / self.size
        smallest = min(self.fitting, 2.0) if self.extent else 1e-9
        self.wanted = max(smallest, min(size, LARGEST_CELL))
        self.scroll(round(held - around / self.size))

    def resize(self, extent: float, pixel_ratio: float) -> None:
        self.extent, self.pixel_ratio = extent, pixel_ratio
        self.scroll(self.first)

    def recount(self, count: int) -> None:
        self.count = count
        self.scroll(self.first)
