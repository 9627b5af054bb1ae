"""Offering to restore the unsaved work of a window that crashed."""

from __future__ import annotations

import time
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject

from aligndesk.app.plugins.files.recorder import Recorder
from aligndesk.app.plugins.files.recovery_store import SavedEntry, SavedGroup, Store
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Workspace
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.io.project.contents import Item
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.common.document import Document

_RESTORED = " (restored)"


class Recovery(QObject):
    """An offer that is ignored or dismissed comes again at the next start."""

    def __init__(self, workbench: Workbench, workspace: Workspace) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace = workbench, workspace
        self._recorder = workbench.service(Recorder)
        self._offered: list[Store] = []
        workbench.started.connect(self._offer_all)
        workbench.quitting.connect(self._release)

    def _offer_all(self) -> None:
        for store in Store.abandoned():
            self._offered.append(store)
            if groups := store.groups():
                self._offer(store, groups, f"unsaved work in {listed(_titles(groups))}", "")
            elif not store.has_index:  # its window died while writing its first copy
                with suppress(OSError):
                    store.erase()
            elif copies := store.copies():
                caveat = " The list of that work is damaged, so each item will open by itself."
                self._offer(store, [SavedGroup("", False, copies)], "unsaved work", caveat)
            else:
                caveat = f" It cannot be restored, because the files in {store.folder} are damaged."
                self._offer(store, [], "unsaved work", caveat)

    def _offer(self, store: Store, groups: list[SavedGroup], work: str, caveat: str) -> None:
        when = time.strftime("%d %b %H:%M:%S", time.localtime(store.written))
        restore = {"Restore": partial(self._restore, store, groups)} if groups else {}
        self._workbench.notify_all(
            f"AlignDesk ended unexpectedly with {work} ({when}).{caveat}",
            {**restore, "Discard": store.erase},
        )

    def _restore(self, store: Store, groups: list[SavedGroup]) -> None:
        records = [record for group in groups for record in group.records]

        def show(items: dict[str, Item]) -> None:
            for group in groups:
                found = [record for record in group.records if record.stem in items]
                self._show(group, [self._entry(record, items[record.stem]) for record in found])
            if len(items) == len(records):
                self._recorder.supersede(store)

        self._workbench.jobs.start("Restoring", partial(_read, store, records), show)

    def _show(self, group: SavedGroup, entries: list[Entry]) -> None:
        workspace = self._workspace
        if not group.is_project:
            for entry in entries:
                entry.document.mark_unsaved()
                workspace.add(entry, workspace.loose)
                workspace.show(entry)
        elif entries:
            project = Project(group.title, None, tuple(group.stamp), entries, rearranged=True)
            # A project with a part missing must not be saved over the whole one unasked.
            if group.path and len(entries) == len(group.records) and self._free(Path(group.path)):
                project.path = Path(group.path)
            elif group.path:
                project.title += _RESTORED
            workspace.show_as_before(workspace.add_project(project))

    def _entry(self, record: SavedEntry, item: Item) -> Entry:
        entry = self._workspace.entry_for(item)
        if record.path and isinstance(document := entry.document, Document):
            document.format = record.format if record.format in FORMATS else document.format
            if self._free(Path(record.path)):
                document.path = Path(record.path)
                entry.stamp, entry.dropped = tuple(record.stamp), list(record.dropped)
            else:
                document.title += _RESTORED
        return entry

    def _free(self, path: Path) -> bool:
        """A file has one owner. If it is open and unchanged, the restored work takes its place."""
        owner = self._workspace.owner_of(path)
        if owner is not None and owner.modified:
            return False
        if isinstance(owner, Entry):
            self._workspace.remove(owner)
        elif owner is not None:
            self._workspace.close_project(owner)
        return True

    def _release(self) -> None:
        for store in self._offered:
            store.release()


def _read(store: Store, records: list[SavedEntry], task: Task) -> dict[str, Item]:
    items = {}
    for done, record in enumerate(records):
        part = task.step(done, len(records))
        try:
            items[record.stem] = store.read(record, part)
        except AlignDeskError as error:
            task.warn(f"{record.title or 'An item'} could not be restored. {error}")
    return items


def _titles(groups: list[SavedGroup]) -> list[str]:
    return [
        title
        for group in groups
        for title in ([group.title] if group.is_project else [r.title for r in group.records])
    ]
