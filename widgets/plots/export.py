"""Drawing a figure into an SVG, PDF or PNG file, or onto a printer."""

from __future__ import annotations

import math
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple, Protocol

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRectF, QSizeF, Qt
from PySide6.QtGui import QImage, QImageWriter, QPagedPaintDevice, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.widgets.plots.figure_formats import PAPER_MARGIN, PAPERS, PageOptions, figure_format
from aligndesk.widgets.plots.svg import layer, tidied

_DPI = 96
_PDF_DPI = 1200  # Qt rounds a page's size to its dots
PER_MM, PER_POINT = _DPI / 25.4, _DPI / 72
_PNG_SCALE = 3.0  # 288 dots an inch, enough for print
_PNG_AMPLE_PIXELS = 50_000_000  # a figure is not enlarged beyond these, which take two seconds
_PNG_MOST_PIXELS = 250_000_000
_PNG_LONGEST_SIDE = 32_767  # beyond it, Qt's raster painter draws nothing
PDF_LONGEST_SIDE = 200 * _DPI  # many readers refuse a page of more than 200 inches


class Figure(Protocol):
    """A drawing on white, measured in pixels of 1/96 inch."""

    def size(self) -> QSizeF: ...

    def paint(self, painter: QPainter) -> None: ...


class Printout(NamedTuple):
    """The pages of a figure at their final size, and what the user should know about them."""

    pages: Sequence[Figure]
    remarks: Sequence[str] = ()


class ScaledFigure:
    """A figure at `scale` times its size, centred in the width or on the paper of `page`."""

    def __init__(self, figure: Figure, scale: float, page: PageOptions) -> None:
        self._figure, self._scale, self._paper = figure, scale, PAPERS.get(page.pages)
        self._width = page.width * PER_MM

    def size(self) -> QSizeF:
        if self._paper:
            return QSizeF(*self._paper) * PER_MM
        return QSizeF(self._width, self._figure.size().height() * self._scale)

    def paint(self, painter: QPainter) -> None:
        spare = self.size().width() - self._figure.size().width() * self._scale
        painter.save()
        painter.translate(spare / 2, PAPER_MARGIN * PER_MM * bool(self._paper))
        painter.scale(self._scale, self._scale)
        self._figure.paint(painter)
        painter.restore()


def export_figure(figure: Figure, path: str | Path) -> None:
    """Write `figure` in the format that the extension of `path` names."""
    export_pages([figure], path)


def export_pages(pages: Sequence[Figure], path: str | Path, dpi: int | None = None) -> list[Path]:
    """Write one PDF, or an SVG or PNG for each page, and return the paths.

    Without `dpi`, a PNG gets enough dots for print, or fewer if it is very large.
    """
    kind, paths = figure_format(path), page_paths(path, len(pages))
    if kind == "pdf":
        write_atomic(path, _pdf(pages))
    else:
        for page, each in zip(pages, paths, strict=True):
            write_atomic(each, _svg(page) if kind == "svg" else _png(page, dpi))
    return paths


def page_paths(path: str | Path, pages: int) -> list[Path]:
    """Several pages of SVG or PNG become files such as tree-1.svg and tree-2.svg."""
    path = Path(path)
    if pages == 1 or figure_format(path) == "pdf":
        return [path]
    return [path.with_stem(f"{path.stem}-{n:0{len(str(pages))}}") for n in range(1, pages + 1)]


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
            draw_on_white(page, painter)
            painter.restore()


def draw_on_white(figure: Figure, painter: QPainter) -> None:
    size = figure.size()
    with layer(painter, "Background"):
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
        draw_on_white(figure, painter)
    return tidied(bytes(buffer.data().data()), size / PER_MM)


def _pdf(pages: Sequence[Figure]) -> bytes:
    buffer, size = _open_buffer(), pages[0].size()
    shrink = min(1.0, PDF_LONGEST_SIDE / max(size.width(), size.height()))
    points = size * (shrink * 72 / _DPI)
    page = QSizeF(max(round(points.width()), 1), max(round(points.height()), 1))
    writer = QPdfWriter(buffer)
    writer.setCreator("AlignDesk")
    writer.setResolution(_PDF_DPI)
    exactly = QPageSize.SizeMatchPolicy.ExactMatch
    writer.setPageSize(QPageSize(page, QPageSize.Unit.Point, "", exactly))
    writer.setPageMargins(QMarginsF())
    print_pages(pages, writer)
    return bytes(buffer.data().data())


def _png(figure: Figure, dpi: int | None) -> bytes:
    size = figure.size()
    area = size.width() * size.height()
    scale = min(
        _PNG_SCALE,
        max(1.0, math.sqrt(_PNG_AMPLE_PIXELS / area)),
        _PNG_LONGEST_SIDE / max(size.width(), size.height()),
        math.sqrt(_PNG_MOST_PIXELS / area),
    )
    if dpi is not None:
        scale = dpi / _DPI
        dots = size * scale
        if (
            max(dots.width(), dots.height()) > _PNG_LONGEST_SIDE
            or area * scale**2 > _PNG_MOST_PIXELS
        ):
            raise AlignDeskError(
                f"At {dpi:,} dots an inch the PNG would be {dots.width():,.0f} × "
                f"{dots.height():,.0f} pixels, which is too large. Choose a lower resolution, a "
                "smaller height or pages, or use PDF."
            )
    elif scale < 0.5:
        raise AlignDeskError(
            f"The figure is {size.width():,.0f} × {size.height():,.0f} pixels, too large for a "
            "readable PNG; export a part of it, or use PDF."
        )
    image = QImage((size * scale).toSize(), QImage.Format.Format_RGB32)
    image.fill(Qt.GlobalColor.white)
    with QPainter(image) as painter:
        painter.scale(scale, scale)
        draw_on_white(figure, painter)
    dots_per_metre = round(scale * _DPI / 0.0254)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    buffer = _open_buffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())
