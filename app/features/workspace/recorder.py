"""Keeping a copy of all unsaved work on disk, a few seconds behind at most."""

from __future__ import annotations

import itertools
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field

from PySide6.QtCore import QObject, Qt, QTimer, Signal

from aligndesk.app.features.workspace.model import Entry, Project, Workspace
from aligndesk.app.features.workspace.recovery_store import Group, Record, Store, Update
from aligndesk.app.workbench import Workbench
from aligndesk.core.model.edits import Change, Patch
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

_DELAY_MS = 1000
_RETRY_MS = 10_000
_SMALL_JOURNAL = 1 << 20


@dataclass
class _Copy:
    """An entry's files, and the edits that they still lack."""

    stem: str
    patches: list[Patch] = field(default_factory=list)
    behind: bool = False
    journal_size: int = 0


class Recorder(QObject):
    """Copies an alignment once and then only its patches, and writes in a thread of its own.

    It is no job, as the user must neither see it nor cancel it.
    """

    _written = Signal(object)

    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._store, self._task = Store(), Task()
        self._worker = ThreadPoolExecutor(1, "Recovery")
        self._copies: dict[Entry, _Copy] = {}
        self._stems = map(str, itertools.count(1))
        self._superseded: list[Store] = []
        self._groups: list[Group] = []
        self._busy = self._failing = False
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._record)
        self._written.connect(self._finish, Qt.ConnectionType.QueuedConnection)
        workspace.changed.connect(self._record_soon)
        workspace.edited.connect(self._note)
        workbench.quitting.connect(self._stop)

    def supersede(self, store: Store) -> None:
        """Erase another window's folder, once the work restored from it is safe in ours."""
        self._superseded.append(store)
        self._record_soon()

    def _note(self, entry: Entry, change: Change) -> None:
        if (copy := self._copies.get(entry)) and entry.document:
            copy.patches += change.patches
            copy.behind = True
            copy.journal_size += sum(patch.after.size for patch in change.patches)
            outgrown = copy.journal_size > entry.document.alignment.matrix.size + _SMALL_JOURNAL
            if outgrown or change.reshaped or change.relabelled:
                del self._copies[entry]
        self._record_soon()

    def _record_soon(self) -> None:
        if not self._timer.isActive() and not self._task.cancelled:
            self._timer.start(_RETRY_MS if self._failing else _DELAY_MS)

    def _record(self) -> None:
        if self._busy:
            self._timer.start(_DELAY_MS // 10)
            return
        update = self._update()
        if update.groups != self._groups or update.copies or update.patches or self._superseded:
            self._groups, self._busy = update.groups, True
            future = self._worker.submit(self._write, update, list(self._superseded))
            future.add_done_callback(self._written.emit)

    def _update(self) -> Update:
        self._workspace.note_views()
        loose = self._workspace.loose
        unsaved = {
            project: project.entries for project in self._workspace.projects if project.modified
        }
        if edited := [entry for entry in loose.entries if entry.modified]:
            unsaved[loose] = edited
        update, earlier, self._copies = Update([], {}, {}), self._copies, {}
        for project, entries in unsaved.items():
            for entry in entries:
                self._copies[entry] = self._catch_up(entry, earlier.get(entry), update)
            update.groups.append(self._group(project, entries))
        return update

    def _catch_up(self, entry: Entry, copy: _Copy | None, update: Update) -> _Copy:
        if copy is None:
            copy = _Copy(next(self._stems))
            update.copies[copy.stem] = entry.snapshot()
        elif copy.behind and entry.document:
            update.patches[copy.stem] = copy.patches, entry.document.alignment.width
            copy.patches, copy.behind = [], False
        return copy

    def _group(self, project: Project, entries: list[Entry]) -> Group:
        records = [_record_of(entry, self._copies[entry].stem) for entry in entries]
        is_project = project is not self._workspace.loose
        return Group(project.title, is_project, records, str(project.path or ""), project.stamp)

    def _write(self, update: Update, superseded: list[Store]) -> list[Store]:
        self._store.write(update, self._task)
        for store in superseded:
            store.erase()
        return superseded

    def _finish(self, future: Future[list[Store]]) -> None:
        self._busy = False
        if self._task.cancelled:
            return
        was_failing, self._failing = self._failing, future.exception() is not None
        if self._failing:
            self._copies.clear()  # a journal with a hole in it is of no use
            self._record_soon()
        try:
            erased = future.result()
            self._superseded = [store for store in self._superseded if store not in erased]
        except (AlignDeskError, OSError, MemoryError) as error:
            if not was_failing:
                self._workbench.notify(f"Unsaved edits would not survive a crash. {error}")

    def _stop(self) -> None:
        self._timer.stop()
        self._task.cancel()
        self._worker.shutdown()
        for store in (self._store, *self._superseded):
            with suppress(OSError):
                store.erase()


def _record_of(entry: Entry, stem: str) -> Record:
    item, document = entry.content, entry.document
    return Record(
        stem,
        item.title,
        item.method,
        dict(item.parameters),
        entry.view,
        path=str(document.path or "") if document else "",
        format=document.format if document else "",
        stamp=entry.stamp,
        dropped=entry.dropped,
    )
