"""Tracks for Sanger reads: their chromatograms, and the consensus of the cursor's contig."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.arrays import F64x1, I64x1
from aligndesk.core.sanger.consensus import ContigCalls, consensus_of
from aligndesk.core.sanger.trace import Read, Trace, contigs_of, reads_of, windows
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.common.theme import Theme, mix, translucent
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.grid import draw_grid, inks_for
from aligndesk.widgets.editor.palettes import letter_scheme
from aligndesk.widgets.editor.schemes import look_up
from aligndesk.widgets.editor.tracks import BarTrack, Track

if TYPE_CHECKING:
    from aligndesk.widgets.common.document import Document
    from aligndesk.widgets.editor.view import View

MOST_TRACES = 3
_CURVES = ("#1a9850", "#2166d4", "", "#d7301f")  # as sequencers draw them; G has the text's colour
_NARROWEST_CURVE = 3  # pixels for a column
_FULL_QUALITY = 60


def contig_in_view(view: View) -> dict[int, Read]:
    """The reads of the cursor's contig, by row. On a row that is no read, the next contig's."""
    reads = reads_of(view.alignment)
    row = next((row for row in reads if row >= view.cursor.row), max(reads, default=None))
    if row is None:
        return {}
    return contigs_of(view.alignment).get(reads[row].contig, {row: reads[row]})


def _reads_to_draw(view: View) -> list[tuple[int, Read]]:
    """The selected reads, or else those of the contig that lie nearest to the cursor."""
    reads = reads_of(view.alignment)
    selected = [row for row in view.selection.rows.tolist() if row in reads]
    if 1 < len(selected) <= MOST_TRACES:
        return [(row, reads[row]) for row in selected]

    def distance(row: int) -> int:
        columns, column = view.coordinates.columns_of(row), view.cursor.column
        if row == view.cursor.row or not len(columns):
            return -1 if row == view.cursor.row else view.alignment.width
        return int(max(columns[0] - column, column - columns[-1], 0))

    nearest = sorted(contig_in_view(view), key=distance)[:MOST_TRACES]
    if nearest and not reads[nearest[0]].contig:  # the next row is often the read's partner
        nearest = [row for row in reads if row >= nearest[0]][:2]
    return [(row, reads[row]) for row in sorted(nearest)]


class Chromatogram(Track):
    """One of the traces near the cursor, stretched so that each peak stands under its base.

    Grey bars show the qualities. The ends that were trimmed go on beside the row, in pale colours.
    """

    title, height, least_height = "Trace", 86, 44

    def __init__(self, slot: int) -> None:
        self.name, self._slot = f"trace{slot}", slot

    def _read(self, view: View) -> tuple[int, Read] | None:
        return next(iter(_reads_to_draw(view)[self._slot :]), None)

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        if (found := self._read(frame.view)) is None:
            return
        (row, read), theme = found, frame.theme
        painter.setClipRect(area, Qt.ClipOperation.IntersectClip)
        self._paint_qualities(painter, frame, area, row, read)
        if len(read.trace.peaks) and frame.across.size >= _NARROWEST_CURVE:
            self._paint_curves(painter, frame, area, row, read)
        if not frame.vector:
            left, width = frame.span(frame.view.cursor.column, frame.view.cursor.column + 1)
            painter.fillRect(
                QRectF(left, area.top(), width, area.height()), translucent(theme.accent, 0.14)
            )
        arrow = "←" if read.turned else "→"
        _paint_label(painter, theme, area, f"{frame.view.labels[row]} {arrow}")

    def _paint_qualities(
        self, painter: QPainter, frame: Frame, area: QRectF, row: int, read: Read
    ) -> None:
        qualities = _qualities_at(frame.view, row, read, frame.columns)
        width, tall = frame.pitch - (frame.pitch >= 6), (area.height() - 14) / _FULL_QUALITY
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(mix(frame.theme.muted, frame.theme.paper, 0.86))
        painter.drawRects(
            [
                QRectF(
                    frame.left + n * frame.pitch,
                    area.bottom() - quality * tall,
                    width,
                    quality * tall,
                )
                for n, quality in enumerate(qualities.tolist())
                if quality
            ]
        )

    def _paint_curves(
        self, painter: QPainter, frame: Frame, area: QRectF, row: int, read: Read
    ) -> None:
        trace, size = read.trace, frame.across.size
        # The calls that have a column, in rising order, are the fixed points of the stretching.
        known = (read.calls >= 0) & (read.calls == np.maximum.accumulate(read.calls))
        calls, xs = (
            read.calls[known],
            frame.xs(frame.view.coordinates.columns_of(row)[known]) + size / 2,
        )
        if not len(calls):
            calls, xs = np.zeros(1, np.int32), np.array([frame.x(0) + size / 2])
        before, after = np.arange(calls[0]), np.arange(calls[-1] + 1, len(trace))
        kept = xs[0] - size / 2, xs[-1] + size / 2
        xs = np.concatenate(
            [xs[0] + (before - calls[0]) * size, xs, xs[-1] + (after - calls[-1]) * size]
        )
        peaks = trace.peaks[np.concatenate([before, calls, after])]
        first, last = np.interp([area.left() - size, area.right() + size], xs, peaks)
        samples = np.arange(int(first), int(last) + 1, max(1, int(trace.spacing / size)))
        across = np.interp(samples, peaks, xs)
        heights = np.minimum(trace.signal[:, samples] / _usual_height(trace, samples), 1)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for colour, levels in zip(_curve_colours(frame.theme), heights, strict=True):
            down = area.bottom() - 1 - np.maximum(levels, 0) * (area.height() - 6)
            painter.setPen(QPen(colour, 1))
            painter.drawPolyline(QPolygonF(list(map(QPointF, across.tolist(), down.tolist()))))
        for left, right in ((area.left(), kept[0]), (kept[1], area.right())):
            if left < right:
                painter.fillRect(
                    QRectF(left, area.top(), right - left, area.height()),
                    translucent(frame.theme.paper, 0.7),
                )

    def describe(self, view: View, column: int) -> str:
        found = self._read(view)
        return _describe_call(view, *found, column) if found else ""


class Qualities(BarTrack):
    """The qualities of the cursor's row, for rows that have no signal, such as a consensus."""

    name, title = "quality", "Quality"
    height, colour = 20, "#94a0b2"

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        super().paint(painter, frame, area)
        if found := self._read(frame.view):
            _paint_label(painter, frame.theme, area, frame.view.labels[found[0]])

    def values(self, view: View, columns: I64x1) -> F64x1:
        if (found := self._read(view)) is None:
            return np.zeros(len(columns))
        return _qualities_at(view, *found, columns) / _FULL_QUALITY

    def _read(self, view: View) -> tuple[int, Read] | None:
        """On a row without qualities, those of the next row that has them."""
        reads = reads_of(view.alignment).items()
        return next((each for each in reads if each[0] >= view.cursor.row), None)

    def describe(self, view: View, column: int) -> str:
        found = self._read(view)
        return _describe_call(view, *found, column) if found else ""


def _paint_label(painter: QPainter, theme: Theme, area: QRectF, text: str) -> None:
    """Say in a track's corner whose it is."""
    painter.setFont(label_font(10))
    box = QRectF(0, area.top(), QFontMetricsF(painter.font()).horizontalAdvance(text) + 8, 13)
    painter.fillRect(box, translucent(theme.paper, 0.8))
    painter.setPen(QColor(theme.muted))
    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, text)


def _qualities_at(view: View, row: int, read: Read, columns: I64x1) -> F64x1:
    calls = np.append(read.calls, -1)[view.coordinates.residues(row, columns)]
    return np.where(calls < 0, 0.0, np.minimum(read.trace.qualities[calls], _FULL_QUALITY))


def _describe_call(view: View, row: int, read: Read, column: int) -> str:
    text = read.describe(int(view.coordinates.residues(row, np.array([column]))[0]))
    return text and f"{view.labels[row]}, {text}"


def _curve_colours(theme: Theme) -> list[QColor]:
    return [mix(colour, theme.ink, 0.1) if colour else QColor(theme.ink) for colour in _CURVES]


def _usual_height(trace: Trace, samples: I64x1) -> F64x1:
    """The signal that fills the track. It follows the signal as that fades along a read."""
    tallest = trace.signal[:, trace.peaks].max(axis=0).astype(float)
    nearby = windows(windows(tallest, 12).max(axis=1), 12).mean(axis=1)
    return np.asarray(
        np.interp(samples, trace.peaks, np.maximum(nearby, 0.1 * np.median(nearby) + 1))
    )


class ContigConsensus(Track):
    """The letters of the consensus, over a bar wherever there is a conflict or a double peak."""

    name, title, height = "contig", "Contig", 23
    replaces = ("consensus", "conservation")  # which would mix the reads of all contigs

    def __init__(self) -> None:
        self._known: WeakKeyDictionary[Document, tuple[object, ContigCalls]] = WeakKeyDictionary()

    def _consensus(self, view: View) -> ContigCalls:
        reads, document = contig_in_view(view), view.document
        key = document.revision, document.alignment.width, tuple(reads.items())
        if document not in self._known or self._known[document][0] != key:
            self._known[document] = key, consensus_of(view.alignment, reads)
        return self._known[document][1]

    def paint(self, painter: QPainter, frame: Frame, area: QRectF) -> None:
        found, scheme, size = (
            self._consensus(frame.view),
            letter_scheme(Alphabet.DNA),
            frame.across.size,
        )
        letters = np.where(found.depth > 0, found.letters, np.uint8(ord(" ")))[frame.columns][None]
        draw_grid(
            painter,
            frame.area(area.top(), 18),
            letters,
            look_up(scheme.table, letters),
            inks_for(scheme.swatches, frame.theme),
            min(13, round(1.35 * size)) if size >= 6 else 0,
            vector=frame.vector,
        )
        first, stop = frame.bounds
        for column in found.doubtful[(found.doubtful >= first) & (found.doubtful < stop)].tolist():
            left, width = frame.span(column, column + 1)
            painter.fillRect(QRectF(left, area.top() + 19, width, 4), QColor(frame.theme.warning))

    def describe(self, view: View, column: int) -> str:
        return self._consensus(view).describe(column)
