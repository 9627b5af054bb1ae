"""One window's folder of recovery files.

It holds a project file and a journal for each unsaved document, and an index that groups them into
projects. The index is replaced only after the files that it names are whole, and files are removed
only after that, so a crash at any moment leaves a state that once existed.
"""

from __future__ import annotations

import json
import shutil
import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QLockFile

from aligndesk.app.shell.settings import state_folder
from aligndesk.core.io.project import journal
from aligndesk.core.io.project.contents import EXTENSION, Item, Unreadable
from aligndesk.core.io.project.kinds.alignment import fit_annotations
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Patch
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.task import Task

Parsed = TypeVar("Parsed", "SavedEntry", "SavedGroup")

_INDEX, _LOCK = "index.json", "lock"


@dataclass(frozen=True)
class SavedEntry:
    """An entry in the index. Later releases must read it, so new fields need defaults."""

    stem: str
    title: str
    method: str = ""
    parameters: dict[str, Any] = field(default_factory=dict)
    view: dict[str, Any] = field(default_factory=dict)
    path: str = ""
    format: str = "fasta"
    stamp: Sequence[int] = ()
    dropped: Sequence[str] = ()
    unreadable: bool = False  # whether the item was damaged or unknown when it was opened


@dataclass(frozen=True)
class SavedGroup:
    """A project in the index, or the loose documents."""

    title: str
    is_project: bool
    records: list[SavedEntry]
    path: str = ""
    stamp: Sequence[int] = ()


Patches = dict[str, tuple[list[Patch], int]]
"""By stem, what is to be added to a journal, and the alignment's width after it."""


class Store:
    """The folder is locked for as long as the window that owns it is running."""

    def __init__(self, folder: Path | None = None) -> None:
        self.folder = folder or state_folder() / "recovery" / uuid.uuid4().hex
        self._lock = QLockFile(str(self.folder / _LOCK))
        self._lock.setStaleLockTime(0)

    @classmethod
    def abandoned(cls) -> list[Store]:
        """The folders that no running window owns, locked for this one."""
        stores = (cls(folder) for folder in state_folder().glob("recovery/*"))
        return [store for store in stores if store._take_lock()]

    def _take_lock(self) -> bool:
        """Qt trusts a lock whose process id is in use, though another program may have it by now.

        The system's own lock on the file ends with its owner, and until then prevents the removal.
        """
        lock = self._lock
        return lock.tryLock(0) or (lock.removeStaleLockFile() and lock.tryLock(0))

    @property
    def has_index(self) -> bool:
        return (self.folder / _INDEX).exists()

    @property
    def written(self) -> float:
        return (self.folder / _INDEX).stat().st_mtime

    def add(self, copies: dict[str, Item], task: Task) -> None:
        """Write copies under their stems. They are not restored unless a `commit` names them."""
        self._claim()
        for stem, item in copies.items():
            write_project(self.folder / f"{stem}{EXTENSION}", [item], task, compress=False)

    def commit(self, groups: list[SavedGroup], patches: Patches) -> None:
        if not groups:
            self.erase()
            return
        self._claim()
        for stem, entry in patches.items():
            journal.append_entry(self.folder / f"{stem}.journal", *entry)
        index = json.dumps([asdict(group) for group in groups], default=str)
        write_atomic(self.folder / _INDEX, index.encode())
        needed = {record.stem for group in groups for record in group.records}
        for path in self.folder.iterdir():
            if path.stem not in needed and path.name not in (_INDEX, _LOCK):
                path.unlink()

    def groups(self) -> list[SavedGroup]:
        """The index, or nothing if it is damaged."""
        try:
            return [
                _parsed(
                    SavedGroup,
                    group | {"records": [_parsed(SavedEntry, r) for r in group["records"]]},
                )
                for group in json.loads((self.folder / _INDEX).read_bytes())
            ]
        except (OSError, ValueError, TypeError, KeyError, RecursionError):
            return []

    def copies(self) -> list[SavedEntry]:
        """What can be restored without the index. The titles are in the copies themselves."""
        stems = (path.stem for path in self.folder.glob(f"*{EXTENSION}"))
        return [SavedEntry(stem, "") for stem in sorted(stems, key=lambda stem: (len(stem), stem))]

    def read(self, record: SavedEntry, task: Task) -> Item:
        path = self.folder / f"{record.stem}{EXTENSION}"
        item = read_project(path, task, mend=False)[0]
        if isinstance(item.content, Unreadable) and not record.unreadable:
            raise AlignDeskError(f"Its copy {path} {item.content.problem}.")
        if isinstance(item.content, Alignment):
            journal.replay(path.with_suffix(".journal"), item.content)
            fit_annotations(item.content, task)
        if not record.title:
            return item
        return Item(record.title, item.content, record.method, record.parameters, record.view)

    def _claim(self) -> None:
        self.folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        self._lock.tryLock(0)

    def release(self) -> None:
        self._lock.unlock()

    def erase(self) -> None:
        (self.folder / _INDEX).unlink(missing_ok=True)
        self.release()
        shutil.rmtree(self.folder, ignore_errors=True)


def _parsed(cls: type[Parsed], values: dict[str, Any]) -> Parsed:
    """Fields that a later release has added are ignored. A text of another type is an error."""
    known = [each for each in fields(cls) if each.name in values]
    if any(each.type == "str" and not isinstance(values[each.name], str) for each in known):
        raise TypeError("A text in the index is not a string.")
    return cls(**{each.name: values[each.name] for each in known})
