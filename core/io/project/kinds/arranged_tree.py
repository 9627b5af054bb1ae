"""A tree in a project with its root, style, marks and metadata. The Newick file is for people."""

from __future__ import annotations

import json

from aligndesk.core.io.project.archive import ArchiveReader, ArchiveWriter, Codec, field
from aligndesk.core.io.project.contents import Record
from aligndesk.core.io.trees.records import arrangement_of, arrangement_record
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.runtime.task import Task


def _write(shown: Arrangement, writer: ArchiveWriter, _task: Task) -> Record:
    arrangement = writer.add("json", json.dumps(arrangement_record(shown)))
    return {"file": writer.add("nwk", shown.tree.newick()), "arrangement": arrangement}


def _read(record: Record, reader: ArchiveReader, _task: Task) -> Arrangement:
    reader.take(field(record, "file", str))
    return arrangement_of(json.loads(reader.text(field(record, "arrangement", str))))


CODEC = Codec("arranged tree", Arrangement, _write, _read)
