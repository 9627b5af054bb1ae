"""A glyph atlas. Each cell's picture is drawn once, and a frame is one NumPy look-up in them."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QImage, QPainter

from aligndesk.core.runtime.arrays import U8x2, U8x3
from aligndesk.widgets.common.fonts import letter_font

Inks = tuple[tuple[int, int], ...]
"""For each shade, its background and the colour of letters on it, as 0xAARRGGBB."""

_LETTERS = 128


class Atlas:
    """Holds a tile for each pair of letter and shade that has been asked for."""

    def __init__(self, width: int, height: int, letter_size: int, inks: Inks) -> None:
        self._width, self._height = width, height
        self._font = letter_font(letter_size)
        self._inks = np.array(inks, np.uint32).view(np.uint8).reshape(-1, 2, 4).astype(np.float32)
        self._tile_of = np.full(len(inks) * _LETTERS, -1, np.intp)
        self._tiles = np.empty((0, height, width, 4), np.uint8)

    def pixels(self, letters: U8x2, shades: U8x2) -> U8x3:
        """The cells as height × width × 4 bytes."""
        keys = shades.astype(np.intp) * _LETTERS + letters
        tiles = self._tile_of[keys]
        if tiles.min() < 0:
            self._add(np.unique(keys[tiles < 0]).tolist())
            tiles = self._tile_of[keys]
        # Copying a tile's pixel lines one by one puts them straight into the order of the image.
        strips = tiles[:, None, :] * self._height + np.arange(self._height)[:, None]
        image: U8x3 = self._tiles.reshape(-1, self._width * 4).take(strips, axis=0)
        return image.reshape(len(letters) * self._height, -1, 4)

    def _add(self, keys: list[int]) -> None:
        shades, letters = np.divmod(keys, _LETTERS)
        distinct, index = np.unique(letters, return_inverse=True)
        cover = self._glyphs(distinct.tolist())[index, :, :, None] / np.float32(255)
        paper, ink = (self._inks[shades, side][:, None, None] for side in (0, 1))
        self._tile_of[keys] = len(self._tiles) + np.arange(len(keys))
        tiles = (paper + cover * (ink - paper) + 0.5).astype(np.uint8)
        self._tiles = np.concatenate([self._tiles, tiles])

    def _glyphs(self, letters: list[int]) -> U8x3:
        """How much of each pixel each letter covers."""
        sheet = QImage(
            self._width, self._height * len(letters), QImage.Format.Format_ARGB32_Premultiplied
        )
        sheet.fill(Qt.GlobalColor.transparent)
        with QPainter(sheet) as painter:
            painter.setFont(self._font)
            painter.setPen(Qt.GlobalColor.black)
            for index, letter in enumerate(letters):
                cell = QRectF(0, index * self._height, self._width, self._height)
                painter.drawText(cell, Qt.AlignmentFlag.AlignCenter, chr(letter))
        alpha = (np.frombuffer(sheet.constBits(), np.uint32) >> 24).astype(np.uint8)
        return alpha.reshape(len(letters), self._height, self._width)


atlas_for = lru_cache(maxsize=16)(Atlas)
