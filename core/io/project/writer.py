"""Writing a project."""

from __future__ import annotations

import json
import zipfile
from collections.abc import Sequence
from typing import IO, Any

from aligndesk.core.io.alignments.writing import one_word
from aligndesk.core.io.project.contents import MANIFEST, VERSION, Item, kind_of
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.files.atomic import replacing
from aligndesk.core.runtime.files.decoding import PathLike
from aligndesk.core.runtime.task import Task


def write_project(
    path: PathLike, items: Sequence[Item], task: Task, *, compress: bool = True
) -> None:
    """Save atomically. Rows are streamed, so this needs next to no memory of its own."""
    method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
    with replacing(path) as file, zipfile.ZipFile(file, "w", method, compresslevel=1) as archive:
        records = [
            _write_item(archive, str(n + 1), item, task.step(n, len(items)))
            for n, item in enumerate(items)
        ]
        manifest = {"format": "aligndesk", "version": VERSION, "items": records}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1, default=str))


def _write_item(archive: zipfile.ZipFile, stem: str, item: Item, task: Task) -> dict[str, Any]:
    record: dict[str, Any] = {
        "kind": kind_of(item.content),
        "title": item.title,
        "method": item.method,
        "parameters": item.parameters,
        "view": item.view,
    }
    if isinstance(item.content, Tree):
        archive.writestr(f"{stem}.nwk", item.content.newick())
        return record | {"file": f"{stem}.nwk", "rooted": item.content.rooted}
    with archive.open(f"{stem}.fasta", "w", force_zip64=True) as member:
        _write_rows(member, item.content, task)
    archive.writestr(f"{stem}.json", json.dumps(_labels(item.content)))
    return record | {
        "file": f"{stem}.fasta",
        "labels": f"{stem}.json",
        "rows": len(item.content),
        "columns": item.content.width,
    }


def _write_rows(member: IO[bytes], alignment: Alignment, task: Task) -> None:
    """FASTA with one line a row. Its names are for people; the exact ones are in the labels."""
    for done, (name, row) in enumerate(zip(alignment.names, alignment.matrix, strict=True)):
        member.write(b">%b\n%b\n" % (one_word(name).encode(errors="replace"), row.tobytes()))
        task.report(done / len(alignment))


def _labels(alignment: Alignment) -> dict[str, Any]:
    return {
        "alphabet": alignment.alphabet.value,
        "unaligned": alignment.unaligned,
        "names": alignment.names,
        "descriptions": alignment.descriptions,
        "row_ids": [int(row_id) for row_id in alignment.row_ids],
        "hidden": sorted(map(int, alignment.hidden)),
        "features": [
            {
                "name": feature.name,
                "kind": feature.kind.value,
                "colour": feature.colour,
                "note": feature.note,
                "type": feature.type,
                "strand": feature.strand,
                "qualifiers": feature.qualifiers,
                "opposite": feature.opposite,
                "spans": [[int(number) for number in span] for span in feature.spans],
            }
            for feature in alignment.features
        ],
    }
