"""What a plug-in may use of the window."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QPoint, Qt, Signal
from PySide6.QtWidgets import QWidget

from aligndesk.app.services.jobs import Job, Jobs
from aligndesk.app.shell.actions import Action, Actions
from aligndesk.app.shell.docks import Dock
from aligndesk.app.shell.main_window import MainWindow
from aligndesk.app.shell.pages import Page
from aligndesk.app.shell.prompts import Prompts
from aligndesk.app.shell.settings import Settings
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change, Edit, Replace
from aligndesk.core.model.features import Kind
from aligndesk.core.msa.method import Result
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import BaseDocument, Document
from aligndesk.widgets.common.notices import Notice, Offers
from aligndesk.widgets.common.text import window_title
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.editor import Editor
from aligndesk.widgets.editor.figure_options import FigureOptions
from aligndesk.widgets.editor.view import View

Service = TypeVar("Service")


class Workbench(QObject):
    """The open documents, and the services that plug-ins share."""

    opened = Signal(Document)
    closed = Signal(Document)
    editor_created = Signal(Editor)
    current_changed = Signal()  # another document or editor is current, or none is
    edited = Signal(Change)  # the current document changed
    selection_changed = Signal()  # the cursor or the selection of the current editor
    open_requested = Signal(list)  # paths from the command line, a drop or the welcome page
    paste_requested = Signal()  # open the clipboard's text in a new tab
    started = Signal()  # the window is on screen
    quitting = Signal()

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self.window = window
        self.pages = window.pages
        self.settings = Settings(self)
        self.prompts = Prompts(window, self.settings)
        self.jobs = Jobs(self, self._subject)
        self.actions = Actions(window, window.pages)
        self.appearance = Appearance(self)
        self.close_guards: list[Callable[[Sequence[BaseDocument]], bool]] = []
        """Asked before tabs close; any of them may refuse."""
        self.quit_guards: list[Callable[[], bool]] = []
        """Asked before the window closes, in place of the close guards."""
        self.figure_guards: list[Callable[[View], bool]] = []
        """Asked before a view is drawn as a figure, so that they can finish what it shows."""
        self._current: Editor | None = None
        self._beside: tuple[BaseDocument | None, bool] = (None, False)
        self._services: dict[object, Any] = {}

        window.may_close = lambda: all(guard() for guard in self.quit_guards)
        window.closing.connect(self._quit)
        window.files_dropped.connect(self.open_requested, Qt.ConnectionType.QueuedConnection)
        self.pages.currentChanged.connect(self._announce)
        self.pages.tabCloseRequested.connect(lambda n: self.close([self.pages.all[n].document]))
        self.jobs.warned.connect(self._show_warning)
        self.jobs.delivered.connect(self.actions.refresh)
        self.actions.starting.connect(self.jobs.make_late)
        for signal in (self.current_changed, self.edited, self.selection_changed):
            signal.connect(self._note_activity)
        self.actions.refreshed.connect(window.notices.remove_ended)
        self.actions.refreshed.connect(window.follow_contents)
        self.jobs.delayed.connect(self._mention)
        for source in (self.jobs, self.actions):
            source.failed.connect(self._show_error)

    def service(self, cls: Callable[[Workbench], Service]) -> Service:
        """The window's one instance of `cls`, which is made when it is first asked for."""
        if cls not in self._services:
            self._services[cls] = cls(self)
        service: Service = self._services[cls]
        return service

    # What is open

    @property
    def documents(self) -> list[Document]:
        return [page.document for page in self.pages.all]

    @property
    def views(self) -> list[View]:
        """The views of all tabs, second views included."""
        return list(self.pages.findChildren(View))

    def note_change(self, beside: BaseDocument | None, *, in_front: bool) -> None:
        """Say which document a panel shows, and whether it was used later than the current tab."""
        self._beside = beside, in_front

    @property
    def documents_in_use(self) -> list[BaseDocument]:
        """The current tab's and the one in a panel, with the one that was used last first."""
        (beside, in_front), tab = self._beside, self._current and self._current.document
        return [each for each in ((beside, tab) if in_front else (tab, beside)) if each]

    def has_document(self) -> bool:
        return self._current is not None

    def has_selection(self) -> bool:
        return self.has_document() and bool(self.view.selection)

    def has_several_rows(self) -> bool:
        return self.has_document() and len(self.document.alignment) > 1

    def has_nucleotides(self) -> bool:
        return self.has_document() and self.document.alignment.alphabet.is_nucleotide

    def has_features(self, kind: Kind) -> bool:
        return self.has_document() and any(f.kind is kind for f in self.view.alignment.features)

    @property
    def view(self) -> View:
        return self.editor.view

    @property
    def editor(self) -> Editor:
        """The editor that the user works in. Ask `has_document` first."""
        if self._current is None:
            raise AlignDeskError("Open some sequences first.")
        return self._current

    @property
    def document(self) -> Document:
        return self.editor.document

    @property
    def is_late(self) -> bool:
        """Whether a job's result is arriving after the user has moved on."""
        job = self.jobs.delivering
        return job is not None and job.late and self.has_document()

    def show(self, document: Document, notice: str = "") -> Editor:
        """Bring the document's tab to the front, opening one if need be.

        A late result leaves the current tab as it is. A new tab then opens in the background,
        and a banner offers it, with the text `notice` if one is given.
        """
        page, late = self.pages.of(document), self.is_late
        if page is None:
            page = Page(self.new_editor(document))
            document.changed.connect(self._relay_edit)
            document.status_changed.connect(self._retitle)
            self.pages.add(page)
            self.opened.emit(document)
            if late:
                self._offer_tab(document, notice or f"{document.title} is ready in a new tab.")
            elif notice:
                self.notify(notice, about=document)
        if self.jobs.delivering is not None:
            self.jobs.delivering.document = document
        if not late:
            self.pages.bring_forward(page)
            page.editor.setFocus()
        self._retitle()
        return page.editor

    def when_welcome(self, text: str, button: str, act: Callable[[], object]) -> None:
        """For a result that opens a dialog or a window: `act` now, or if it is late, offer to."""
        if self.is_late:
            self.notify_all(text, {button: act})
        else:
            act()

    def show_result(
        self,
        alignment: Alignment,
        title: str,
        method: str = "",
        parameters: Mapping[str, Any] | None = None,
        notice: str = "",
    ) -> Document:
        """Open an alignment that is in no file yet."""
        document = Document(alignment, title, method=method, parameters=parameters)
        document.mark_unsaved()
        self.show(document, notice)
        return document

    def close(self, documents: Sequence[Document], *, ask: bool = True) -> bool:
        if ask and not all(guard(documents) for guard in self.close_guards):
            return False
        for document in documents:
            if page := self.pages.of(document):
                document.changed.disconnect(self._relay_edit)
                document.status_changed.disconnect(self._retitle)
                self.pages.remove(page)
                self.closed.emit(document)
        self.window.notices.remove_ended()
        return True

    def new_editor(self, document: Document) -> Editor:
        """An editor that becomes current when it gets the focus, once it is on a page."""
        editor = Editor(document, self.appearance)
        document.undo_stack.indexChanged.connect(self.actions.refresh_soon)
        editor.focused.connect(self._follow_focus)
        editor.refused.connect(self.status)
        editor.menu_requested.connect(self._show_context_menu)
        editor.view.selection_changed.connect(self._relay_selection)
        self.editor_created.emit(editor)
        return editor

    def activate(self, editor: Editor) -> None:
        """Make `editor` the current one of its page."""
        for page in self.pages.all:
            if page.isAncestorOf(editor):
                page.active = editor
        self._announce()

    def choose_other(self, title: str) -> Document | Path | None:
        """Ask for a second alignment: another open document, or a file."""
        others = [each for each in self.documents if each is not self.document]
        index = len(others)
        if others:
            choices = [*(each.title for each in others), "A file…"]
            index = self.prompts.choice(title, "From:", choices)
        if index == len(others):
            return next(iter(self.prompts.files_to_open(title, {})), None)
        return others[index] if index >= 0 else None

    def prepare_figure(self, title: str, intro: str, *views: View) -> FigureOptions | None:
        """Ask for a figure's options, and wait for what the views are still computing."""
        options = self.prompts.options(title, FigureOptions, "figure", intro=intro, verb="Next")
        if options and all(guard(view) for view in views for guard in self.figure_guards):
            return options
        return None

    # Changing a document

    def edit(self, document: Document, text: str, build: Callable[[Alignment], Edit]) -> bool:
        """Make the edit that `build` returns. If it is impossible, the status bar says why."""
        try:
            document.apply(text, build(document.alignment))
        except AlignDeskError as reason:
            self.status(str(reason))
            return False
        return True

    def compute(
        self,
        document: Document,
        title: str,
        work: Callable[[Alignment, Task], Result | Edit],
        made_by: tuple[str, Mapping[str, Any]] | None = None,
        then: Callable[[Document], object] = lambda _: None,
    ) -> Job:
        """Run `work` on a snapshot of the document; its result is one undo step.

        If the document has changed or closed meanwhile, the result opens beside it instead.
        `then` gets the document that holds the result.
        """
        snapshot, revision = document.snapshot(), document.revision

        def apply(result: Result | Edit) -> None:
            edit = result if isinstance(result, Edit) else Replace(result.alignment)
            origin, holder = made_by, document
            if made_by and isinstance(result, Result) and result.report.get("version"):
                origin = made_by[0], {**made_by[1], "version": result.report["version"]}
            if document in self.documents and document.revision == revision:
                document.apply(title, edit, made_by=origin)
                job.warnings_last = while_in_force(document)
            else:
                edit.apply(snapshot, Change())
                method, parameters = origin or ("", {})
                what = "changed" if document in self.documents else "was closed"
                notice = f"{document.title} {what} meanwhile, so the result is in a new tab."
                holder = self.show_result(
                    snapshot, f"{document.title} ({title})", method, parameters, notice
                )
            if isinstance(result, Result):
                self.status(result.summary, seconds=20)
            then(holder)

        job = self.jobs.start(title, lambda task: work(snapshot, task), apply)
        job.document = document
        return job

    # Telling the user

    def notify(
        self,
        text: str,
        offers: Offers | None = None,
        *,
        about: Document | None = None,
        lasts: Callable[[], bool] | None = None,
    ) -> Notice:
        """Show a banner on a document's tab, with a button for each of the `offers`.

        Without `about`, that is the tab that the arriving result belongs to, or else the current
        one. The banner ends with its tab, or as soon as `lasts` returns False.
        """
        column = self.pages.banners_of(about or self._subject())
        notice = self.window.notices.post(text, offers, column)
        notice.lasts = lasts or notice.lasts
        return notice

    def notify_all(
        self, text: str, offers: Offers | None = None, *, lasts: Callable[[], bool] | None = None
    ) -> Notice:
        """Show a banner above all tabs, for a matter that belongs to none of them."""
        notice = self.window.notices.post(text, offers)
        notice.lasts = lasts or notice.lasts
        return notice

    def status(self, text: str, seconds: float = 6) -> None:
        self.window.statusBar().showMessage(text, round(1000 * seconds))

    def add_status(self, widget: QWidget) -> None:
        self.window.statusBar().addPermanentWidget(widget)

    def add_dock(
        self,
        name: str,
        title: str,
        widget: QWidget,
        area: Qt.DockWidgetArea,
        *,
        visible: bool = False,
        shortcut: str = "",
        icon: str = "",
        applies: Callable[[], bool] | None = None,
    ) -> Dock:
        """Add a panel, and the action `panel.<name>` that shows and hides it.

        `applies` says whether it has anything to show. By default it has while a tab is open.
        """
        dock = Dock(self.window, name, title, widget, applies or self.has_document)
        self.window.docks.append(dock)
        self.window.addDockWidget(area, dock)
        dock.setVisible(visible)
        dock.visibilityChanged.connect(self.actions.refresh)
        self.actions.add(
            Action(
                f"panel.{name}",
                title,
                dock.toggle,
                menu="View/Panels",
                order=800,
                tip=f"Show or hide the {title} panel",
                shortcut=shortcut or (),
                icon=icon,
                checked=lambda: not dock.isHidden(),
            )
        )
        return dock

    def _subject(self) -> Document | None:
        if self.jobs.delivering is not None:
            return self.jobs.delivering.document
        return self.document if self.has_document() else None

    def _note_activity(self) -> None:
        """What an action or a result does by itself is not the user moving on."""
        if self.jobs.delivering is None and not self.actions.busy:
            self.jobs.make_late()

    def _offer_tab(self, document: Document, text: str) -> None:
        self.notify_all(
            text,
            {"Show": lambda: self.show(document)},
            lasts=lambda: self.pages.of(document) not in (None, self.pages.current),
        )

    def _show_warning(self, text: str) -> None:
        job = self.jobs.delivering
        self.notify(text, lasts=job.warnings_last if job else None)

    def _announce(self) -> None:
        page = self.pages.current
        editor = None if page is None else page.active
        if editor is not self._current:
            if editor and self._current and editor.document is not self._current.document:
                self.window.statusBar().clearMessage()  # it spoke of the other tab
            self._current = editor
            self._retitle()
            self.current_changed.emit()

    def _follow_focus(self) -> None:
        if isinstance(editor := self.sender(), Editor):
            self.activate(editor)

    def _relay_edit(self, change: Change) -> None:
        if self.has_document() and self.sender() is self.document:
            self.edited.emit(change)

    def _relay_selection(self) -> None:
        if self.has_document() and self.sender() is self.editor.view:
            self.selection_changed.emit()

    def _retitle(self) -> None:
        self.pages.retitle()
        opened = self.has_document()
        name = window_title(self.document.title) + "[*] — " if opened else ""
        self.window.setWindowTitle(f"{name}AlignDesk")
        self.window.setWindowModified(opened and self.document.modified)

    def _show_context_menu(self, zone: str, position: QPoint) -> None:
        self.actions.context_menu(zone, self.window).popup(position)

    def _mention(self, text: str) -> None:
        if not self.window.statusBar().currentMessage():
            self.status(text)

    def _show_error(self, text: str) -> None:
        self.prompts.error(text)

    def _quit(self) -> None:
        self.actions.retire()
        self.window.store_layout(self.settings)
        self.jobs.shut_down()
        self.quitting.emit()
        self.settings.flush()


def while_in_force(document: Document) -> Callable[[], bool]:
    """True until the document's latest step is undone, or a method aligns it anew."""
    steps, parameters = document.undo_stack.index(), document.parameters
    return lambda: document.undo_stack.index() >= steps and document.parameters is parameters
