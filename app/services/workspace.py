"""The open projects, and the open files that are in none."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.alignments.files import Loaded
from aligndesk.core.io.project.contents import Item, Unreadable
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.phylo.tree import Tree
from aligndesk.widgets.common.document import BaseDocument, Document, FixedDocument

Stamp = tuple[int, ...]
"""What tells one version of a file from the next; empty if there is no file."""


def stamp_of(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return ()
    return status.st_mtime_ns, status.st_size


def is_same_file(first: Path | None, second: Path) -> bool:
    try:
        return first is not None and (first == second or first.samefile(second))
    except OSError:
        return False


@dataclass(frozen=True)
class DocumentKind:
    """How the window treats the items whose content is of one class.

    `open` makes the document for an item. `show` puts a document on screen, given the view that
    `view_of` last returned for it; that is None for a document that is not on screen. `hide` takes
    a document off the screen without asking.
    """

    content: type
    open: Callable[[Item], BaseDocument]
    show: Callable[[Any, dict[str, Any]], object]
    hide: Callable[[Any], object] = lambda _: None
    view_of: Callable[[Any], dict[str, Any] | None] = lambda _: None


@dataclass(eq=False)
class Entry:
    """A document in the workspace. `stamp`, `dropped` and `lacking` describe its own file."""

    document: BaseDocument
    kind: DocumentKind
    view: dict[str, Any] = field(default_factory=dict)
    stamp: Stamp = ()
    dropped: list[str] = field(default_factory=list)
    lacking: tuple[int, str] | None = None
    """The revision that was saved last, and what the file's format could not hold of it."""

    @property
    def modified(self) -> bool:
        return self.document.modified

    def item(self, content: object = None) -> Item:
        """The item that a project stores, with a snapshot of the document or with `content`."""
        document = self.document
        content = document.snapshot() if content is None else content
        parameters = dict(document.parameters)
        return Item(document.title, content, document.method, parameters, dict(self.view))


@dataclass(eq=False)
class Project:
    title: str
    path: Path | None = None
    stamp: Stamp = ()
    entries: list[Entry] = field(default_factory=list)
    rearranged: bool = False  # entries came, went or were renamed since it was saved

    @property
    def modified(self) -> bool:
        return self.rearranged or any(entry.modified for entry in self.entries)


class Workspace(QObject):
    """Every open document is an entry of one project, or of `loose`.

    A loose document lasts until it is closed. A project's documents outlast their tabs.
    """

    changed = Signal()  # anything but a document's content
    edited = Signal(Entry, object)  # with the `Change` of an alignment, or None for other kinds
    stepped = Signal()  # any undo step, also one that changes only a view, such as a tree's root

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.loose = Project("Open files")
        self.projects: list[Project] = []
        self.selected: Entry | Project | None = None  # in the panel, which follows the tabs
        self.view_parts: dict[str, Callable[[BaseDocument], object]] = {}
        """What plug-ins add to an entry's view. None leaves that part as it was."""
        self._last_project: Project | None = None
        self._alignments = _alignment_kind(workbench)
        self._unreadable = _unreadable_kind(workbench)
        self._kinds = [self._alignments]
        workbench.opened.connect(self._adopt_tab)
        workbench.closed.connect(self._release)
        workbench.current_changed.connect(self._follow_tabs)

    def register(self, kind: DocumentKind) -> None:
        self._kinds.append(kind)

    def entry_for(self, item: Item) -> Entry:
        """A new entry, in no project yet."""
        kinds = (kind for kind in self._kinds if isinstance(item.content, kind.content))
        kind = next(kinds, self._unreadable)
        return Entry(kind.open(item), kind, item.view)

    def entries(self) -> Iterator[Entry]:
        for project in (self.loose, *self.projects):
            yield from project.entries

    def entry_of(self, document: BaseDocument) -> Entry:
        return next(entry for entry in self.entries() if entry.document is document)

    def owner_of(self, path: Path) -> Entry | Project | None:
        """The open document or project that is saved in this file."""
        entries = (each for each in self.loose.entries if is_same_file(each.document.path, path))
        projects = (each for each in self.projects if is_same_file(each.path, path))
        return next(entries, None) or next(projects, None)

    def project_of(self, entry: Entry) -> Project | None:
        return next((project for project in self.projects if entry in project.entries), None)

    @property
    def current_project(self) -> Project | None:
        """The project that was used last."""
        return self._last_project or next(reversed(self.projects), None)

    def select(self, subject: Entry | Project | None) -> None:
        self.selected = subject
        project = self.project_of(subject) if isinstance(subject, Entry) else subject
        if project in self.projects:
            self._last_project = project
        self._workbench.actions.refresh()

    def add_project(self, project: Project) -> Project:
        self.projects.append(project)
        for entry in project.entries:
            self._listen(entry)
        self.select(project)
        self.changed.emit()
        return project

    def new_project(self) -> Project:
        titles = {project.title for project in self.projects}
        numbered = (f"Project {number}" for number in range(1, len(titles) + 2))
        return self.add_project(Project(next(title for title in numbered if title not in titles)))

    def close_project(self, project: Project) -> None:
        for entry in project.entries:
            entry.kind.hide(entry.document)
        self.projects.remove(project)
        if self._last_project is project:
            self._last_project = None
        self._follow_tabs()

    def add(self, entry: Entry, project: Project) -> None:
        self._listen(entry)
        project.entries.append(entry)
        project.rearranged = True
        self.changed.emit()

    def show_file(self, path: Path, stamp: Stamp, loaded: Loaded) -> Document:
        """Open a tab for a file that has been read."""
        document = Document(loaded.alignment, path.name, path=path, format=loaded.format)
        entry = Entry(document, self._alignments, stamp=stamp, dropped=loaded.dropped)
        self.add(entry, self.loose)
        self.show(entry)
        return document

    def add_result(self, item: Item) -> Entry:
        """Take in unsaved content of any kind, so that it is recovered and asked about."""
        entry = self.entry_for(item)
        entry.document.mark_unsaved()
        self.add(entry, self._home_of_results())
        return entry

    def keep(self, item: Item) -> Entry:
        """Put an item into the current project, or into a new one."""
        entry, project = self.entry_for(item), self.current_project or self.new_project()
        self.add(entry, project)
        self._workbench.status(f"{item.title} is now in {project.title}.")
        return entry

    def keep_tree(
        self, tree: Tree, method: str = "", parameters: Mapping[str, Any] | None = None
    ) -> None:
        self.keep(Item(tree.title or "Tree", tree, method, dict(parameters or {})))

    def move(self, entry: Entry, project: Project) -> None:
        """From now on the entry is saved with `project`, and its own file is left as it is."""
        self._take_out(entry)
        project.entries.append(entry)
        project.rearranged = True
        entry.document.path, entry.stamp, entry.dropped, entry.lacking = None, (), [], None
        entry.document.status_changed.emit()
        self.select(entry)
        self.changed.emit()

    def close(self, documents: Sequence[BaseDocument]) -> bool:
        """Take documents of any kind off the screen, asking about unsaved work first."""
        if not all(guard(documents) for guard in self._workbench.close_guards):
            return False
        for entry in [entry for entry in self.entries() if entry.document in documents]:
            entry.kind.hide(entry.document)
            self._release(entry.document)
        return True

    def remove(self, entry: Entry) -> None:
        entry.kind.hide(entry.document)
        self._take_out(entry)
        self._follow_tabs()

    def rename(self, entry: Entry, title: str) -> None:
        if project := self.project_of(entry):
            project.rearranged = True
        entry.document.title = title
        entry.document.status_changed.emit()

    def show(self, entry: Entry) -> None:
        entry.kind.show(entry.document, entry.view)

    def show_as_before(self, project: Project) -> None:
        """Show what was on screen when the views were last noted, or else the first alignment."""
        shown = [entry for entry in project.entries if entry.view.get("open")]
        alignments = [entry for entry in project.entries if entry.kind is self._alignments]
        readable = [entry for entry in project.entries if entry.kind is not self._unreadable]
        shown = [entry for entry in shown if entry in readable] or (alignments or readable)[:1]
        shown.sort(key=lambda entry: entry not in alignments)  # a new tab would displace a tree
        for entry in (*shown, *(entry for entry in shown if entry.view.get("current"))):
            self.show(entry)

    def note_views(self) -> None:
        """Bring every entry's `view` up to date with the screen."""
        for entry in self.entries():
            parts = {
                key: part
                for key, record in self.view_parts.items()
                if (part := record(entry.document) or entry.view.get(key)) is not None
            }
            entry.view = entry.view | parts
            if (view := entry.kind.view_of(entry.document)) is not None:
                entry.view = view | parts | {"open": True}
            elif entry.view.get("open") and entry.kind is not self._unreadable:
                entry.view = entry.view | {"open": False, "current": False}

    def _take_out(self, entry: Entry) -> None:
        for project in (self.loose, *self.projects):
            if entry in project.entries:
                project.entries.remove(entry)
                project.rearranged = True

    def _listen(self, entry: Entry) -> None:
        if isinstance(entry.document, Document):
            entry.document.changed.connect(self._relay_edit)
        else:
            entry.document.revised.connect(self._relay_edit)
        entry.document.status_changed.connect(self.changed)
        entry.document.undo_stack.indexChanged.connect(self.stepped)

    def _relay_edit(self, change: Change | None = None) -> None:
        for entry in self.entries():
            if entry.document is self.sender():
                self.edited.emit(entry, change)

    def _home_of_results(self) -> Project:
        """The project of the document that a job began on, or else of the one that is selected."""
        source = self.selected
        if job := self._workbench.jobs.delivering:
            source = next((e for e in self.entries() if e.document is job.document), None)
        return (self.project_of(source) if isinstance(source, Entry) else None) or self.loose

    def _adopt_tab(self, document: Document) -> None:
        if all(entry.document is not document for entry in self.entries()):
            is_result = document.path is None and document.modified
            project = self._home_of_results() if is_result else self.loose
            self.add(Entry(document, self._alignments), project)
        self._follow_tabs()

    def _release(self, document: BaseDocument) -> None:
        self.loose.entries = [e for e in self.loose.entries if e.document is not document]
        self._follow_tabs()

    def _follow_tabs(self) -> None:
        current = self._workbench.document if self._workbench.has_document() else None
        self.select(next((entry for entry in self.entries() if entry.document is current), None))
        self.changed.emit()


def _alignment_kind(workbench: Workbench) -> DocumentKind:
    def open_item(item: Item) -> Document:
        return Document(item.content, item.title, method=item.method, parameters=item.parameters)

    def show(document: Document, view: dict[str, Any]) -> None:
        had_tab = document in workbench.documents
        editor = workbench.show(document)
        if view and not had_tab:
            editor.view.restore(view)
            workbench.actions.refresh()  # some of them tick what the view shows

    def view_of(document: Document) -> dict[str, Any] | None:
        page = workbench.pages.of(document)
        if page is None:
            return None
        return page.editor.view.state() | {"current": page is workbench.pages.current}

    def hide(document: Document) -> None:
        workbench.close([document], ask=False)

    return DocumentKind(Alignment, open_item, show, hide, view_of)


def _unreadable_kind(workbench: Workbench) -> DocumentKind:
    def open_item(item: Item) -> FixedDocument:
        known = isinstance(item.content, Unreadable)
        problem = item.content.problem if known else "cannot be shown"
        return FixedDocument(item, "alert-outline", f"This item {problem}.")

    def explain(document: FixedDocument, _view: dict[str, Any]) -> None:
        workbench.status(f"{document.describe()[1]} It stays in the project.")

    return DocumentKind(Unreadable, open_item, explain)
