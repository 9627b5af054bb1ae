"""The ruler: column numbers or a reference row's positions, hidden columns, and DCA's cuts."""

from __future__ import annotations

import itertools

import numpy as np
from PySide6.QtCore import QLineF, QPointF
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPainterPath, QPen, QPolygonF

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import shown_width
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.widgets.common.fonts import label_font
from aligndesk.widgets.editor.frame import Frame

_HEIGHT = 24
_LABEL_SIZE = 11
_UPRIGHT_SIZE, _UPRIGHT_DIGIT = 10, 7  # pixels
_NEAR_MARK = 5  # pixels


def ruler_height(alignment: Alignment) -> int:
    if _is_scattered(alignment):
        return max(_HEIGHT, 8 + _UPRIGHT_DIGIT * len(f"{alignment.width:,}"))
    return _HEIGHT


def paint_ruler(painter: QPainter, frame: Frame) -> None:
    height = ruler_height(frame.alignment)
    painter.setPen(QPen(QColor(frame.theme.muted), 1))
    if _is_scattered(frame.alignment) and frame.across.size >= _UPRIGHT_SIZE:
        _number_every_column(painter, frame, height)
    else:
        _number_at_intervals(painter, frame, height)
        if frame.alignment.hidden_columns:
            marks = np.unique(frame.across.at_each(frame.hidden_marks).round())
            _point_at(painter, marks.tolist(), height, frame.theme.warning)
    for column, cut in frame.cuts:
        _point_at(painter, [frame.x(column)], height, cut.colour or frame.theme.accent)


def hidden_run_near(frame: Frame, x: float) -> tuple[int, int] | None:
    """The start and stop of the hidden columns whose mark is at `x`."""
    hidden = frame.alignment.hidden_columns
    distances = np.abs(frame.across.at_each(hidden.marks) - x)
    if not len(distances) or distances.min() > _NEAR_MARK:
        return None
    start, stop = hidden.runs[distances.argmin()].tolist()
    return start, stop


def describe_ruler(frame: Frame, column: int, x: float) -> str:
    lines = [f"Column {column + 1:,}"]
    if (row := frame.view.reference_row) is not None:
        (position,) = _labels(frame, np.array([column]))
        lines.append(f"Position {position} in {frame.alignment.names[row]}")
    if run := hidden_run_near(frame, x):
        start, stop = run
        which = f"Columns {start + 1:,}–{stop:,} are" if stop > start + 1 else f"Column {stop:,} is"
        lines.append(f"{which} hidden here. Double-click to show.")
    near = (cut for at, cut in frame.cuts if abs(frame.x(at) - x) <= _NEAR_MARK)
    return "\n".join([*lines, *(": ".join(filter(None, (cut.name, cut.note))) for cut in near)])


def _is_scattered(alignment: Alignment) -> bool:
    """Whether most shown columns are not neighbours, so that each needs its own number."""
    return 2 * len(alignment.hidden_columns.runs) > shown_width(alignment)


def _number_every_column(painter: QPainter, frame: Frame, height: int) -> None:
    painter.setFont(label_font(_UPRIGHT_SIZE))
    middle = (frame.across.size + QFontMetricsF(painter.font()).capHeight()) / 2
    lefts = frame.across.at_each(frame.places).tolist()
    painter.save()
    painter.rotate(-90)
    for left, label in zip(lefts, _labels(frame, frame.columns), strict=True):
        painter.drawText(QPointF(3 - height, left + middle), label)
    painter.restore()


def _number_at_intervals(painter: QPainter, frame: Frame, height: int) -> None:
    """Number every so many shown columns, or the reference row's round positions."""
    across, hidden, row = frame.across, frame.alignment.hidden_columns, frame.view.reference_row
    painter.setFont(label_font(_LABEL_SIZE))
    advance = QFontMetricsF(painter.font()).horizontalAdvance
    needed = (advance(f"{frame.alignment.width:,}") + 24) / across.size
    rounded = (base * 10**power for power in itertools.count(1) for base in (1, 2, 5))
    interval = next(each for each in rounded if each >= needed)
    half = interval // 2
    if row is None or _is_scattered(frame.alignment):
        last = min(across.count, across.first + across.page + 1)
        counted = np.arange((across.first // half + 1) * half, last + 1, half)
        columns = hidden.columns(counted - 1)
    else:
        residues = frame.view.coordinates.columns_of(row)
        first, last = np.searchsorted(residues, frame.bounds).tolist()
        counted = np.arange((first // half + 1) * half, last + 1, half)
        columns = residues[counted - 1]
        shown = hidden.places(columns) < hidden.places(columns + 1)
        counted, columns = counted[shown], columns[shown]
    xs, major = frame.xs(columns) + across.size / 2, counted % interval == 0
    tops = np.where(major, height - 6, height - 3)
    painter.drawLines(
        [QLineF(x, y, x, height) for x, y in zip(xs.tolist(), tops.tolist(), strict=True)]
    )
    free_from = 0.0
    for x, label in zip(xs[major].tolist(), _labels(frame, columns[major]), strict=True):
        width = advance(label)
        left = max(0.0, min(x - width / 2, across.extent - width))
        if left >= free_from:
            painter.drawText(QPointF(left, height - 9), label)
            free_from = left + width + 4


def _labels(frame: Frame, columns: I64x1) -> list[str]:
    if (row := frame.view.reference_row) is None:
        return [f"{column + 1:,}" for column in columns.tolist()]
    return frame.view.coordinates.position_labels(row, columns)


def _point_at(painter: QPainter, xs: list[float], bottom: int, colour: str) -> None:
    """A small triangle above each `x`; where there are very many, a tick."""
    if len(xs) > 60:
        painter.setPen(QColor(colour))
        painter.drawLines([QLineF(x, bottom - 3, x, bottom) for x in xs])
        return
    for x in xs:
        corners = [(x - 4, bottom - 7), (x + 4, bottom - 7), (x, bottom)]
        path = QPainterPath()
        path.addPolygon(QPolygonF([QPointF(*corner) for corner in corners]))
        painter.fillPath(path, QColor(colour))
