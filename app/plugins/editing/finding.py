"""Find: matches light up as the query is typed, and follow edits."""

from __future__ import annotations

from functools import partial

import numpy as np
from PySide6.QtCore import QObject, QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.search import MOST_MATCHES, find
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.arrays import I64x2
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.editor.find_bar import FindBar
from aligndesk.widgets.editor.view import Cell, View

_OWNER = "find"


class Finder(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.bar = FindBar()
        self._matches: I64x2 | None = None  # None until the search for the present query ends
        self._pending_step: int | None = None
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._search)
        self.bar.changed.connect(partial(self._restart, 0))
        self.bar.stepped.connect(self.step)
        self.bar.dismissed.connect(self._close)
        workbench.edited.connect(lambda _: self._restart(None))
        workbench.current_changed.connect(partial(self._restart, None))
        workbench.window.column.addWidget(self.bar)

    def open(self) -> None:
        self.bar.open()
        self._restart(None)

    def step(self, direction: int) -> None:
        """Select the match after (1) or before (−1) the cursor, or at or after it (0)."""
        if self.bar.isHidden():
            self.open()
        if self._matches is None:
            self._pending_step = direction
            return
        if not len(self._matches):
            return
        view = self._workbench.view
        width = view.alignment.width
        places, here = (
            self._matches[:, :2] @ (width, 1),
            view.cursor.row * width + view.cursor.column,
        )
        index = int(np.searchsorted(places, here + (direction > 0))) - (direction < 0)
        index %= len(places)
        row, start, stop = self._matches[index].tolist()
        view.go_to(Cell(row, start), Selection.of(Block.of([row], start, stop)))
        self.bar.outcome.setText(f"{index + 1:,} of {self._total()}")

    def _restart(self, step: int | None) -> None:
        if self.bar.isHidden():
            return
        self._forget()
        self._pending_step = step
        if self._workbench.has_document():
            self.bar.both_strands.setVisible(self._workbench.has_nucleotides())
            self._pause.start()
        else:
            self._close()

    def _search(self) -> None:
        query, view = self.bar.query(), self._workbench.view
        if query.text.strip():
            self._workbench.jobs.start(
                "Find",
                partial(find, view.alignment.copy(), query),
                partial(self._show, view),
                failed=lambda error: self.bar.outcome.setText(str(error)),
                key=_OWNER,
                quiet=True,
            )

    def _show(self, view: View, matches: I64x2) -> None:
        self._matches = matches
        view.highlight(_OWNER, matches)
        self.bar.outcome.setText(self._total() if len(matches) else "No match")
        if self._pending_step is not None:
            self.step(self._pending_step)

    def _total(self) -> str:
        count = 0 if self._matches is None else len(self._matches)
        return "the first " * (count == MOST_MATCHES) + counted(count, "match", "matches")

    def _forget(self) -> None:
        self._pause.stop()
        self._workbench.jobs.cancel(_OWNER)
        self._matches = None
        self.bar.outcome.clear()
        for view in self._workbench.views:
            view.unlight(_OWNER)

    def _close(self) -> None:
        self._forget()
        self.bar.hide()
        if self._workbench.has_document():
            self._workbench.editor.setFocus()


def install(workbench: Workbench) -> None:
    finder = Finder(workbench)
    action = partial(Action, menu="Select", enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "select.find",
            "&Find…",
            finder.open,
            order=300,
            tip="Find a motif, a regular expression or a name",
            shortcut="Ctrl+F",
            icon="magnify",
        ),
        action(
            "select.find_next",
            "Find Ne&xt",
            partial(finder.step, 1),
            order=301,
            tip="Go to the next match",
            shortcut="F3",
        ),
        action(
            "select.find_previous",
            "Find &Previous",
            partial(finder.step, -1),
            order=302,
            tip="Go to the previous match",
            shortcut="Shift+F3",
        ),
    )
