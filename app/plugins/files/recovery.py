"""Offering back the work that a crashed window left behind."""

from __future__ import annotations

import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from aligndesk.app.plugins.files.recorder import Recorder
from aligndesk.app.plugins.files.recovery_store import Group, Record, Store
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Workspace
from aligndesk.core.io.project.contents import Item
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


class Recovery(QObject):
    """An offer that is ignored or dismissed comes again at the next start."""

    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._recorder = Recorder(workbench, workspace)
        self._offered: list[Store] = []
        workbench.started.connect(self._offer_all)
        workbench.quitting.connect(self._release)

    def _offer_all(self) -> None:
        for store in Store.abandoned():
            self._offered.append(store)
            if groups := store.groups():
                self._offer(store, groups)
            elif not store.has_index:  # its window died while writing its first copy
                with suppress(OSError):
                    store.erase()

    def _offer(self, store: Store, groups: list[Group]) -> None:
        titles = [
            title
            for group in groups
            for title in ([group.title] if group.is_project else [r.title for r in group.records])
        ]
        when = time.strftime("%d %b %H:%M:%S", time.localtime(store.written))
        self._workbench.notify(
            f"AlignDesk ended unexpectedly with unsaved work in {listed(titles)} ({when}).",
            {"Restore": partial(self._restore, store, groups), "Discard": store.erase},
        )

    def _restore(self, store: Store, groups: list[Group]) -> None:
        records = [record for group in groups for record in group.records]

        def show(items: dict[str, Item]) -> None:
            for group in groups:
                self._show(
                    group, [_entry(r, items[r.stem]) for r in group.records if r.stem in items]
                )
            if len(items) == len(records):
                self._recorder.supersede(store)

        self._workbench.jobs.start("Restoring", partial(_read, store, records), show)

    def _show(self, group: Group, entries: list[Entry]) -> None:
        if group.is_project:
            # A project with a part missing must not be saved over the whole one unasked.
            path = Path(group.path) if group.path and len(entries) == len(group.records) else None
            project = Project(group.title, path, tuple(group.stamp), entries, rearranged=True)
            self._workspace.show_as_before(self._workspace.add_project(project))
            return
        for entry in entries:
            if entry.document:
                entry.document.mark_unsaved()
            self._workspace.add(entry, self._workspace.loose)
            self._workspace.show(entry)

    def _release(self) -> None:
        for store in self._offered:
            store.release()


def _read(store: Store, records: list[Record], task: Task) -> dict[str, Item]:
    items = {}
    for done, record in enumerate(records):
        part = task.step(done, len(records))
        try:
            items[record.stem] = store.read(record, part)
        except AlignDeskError as error:
            task.warn(f"{record.title} could not be restored. {error}")
    return items


def _entry(record: Record, item: Item) -> Entry:
    entry = Entry.of(item)
    entry.stamp, entry.dropped = tuple(record.stamp), list(record.dropped)
    if entry.document and record.path:
        entry.document.path, entry.document.format = Path(record.path), record.format
    return entry
