"""The open projects, and the open files that are in none."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from aligndesk.app.services.trees import Trees
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.alignments.files import Loaded
from aligndesk.core.io.project.contents import Item
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.phylo.tree import Tree
from aligndesk.widgets.common.document import Document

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


@dataclass(eq=False)
class Entry:
    """A document or a tree. `stamp` and `dropped` describe a document's own file."""

    content: Document | Item
    view: dict[str, Any] = field(default_factory=dict)
    stamp: Stamp = ()
    dropped: list[str] = field(default_factory=list)

    @classmethod
    def of(cls, item: Item) -> Entry:
        if isinstance(item.content, Tree):
            return cls(item, item.view)
        document = Document(
            item.content, item.title, method=item.method, parameters=item.parameters
        )
        return cls(document, item.view)

    @property
    def document(self) -> Document | None:
        return self.content if isinstance(self.content, Document) else None

    @property
    def modified(self) -> bool:
        return self.document is not None and self.document.modified

    def snapshot(self) -> Item:
        """A copy that a worker thread may have."""
        if isinstance(self.content, Item):
            return self.content
        document = self.content
        alignment, parameters = document.alignment.copy(), dict(document.parameters)
        return Item(document.title, alignment, document.method, parameters, dict(self.view))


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

    A loose document lasts as long as its tab. A project's documents outlast theirs.
    """

    changed = Signal()  # anything but an alignment's cells
    edited = Signal(Entry, Change)
    project_added = Signal()

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.loose = Project("Open files")
        self.projects: list[Project] = []
        self.selected: Entry | Project | None = None  # in the panel, which follows the tabs
        self._last_project: Project | None = None
        workbench.opened.connect(self._adopt)
        workbench.closed.connect(self._release)
        workbench.current_changed.connect(self._follow_tabs)

    def entries(self) -> Iterator[Entry]:
        for project in (self.loose, *self.projects):
            yield from project.entries

    def entry_of(self, document: Document) -> Entry:
        return next(entry for entry in self.entries() if entry.content is document)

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
        self.project_added.emit()
        self.changed.emit()
        return project

    def new_project(self) -> Project:
        titles = {project.title for project in self.projects}
        numbered = (f"Project {number}" for number in range(1, len(titles) + 2))
        return self.add_project(Project(next(title for title in numbered if title not in titles)))

    def close_project(self, project: Project) -> None:
        self._workbench.close([e.document for e in project.entries if e.document], ask=False)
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
        entry = Entry(document, stamp=stamp, dropped=loaded.dropped)
        self.add(entry, self.loose)
        self.show(entry)
        return document

    def move(self, entry: Entry, project: Project) -> None:
        """From now on the entry is saved with `project`, and its own file is left as it is."""
        self._take_out(entry)
        project.entries.append(entry)
        project.rearranged = True
        if document := entry.document:
            document.path, entry.stamp, entry.dropped = None, (), []
            document.status_changed.emit()
        self.select(entry)
        self.changed.emit()

    def remove(self, entry: Entry) -> None:
        if entry.document:
            self._workbench.close([entry.document], ask=False)
        self._take_out(entry)
        self._follow_tabs()

    def rename(self, entry: Entry, title: str) -> None:
        if project := self.project_of(entry):
            project.rearranged = True
        if isinstance(entry.content, Document):
            entry.content.title = title
            entry.content.status_changed.emit()
        else:
            entry.content = replace(entry.content, title=title)
            self.changed.emit()

    def keep_tree(
        self, tree: Tree, method: str = "", parameters: Mapping[str, Any] | None = None
    ) -> None:
        """Put a tree into the current project, or into a new one."""
        project = self.current_project or self.new_project()
        self.add(Entry(Item(tree.title or "Tree", tree, method, dict(parameters or {}))), project)
        self._workbench.status(f"The tree is now in {project.title}.")

    def show(self, entry: Entry) -> None:
        if isinstance(entry.content, Document):
            had_tab = entry.content in self._workbench.documents
            editor = self._workbench.show(entry.content)
            if entry.view and not had_tab:
                editor.view.restore(entry.view)
        elif isinstance(entry.content.content, Tree):
            self._workbench.service(Trees).show(entry.content.content, entry.content.title)

    def show_as_before(self, project: Project) -> None:
        """Open the tabs that were open when the views were last noted, or else the first."""
        documents = [entry for entry in project.entries if entry.document]
        for entry in [entry for entry in documents if entry.view.get("open")] or documents[:1]:
            self.show(entry)
        for entry in documents:
            if entry.view.get("current"):
                self.show(entry)

    def note_views(self) -> None:
        """Bring every entry's `view` up to date with its tab."""
        pages = self._workbench.pages
        for entry in self.entries():
            if entry.document:
                page = pages.of(entry.document)
                state = page.editor.view.state() if page else entry.view
                is_current = page is not None and page is pages.current
                entry.view = state | {"open": page is not None, "current": is_current}

    def _take_out(self, entry: Entry) -> None:
        for project in (self.loose, *self.projects):
            if entry in project.entries:
                project.entries.remove(entry)
                project.rearranged = True

    def _listen(self, entry: Entry) -> None:
        if entry.document:
            entry.document.changed.connect(self._relay_edit)
            entry.document.status_changed.connect(self.changed)

    def _relay_edit(self, change: Change) -> None:
        for entry in self.entries():
            if entry.content is self.sender():
                self.edited.emit(entry, change)

    def _adopt(self, document: Document) -> None:
        """A result belongs to the project that the user is working in."""
        if all(entry.content is not document for entry in self.entries()):
            working_in = (
                self.project_of(self.selected) if isinstance(self.selected, Entry) else None
            )
            is_result = document.path is None and document.modified
            self.add(Entry(document), working_in if working_in and is_result else self.loose)
        self._follow_tabs()

    def _release(self, document: Document) -> None:
        self.loose.entries = [e for e in self.loose.entries if e.content is not document]
        self._follow_tabs()

    def _follow_tabs(self) -> None:
        current = self._workbench.document if self._workbench.has_document() else None
        self.select(next((entry for entry in self.entries() if entry.content is current), None))
        self.changed.emit()
