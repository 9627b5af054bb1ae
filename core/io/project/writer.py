"""Writing a project."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Sequence

from aligndesk.core.io.project.archive import ArchiveWriter
from aligndesk.core.io.project.contents import MANIFEST, VERSION, Item, Unreadable
from aligndesk.core.runtime.files.atomic import replacing
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.task import Task


def write_project(
    path: PathLike, items: Sequence[Item], task: Task, *, compress: bool = True
) -> None:
    """Save atomically. Rows are streamed, so this needs almost no memory of its own."""
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    unreadable = [item.content for item in items if isinstance(item.content, Unreadable)]
    with replacing(path) as file, zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        writer, records = ArchiveWriter(archive, unreadable), []
        for done, item in enumerate(items):
            writer.stem = str(done + 1)
            common = {
                "title": item.title,
                "method": item.method,
                "parameters": item.parameters,
                "view": item.view,
            }
            records.append(writer.store(item.content, task.step(done, len(items))) | common)
        manifest = {"format": "aligndesk", "version": VERSION, "items": records}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1, default=str))
