"""Sequences in a project: the cells as FASTA, and all else about the rows as JSON.

A damaged annotation, column of metadata or attachment costs only itself.
"""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import IO, Any

import numpy as np

from aligndesk.core.io.project.archive import (
    MALFORMED,
    ArchiveReader,
    ArchiveWriter,
    Codec,
    Damage,
    field,
    list_of,
)
from aligndesk.core.io.project.contents import Record, Unreadable, UnreadableAttachment
from aligndesk.core.model.alignment import SYMBOLS, Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Feature, Kind, Remainder, Span, usable_colour
from aligndesk.core.model.hidden_columns import HiddenColumns
from aligndesk.core.model.markup import Markup, Note
from aligndesk.core.model.metadata import Attachment, Metadata
from aligndesk.core.model.requirements import stray_spans
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.limits import check_shape
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

_LONGEST_HEADER = 1 << 24


def _write(alignment: Alignment, writer: ArchiveWriter, task: Task) -> Record:
    name, present = writer.new_name("fasta"), set(alignment.row_ids)
    with writer.open(name) as member:
        _write_rows(member, alignment, task)
    attachments = [
        writer.store(each.content if isinstance(each, UnreadableAttachment) else each, task)
        | {"row_id": int(each.row_id)}
        for each in alignment.attachments
        if each.row_id in present
    ]
    return {
        "file": name,
        "labels": writer.add("json", json.dumps(_labels(alignment))),
        "rows": len(alignment),
        "columns": alignment.width,
        "attachments": attachments,
        "markup": alignment.markup and _write_markup(alignment.markup, writer),
    }


def _write_markup(markup: Markup, writer: ArchiveWriter) -> str:
    record = {
        "format": markup.format,
        "notes": markup.notes,
        "names": list(markup.names.items()),
        "width": markup.width,
        "runs": [(int(row_id), runs.tolist()) for row_id, runs in markup.runs.items()],
    }
    return writer.add("markup.json", json.dumps(record))


def _read_markup(name: str, reader: ArchiveReader, task: Task) -> Markup | None:
    try:
        record = json.loads(reader.text(name))
        width, notes = field(record, "width", int), list_of(record, "notes", list)
        runs = {
            int(row_id): np.array(each, np.int64).reshape(-1, 2)
            for row_id, each in list_of(record, "runs", list)
        }
        check_shape(1, width, name)
        if any(((each[:, 0] > each[:, 1]) | (each[:, 1] > width)).any() for each in runs.values()):
            raise Damage("a run of columns lies outside the alignment")
        return Markup(
            field(record, "format", str),
            tuple(Note(str(a), str(b), str(text), row and int(row)) for a, b, text, row in notes),
            {int(row_id): str(text) for row_id, text in list_of(record, "names", list)},
            width,
            runs,
        )
    except (*MALFORMED, TypeError, OverflowError):
        task.warn("The markup from the alignment's file is damaged, and was left out.")
        return None


def _write_rows(member: IO[bytes], alignment: Alignment, task: Task) -> None:
    """FASTA with one line a row. Its names are for people; the exact ones are in the labels."""
    for done, (name, row) in enumerate(zip(alignment.names, alignment.matrix, strict=True)):
        member.write(
            b">%b\n%b\n" % ("_".join(name.split()).encode(errors="replace"), row.tobytes())
        )
        task.report(done / len(alignment))


def _labels(alignment: Alignment) -> Record:
    metadata = alignment.metadata
    return {
        "alphabet": alignment.alphabet.value,
        "unaligned": alignment.unaligned,
        "names": alignment.names,
        "descriptions": alignment.descriptions,
        "row_ids": [int(row_id) for row_id in alignment.row_ids],
        "hidden": sorted(map(int, alignment.hidden)),
        "hidden_columns": alignment.hidden_columns.runs.tolist(),
        "metadata": {
            title: metadata.values(title, alignment.row_ids) for title in metadata.columns
        },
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


def _read(record: Record, reader: ArchiveReader, task: Task) -> Alignment:
    labels = json.loads(reader.text(field(record, "labels", str)))
    matrix = _matrix(record, reader, task)
    names, descriptions = list_of(labels, "names", str), list_of(labels, "descriptions", str)
    row_ids = list_of(labels, "row_ids", int)
    if {len(names), len(descriptions), len(row_ids), len(set(row_ids))} != {len(matrix)}:
        raise Damage("the rows and their labels differ in number")
    alignment = Alignment(
        names,
        matrix,
        descriptions=descriptions,
        alphabet=Alphabet(field(labels, "alphabet", str)),
        row_ids=row_ids,
        hidden=list_of(labels, "hidden", int),
        unaligned=field(labels, "unaligned", bool),
        metadata=_metadata(labels.get("metadata", {}), row_ids, task),
    )
    alignment.features = _features(field(labels, "features", list), task)
    if reader.mend:
        fit_annotations(alignment, task)
    runs = np.array(labels.get("hidden_columns", []), np.int64).reshape(-1, 2)
    hidden = HiddenColumns.of_runs(runs, alignment.width)
    if len(hidden) < alignment.width:
        alignment.hidden_columns = hidden
    records = list_of({"attachments": []} | record, "attachments", dict)
    alignment.attachments = tuple(_attachments(records, alignment, reader, task))
    if isinstance(markup := record.get("markup"), str):
        alignment.markup = _read_markup(markup, reader, task)
    return alignment


def _matrix(record: Record, reader: ArchiveReader, task: Task) -> U8x2:
    name = field(record, "file", str)
    rows, columns = field(record, "rows", int), field(record, "columns", int)
    check_shape(rows, columns, name[:40])
    member = reader.take(name)
    if rows < 0 or columns < 0 or rows * (columns + 3) > member.file_size:
        raise Damage(f"{name[:40]} is too short for {rows:,} rows of {columns:,} columns")
    matrix, symbols = np.empty((rows, columns), np.uint8), SYMBOLS.encode()
    with reader.open(member) as file:
        for done, row in enumerate(matrix):
            header, line = file.readline(_LONGEST_HEADER), file.read(columns + 1)
            whole = header.startswith(b">") and len(line) == columns + 1 and line.endswith(b"\n")
            if not whole or line.translate(None, symbols) != b"\n":
                raise Damage(f"row {done + 1:,} is not {columns:,} residues and gaps")
            row[:] = np.frombuffer(line, np.uint8, columns)
            task.report(done / rows)
        if file.read(1):  # reaching the end also verifies the checksum
            raise Damage(f"{name[:40]} has more than {rows:,} rows")
    return matrix


def _metadata(table: Any, row_ids: list[int], task: Task) -> Metadata:
    if not isinstance(table, dict):
        task.warn("The table of metadata is damaged, and was left out.")
        return Metadata()
    columns = {}
    for title in table:
        try:
            cells = zip(row_ids, list_of(table, title, str), strict=True)
            columns[title] = {row_id: text for row_id, text in cells if text}
        except ValueError:
            task.warn(f"The metadata column {title[:40]} is damaged, and was left out.")
    return Metadata(columns)


def _features(records: list[Any], task: Task) -> tuple[Feature, ...]:
    features, damaged = [], 0
    for record in records:
        try:
            features.append(_feature(record))
        except ValueError:
            damaged += 1
    if damaged:
        task.warn(f"{counted(damaged, 'damaged annotation')} could not be read.")
    return tuple(features)


def fit_annotations(alignment: Alignment, task: Task) -> None:
    """Release 1.0 could save a span that lies outside its row. Cut such spans to fit."""
    features = alignment.features
    stray = stray_spans(alignment, (span for feature in features for span in feature.spans))
    if not stray:
        return

    def remainder(span: Span, tied: bool) -> Remainder | None:
        if span not in stray:
            return Remainder(span)
        start, stop = max(span.start, 0), min(span.stop, stray[span])
        if tied or start >= stop:  # the spans of an anchor must keep one length
            return None
        return Remainder(Span(span.row_id, start, stop), start - span.start, span.stop - stop)

    names = [feature.name for feature in features if not stray.keys().isdisjoint(feature.spans)]
    task.warn(f"Annotations that lay outside their rows were cut to fit: {listed(names)}.")
    cropped = (f.cropped([remainder(s, f.kind.is_tied) for s in f.spans]) for f in features)
    alignment.features = tuple(filter(None, cropped))


def _feature(record: Any) -> Feature:
    spans = list_of(record, "spans", list)
    if any([type(number) for number in span] != [int] * 3 for span in spans):
        raise Damage("an annotation has a malformed span")
    record = {"type": "", "strand": 0, "qualifiers": [], "opposite": []} | record  # version 1
    qualifiers, strand = list_of(record, "qualifiers", list), field(record, "strand", int)
    if abs(strand) > 1 or any([type(text) for text in pair] != [str, str] for pair in qualifiers):
        raise Damage("an annotation has a malformed strand or qualifier")
    if any(abs(number) >= 2**62 for span in spans for number in span):
        raise Damage("an annotation has a position that is too large")
    return Feature(
        field(record, "name", str),
        tuple(Span(*span) for span in spans),
        Kind(field(record, "kind", str)),
        usable_colour(field(record, "colour", str)),
        field(record, "note", str),
        field(record, "type", str),
        strand,
        tuple((key, value) for key, value in qualifiers),
        tuple(list_of(record, "opposite", int)),
    )


def _attachments(
    records: list[Record], alignment: Alignment, reader: ArchiveReader, task: Task
) -> Iterator[Attachment]:
    names = dict(zip(alignment.row_ids, alignment.names, strict=True))
    for record in records:
        content, row_id = reader.load(record, task), record.get("row_id")
        if not isinstance(row_id, int) or row_id not in names:
            task.warn("An attachment that belongs to no row was left out.")
        elif isinstance(content, Attachment):
            yield content
        elif isinstance(content, Unreadable):
            task.warn(f"The attachment of {names[row_id]} {content.problem}. It is kept as it is.")
            yield UnreadableAttachment(row_id, content)


CODEC = Codec("alignment", Alignment, _write, _read)
