"""A running comparison, which follows every edit of either alignment."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, QTimer, Signal

from aligndesk.app.plugins.quality.compare.second_view import SecondView
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.analysis.comparison.agreement import Agreement
from aligndesk.core.analysis.comparison.matching import RowMatch, match_rows
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.runtime.arrays import F64x1, I64x3, U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.compare.bar import figures_text
from aligndesk.widgets.compare.link import ViewLink
from aligndesk.widgets.compare.ribbons import Ribbons
from aligndesk.widgets.compare.scales import AGREEMENT, ScaleScheme, ScaleTrack
from aligndesk.widgets.editor.view import View

_INSTANT_CELLS = 100_000  # up to this size, compare at once; a background job would flicker
_CELLS_PER_MS, _LONGEST_PAUSE_MS = 100_000, 500  # wait for a pause in typing before copying
_LOWEST_ROWS = 13  # pixels, at which letters are still easy to read
_MEANINGS = (
    "The lower alignment is the reference. SP is the share of its residue pairs that the upper "
    "one has, TC the share of its columns, and overlap the shared pairs over the mean of the two."
)


class _Side(NamedTuple):
    columns: F64x1
    percentages: U8x2


class Session(QObject):
    """Side 0 is the upper alignment, which is scored; side 1 is the lower, the reference."""

    began = Signal(RowMatch, object)  # with the first agreement's rows, and the titles
    changed = Signal()  # there is a newer agreement

    def __init__(self, workbench: Workbench, second: SecondView) -> None:
        super().__init__(second)
        self._workbench, self._second = workbench, second
        self.views = second.editors[0].view, second.editors[1].view
        self.documents = self.views[0].document, self.views[1].document
        self.link = ViewLink(self.views, self)
        self.scheme = ScaleScheme(AGREEMENT, self._side_of)
        self.core = False
        self._agreement: Agreement | None = None  # may lag behind the latest edits
        self._match: RowMatch | None = None  # stays valid while only gaps move
        self._is_current = self._has_begun = False
        self._waiting: deque[Callable[[], object]] = deque()
        self._row_heights = (0.0, 0.0)  # before the comparison, and as it has lowered them
        self._ribbons = Ribbons(second.editors)
        self._soon = QTimer(self, singleShot=True)
        self._soon.timeout.connect(self._compare_in_background)

        second.column.insertWidget(0, self._ribbons)
        second.closing.connect(self._end)
        for view in self.views:
            track = ScaleTrack(AGREEMENT, self._side_of)
            view.restyle(own_scheme=self.scheme, own_tracks=[track], compared=True)
            view.document.changed.connect(self._follow)
            view.selection_changed.connect(self._mark_difference)
        workbench.current_changed.connect(self._mark_difference)

    @property
    def agreement(self) -> Agreement:
        if self._agreement is None or not self._is_current:
            raise AlignDeskError("The comparison is still catching up with the last edit.")
        return self._agreement

    @property
    def titles(self) -> tuple[str, str]:
        return self.documents[0].title, self.documents[1].title

    def paired(self) -> tuple[Alignment, Alignment]:
        """Copies of the rows that both sides have, in one order and under the upper one's names."""
        upper, lower = (
            document.alignment.take(rows)
            for document, rows in zip(self.documents, self.agreement.match.rows, strict=True)
        )
        lower.names = list(upper.names)
        return upper, lower

    def toggle_core(self) -> None:
        self.core = not self.core
        self.refresh()

    def refresh(self) -> None:
        self._is_current = False
        self._workbench.jobs.cancel(self)
        upper, lower = (document.alignment for document in self.documents)
        cells = upper.matrix.size + lower.matrix.size
        if cells <= _INSTANT_CELLS:
            self.show(_compare(upper, lower, self._match, self.core, Task(threads=1)))
        else:
            self._soon.start(min(cells // _CELLS_PER_MS, _LONGEST_PAUSE_MS))

    def show(self, agreement: Agreement) -> None:
        """Show an agreement that is up to date with both alignments."""
        match = agreement.match
        if match is not self._match:
            upper, lower = (document.alignment.row_ids for document in self.documents)
            self.link.pair_rows({upper[a]: lower[b] for a, b in zip(*match.rows, strict=True)})
        self._agreement, self._match, self._is_current = agreement, match, True
        left_out = len(match.changed) + sum(map(len, match.only))
        text = figures_text(agreement) + f"   {counted(left_out, 'row')} left out" * bool(left_out)
        self._second.bar.show_figures(
            "Core: " * self.core + text, "\n\n".join([_MEANINGS, *match.remarks(self.titles)])
        )
        self._ribbons.show_blocks(agreement.identical)
        for view in self.views:
            view.restyle()
        self._mark_difference()
        self.changed.emit()
        if not self._has_begun:
            self._has_begun = True
            QTimer.singleShot(0, self, self._arrange)  # once the views have their sizes
            self.began.emit(match, self.titles)
        self._catch_up()

    def when_current(self, command: Callable[[], object]) -> None:
        """Run a command that needs the `agreement`, now or as soon as the last edit is in it."""
        self._waiting.append(command)
        self._catch_up()

    def targeted_differences(self, view: View) -> I64x3:
        """The differences under a view's selection, or else under its cursor."""
        return self.agreement.differences_at(self.views.index(view), view.target.columns)

    def _arrange(self) -> None:
        """Lower the rows, if that shows more of them, and bring the views to the same place."""
        upper = self.views[0]
        height = max(_LOWEST_ROWS, math.floor(upper.down.fitting))
        if height < upper.down.wanted:
            self._row_heights = (upper.down.wanted, height)
            upper.zoom_to(upper.across.wanted, height)
        self.link.line_up()

    def _catch_up(self) -> None:
        if self._second.page is not self._workbench.pages.current:
            self._waiting.clear()
        while self._waiting and self._is_current:
            self._waiting.popleft()()

    def _mark_difference(self) -> None:
        view = self._second.page.active.view
        if self._is_current and view in self.views:
            self._ribbons.mark(self.targeted_differences(view))

    def _side_of(self, view: View) -> _Side | None:
        found, side = self._agreement, self.views.index(view)
        return None if found is None else _Side(found.columns[side], found.percentages[side])

    def _follow(self, change: Change) -> None:
        if change.reshaped or change.residues or change.relabelled:
            self._match = None
        if change.reshaped:
            self._agreement = None
            self._ribbons.clear()
        self.refresh()

    def _compare_in_background(self) -> None:
        upper, lower = (document.alignment.copy() for document in self.documents)
        work = partial(_compare, upper, lower, self._match, self.core)
        self._workbench.jobs.start("Comparing", work, self.show, key=self, quiet=True)

    def _end(self) -> None:
        self._soon.stop()
        self._workbench.jobs.cancel(self)
        self.link.cut()
        upper, (before, lowered) = self.views[0], self._row_heights
        if upper.down.wanted == lowered:  # and not as the user has zoomed since
            upper.zoom_to(upper.across.wanted, before)
        for view in self.views:
            view.document.changed.disconnect(self._follow)
            view.restyle(own_scheme=None, own_tracks=[], compared=False)


def _compare(
    upper: Alignment, lower: Alignment, match: RowMatch | None, core: bool, task: Task
) -> Agreement:
    return Agreement.of(upper, lower, match or match_rows(upper, lower, task), task, core)
