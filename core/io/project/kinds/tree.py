"""A tree in a project: as Newick, which is all that version 1 had, and whole as JSON."""

from __future__ import annotations

import json
from dataclasses import replace

from aligndesk.core.io.project.archive import ArchiveReader, ArchiveWriter, Codec, field
from aligndesk.core.io.project.contents import Record
from aligndesk.core.io.trees.records import tree_of, tree_record
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.task import Task


def _write(tree: Tree, writer: ArchiveWriter, _task: Task) -> Record:
    nodes = writer.add("json", json.dumps(tree_record(tree)))
    return {"file": writer.add("nwk", tree.newick()), "rooted": tree.rooted, "nodes": nodes}


def _read(record: Record, reader: ArchiveReader, _task: Task) -> Tree:
    name = field(record, "file", str)
    tree = parse_newick(reader.text(name), name)[0]
    if "nodes" in record:
        tree = tree_of(json.loads(reader.text(field(record, "nodes", str))))
    return replace(tree, rooted=field(record, "rooted", bool))


CODEC = Codec("tree", Tree, _write, _read)
