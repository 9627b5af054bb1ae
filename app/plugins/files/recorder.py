"""Keeping a copy of all unsaved work on disk, a few seconds behind at most."""

from __future__ import annotations

import copy
import itertools
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from aligndesk.app.plugins.files.recovery_store import Patches, SavedEntry, SavedGroup, Store
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Workspace
from aligndesk.core.io.project.contents import Item, Unreadable
from aligndesk.core.model.edits.changes import Change, Patch
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import Document, FixedDocument

_DELAY_MS = 1000
_RETRY_MS = 10_000
_SMALL_JOURNAL = 1 << 20


@dataclass
class _Copy:
    """The stem of an entry's files, and the patches that are not in its journal yet."""

    stem: str
    patches: list[Patch] = field(default_factory=list)
    behind: bool = False
    journal_size: int = 0


class Recorder(QObject):
    """Writes an alignment once and then only its patches, and other documents anew each time.

    Its thread reads the live cells, because copying a large alignment would hold up the window.
    Edits may therefore change cells while they are written, but the patches of those edits correct
    exactly those cells, and a copy is committed only together with them. It is not a job, because
    the user must not see or cancel it.
    """

    _written = Signal(object)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        workspace = workbench.service(Workspace)
        self._workbench, self._workspace = workbench, workspace
        self._store, self._task = Store(), Task()
        self._worker = ThreadPoolExecutor(1, "Recovery")
        self._copies: dict[Entry, _Copy] = {}
        self._stems = map(str, itertools.count(1))
        self._superseded: list[Store] = []
        self._groups: list[SavedGroup] = []
        self._busy = self._failing = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._record)
        self._written.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        workspace.changed.connect(self._record_soon)
        # Actions and jobs can change what a view keeps, such as the live tree.
        for signal in (workspace.stepped, workbench.actions.starting, workbench.jobs.changed):
            signal.connect(self._record_soon)
        workspace.edited.connect(self._note)
        workbench.quitting.connect(self._stop)

    @property
    def is_up_to_date(self) -> bool:
        return not (self._busy or self._failing or self._timer.isActive())

    def supersede(self, store: Store) -> None:
        """Erase another window's folder, once the work restored from it is safe in ours."""
        self._superseded.append(store)
        self._record_soon()

    def _note(self, entry: Entry, change: Change | None) -> None:
        kept = self._copies.get(entry)
        if kept and change and isinstance(entry.document, Document):
            kept.patches += change.patches
            kept.behind = True
            kept.journal_size += sum(patch.after.size for patch in change.patches)
            outgrown = kept.journal_size > entry.document.alignment.matrix.size + _SMALL_JOURNAL
            if outgrown or change.reshaped or change.relabelled:
                del self._copies[entry]
        elif kept:
            del self._copies[entry]
        self._record_soon()

    def _record_soon(self) -> None:
        if not self._timer.isActive() and not self._task.cancelled:
            self._timer.start(_DELAY_MS)

    def _record(self) -> None:
        if self._busy:
            self._timer.start(_DELAY_MS // 10)
            return
        unsaved = self._unsaved()
        entries = [entry for members in unsaved.values() for entry in members]
        self._copies = {entry: self._copies[entry] for entry in entries if entry in self._copies}
        if new := {e: _Copy(next(self._stems)) for e in entries if e not in self._copies}:
            self._copies |= new
            items = {kept.stem: _live_item(entry) for entry, kept in new.items()}
            self._submit(partial(self._store.add, items, self._task))
            self._timer.start(0)
            return
        if unsaved:
            self._workspace.note_views()
        groups = [self._group(project, members) for project, members in unsaved.items()]
        patches = self._take_patches()
        if groups != self._groups or patches or self._superseded:
            self._groups = groups
            self._submit(partial(self._commit, groups, patches, list(self._superseded)))

    def _unsaved(self) -> dict[Project, list[Entry]]:
        unsaved = {p: p.entries for p in self._workspace.projects if p.modified}
        if edited := [entry for entry in self._workspace.loose.entries if entry.modified]:
            unsaved[self._workspace.loose] = edited
        return unsaved

    def _take_patches(self) -> Patches:
        patches = {}
        for entry, kept in self._copies.items():
            if kept.behind and isinstance(entry.document, Document):
                patches[kept.stem] = kept.patches, entry.document.alignment.width
                kept.patches, kept.behind = [], False
        return patches

    def _group(self, project: Project, entries: list[Entry]) -> SavedGroup:
        records = [_record_of(entry, self._copies[entry].stem) for entry in entries]
        is_project = project is not self._workspace.loose
        return SavedGroup(
            project.title, is_project, records, str(project.path or ""), project.stamp
        )

    def _submit(self, work: Callable[[], None]) -> None:
        self._busy = True
        self._worker.submit(work).add_done_callback(self._written.emit)

    def _commit(self, groups: list[SavedGroup], patches: Patches, superseded: list[Store]) -> None:
        self._store.commit(groups, patches)
        for store in superseded:
            store.erase()
            self._superseded.remove(store)

    def _finish(self, future: Future[None]) -> None:
        self._busy = False
        if self._task.cancelled:
            return
        was_failing, self._failing = self._failing, future.exception() is not None
        if self._failing:
            self._copies.clear()  # a journal that misses an edit cannot be replayed
            self._timer.start(_RETRY_MS)
        self._workbench.window.notices.remove_ended()
        try:
            future.result()
        except (AlignDeskError, OSError, MemoryError) as error:
            if not was_failing:
                text = f"Unsaved edits would not survive a crash. {error}"
                self._workbench.notify_all(text, lasts=lambda: self._failing)

    def _stop(self) -> None:
        self._timer.stop()
        self._task.cancel()
        self._worker.shutdown()
        for store in (self._store, *self._superseded):
            with suppress(OSError):
                store.erase()


def _live_item(entry: Entry) -> Item:
    """The entry's item. An alignment gets copies of its labels, but shares its cells."""
    if not isinstance(entry.document, Document):
        return entry.item()
    view = copy.copy(entry.document.alignment)
    view.names, view.descriptions = list(view.names), list(view.descriptions)
    view.row_ids = list(view.row_ids)
    return entry.item(view)


def _record_of(entry: Entry, stem: str) -> SavedEntry:
    document = entry.document
    return SavedEntry(
        stem,
        document.title,
        document.method,
        dict(document.parameters),
        entry.view,
        path=str(document.path or ""),
        format=document.format if isinstance(document, Document) else "",
        stamp=entry.stamp,
        dropped=entry.dropped,
        unreadable=isinstance(document, FixedDocument) and isinstance(document.content, Unreadable),
    )
