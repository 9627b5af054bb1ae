"""The state of one look at a document: where, how close, and what is selected."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QSizeF, Signal

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.rows import shown_rows
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.model.translation import Reading, genetic_codes
from aligndesk.core.runtime.arrays import I64x1, I64x2
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.axis import Axis, row_height
from aligndesk.widgets.editor.schemes import Scheme
from aligndesk.widgets.editor.tracks import Track

CONSENSUS = -1
"""In place of a row id: differences are from the consensus."""


class Cell(NamedTuple):
    row: int
    column: int


class View(QObject):
    """Rows are numbered as in the alignment. A *line* is a row's place among those not hidden."""

    moved = Signal()  # scrolled, zoomed or resized
    selection_changed = Signal()  # or the cursor
    restyled = Signal()  # anything else that needs a repaint, edits included

    def __init__(self, document: Document, appearance: Appearance, parent: QObject | None) -> None:
        super().__init__(parent)
        self.document, self.appearance = document, appearance
        self.rows: I64x1 = shown_rows(document.alignment)
        width, height = self.natural_cell()
        self.across = Axis(document.alignment.width, width)
        self.down = Axis(len(self.rows), height)
        self.cursor = Cell(int(self.rows[0]) if len(self.rows) else 0, 0)
        self.selection = Selection()
        self.reference: int | None = None  # the row id from which differences are shown
        self.reading: Reading | None = None  # set while the view is translated
        self.own_scheme: Scheme | None = None  # overrides the chosen one, as in a comparison
        self.own_tracks: list[Track] = []
        self.highlights: dict[str, I64x2] = {}  # lines of row, start and stop column, by owner
        self._row_ids = list(document.alignment.row_ids)
        document.changed.connect(self._follow)
        appearance.changed.connect(self.restyled)

    @property
    def alignment(self) -> Alignment:
        return self.document.alignment

    @property
    def scheme(self) -> Scheme:
        return self.own_scheme or self.appearance.scheme_for(self.alignment.alphabet)

    @property
    def tracks(self) -> list[Track]:
        appearance = self.appearance
        chosen = [t for name, t in appearance.tracks.items() if name in appearance.shown_tracks]
        return [track for track in chosen + self.own_tracks if track.applies(self)]

    def restyle(self, **attributes: Any) -> None:
        """Set `reference`, `reading`, `own_scheme` or `own_tracks`."""
        for name, value in attributes.items():
            setattr(self, name, value)
        self.restyled.emit()

    def highlight(self, owner: str, stretches: I64x2) -> None:
        self.highlights.pop(owner, None)  # so that the newest lies on top
        self.highlights[owner] = stretches
        self.restyled.emit()

    def unlight(self, owner: str) -> None:
        if self.highlights.pop(owner, None) is not None:
            self.restyled.emit()

    # The cursor and the selection

    def line_of(self, row: int) -> int:
        return min(int(np.searchsorted(self.rows, row)), len(self.rows) - 1)

    def cell_at(self, line: int, column: int) -> Cell:
        """The nearest cell there is."""
        row = self.rows[max(0, min(line, len(self.rows) - 1))]
        return Cell(int(row), max(0, min(column, self.alignment.width - 1)))

    def block_between(self, first: Cell, second: Cell) -> Block:
        top, bottom = sorted((self.line_of(first.row), self.line_of(second.row)))
        left, right = sorted((first.column, second.column))
        return Block(self.rows[top : bottom + 1], left, min(right + 1, self.alignment.width))

    @property
    def target(self) -> Selection:
        """What a command acts on: the selection, or else the cell under the cursor."""
        row, column = self.cursor
        return self.selection or Selection((Block.of([row], column, column + 1),))

    def select(self, selection: Selection, cursor: Cell | None = None) -> None:
        self.selection = selection
        if cursor is not None:
            self.cursor = self.cell_at(self.line_of(cursor.row), cursor.column)
        self.selection_changed.emit()

    def select_rows(self, rows: I64x1) -> None:
        shown = np.intersect1d(rows, self.rows)
        self.select(Selection.of(Block(shown, 0, self.alignment.width)))

    def go_to(self, cell: Cell, selection: Selection | None = None) -> None:
        """Move the cursor and show it. The selection is dropped unless one is given."""
        self.select(selection or Selection(), cell)
        self.reveal(self.cursor)

    # Scrolling and zooming

    def scroll_to(self, line: int | None = None, column: int | None = None) -> None:
        before = (self.down.first, self.across.first)
        self.down.scroll(self.down.first if line is None else line)
        self.across.scroll(self.across.first if column is None else column)
        if before != (self.down.first, self.across.first):
            self.moved.emit()

    def reveal(self, cell: Cell) -> None:
        self.scroll_to(self.down.showing(self.line_of(cell.row)), self.across.showing(cell.column))

    def natural_cell(self) -> tuple[float, float]:
        size = self.appearance.preferences.letter_size
        return float(size), float(row_height(size))

    def zoom_to(
        self, width: float, height: float, around: tuple[float, float] | None = None
    ) -> None:
        """Set the cell size, keeping the point `around` (or else the cursor) where it is."""
        if around is None:
            x, y = self.across.at(self.cursor.column), self.down.at(self.line_of(self.cursor.row))
            around = (self.across.or_middle(x), self.down.or_middle(y))
        self.across.zoom(width, around[0])
        self.down.zoom(height, around[1])
        self.moved.emit()

    def zoom_by(
        self, wider: float, taller: float, around: tuple[float, float] | None = None
    ) -> None:
        self.zoom_to(self.across.wanted * wider, self.down.wanted * taller, around)

    def zoom_to_fit(self) -> None:
        width, height = self.natural_cell()
        self.zoom_to(min(width, self.across.fitting), min(height, self.down.fitting))

    def resize(self, size: QSizeF, pixel_ratio: float) -> None:
        self.across.resize(size.width(), pixel_ratio)
        self.down.resize(size.height(), pixel_ratio)
        self.moved.emit()

    # Storing

    def state(self) -> dict[str, Any]:
        """What a project keeps of the view, as JSON."""
        return {
            "scroll": [self.down.first, self.across.first],
            "zoom": [self.across.wanted, self.down.wanted],
            "cursor": list(self.cursor),
            "reference": self.reference,
            "reading": self.reading and [self.reading.code, self.reading.frame],
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """Take what is usable from a `state`."""
        match state.get("zoom"):
            case [float() | int() as width, float() | int() as height] if width > 0 < height:
                self.zoom_to(width, height)
        match state.get("cursor"):
            case [int(row), int(column)]:
                self.select(Selection(), Cell(row, column))
        match state.get("scroll"):
            case [int(line), int(column)]:
                self.scroll_to(line, column)
        match state.get("reading"):
            case [int(code), 0 | 1 | 2 as frame] if code in genetic_codes():
                self.restyle(reading=Reading(code, frame))
        if state.get("reference") in (CONSENSUS, *self.alignment.row_ids):
            self.restyle(reference=state["reference"])

    def _follow(self, change: Change) -> None:
        """Keep the cursor and the selection on their rows, and inside the alignment."""
        alignment = self.alignment
        row, blocks = self.cursor.row, self.selection.blocks
        if change.reshaped or change.relabelled:
            self.rows = shown_rows(alignment)
            now = alignment.rows_by_id()
            new_row = np.array([now.get(row_id, -1) for row_id in self._row_ids], np.int64)
            row = int(new_row[row]) if new_row[row] >= 0 else row
            blocks = tuple(
                b._replace(rows=np.intersect1d(new_row[b.rows], self.rows)) for b in blocks
            )
            self._row_ids = list(alignment.row_ids)
        if change.reshaped:
            self.highlights.clear()
        whole, width = (0, self.across.count), alignment.width
        blocks = tuple(
            Block(rows, start, width if (start, stop) == whole else min(stop, width))
            for rows, start, stop in blocks
        )
        self.across.recount(width)
        self.down.recount(len(self.rows))
        self.select(Selection.of(*blocks), Cell(row, self.cursor.column))
        self.restyled.emit()
