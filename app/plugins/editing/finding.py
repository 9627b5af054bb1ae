"""Find. Matches are highlighted as the query is typed, and found again after each edit."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
from PySide6.QtCore import QObject, QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.search import Query, SearchResult, find
from aligndesk.core.io.tables.hits import hits_table
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.editor.find_bar import FindBar
from aligndesk.widgets.editor.view import Cell, View

_OWNER = "find"
_MOST_MATCHES = 100_000


class Finder(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.bar = FindBar()
        self._matches: SearchResult | None = (
            None  # None until the search for the present query ends
        )
        self._selected: tuple[int, Selection] | None = None  # the last match that was gone to
        self._pending_step: int | None = None
        self._pause = QTimer(self, singleShot=True, interval=150)
        self._pause.timeout.connect(self._search)
        self.bar.changed.connect(partial(self._restart, 0))
        self.bar.stepped.connect(self.step)
        self.bar.dismissed.connect(self._close)
        self.bar.line_chosen.connect(self._follow_list)
        self.bar.export.clicked.connect(self._export)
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
        stretches, view = self._matches.stretches, self._workbench.view
        if not len(stretches):
            return
        if self._selected is not None and self._selected[1] is view.selection:
            index = self._selected[0] + direction
        else:
            width, (row, column) = view.alignment.width, view.cursor
            here = row * width + column + (direction > 0)
            index = int(np.searchsorted(stretches[:, :2] @ (width, 1), here)) - (direction < 0)
        self._go_to(self._matches, index % len(stretches))
        self.bar.point_at(index % len(stretches))

    def _go_to(self, matches: SearchResult, index: int) -> None:
        view = self._workbench.view
        row, start, stop = matches.stretches[index].tolist()
        view.go_to(Cell(row, start), Selection.of(Block.of([row], start, stop)))
        self._selected = (index, view.selection)
        hidden = view.alignment.hidden_columns
        text = f"{index + 1:,} of {_total(matches)}"
        self.bar.outcome.setText(
            text + ". This one is in hidden columns." * (hidden.place(start) == hidden.place(stop))
        )

    def _follow_list(self, line: int) -> None:
        view, (index, row) = self._workbench.view, self.bar.model.match_at(line)
        if index is None or self._matches is None:
            view.go_to(Cell(row, view.cursor.column))
        else:
            self._go_to(self._matches, index)

    def _export(self) -> None:
        workbench, matches = self._workbench, self._matches
        if matches is None:
            return
        document, query = workbench.document, self.bar.query()
        stem, kinds = f"{Path(document.title).stem}-matches", {"CSV": ["csv"], "TSV": ["tsv"]}
        if chosen := workbench.prompts.file_to_save("Export Matches", stem, kinds):
            path, snapshot = chosen[0], document.snapshot()
            delimiter = "," if path.suffix.lower() == ".csv" else "\t"
            workbench.jobs.start(
                f"Writing {path.name}",
                lambda _: write_atomic(
                    path, hits_table(snapshot, query, matches, delimiter).encode()
                ),
                lambda _: workbench.status(f"Wrote {_total(matches)} to {path.name}."),
            )

    def _restart(self, step: int | None) -> None:
        if self.bar.isHidden():
            return
        self._forget()
        self._pending_step = step
        if self._workbench.has_document():
            self.bar.suit(nucleotides=self._workbench.has_nucleotides())
            self._pause.start()
        else:
            self._close()

    def _search(self) -> None:
        query, view = self.bar.query(), self._workbench.view
        if query.text.strip():
            self._workbench.jobs.start(
                "Find",
                partial(find, view.alignment.copy(), query, view.rows, most=_MOST_MATCHES),
                partial(self._show, view, query),
                failed=lambda error: self.bar.outcome.setText(str(error)),
                key=_OWNER,
                quiet=True,
            )

    def _show(self, view: View, query: Query, matches: SearchResult) -> None:
        self._matches = matches
        view.highlight(_OWNER, matches.stretches)
        self.bar.model.show_matches((view, query, matches))
        self.bar.export.setEnabled(len(matches.stretches) > 0)
        self.bar.outcome.setText(_total(matches) if len(matches.stretches) else "No match")
        if self._pending_step is not None:
            self.step(self._pending_step)

    def _forget(self) -> None:
        self._pause.stop()
        self._workbench.jobs.cancel(_OWNER)
        self._matches = self._selected = None
        self.bar.outcome.clear()
        self.bar.model.show_matches(None)
        self.bar.export.setEnabled(False)
        for view in self._workbench.views:
            view.remove_highlight(_OWNER)

    def _close(self) -> None:
        self._forget()
        self.bar.hide()
        if self._workbench.has_document():
            self._workbench.editor.setFocus()


def _total(matches: SearchResult) -> str:
    """Such as `14 matches in 12 of 45 rows`."""
    count, searched = len(matches.stretches), len(matches.searched)
    text = counted(count, "match", "matches")
    if count == _MOST_MATCHES:
        return f"the first {text}"
    return f"{text} in {searched - len(matches.unmatched):,} of {counted(searched, 'row')}"


def install(workbench: Workbench) -> None:
    finder = Finder(workbench)
    action = partial(Action, menu="Select", enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "select.find",
            "&Find…",
            finder.open,
            order=300,
            tip="Find a motif or a primer, with mismatches; or a regular expression, or a name",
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
