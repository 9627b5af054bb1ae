"""Saving files and projects, and asking before anything would be lost."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from aligndesk.app.services import recent
from aligndesk.app.services.waiting import wait_for
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Stamp, Workspace, stamp_of
from aligndesk.core.io.alignments.files import load, render
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.io.project.contents import EXTENSION, LIVE_TREE
from aligndesk.core.io.project.reader import is_project, item_titles
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.document import BaseDocument, Document

SAVE, SAVE_AS, ANYWAY, DISCARD = "Save", "Save As…", "Save Anyway", "Discard"
AS_PROJECT, ADD, QUIT = "Save as Project…", "Add and Save", "Stop and Quit"

_PROJECT = "AlignDesk project"


class Saver(QObject):
    """Each public method returns whether the work is safe, or was given up on purpose.

    The private methods raise `Cancelled` when the user cancels at any question.
    """

    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._prompts = workbench.prompts

    def save(self, document: BaseDocument, *, closing: bool = False) -> bool:
        """Save to the document's own file, or save the project that it is in."""
        if project := self._workspace.project_of(self._workspace.entry_of(document)):
            return self.save_project(project)
        if not isinstance(document, Document):
            return self.save_in_project(document)
        if document.path is None or not FORMATS[document.format].writable:
            return self._attempt(partial(self._save_as, document, closing))
        return self._attempt(
            partial(self._write, document, document.path, document.format, closing)
        )

    def save_as(self, document: Document) -> bool:
        return self._attempt(partial(self._save_as, document, False))

    def save_in_project(self, document: BaseDocument) -> bool:
        """Ask for a project file, which holds everything that a document can have."""

        def save() -> None:
            path = self._ask_for_project_file(_without_extension(document.title))
            self._save_in_project(document, path)

        return self._attempt(save)

    def save_project(self, project: Project) -> bool:
        if project.path is None:
            return self.save_project_as(project)
        return self._attempt(partial(self._write_project, project, project.path))

    def save_project_as(self, project: Project) -> bool:
        return self._attempt(
            lambda: self._write_project(project, self._ask_for_project_file(project.title))
        )

    # Closing

    def may_close(self, documents: Sequence[BaseDocument]) -> bool:
        self._workspace.note_views()
        loose = [entry for entry in self._workspace.loose.entries if entry.document in documents]
        return all(map(self._may_close_entry, loose))

    def may_close_project(self, project: Project) -> bool:
        if not project.modified:
            return True
        question = f"Save the changes to the project {project.title}?"
        answer = self._prompts.ask(question, SAVE, DISCARD)
        return answer == DISCARD or (answer == SAVE and self.save_project(project))

    def may_quit(self) -> bool:
        """Ask until nothing is left that has come or changed since it was asked about."""
        if titles := list(dict.fromkeys(job.title for job in self._workbench.jobs.visible)):
            question = f"Still running: {listed(titles)}. If you quit now, there will be no result."
            if self._prompts.ask(question, QUIT) is None:
                return False
        workspace = self._workspace
        settled: set[Hashable] = set()
        while True:
            subjects: list[Entry | Project] = [*workspace.loose.entries, *workspace.projects]
            subject = next((s for s in subjects if s.modified and _state(s) not in settled), None)
            if subject is None:
                return True
            settled.add(_state(subject))
            if isinstance(subject, Project):
                safe = self.may_close_project(subject)
            else:
                safe = self.may_close([subject.document])
            if not safe:
                return False

    def _may_close_entry(self, entry: Entry) -> bool:
        document = entry.document
        if not document.modified:
            return True
        self._workspace.show(entry)
        if entry.lacking and entry.lacking[0] == document.revision:
            question = f"{document.title} does not hold all your work. {entry.lacking[1]}"
            answer = self._prompts.ask(question, AS_PROJECT, DISCARD)
            return answer == DISCARD or (answer == AS_PROJECT and self.save_in_project(document))
        answer = self._prompts.ask(f"Save the changes to {document.title}?", SAVE, DISCARD)
        return answer == DISCARD or (answer == SAVE and self.save(document, closing=True))

    # Writing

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

    def _concerns_about(self, path: Path, subject: Entry | Project | None) -> list[str]:
        """What writing `subject` to `path` would destroy. Another tab's file is refused."""
        owner, changed = self._workspace.owner_of(path), ""
        if owner is None:
            window, look = self._workbench.window, partial(_held_by, path)
            held = wait_for(window, f"Checking {path.name}", look) if path.is_file() else []
        elif owner is subject:
            held = owner.dropped if isinstance(owner, Entry) else []
            changed = _changed_on_disk(path, owner.stamp)
        else:
            raise AlignDeskError(
                f"{path.name} is open in AlignDesk. Close it first, or choose another name."
            )
        loss = f"Saving over {path.name} loses what else it holds: {listed(held)}."
        return [changed, loss if held else ""]

    def _save_as(self, document: Document, closing: bool) -> None:
        formats = sorted(FORMATS.values(), key=lambda each: each.name != document.format)
        kinds = {each.title: each.extensions for each in formats if each.writable}
        stem = _without_extension(document.title)
        project: dict[str, Sequence[str]] = {_PROJECT: (EXTENSION,)}
        offered = {**project, **kinds} if self._needs_project(document) else {**kinds, **project}
        chosen = self._prompts.file_to_save("Save As", stem, offered)
        if chosen is None:
            raise Cancelled
        path, kind = chosen
        extension = Path(path.name.lower().removesuffix(".gz")).suffix
        # An extension that the user typed outranks the kind that the dialog was left on.
        named = [each for each in formats if extension in each.extensions]
        format = next((each for each in named or formats if each.title == kind), None)
        format = format or next(iter(named), None)
        if format is None or extension == EXTENSION:
            self._save_in_project(document, path)
        else:
            self._write(document, path, format.name, closing)

    def _needs_project(self, document: Document) -> bool:
        """Whether it has no file yet, and holds work that no sequence format would keep."""
        self._workspace.note_views()
        entry = self._workspace.entry_of(document)
        is_new = document.path is None and self._workspace.project_of(entry) is None
        return is_new and any(_only_in_projects(document.alignment, entry))

    def _write(self, document: Document, path: Path, format: str, closing: bool) -> None:
        entry, window = self._workspace.entry_of(document), self._workbench.window
        concerns, title = self._concerns_about(path, entry), f"Saving {path.name}"
        own = self._workspace.owner_of(path) is entry
        snapshot, revision = document.snapshot(), document.revision
        written = wait_for(window, title, lambda _: render(snapshot, format))
        self._workspace.note_views()
        lacking = " ".join([*written.changes, *_only_in_projects(snapshot, entry)])
        # Otherwise a banner will do, because the document stays open with all that it has.
        asks = closing or (own and (format != document.format or bool(written.lost)))
        if not self._insists(*concerns, lacking if asks else ""):
            self._save_as(document, closing)
            return
        wait_for(window, title, lambda _: write_atomic(path, written.data))
        if self._workspace.project_of(entry) is None:  # from a project, this was only an export
            # What the new file lacks is safe if the former file still holds it.
            whole = not lacking or not (own or document.modified)
            entry.stamp, entry.dropped = stamp_of(path), []
            entry.lacking = None if whole else (revision, lacking)
            document.path, document.title, document.format = path, path.name, format
            _mark(document, saved=whole and document.revision == revision)
        if lacking and not asks:
            self._tell_what_is_lacking(entry, f"{path.name}: {lacking}")
        if written.advice:
            advice = " ".join(written.advice).replace(" (--format nexus-safe)", "")
            revised = document.revision
            self._workbench.notify(
                f"{path.name}: {advice}",
                {"Save As…": self._workbench.actions["file.save_as"].trigger},
                about=document,
                lasts=lambda: (document.revision, document.format) == (revised, format),
            )
        self._saved(path)

    def _tell_what_is_lacking(self, entry: Entry, text: str) -> None:
        document, stamp = entry.document, entry.stamp
        assert isinstance(document, Document)
        if self._workspace.project_of(entry):
            self._workbench.notify(text, about=document)
            return
        self._workbench.notify(
            f"{text} A project keeps everything.",
            {AS_PROJECT: partial(self.save_in_project, document)},
            about=document,
            lasts=lambda: entry.stamp == stamp,
        )

    def _ask_for_project_file(self, stem: str) -> Path:
        chosen = self._prompts.file_to_save("Save Project", stem, {_PROJECT: [EXTENSION]})
        if chosen is None:
            raise Cancelled
        return chosen[0]

    def _save_in_project(self, document: BaseDocument, path: Path) -> None:
        """If the file is an open project, add to it; otherwise make a project of the document."""
        workspace = self._workspace
        entry, owner = workspace.entry_of(document), workspace.owner_of(path)
        home = workspace.project_of(entry)
        if isinstance(owner, Project):
            if owner is not home:
                question = f"{path.name} is an open project. Add {document.title} to it?"
                if self._prompts.ask(question, ADD) is None:
                    raise Cancelled
                if home is None:
                    workspace.move(entry, owner)
                else:
                    workspace.add(workspace.entry_for(entry.item()), owner)
            self._write_project(owner, path)
        elif home is not None:  # only an export
            self._write_project(Project("", entries=[workspace.entry_for(entry.item())]), path)
        else:
            project = Project(path.stem, entries=[entry])
            self._write_project(project, path)
            project.entries.clear()
            workspace.move(entry, workspace.add_project(project))
            project.rearranged = False

    def _write_project(self, project: Project, path: Path) -> None:
        while not self._insists(*self._concerns_about(path, project)):
            path = self._ask_for_project_file(path.stem)
        self._workspace.note_views()
        entries = list(project.entries)
        items = [entry.item() for entry in entries]
        revisions = {entry.document: entry.document.revision for entry in entries}
        title = f"Saving {path.name}"
        wait_for(self._workbench.window, title, lambda task: write_project(path, items, task))
        project.path, project.title, project.stamp = path, path.stem, stamp_of(path)
        project.rearranged = project.entries != entries
        for document, revision in revisions.items():
            _mark(document, saved=document.revision == revision)
        self._saved(path)

    def _saved(self, path: Path) -> None:
        recent.remember(self._workbench, path)
        self._workbench.status(f"Saved {path}.")
        self._workspace.changed.emit()
        self._workbench.window.notices.remove_ended()


def _state(subject: Entry | Project) -> Hashable:
    entries = subject.entries if isinstance(subject, Project) else [subject]
    return subject, tuple((entry, entry.document.revision) for entry in entries)


def _held_by(path: Path, task: Task) -> list[str]:
    """What a file holds besides the sequences that the user has agreed to replace."""
    try:
        if is_project(path):
            return item_titles(path)
        return load(path, task=task).other_contents
    except AlignDeskError:
        return []


def _only_in_projects(alignment: Alignment, entry: Entry) -> Iterator[str]:
    """A sentence on each thing that no sequence format holds."""
    if isinstance(tree := entry.view.get(LIVE_TREE), dict) and tree.get("work"):
        yield "The file lacks the tree, with its supports, root and style."
    if count := len({each.row_id for each in alignment.attachments} & set(alignment.row_ids)):
        yield f"The file lacks the traces or structures of {counted(count, 'row')}."


def _without_extension(title: str) -> str:
    stem, dot, extension = title.removesuffix(".gz").rpartition(".")
    known = any(f"{dot}{extension.lower()}" in each.extensions for each in FORMATS.values())
    return stem if known else title


def _mark(document: BaseDocument, *, saved: bool) -> None:
    if saved:
        document.mark_saved()
    else:
        document.mark_unsaved()
        document.status_changed.emit()


def _changed_on_disk(path: Path, stamp: Stamp) -> str:
    if stamp_of(path) in (stamp, ()):
        return ""
    return f"{path.name} has changed on disk since it was read here. Saving replaces that version."
