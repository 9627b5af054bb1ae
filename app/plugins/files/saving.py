"""Saving files and projects, and asking before anything would be lost."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from PySide6.QtCore import QObject

from aligndesk.app.services import recent
from aligndesk.app.services.waiting import wait_for
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import (
    Entry,
    Project,
    Stamp,
    Workspace,
    is_same_file,
    stamp_of,
)
from aligndesk.core.io.alignments.files import render
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.io.project.contents import EXTENSION
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.common.document import Document

SAVE, SAVE_AS, ANYWAY, DISCARD = "Save", "Save As…", "Save Anyway", "Discard"

_PROJECT = "AlignDesk project"


class Saver(QObject):
    """Each public method returns whether the work is safe, or was given up on purpose.

    Within, `Cancelled` stands for the user's Cancel at any question.
    """

    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._prompts = workbench.prompts

    def save(self, document: Document, *, closing: bool = False) -> bool:
        """Save to the document's own file, or save the project that it is in."""
        if project := self._workspace.project_of(self._workspace.entry_of(document)):
            return self.save_project(project)
        if document.path is None or not FORMATS[document.format].writable:
            return self._attempt(lambda: self._save_as(document, closing))
        path = document.path
        return self._attempt(lambda: self._write(document, path, document.format, closing))

    def save_as(self, document: Document) -> bool:
        return self._attempt(lambda: self._save_as(document, closing=False))

    def save_project(self, project: Project) -> bool:
        path = project.path
        if path is None:
            return self.save_project_as(project)
        return self._attempt(lambda: self._write_project(project, path))

    def save_project_as(self, project: Project) -> bool:
        return self._attempt(lambda: self._save_project_as(project))

    def may_close(self, documents: Sequence[Document]) -> bool:
        self._workspace.note_views()
        loose = [entry.content for entry in self._workspace.loose.entries]
        return all(self._settle(document) for document in documents if document in loose)

    def may_close_project(self, project: Project) -> bool:
        if not project.modified:
            return True
        answer = self._prompts.ask(
            f"Save the changes to the project {project.title}?", SAVE, DISCARD
        )
        return answer == DISCARD or (answer == SAVE and self.save_project(project))

    def may_quit(self) -> bool:
        return self.may_close(self._workbench.documents) and all(
            map(self.may_close_project, self._workspace.projects)
        )

    def _settle(self, document: Document) -> bool:
        if not document.modified:
            return True
        self._workbench.show(document)
        answer = self._prompts.ask(f"Save the changes to {document.title}?", SAVE, DISCARD)
        return answer == DISCARD or (answer == SAVE and self.save(document, closing=True))

    def _attempt(self, save: Callable[[], None]) -> bool:
        try:
            save()
        except Cancelled:
            return False
        except AlignDeskError as error:
            self._prompts.error(f"{error}\n\nYour work is still open.")
            return False
        return True

    def _insists(self, *concerns: str) -> bool:
        """Whether to write in spite of the concerns, rather than somewhere else."""
        if not any(concerns):
            return True
        answer = self._prompts.ask("\n\n".join(filter(None, concerns)), SAVE_AS, ANYWAY)
        if answer is None:
            raise Cancelled
        return answer == ANYWAY

    def _save_as(self, document: Document, closing: bool) -> None:
        formats = sorted(FORMATS.values(), key=lambda each: each.name != document.format)
        kinds = {each.title: each.extensions for each in formats if each.writable}
        stem = _without_extension(document.title)
        chosen = self._prompts.file_to_save("Save As", stem, {**kinds, _PROJECT: (EXTENSION,)})
        if chosen is None:
            raise Cancelled
        path, kind = chosen
        extension = Path(path.name.lower().removesuffix(".gz")).suffix
        # An extension that the user typed outranks the kind that the dialog was left on.
        named = [each for each in formats if extension in each.extensions]
        format = next((each for each in named or formats if each.title == kind), None)
        format = format or next(iter(named), None)
        if format is None or extension == EXTENSION:
            self._save_as_new_project(document, path)
        else:
            self._write(document, path, format.name, closing)

    def _write(self, document: Document, path: Path, format: str, closing: bool) -> None:
        entry, window = self._workspace.entry_of(document), self._workbench.window
        snapshot, revision = document.alignment.copy(), document.revision
        written = wait_for(window, f"Saving {path.name}", lambda _: render(snapshot, format))
        own = is_same_file(document.path, path)
        # Otherwise a notice will do, as the document stays open with all that it has.
        ask_about_changes = closing or (own and format != document.format)
        if not self._insists(
            _changed_on_disk(path, entry.stamp) if own else "",
            _would_drop(path, entry.dropped) if own else "",
            " ".join(written.changes) if ask_about_changes else "",
        ):
            self._save_as(document, closing)
            return
        wait_for(
            window, f"Saving {path.name}", lambda _: write_atomic(path, written.packed_for(path))
        )
        if self._workspace.project_of(entry) is None:  # from a project, this was only an export
            entry.stamp, entry.dropped = stamp_of(path), []
            document.path, document.title, document.format = path, path.name, format
            _mark_saved(document, revision)
        if written.changes and not ask_about_changes:
            advice = "Save as a project to keep everything."
            self._workbench.notify(f"{path.name}: {' '.join(written.changes)} {advice}")
        self._saved(path)

    def _save_as_new_project(self, document: Document, path: Path) -> None:
        entry = self._workspace.entry_of(document)
        project = Project(path.stem, entries=[entry])
        if self._workspace.project_of(entry):
            project.entries = [Entry.of(entry.snapshot())]
        self._write_project(project, path)
        if entry in project.entries:
            project.entries.clear()
            self._workspace.move(entry, self._workspace.add_project(project))
            project.rearranged = False

    def _save_project_as(self, project: Project) -> None:
        chosen = self._prompts.file_to_save("Save Project", project.title, {_PROJECT: [EXTENSION]})
        if chosen is None:
            raise Cancelled
        self._write_project(project, chosen[0])

    def _write_project(self, project: Project, path: Path) -> None:
        own = is_same_file(project.path, path)
        if own and not self._insists(_changed_on_disk(path, project.stamp)):
            self._save_project_as(project)
            return
        self._workspace.note_views()
        entries = list(project.entries)
        items = [entry.snapshot() for entry in entries]
        revisions = {e.document: e.document.revision for e in entries if e.document}
        title = f"Saving {path.name}"
        wait_for(self._workbench.window, title, lambda task: write_project(path, items, task))
        project.path, project.title, project.stamp = path, path.stem, stamp_of(path)
        project.rearranged = project.entries != entries
        for document, revision in revisions.items():
            _mark_saved(document, revision)
        self._saved(path)

    def _saved(self, path: Path) -> None:
        recent.remember(self._workbench, path)
        self._workbench.status(f"Saved {path}.")
        self._workspace.changed.emit()


def _without_extension(title: str) -> str:
    stem, dot, extension = title.removesuffix(".gz").rpartition(".")
    known = any(f"{dot}{extension.lower()}" in each.extensions for each in FORMATS.values())
    return stem if known else title


def _mark_saved(document: Document, revision: int) -> None:
    """A job may have delivered its result while the file was being written."""
    if document.revision == revision:
        document.mark_saved()
    else:
        document.mark_unsaved()
        document.status_changed.emit()


def _changed_on_disk(path: Path, stamp: Stamp) -> str:
    if stamp_of(path) in (stamp, ()):
        return ""
    return f"{path.name} has changed on disk since it was read here. Saving replaces that version."


def _would_drop(path: Path, dropped: Sequence[str]) -> str:
    return (
        f"Saving over {path.name} loses what else it holds: {listed(dropped)}." if dropped else ""
    )
