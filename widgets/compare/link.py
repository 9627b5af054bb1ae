"""Keeping two views on the same residues: their scrolling, zoom, cursor and selection."""

from __future__ import annotations

from collections.abc import Callable, Mapping

from PySide6.QtCore import QObject

from aligndesk.core.analysis.comparison.residue_map import ResidueMap
from aligndesk.core.model.selection import Selection
from aligndesk.widgets.editor.view import Cell, View

_OWNER = "comparison"
_SAMPLED_ROWS = 15  # used to find a column in the other alignment


class ViewLink(QObject):
    """Whichever view the user moves leads, and the other follows."""

    def __init__(self, views: tuple[View, View], parent: QObject) -> None:
        super().__init__(parent)
        self._views = views
        self._row_ids: tuple[Mapping[int, int], ...] = ({}, {})
        self._positions = [_position(view) for view in views]
        self._following = False
        self.linked = True
        for view in views:
            view.moved.connect(self._follow_scrolling)
            view.selection_changed.connect(self._follow_cursor)

    def pair_rows(self, row_ids: Mapping[int, int]) -> None:
        """`row_ids` gives the second view's row id for each row of the first."""
        self._row_ids = row_ids, {second: first for first, second in row_ids.items()}

    def line_up(self) -> None:
        """Scroll the second view, and move its cursor, to match the first."""
        self._lead(0, self._scroll, self._place_cursor)

    def toggle(self) -> None:
        self.linked = not self.linked
        self.line_up()

    def cut(self) -> None:
        for view in self._views:
            view.moved.disconnect(self._follow_scrolling)
            view.selection_changed.disconnect(self._follow_cursor)
        self.remove_highlight()

    def remove_highlight(self) -> None:
        for view in self._views:
            view.remove_highlight(_OWNER)

    def _follow_scrolling(self) -> None:
        side = int(self.sender() is self._views[1])
        moved = _position(self._views[side]) != self._positions[side]  # and not merely resized
        self._lead(side, *[self._scroll] * moved)

    def _follow_cursor(self) -> None:
        self._lead(int(self.sender() is self._views[1]), self._place_cursor)

    def _lead(self, side: int, *steps: Callable[[View, View, ResidueMap], None]) -> None:
        if self._following:
            return
        self._following = True
        try:
            for step in steps if self.linked else ():
                step(self._views[side], self._views[1 - side], self._residue_map(side))
            self._highlight()
        finally:
            self._following = False
            self._positions = [_position(view) for view in self._views]

    def _residue_map(self, side: int) -> ResidueMap:
        source, target = self._views[side].alignment, self._views[1 - side].alignment
        return ResidueMap(source, target, self._row_ids[side])

    @staticmethod
    def _scroll(leader: View, follower: View, mapping: ResidueMap) -> None:
        across, down = leader.across, leader.down
        if (across.wanted, down.wanted) != (follower.across.wanted, follower.down.wanted):
            follower.zoom_to(across.wanted, down.wanted)
        lines = range(down.first, min(down.first + down.page, down.count))
        paired = [line for line in lines if mapping.row(leader.rows[line]) is not None]
        if not paired:
            return
        sample = leader.rows[paired[:: len(paired) // _SAMPLED_ROWS + 1]].tolist()
        middle = min(across.first + across.page // 2, across.count - 1)
        column = mapping.middle_column(sample, leader.cell_at(0, middle).column)
        place = follower.place_of(column or 0) - (middle - across.first)
        if across.first in (0, across.last_first):
            place = follower.across.last_first if across.first else 0
        cursor = leader.line_of(leader.cursor.row)
        line = cursor if cursor in paired else paired[0]
        there = follower.line_of(mapping.row(leader.rows[line]) or 0)
        follower.viewport.scroll_to(there - min(line - down.first, follower.down.page - 1), place)

    @staticmethod
    def _place_cursor(leader: View, follower: View, mapping: ResidueMap) -> None:
        row, column = mapping.row(leader.cursor.row), mapping.column(*leader.cursor)
        if row is None or column is None:
            follower.select(Selection())
            return
        follower.select(Selection(), Cell(row, column))
        # Selecting whole rows or columns may put the cursor out of sight, and must not scroll.
        line, place = leader.line_and_place(leader.cursor)
        follower.viewport.scroll_to(
            follower.down.showing(follower.line_of(row))
            if leader.down.showing(line) == leader.down.first
            else None,
            follower.across.showing(follower.place_of(column))
            if leader.across.showing(place) == leader.across.first
            else None,
        )

    def _highlight(self) -> None:
        """Highlight each view's selection in the other. For speed, only the rows in sight."""
        for side, (view, other) in enumerate((self._views, self._views[::-1])):
            if view.selection:
                rows = other.rows[other.down.drawn()]
                other.highlight(_OWNER, self._residue_map(side).stretches(view.selection, rows))
            else:
                other.remove_highlight(_OWNER)


def _position(view: View) -> tuple[float, ...]:
    return view.across.first, view.down.first, view.across.wanted, view.down.wanted
