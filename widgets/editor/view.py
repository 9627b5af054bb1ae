"""One view of a document: its scrolling, zoom, cursor, selection and style."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import astuple
from typing import Any, Literal, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QPointF, Signal

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.coordinates import Coordinates, shown_columns, shown_width
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.edits.rows import shown_rows
from aligndesk.core.model.labels import row_labels
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.model.translation import Reading, genetic_codes
from aligndesk.core.runtime.arrays import I64x1, I64x2
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.axis import row_height
from aligndesk.widgets.editor.ruler import ruler_height
from aligndesk.widgets.editor.schemes import Scheme
from aligndesk.widgets.editor.tracks import Track, tracks_height
from aligndesk.widgets.editor.viewport import Contents, Viewport
from aligndesk.widgets.plots.legends import LegendKey

_CONSENSUS = -1  # what release 1.0 stored as the reference, for differences from the consensus


class Cell(NamedTuple):
    row: int
    column: int


class View(QObject):
    """Cells, the cursor and the selection are counted in the alignment's rows and columns.

    Only the geometry counts what is shown: a *line* is a row's index among the shown rows, and a
    *place* a column's among the shown columns. The cursor is always on a shown cell.
    """

    moved = Signal()  # scrolled, zoomed or resized
    selection_changed = Signal()  # or the cursor
    restyled = Signal()  # anything else that needs a repaint, edits included

    def __init__(self, document: Document, appearance: Appearance, parent: QObject | None) -> None:
        super().__init__(parent)
        self.document, self.appearance = document, appearance
        self.rows: I64x1 = shown_rows(document.alignment)
        first_row = int(self.rows[0]) if len(self.rows) else 0
        self.cursor = Cell(first_row, document.alignment.hidden_columns.column(0))
        self.selection = Selection()
        self.highlights: dict[str, I64x2] = {}  # lines of row, start and stop column, by owner
        self.extras: dict[str, Any] = {}  # what plug-ins want a project to keep, as JSON

        # Set these with `restyle`.
        self.reference: int | None = None  # the id of the row that is pinned and numbers the ruler
        self.differences: Literal["", "consensus", "reference"] = ""  # what a dot stands for
        self.wrapped = False
        self.label = "name"  # a style of `row_labels`
        self.colour_threshold = 0  # the conservation, in percent, from which columns are coloured
        self.row_colours: Mapping[int, str] = {}  # by row id
        self.row_legend: LegendKey | None = None  # what those colours mean
        self.reading: Reading | None = None  # set while the view is translated
        self.own_scheme: Scheme | None = None  # overrides the chosen one, as in a comparison
        self.own_tracks: list[Track] = []
        self.compared = False  # a side of a comparison has only its own tracks, and never wraps

        # These follow from the above.
        self.reference_row: int | None = None
        self.labels = document.alignment.names

        self.viewport = Viewport(Contents(len(self.rows), 0), self.natural_cell(), self)
        self.across, self.down = self.viewport.across, self.viewport.down
        self._row_ids = list(document.alignment.row_ids)
        self.viewport.moved.connect(self.moved)
        document.changed.connect(self._follow)
        appearance.changed.connect(self._lay_out)
        self._lay_out()

    @property
    def alignment(self) -> Alignment:
        return self.document.alignment

    @property
    def coordinates(self) -> Coordinates:
        return self.document.coordinates

    @property
    def scheme(self) -> Scheme:
        return self.own_scheme or self.appearance.scheme_for(self.alignment.alphabet)

    @property
    def tracks(self) -> list[Track]:
        appearance = self.appearance
        chosen = [t for name, t in appearance.tracks.items() if name in appearance.shown_tracks]
        brought = [track for source in appearance.track_sources for track in source(self.alignment)]
        tracks = self.own_tracks if self.compared else brought + chosen + self.own_tracks
        replaced = {name for track in tracks for name in track.replaces}
        return [track for track in tracks if track.name not in replaced and track.applies(self)]

    def restyle(self, **attributes: Any) -> None:
        """Set any of the attributes that `__init__` lists for this, and repaint."""
        for name, value in attributes.items():
            setattr(self, name, value)
        if attributes.keys() & {"reference", "label"}:
            self._look_up_rows()
        self._lay_out()

    def highlight(self, owner: str, stretches: I64x2) -> None:
        self.highlights.pop(owner, None)  # so that the newest lies on top
        self.highlights[owner] = stretches
        self.restyled.emit()

    def remove_highlight(self, owner: str) -> None:
        if self.highlights.pop(owner, None) is not None:
            self.restyled.emit()

    # The cursor and the selection

    def line_of(self, row: int) -> int:
        return min(int(np.searchsorted(self.rows, row)), len(self.rows) - 1)

    def place_of(self, column: int) -> int:
        """A hidden column has the place of the next shown one, or else of the last."""
        place = self.alignment.hidden_columns.place(column)
        return max(0, min(place, shown_width(self.alignment) - 1))

    def cell_at(self, line: int, place: int) -> Cell:
        """The nearest shown cell."""
        row = self.rows[max(0, min(line, len(self.rows) - 1))]
        place = max(0, min(place, shown_width(self.alignment) - 1))
        return Cell(int(row), self.alignment.hidden_columns.column(place))

    def line_and_place(self, cell: Cell) -> tuple[int, int]:
        return self.line_of(cell.row), self.place_of(cell.column)

    def block_between(self, first: Cell, second: Cell) -> Block:
        top, bottom = sorted((self.line_of(first.row), self.line_of(second.row)))
        left, right = sorted((first.column, second.column))
        return Block(self.rows[top : bottom + 1], left, min(right + 1, self.alignment.width))

    @property
    def target(self) -> Selection:
        """What a command acts on: the selection, or else the cell under the cursor."""
        row, column = self.cursor
        return self.selection or Selection((Block.of([row], column, column + 1),))

    @property
    def target_columns(self) -> I64x1:
        """The columns of `target` that are shown."""
        return shown_columns(self.alignment, self.target.columns)

    def target_strips(self) -> list[Block]:
        """What gap edits act on: the `strips` of `target`, counted in places."""
        in_places = Selection.of(*map(self.alignment.hidden_columns.to_places, self.target.blocks))
        place = self.place_of(self.cursor.column)
        return in_places.strips() or [Block.of([self.cursor.row], place, place + 1)]

    def selection_of(self, blocks: Iterable[Block]) -> Selection:
        """From blocks that are counted in places."""
        return Selection.of(*map(self.alignment.hidden_columns.to_columns, blocks))

    @property
    def has_whole_rows(self) -> bool:
        """Whether the selection is one of whole rows."""
        whole = (0, self.alignment.width)
        return bool(self.selection) and all(block[1:] == whole for block in self.selection.blocks)

    @property
    def current_row(self) -> int:
        """The row that a command on one row acts on: the cursor's, if it is highlighted."""
        rows = self.target.rows
        return self.cursor.row if self.cursor.row in rows else int(rows[0])

    def select(self, selection: Selection, cursor: Cell | None = None) -> None:
        """What lies beyond the last column is left out."""
        width = self.alignment.width
        if any(block.stop > width for block in selection.blocks):
            selection = Selection.of(
                *(b._replace(stop=min(b.stop, width)) for b in selection.blocks)
            )
        self.selection = selection
        if cursor is not None:
            self.cursor = self.cell_at(*self.line_and_place(cursor))
        self.selection_changed.emit()

    def select_rows(self, rows: I64x1) -> None:
        """Select whole rows, and put the cursor into one of them."""
        shown = np.intersect1d(rows, self.rows)
        row = int(shown[0]) if len(shown) and self.cursor.row not in shown else self.cursor.row
        whole = Selection.of(Block(shown, 0, self.alignment.width))
        self.select(whole, Cell(row, self.cursor.column))

    def go_to(self, cell: Cell, selection: Selection | None = None) -> None:
        """Move the cursor and show it. The selection is dropped unless one is given."""
        self.select(selection or Selection(), cell)
        self.reveal(self.cursor)

    # Scrolling and zooming

    def scroll_to(self, line: int | None = None, column: int | None = None) -> None:
        """Make this line and this column the first in sight."""
        hidden = self.alignment.hidden_columns
        self.viewport.scroll_to(line, None if column is None else hidden.place(column))

    def reveal(self, cell: Cell) -> None:
        self.viewport.reveal(*self.line_and_place(cell))

    @property
    def levels(self) -> int:
        """The lines of letters in each row: 2 while amino acids are shown above their bases."""
        both = self.reading is not None and self.reading.with_bases
        return 2 if both and self.alignment.alphabet.is_nucleotide else 1

    def natural_cell(self) -> tuple[float, float]:
        size = self.appearance.preferences.letter_size
        return float(size), float(row_height(size) * self.levels)

    def zoom_to(self, width: float, height: float, around: QPointF | None = None) -> None:
        """Set the cell size, keeping the point `around` (or else the cursor) where it is."""
        if around is None:
            corner = self.viewport.corner(*self.line_and_place(self.cursor))
            x, y = corner.x(), corner.y()
            right, bottom = self.across.extent, self.viewport.height
            around = QPointF(
                x if 0 <= x < right else right / 2, y if 0 <= y < bottom else bottom / 2
            )
        self.viewport.zoom_to(width, height, around)

    def zoom_by(self, wider: float, taller: float, around: QPointF | None = None) -> None:
        self.zoom_to(self.across.wanted * wider, self.down.wanted * taller, around)

    def zoom_to_fit(self) -> None:
        width, height = self.natural_cell()
        self.zoom_to(min(width, self.across.fitting), min(height, self.down.fitting))

    # Storing

    def state(self) -> dict[str, Any]:
        """What a project keeps of the view, as JSON."""
        return {
            "scroll": [self.down.first, self.across.first],
            "zoom": [self.across.wanted, self.down.wanted],
            "cursor": list(self.cursor),
            "reference": None if self.reference_row is None else self.reference,
            "differences": self.differences,
            "wrapped": self.wrapped,
            "label": self.label,
            "colour_threshold": self.colour_threshold,
            "extras": dict(self.extras),
            "reading": self.reading and list(astuple(self.reading)),
        }

    def restore(self, state: Mapping[str, Any]) -> None:
        """Take what is usable from a `state`."""
        reference = state.get("reference")
        if reference in self.alignment.row_ids:
            self.restyle(reference=reference)
        as_in_1_0 = (
            "" if reference is None else "consensus" if reference == _CONSENSUS else "reference"
        )
        if (differences := state.get("differences", as_in_1_0)) in ("consensus", "reference"):
            self.restyle(differences=differences)
        if isinstance(extras := state.get("extras"), dict):
            self.extras = dict(extras)
        self.restyle(wrapped=state.get("wrapped") is True, label=str(state.get("label", "name")))
        match state.get("colour_threshold"):
            case int(percent) if 0 <= percent <= 100:
                self.restyle(colour_threshold=percent)
        match state.get("zoom"):
            case [float() | int() as width, float() | int() as height] if width > 0 < height:
                self.zoom_to(width, height)
        match state.get("cursor"):
            case [int(row), int(column)]:
                self.select(Selection(), Cell(row, column))
        match state.get("scroll"):
            case [int(line), int(place)]:
                self.viewport.scroll_to(line, place)
        match state.get("reading"):
            case [int(code), 0 | 1 | 2 as frame] if code in genetic_codes():
                self.restyle(reading=Reading(code, frame))  # as release 1.0 stored it
            case [int(code), 0 | 1 | 2 as frame, bool(genes), str(on_top), bool(with_bases)]:
                if code in genetic_codes():
                    self.restyle(reading=Reading(code, frame, genes, on_top, with_bases))

    # Following the document

    def _look_up_rows(self) -> None:
        self.labels, self.reference_row = row_labels(self.alignment, self.label), None
        if self.reference is not None:
            with suppress(ValueError):  # the row is deleted, until undo brings it back
                self.reference_row = self.alignment.row_ids.index(self.reference)

    def _lay_out(self) -> None:
        row, wrapped = self.reference_row, self.wrapped and not self.compared
        pinned = self.line_of(row) if row is not None and len(self.rows) > 1 else None
        self._width, self._hidden = self.alignment.width, self.alignment.hidden_columns
        self.viewport.lay_out(
            Contents(
                len(self.rows),
                shown_width(self.alignment),
                wrapped,
                pinned if pinned is not None and self.rows[pinned] == row else None,
                ruler_height(self.alignment),
                tracks_height(self.tracks) if wrapped else 0,
            )
        )
        self.restyled.emit()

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
            self._look_up_rows()
        if change.reshaped:
            self.highlights.clear()
        whole, width = (0, self._width), alignment.width
        blocks = tuple(
            Block(rows, start, width if (start, stop) == whole else min(stop, width))
            for rows, start, stop in blocks
        )
        self.selection = Selection.of(*blocks)
        self.cursor = self.cell_at(*self.line_and_place(Cell(row, self.cursor.column)))
        if alignment.hidden_columns is not self._hidden:  # stay on the same columns
            first = self._hidden.column(self.across.first)
            self.viewport.renumber(alignment.hidden_columns.place(first))
        self._lay_out()
        self.selection_changed.emit()
