"""Drawing a figure into an SVG, PDF or PNG file, or onto a printer."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import Protocol

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPagedPaintDevice, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.widgets.plots.figure_formats import figure_format

_DPI = 96
_PNG_SCALE = 3.0  # 288 dots an inch, enough for print
_PNG_AMPLE_PIXELS = 50_000_000  # a figure is not enlarged beyond these, which take two seconds
_PNG_MOST_PIXELS = 250_000_000
_PNG_LONGEST_SIDE = 32_767  # beyond it, Qt's raster painter draws nothing
_PDF_LONGEST_SIDE = 200 * _DPI  # many readers refuse a page of more than 200 inches
_NOT_XML = re.compile(rb"[\x00-\x08\x0b\x0c\x0e-\x1f]|\xef\xbf[\xbe\xbf]")


class Figure(Protocol):
    """A drawing on white, measured in pixels of 1/96 inch."""

    def size(self) -> QSizeF: ...

    def paint(self, painter: QPainter) -> None: ...


def export_figure(figure: Figure, path: str | Path) -> None:
    """Write `figure` in the format that the extension of `path` names."""
    draw = {"svg": _svg, "pdf": _pdf, "png": _png}[figure_format(path)]
    write_atomic(path, draw(figure))


def print_pages(pages: Sequence[Figure], device: QPagedPaintDevice) -> None:
    """Draw one figure a page, shrunk where it is larger than the page."""
    with QPainter(device) as painter:
        if not painter.isActive():
            raise AlignDeskError("Nothing was printed; the printer or its file cannot be opened.")
        for number, page in enumerate(pages):
            if number:
                device.newPage()
            size = page.size()
            natural = device.logicalDpiX() / _DPI
            scale = min(natural, device.width() / size.width(), device.height() / size.height())
            painter.save()
            painter.scale(scale, scale)
            _draw(page, painter)
            painter.restore()


def _draw(figure: Figure, painter: QPainter) -> None:
    size = figure.size()
    painter.fillRect(QRectF(0, 0, size.width(), size.height()), Qt.GlobalColor.white)
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    figure.paint(painter)


def _open_buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def _svg(figure: Figure) -> bytes:
    buffer, size = _open_buffer(), figure.size()
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(_DPI)
    generator.setSize(size.toSize())
    generator.setViewBox(QRectF(0, 0, size.width(), size.height()))
    with QPainter(generator) as painter:
        _draw(figure, painter)
    # Qt opens a group at every change of the painter's state, whether or not anything is drawn.
    document = re.sub(rb"<g [^>]*>\s*</g>\s*", b"", bytes(buffer.data().data()))
    return _NOT_XML.sub("\ufffd".encode(), document)


def _pdf(figure: Figure) -> bytes:
    buffer, size = _open_buffer(), figure.size()
    shrink = min(1.0, _PDF_LONGEST_SIDE / max(size.width(), size.height()))
    points = size * (shrink * 72 / _DPI)
    page = QSizeF(math.ceil(points.width()), math.ceil(points.height()))
    writer = QPdfWriter(buffer)
    writer.setCreator("AlignDesk")
    writer.setResolution(_DPI)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(page, QPageSize.Unit.Point, "", exactly))
    writer.setPageMargins(QMarginsF())
    print_pages([figure], writer)
    return bytes(buffer.data().data())


def _png(figure: Figure) -> bytes:
    size = figure.size()
    area = size.width() * size.height()
    scale = min(
        _PNG_SCALE,
        max(1.0, math.sqrt(_PNG_AMPLE_PIXELS / area)),
        _PNG_LONGEST_SIDE / max(size.width(), size.height()),
        math.sqrt(_PNG_MOST_PIXELS / area),
    )
    if scale < 0.5:
        raise AlignDeskError(
            f"The figure is {size.width():,.0f} × {size.height():,.0f} pixels, too large for a "
            "readable PNG; export a part of it, or use PDF."
        )
    image = QImage((size * scale).toSize(), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        _draw(figure, painter)
    dots_per_metre = round(scale * _DPI / 0.0254)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    buffer = _open_buffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
