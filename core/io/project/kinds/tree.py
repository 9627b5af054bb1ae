"""A tree in a project."""

from __future__ import annotations

from dataclasses import replace

from aligndesk.core.io.project.archive import ArchiveReader, ArchiveWriter, Codec, field
from aligndesk.core.io.project.contents import Record
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.task import Task


def _write(tree: Tree, writer: ArchiveWriter, _task: Task) -> Record:
    return {"file": writer.add("nwk", tree.newick()), "rooted": tree.rooted}


def _read(record: Record, reader: ArchiveReader, _task: Task) -> Tree:
    name = field(record, "file", str)
    tree = parse_newick(reader.text(name), name)[0]
    return replace(tree, rooted=field(record, "rooted", bool))


CODEC = Codec("tree", Tree, _write, _read)
