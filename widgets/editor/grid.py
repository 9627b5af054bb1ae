"""Drawing a grid of coloured letters: from an atlas, as a reduced image, or as vectors."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QImage, QPainter

from aligndesk.core.model.alphabet import GAP
from aligndesk.core.model.selection import runs_of
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.widgets.common.fonts import letter_font
from aligndesk.widgets.common.theme import LIGHT, Theme, mix
from aligndesk.widgets.editor.atlas import Inks, atlas_for
from aligndesk.widgets.editor.schemes import Swatch

BLANK = ord(" ")
SAME = ord(".")


def swatch_colour(colour: str, theme: Theme) -> QColor:
    """A colour blended with the paper, so that letters stay easy to read on it."""
    return mix(colour, theme.paper, 0.42 if theme.dark else 0.22)


def shown_colour(swatch: Swatch, theme: Theme) -> QColor:
    return QColor(swatch.colour) if swatch.exact else swatch_colour(swatch.colour, theme)


@lru_cache(maxsize=32)
def inks_for(swatches: tuple[Swatch, ...], theme: Theme) -> Inks:
    """The inks of shade 0 and of each swatch, then of gaps, then of residues too small to read."""
    paper = QColor(theme.paper)
    pairs = [(paper, QColor(theme.ink))]
    for swatch in swatches:
        back = shown_colour(swatch, theme)
        luma = 0.299 * back.redF() + 0.587 * back.greenF() + 0.114 * back.blueF()
        pairs.append((back, QColor(LIGHT.ink if luma > 0.5 else LIGHT.paper)))
    pairs.append((paper, mix(theme.muted, paper, 0.35)))
    pairs.append((mix(theme.muted, paper, 0.72), paper))
    return tuple((back.rgb(), fore.rgb()) for back, fore in pairs)


def faint_shade(inks: Inks) -> np.uint8:
    """The shade that gaps are drawn in."""
    return np.uint8(len(inks) - 2)


def draw_grid(
    painter: QPainter,
    area: QRectF,
    letters: U8x2,
    shades: U8x2,
    inks: Inks,
    letter_size: int,
    *,
    vector: bool,
) -> None:
    """Fill `area` with the cells. With a `letter_size` of 0 they are colours only."""
    if not letters.size:
        return
    gap_shade, residue_shade = faint_shade(inks), np.uint8(len(inks) - 1)
    plain, empty = shades == 0, (letters == GAP) | (letters == SAME)
    shades = shades + (
        (plain & empty) * gap_shade if letter_size else (plain & ~empty) * residue_shade
    )
    if vector:
        _draw_vectors(painter, area, letters, shades, inks, letter_size)
    elif letter_size:
        _draw_from_atlas(painter, area, letters, shades, inks, letter_size)
    else:
        draw_indexed(painter, area, shades, [back for back, _ in inks])


def draw_indexed(painter: QPainter, area: QRectF, indices: U8x2, colours: list[int]) -> None:
    """Stretch a picture of colour indices over `area`."""
    indices = np.ascontiguousarray(indices)
    height, width = indices.shape
    image = QImage(indices.data, width, height, width, QImage.Format.Format_Indexed8)
    image.setColorTable(colours)
    painter.drawImage(area, image.convertToFormat(QImage.Format.Format_RGB32))


def _draw_from_atlas(
    painter: QPainter, area: QRectF, letters: U8x2, shades: U8x2, inks: Inks, letter_size: int
) -> None:
    ratio = painter.device().devicePixelRatioF()
    rows, columns = letters.shape
    cell = round(area.width() / columns * ratio), round(area.height() / rows * ratio)
    pixels = atlas_for(*cell, round(letter_size * ratio), inks).pixels(letters, shades)
    image = QImage(pixels.data, pixels.shape[1], pixels.shape[0], QImage.Format.Format_RGB32)
    image.setDevicePixelRatio(ratio)
    painter.drawImage(area.topLeft(), image)


def _draw_vectors(
    painter: QPainter, area: QRectF, letters: U8x2, shades: U8x2, inks: Inks, letter_size: int
) -> None:
    """Draw one colour at a time, which keeps an SVG file small and easy to recolour."""
    width, height = area.width() / letters.shape[1], area.height() / letters.shape[0]
    used = np.unique(shades).tolist()
    painter.save()
    painter.translate(area.topLeft())
    painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)  # no seams between cells
    painter.setPen(Qt.PenStyle.NoPen)
    for shade in used:
        if inks[shade][0] != inks[0][0]:
            painter.setBrush(QColor(inks[shade][0]))
            for row, cells in enumerate(shades == shade):
                for start, stop in runs_of(np.flatnonzero(cells)).tolist():
                    painter.drawRect(
                        QRectF(start * width, row * height, (stop - start) * width, height)
                    )
    painter.setFont(letter_font(letter_size))
    metrics = QFontMetricsF(painter.font())
    left, baseline = (
        (width - metrics.horizontalAdvance("M")) / 2,
        (height + metrics.capHeight()) / 2,
    )
    for shade in used if letter_size else ():
        painter.setPen(QColor(inks[shade][1]))
        for row, column in np.argwhere((shades == shade) & (letters != BLANK)).tolist():
            place = QPointF(column * width + left, row * height + baseline)
            painter.drawText(place, chr(letters[row, column]))
    painter.restore()
