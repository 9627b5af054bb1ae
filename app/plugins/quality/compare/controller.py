"""Opening and closing second views: at most one on each page."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from aligndesk.app.plugins.quality.compare.commands import list_rows
from aligndesk.app.plugins.quality.compare.costs import ComparisonCosts
from aligndesk.app.plugins.quality.compare.second_view import SecondView
from aligndesk.app.plugins.quality.compare.session import Session
from aligndesk.app.services.choices import ask_for_method
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Stamp, Workspace, is_same_file, stamp_of
from aligndesk.app.shell.pages import Page
from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.analysis.comparison.scores import comparable_rows
from aligndesk.core.io.alignments.files import Loaded, load
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import Document

_BUTTONS = ("previous", "next", "take", "link", "trees", "export", "close")


class CompareController(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self.workbench = workbench
        self._seconds: dict[Page, SecondView] = {}
        self._sessions: dict[Page, Session] = {}
        workbench.closed.connect(self._release)

    def second(self) -> SecondView | None:
        page = self.workbench.pages.current
        return None if page is None else self._seconds.get(page)

    def session(self) -> Session | None:
        page = self.workbench.pages.current
        return None if page is None else self._sessions.get(page)

    def is_split(self) -> bool:
        return self.second() is not None and self.session() is None

    def toggle_split(self) -> None:
        if self.is_split():
            self.close()
            return
        upper = self._page().editor.view
        second = self._attach(self._page(), upper.document, ["compare.close"])
        second.bar.show_details("The same alignment; an edit in either view shows in both.", "")
        second.share_height()
        second.editors[1].view.restore(upper.state())

    def compare(self) -> None:
        document = self._page().document
        self.workbench.activate(self._page().editor)
        other = self.workbench.choose_other("Compare With")
        if isinstance(other, Path):
            opened = (d for d in self.workbench.documents if is_same_file(d.path, other))
            other = next(opened, other)
        if other is document:
            raise AlignDeskError(
                f"{document.title} is this very alignment; View → Split View shows it twice."
            )
        if isinstance(other, Document):
            self._compare_open(document, other)
        elif other is not None:
            self._compare_file(document, other.absolute())

    def realign(self) -> None:
        document = self.workbench.document
        require_aligned(document.alignment)
        choice = ask_for_method(self.workbench, "Realign and Compare")
        if choice is None:
            return
        snapshot = document.alignment.copy()

        def show(result: Result) -> None:
            title = f"{Path(document.title).stem} ({choice.method.name})"
            other = self.workbench.show_result(result.alignment, title, *choice.provenance)
            self._begin(document, other)
            self.workbench.status(result.summary, seconds=20)

        self.workbench.jobs.start(
            f"Align ({choice.method.name})", lambda task: choice(snapshot, task), show
        )

    def switch(self) -> None:
        if second := self.second():
            upper, lower = second.editors
            other = lower if self.workbench.editor is upper else upper
            self.workbench.activate(other)
            other.setFocus()

    def close(self) -> None:
        self._dismiss(self._page())

    def _page(self) -> Page:
        page = self.workbench.pages.current
        assert page is not None, "the actions are disabled without a document"
        return page

    def _compare_open(self, document: Document, other: Document) -> None:
        check, snapshot = _checker(document, other.title), other.alignment.copy()
        self.workbench.jobs.start(
            "Comparing",
            lambda task: check(snapshot, task),
            lambda _: self._begin(document, other),
        )

    def _compare_file(self, document: Document, path: Path) -> None:
        """The file gets a tab of its own, unless it turns out to hold other sequences."""
        check = _checker(document, path.name)

        def read(task: Task) -> tuple[Stamp, Loaded]:
            stamp, loaded = stamp_of(path), load(path, task=task)
            for warning in loaded.warnings:
                task.warn(f"{path.name}: {warning}")
            check(loaded.alignment, task)
            return stamp, loaded

        def show(found: tuple[Stamp, Loaded]) -> None:
            self._begin(document, self.workbench.service(Workspace).show_file(path, *found))

        self.workbench.jobs.start(f"Opening {path.name}", read, show)

    def _begin(self, document: Document, other: Document) -> None:
        workbench, page = self.workbench, self.workbench.pages.of(document)
        if page is None or other not in workbench.documents:
            return
        workbench.show(document)
        second = self._attach(page, other, [f"compare.{name}" for name in _BUTTONS])
        session = self._sessions[page] = Session(workbench, second)
        second.closing.connect(ComparisonCosts(workbench, session, second.bar).close)
        session.began.connect(self._introduce)
        second.share_height()
        session.refresh()
        workbench.actions.refresh()

    def _introduce(self, match: RowMatch, titles: tuple[str, str]) -> None:
        if remarks := match.remarks(titles, most=3):
            offer = partial(list_rows, self.workbench.window, match, titles)
            session = self.sender()
            page = next(page for page, each in self._sessions.items() if each is session)
            self.workbench.notify(
                " ".join(remarks),
                {"List Rows": offer},
                about=page.document,
                lasts=lambda: self._sessions.get(page) is session,
            )

    def _attach(self, page: Page, document: Document, buttons: list[str]) -> SecondView:
        self._dismiss(page)
        second = self._seconds[page] = SecondView(self.workbench, page, document, buttons)
        return second

    def _dismiss(self, page: Page) -> None:
        self._sessions.pop(page, None)
        if second := self._seconds.pop(page, None):
            second.dismiss()
            self.workbench.actions.refresh()

    def _release(self, document: Document) -> None:
        for page, second in list(self._seconds.items()):
            if any(editor.document is document for editor in second.editors):
                self._dismiss(page)


def _checker(document: Document, other_title: str) -> Callable[[Alignment, Task], RowMatch]:
    """A function for a job, which raises if an alignment cannot be compared with `document`."""
    snapshot, titles = document.alignment.copy(), (document.title, other_title)
    return lambda other, task: comparable_rows(snapshot, other, titles, task)
