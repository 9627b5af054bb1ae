"""Reading a project. Every version that was ever released must stay readable."""

from __future__ import annotations

import json
import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any

from aligndesk.core.io.project.archive import MALFORMED, ArchiveReader, field, reason_in
from aligndesk.core.io.project.contents import (
    LIVE_TREE,
    MANIFEST,
    VERSION,
    Item,
    Record,
    Unreadable,
)
from aligndesk.core.io.trees.records import arrangement_of
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, reason_for
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


def is_project(path: PathLike) -> bool:
    """Whether the file is a zip with a manifest, whatever its name."""
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def item_titles(path: PathLike) -> list[str]:
    """The titles of a project's items without reading them, or none if the manifest is damaged."""
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = json.loads(ArchiveReader(archive, "", mend=False).text(MANIFEST))
        return [field(record, "title", str) for record in field(manifest, "items", list)]
    except MALFORMED:
        return []


def read_project(path: PathLike, task: Task, *, mend: bool = True) -> list[Item]:
    """The items. One that is damaged or of an unknown kind is an `Unreadable`, with a warning.

    Without `mend`, annotations are not fitted to their rows, which a journal has yet to complete.
    """
    origin = origin_of(path)
    try:
        with zipfile.ZipFile(path) as archive:
            return _items(ArchiveReader(archive, origin, mend), task)
    except AlignDeskError:
        raise
    except FileNotFoundError:
        raise AlignDeskError(f"{origin} does not exist.") from None
    except OSError as error:
        raise AlignDeskError(f"{origin} cannot be read: {reason_for(error)}.") from None
    except MALFORMED as error:
        problem = reason_in(error)
    raise AlignDeskError(f"{origin} is damaged, or not an AlignDesk project: {problem}.")


def chosen_alignment(path: PathLike, choice: str, task: Task) -> Alignment:
    """The alignment with this title or this number, or else the first."""
    items = [item for item in read_project(path, task) if isinstance(item.content, Alignment)]
    alignment: Alignment = _chosen(items, choice, "alignment", origin_of(path), task).content
    return alignment


def chosen_tree(path: PathLike, choice: str, task: Task) -> Tree | Arrangement:
    """The tree with this title or this number, or else the first.

    The live trees of the alignments come after the other trees, under the alignments' titles.
    """
    items, origin = read_project(path, task), origin_of(path)
    trees = [item for item in items if isinstance(item.content, Tree | Arrangement)]
    if choice or not trees:
        trees += filter(_has_live_tree, items)
    item = _chosen(trees, choice, "tree", origin, task)
    if isinstance(item.content, Tree | Arrangement):
        return item.content
    record = item.view[LIVE_TREE]
    if record.get("outdated"):
        task.warn(f"{item.title} was edited after its tree was built.")
    try:
        return arrangement_of(record["arrangement"]).detached(item.title, item.content)
    except ValueError as error:
        raise AlignDeskError(f"The tree of {item.title} in {origin} is damaged: {error}.") from None


def _has_live_tree(item: Item) -> bool:
    record = item.view.get(LIVE_TREE)
    is_stored = isinstance(record, dict) and "arrangement" in record
    return is_stored and isinstance(item.content, Alignment)


def _chosen(items: list[Item], choice: str, noun: str, origin: str, task: Task) -> Item:
    titles = [item.title for item in items]
    numbers = [str(number) for number in range(1, len(items) + 1)]
    if not items or (choice and choice not in (*numbers, *titles)):
        wanted = f"{noun} {choice}" if choice else noun
        raise AlignDeskError(f"{origin} has no {wanted}; it has {listed(titles) or 'none'}.")
    if len(items) > 1 and not choice:
        task.warn(
            f"The project holds several {noun}s ({listed(titles)}); only the first was read. "
            f"To read another, name it as {Path(origin).name}#2."
        )
    index = numbers.index(choice) if choice in numbers else titles.index(choice) if choice else 0
    return items[index]


def _items(reader: ArchiveReader, task: Task) -> list[Item]:
    manifest = json.loads(reader.text(MANIFEST))
    version = field(manifest, "version", int)
    if version > VERSION:
        raise AlignDeskError(
            f"{reader.origin} was saved by a newer AlignDesk (project version {version}, "
            f"but this one reads up to {VERSION}); update AlignDesk to open it."
        )
    items, records = [], field(manifest, "items", list)
    for done, found in enumerate(records):
        record = dict(found) if isinstance(found, dict) else {}
        if version < 2:
            record = _from_version_1(record)
        items.append(_item(record, done + 1, reader, task.step(done, len(records))))
    # Members that no record names can only belong to an item that was not understood.
    for index, item in enumerate(items):
        if isinstance(item.content, Unreadable):
            members = {**item.content.members, **reader.leftovers()}
            items[index] = replace(item, content=replace(item.content, members=members))
            break
    return items


def _from_version_1(record: Record) -> Record:
    """Version 1 had a kind of its own for unaligned sequences, and no attachments."""
    if record.get("kind") in ("sequences", "alignment"):
        return record | {"kind": "alignment", "attachments": []}
    return record


def _item(record: Record, number: int, reader: ArchiveReader, task: Task) -> Item:
    def common(key: str, default: Any) -> Any:
        value = record.pop(key, None)
        return value if isinstance(value, type(default)) else default

    title, method = common("title", f"Item {number}"), common("method", "")
    parameters, view = common("parameters", {}), common("view", {})
    subject = f"{title} in {Path(reader.origin).name}"
    content = reader.load(record, replace(task, on_warning=lambda t: task.warn(f"{subject}: {t}")))
    if isinstance(content, Tree):
        content = replace(content, title=title)
    if isinstance(content, Arrangement):
        content = replace(content, tree=replace(content.tree, title=title))
    if isinstance(content, Unreadable):
        task.warn(f"{subject} {content.problem}. It cannot be shown, but it stays in the project.")
    return Item(title, content, method, parameters, view)
