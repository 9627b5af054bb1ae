"""The variable sites of each row against the reference, under the reference's genes.

While the sites fit side by side, each gets a column of letters and a line to its place in the
genome. Beyond that, they are drawn as ticks at their places.
"""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QPainter, QPen

from aligndesk.core.model.genes import Gene
from aligndesk.core.model.selection import runs_of
from aligndesk.core.reference.mutations import MutationTable, Sample
from aligndesk.core.reference.notation import Mutation, MutationKind, numbered
from aligndesk.widgets.plots import lettering
from aligndesk.widgets.plots.export import PER_MM, PER_POINT, Printout, ScaledFigure
from aligndesk.widgets.plots.figure_formats import PageOptions
from aligndesk.widgets.plots.svg import layer

_FONT, _LINE, _MARGIN = 10, 13.0, 6.0  # the figure is scaled to give the chosen size of font
_NARROWEST, _WIDEST = 9.5, 22.0  # of a site's column
_LANES, _FAN = 4, 26.0
_INK, _RULE, _STRIPE, _GENE = "#1a1a1a", "#9aa0a8", "#f3f4f6", "#c9d7ea"
_COLOURS = {
    "A": "#6cc96c",
    "C": "#6ba6f2",
    "G": "#f5bd4a",
    "T": "#f2796f",
    "Deletion": "#3c4048",
    "Insertion": "#b48ad6",
    "Missing or ambiguous": "#d4d6da",
}
_DRAWN = (MutationKind.SUBSTITUTION, MutationKind.DELETION, MutationKind.INSERTION)
_UNKNOWN = (MutationKind.MISSING, MutationKind.AMBIGUOUS)

_Site = tuple[int, int]
"""The start and stop of a substituted base, a deletion or an insertion."""


def print_sites(table: MutationTable, options: PageOptions) -> Printout:
    """The figure at the chosen width, on as many pages as it needs."""
    scale, (width, room) = options.font_size * PER_POINT / _FONT, options.room
    whole = SitesFigure(table, table.samples, width * PER_MM / scale)
    count = max(len(table.samples), 1)
    if room is not None:
        around = whole.size().height() - _LINE * len(table.samples)
        count = max(int((room * PER_MM / scale - around) / _LINE), 1)
    pages = [
        ScaledFigure(SitesFigure(table, table.samples[n : n + count], whole.width), scale, options)
        for n in range(0, max(len(table.samples), 1), count)
    ]
    ticks = f"The {len(whole.sites):,} sites do not fit side by side, so they are drawn as ticks."
    return Printout(pages, [] if whole.pitch else [ticks])


class SitesFigure:
    """One page: some of the table's samples, at all of its sites."""

    def __init__(self, table: MutationTable, samples: Sequence[Sample], width: float) -> None:
        self._table, self._samples, self.width = table, samples, width
        self._face = lettering.figure_typeface()
        names = [table.reference_name, *(sample.name for sample in table.samples)]
        self._left = min(max(map(self._width_of, names)), width / 3) + 2 * _MARGIN
        self._span = max(width - self._left - 2 * _MARGIN, 1.0)
        self.sites = _sites_of(table, (*_DRAWN, MutationKind.AMBIGUOUS))  # such as heterozygotes
        if len(self.sites) * _NARROWEST > self._span:
            self.sites = _sites_of(table, _DRAWN)
        pitch = self._span / max(len(self.sites), 1)
        self.pitch = min(pitch, _WIDEST) if pitch >= _NARROWEST else 0.0
        self._genes = self._in_lanes(table.genes)
        lanes = 1 + max((lane for lane, _ in self._genes), default=-1)
        self._axis = _MARGIN + _LINE * (lanes + 1) + 4
        self._top = self._axis + 6
        if self.pitch:
            labels = (self._width_of(_label(site)) for site in self.sites)
            self._top = self._axis + _FAN + max(labels, default=0) + 6 + _LINE

    def size(self) -> QSizeF:
        return QSizeF(self.width, self._top + _LINE * (len(self._samples) + 1.8) + _MARGIN)

    def paint(self, painter: QPainter) -> None:
        painter.setFont(lettering.smooth_font(_FONT, self._face))
        with layer(painter, "Genes"):
            self._paint_genome(painter)
        if self.pitch:
            with layer(painter, "Sites"):
                self._paint_sites(painter)
        with layer(painter, "Rows"):
            for line, sample in enumerate(self._samples):
                top = self._top + line * _LINE
                self._paint_name(painter, sample.name, top)
                if line % 2 == 0:
                    width = self.pitch * len(self.sites) or self._span
                    painter.fillRect(QRectF(self._left, top, width, _LINE), QColor(_STRIPE))
                (self._paint_letters if self.pitch else self._paint_ticks)(painter, sample, top)
        with layer(painter, "Legend"):
            x, y = self._left, self._top + _LINE * (len(self._samples) + 1.2)
            for meaning, colour in _COLOURS.items():
                painter.fillRect(QRectF(x, y - 4.5, 9, 9), QColor(colour))
                self._write(painter, meaning, x + 12, y)
                x += self._width_of(meaning) + 24

    def _width_of(self, text: str) -> float:
        return lettering.text_width(text, self._face) * _FONT

    def _write(
        self, painter: QPainter, text: str, x: float, y: float, anchor: float = 0, ink: str = _INK
    ) -> None:
        painter.setPen(QColor(ink))
        lettering.write(painter, text, x, y, anchor, self._face)

    def _x(self, position: float) -> float:
        return self._left + self._span * position / len(self._table.reference)

    def _in_lanes(self, genes: Sequence[Gene]) -> list[tuple[int, Gene]]:
        """Each gene goes in the first lane with room. An overlap that cannot be seen is none."""
        ends, placed = [-math.inf] * _LANES, []
        for gene in genes:
            left, right = self._x(gene.positions.min()), self._x(gene.positions.max() + 1)
            lane = next((n for n, end in enumerate(ends) if end <= left + 1), _LANES - 1)
            ends[lane] = max(ends[lane], right)
            placed.append((lane, gene))
        return placed

    def _paint_genome(self, painter: QPainter) -> None:
        for lane, gene in self._genes:
            y = _MARGIN + _LINE * (lane + 0.5)
            exons = runs_of(np.unique(gene.positions)).tolist()
            painter.setPen(QPen(QColor(_RULE), 0.6))
            painter.drawLine(QLineF(self._x(exons[0][0]), y, self._x(exons[-1][1]), y))
            painter.setBrush(QColor(_GENE))
            for number, (start, stop) in enumerate(exons):
                last = number == (0 if gene.reverse[-1] else len(exons) - 1)
                tail, head = map(self._x, (stop, start) if gene.reverse[-1] else (start, stop))
                neck = head - math.copysign(min(4 * last, abs(head - tail)), head - tail)
                corners = (tail, -5.5), (neck, -5.5), (head, 0), (neck, 5.5), (tail, 5.5)
                painter.drawPolygon([QPointF(x, y + down) for x, down in corners])
            left, right = map(self._x, max(exons, key=lambda exon: exon[1] - exon[0]))
            if self._width_of(gene.name) + 2 <= right - left:
                self._write(painter, gene.name, (left + right) / 2 - 1, y, 0.5)
        length = len(self._table.reference)
        rough = length * 70 / self._span
        unit = 10 ** max(math.floor(math.log10(rough)), 0)
        step = next(unit * each for each in (1, 2, 5, 10) if unit * each >= rough)
        for position in (1, *range(max(step, 2), length + 1, step)):
            x = self._x(position - 0.5)
            if x + self._width_of(f"{position:,}") / 2 < self.width:
                self._write(painter, f"{position:,}", x, self._axis - 9, 0.5)
            painter.setPen(QPen(QColor(_INK), 0.7))
            painter.drawLine(QLineF(x, self._axis - 3, x, self._axis))
        painter.drawLine(QLineF(self._x(0), self._axis, self._x(length), self._axis))

    def _paint_sites(self, painter: QPainter) -> None:
        top = self._top - _LINE
        self._paint_name(painter, self._table.reference_name, top)
        for column, (start, stop) in enumerate(self.sites):
            x = self._left + (column + 0.5) * self.pitch
            painter.setPen(QPen(QColor(_RULE), 0.5))
            painter.drawLine(QLineF(self._x((start + stop) / 2), self._axis, x, self._axis + _FAN))
            painter.setPen(QColor(_INK))
            runs = [(_label((start, stop)), self._face)]
            lettering.write_runs(painter, runs, _FONT, (x, self._axis + _FAN + 3), -math.pi / 2, 1)
            if stop == start + 1:
                self._write(painter, self._table.reference[start], x, top + _LINE / 2, 0.5)

    def _paint_name(self, painter: QPainter, name: str, top: float) -> None:
        shown = lettering.shortened(name, _FONT, self._left - 2 * _MARGIN, self._face)
        self._write(painter, shown, self._left - _MARGIN, top + _LINE / 2, 1)

    def _paint_letters(self, painter: QPainter, sample: Sample, top: float) -> None:
        own = {(each.start, each.stop): each for each in sample.mutations if each.kind in _DRAWN}
        deletions = sample.of_kind(MutationKind.DELETION)
        unknown = [each for each in sample.mutations if each.kind in _UNKNOWN]
        for column, (start, stop) in enumerate(self.sites):
            covering = (m for m in (*deletions, *unknown) if m.start <= start and stop <= m.stop)
            if mutation := own.get((start, stop)) or next(covering, None):
                cell = QRectF(self._left + column * self.pitch, top, self.pitch, _LINE)
                painter.fillRect(cell.adjusted(0.4, 0.4, -0.4, -0.4), _colour(mutation))
                letter = {MutationKind.DELETION: "–", MutationKind.INSERTION: "+"}.get(
                    mutation.kind
                )
                ink = "#ffffff" if mutation.kind is MutationKind.DELETION else _INK
                if text := letter or mutation.bases:
                    self._write(painter, text, cell.center().x(), cell.center().y(), 0.5, ink)

    def _paint_ticks(self, painter: QPainter, sample: Sample, top: float) -> None:
        for kinds, least in ((_UNKNOWN, 0.3), (_DRAWN, 0.9)):
            for each in (m for m in sample.mutations if m.kind in kinds):
                width = max(self._x(each.stop) - self._x(each.start), least)
                left = self._x((each.start + each.stop) / 2) - width / 2
                painter.fillRect(QRectF(left, top + 1, width, _LINE - 2), _colour(each))


def _sites_of(table: MutationTable, kinds: Sequence[MutationKind]) -> list[_Site]:
    found = (m for sample in table.samples for m in sample.mutations if m.kind in kinds)
    return sorted({(each.start, each.stop) for each in found})


def _label(site: _Site) -> str:
    return f"{site[0]}+" if site[0] == site[1] else numbered(*site).replace("-", "–")


def _colour(mutation: Mutation) -> QColor:
    if mutation.kind in _UNKNOWN:
        return QColor(_COLOURS["Missing or ambiguous"])
    is_base = mutation.kind is MutationKind.SUBSTITUTION
    return QColor(_COLOURS[mutation.bases if is_base else mutation.kind.title])
