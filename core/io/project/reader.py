"""Reading a project. Every version that was ever released must stay readable."""

from __future__ import annotations

import json
import zipfile
import zlib
from dataclasses import replace
from typing import IO, Any, TypeVar

import numpy as np

from aligndesk.core.io.project.contents import MANIFEST, VERSION, Item
from aligndesk.core.model.alignment import SYMBOLS, Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.features import Feature, Kind, Span, usable_colour
from aligndesk.core.phylo.newick import parse_newick
from aligndesk.core.runtime.arrays import U8x2
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, origin_of, reason_for
from aligndesk.core.runtime.limits import MAX_METADATA, check_shape, check_size
from aligndesk.core.runtime.task import Task

Value = TypeVar("Value")

_LONGEST_HEADER = 1 << 24


class _Damage(Exception):
    """What is wrong with a project, to end a sentence with."""


def is_project(path: PathLike) -> bool:
    """Whether the file is a zip with a manifest, whatever its name."""
    try:
        with zipfile.ZipFile(path) as archive:
            return MANIFEST in archive.namelist()
    except (OSError, ValueError, NotImplementedError, zipfile.BadZipFile):
        return False


def read_project(path: PathLike, task: Task) -> list[Item]:
    origin = origin_of(path)
    try:
        with zipfile.ZipFile(path) as archive:
            return _Reader(archive, origin).items(task)
    except AlignDeskError:
        raise
    except FileNotFoundError:
        raise AlignDeskError(f"{origin} does not exist.") from None
    except OSError as error:
        raise AlignDeskError(f"{origin} cannot be read: {reason_for(error)}.") from None
    except _Damage as damage:
        problem = str(damage)
    # The zip and JSON libraries have no common type for malformed input.
    except (zipfile.BadZipFile, zlib.error, EOFError, ValueError, RuntimeError) as error:
        problem = str(error) or "it ends too soon"
    raise AlignDeskError(f"{origin} is damaged, or not an AlignDesk project: {problem}.")


class _Reader:
    def __init__(self, archive: zipfile.ZipFile, origin: str) -> None:
        self._archive, self._origin = archive, origin
        self._unread = {member.filename: member for member in archive.infolist()}
        # The zip library never unpacks more than a member declares, so this bounds the work.
        check_size(sum(member.file_size for member in archive.infolist()), origin)

    def items(self, task: Task) -> list[Item]:
        manifest = json.loads(self._text(MANIFEST))
        version = _field(manifest, "version", int)
        if version > VERSION:
            raise AlignDeskError(
                f"{self._origin} was saved by a newer AlignDesk (project version {version}, "
                f"but this one reads up to {VERSION}); update AlignDesk to open it."
            )
        records = _field(manifest, "items", list)
        return [self._item(record, task.step(n, len(records))) for n, record in enumerate(records)]

    def _item(self, record: Any, task: Task) -> Item:
        title, file = _field(record, "title", str), _field(record, "file", str)
        if _field(record, "kind", str) == "tree":
            tree = parse_newick(self._text(file), f"{self._origin} ({file})")[0]
            content: Any = replace(tree, title=title, rooted=_field(record, "rooted", bool))
        else:
            labels = json.loads(self._text(_field(record, "labels", str)))
            shape = _field(record, "rows", int), _field(record, "columns", int)
            content = _labelled(self._matrix(file, *shape, task), labels)
        return Item(
            title,
            content,
            _field(record, "method", str),
            _field(record, "parameters", dict),
            _field(record, "view", dict),
        )

    def _take(self, name: str) -> zipfile.ZipInfo:
        """A member may be used once, or a small file could ask for any amount of memory."""
        if name not in self._unread:
            raise _Damage(f"{name[:40]} is missing")
        member = self._unread.pop(name)
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise _Damage(f"{name[:40]} is compressed in an unknown way")
        return member

    def _text(self, name: str) -> str:
        member = self._take(name)
        check_size(member.file_size, f"{self._origin} ({name[:40]})", MAX_METADATA)
        with self._archive.open(member) as file:
            return file.read(member.file_size).decode()

    def _matrix(self, name: str, rows: int, columns: int, task: Task) -> U8x2:
        check_shape(rows, columns, self._origin)
        member = self._take(name)
        if rows < 0 or columns < 0 or rows * (columns + 3) > member.file_size:
            raise _Damage(f"{name[:40]} is too short for {rows:,} rows of {columns:,} columns")
        with self._archive.open(member) as file:
            matrix = _read_rows(file, np.empty((rows, columns), np.uint8), task)
            if file.read(1):  # reaching the end also verifies the checksum
                raise _Damage(f"{name[:40]} has more than {rows:,} rows")
        return matrix


def _read_rows(file: IO[bytes], matrix: U8x2, task: Task) -> U8x2:
    symbols = SYMBOLS.encode()
    for done, row in enumerate(matrix):
        header, line = file.readline(_LONGEST_HEADER), file.read(len(row) + 1)
        whole = header.startswith(b">") and len(line) == len(row) + 1 and line.endswith(b"\n")
        if not whole or line.translate(None, symbols) != b"\n":
            raise _Damage(f"row {done + 1:,} is not {len(row):,} residues and gaps")
        row[:] = np.frombuffer(line, np.uint8, len(row))
        task.report(done / len(matrix))
    return matrix


def _labelled(matrix: U8x2, labels: Any) -> Alignment:
    names, descriptions = _list_of(labels, "names", str), _list_of(labels, "descriptions", str)
    row_ids = _list_of(labels, "row_ids", int)
    if {len(names), len(descriptions), len(row_ids), len(set(row_ids))} != {len(matrix)}:
        raise _Damage("the rows and their labels differ in number")
    return Alignment(
        names,
        matrix,
        descriptions=descriptions,
        alphabet=Alphabet(_field(labels, "alphabet", str)),
        features=map(_feature, _field(labels, "features", list)),
        row_ids=row_ids,
        hidden=_list_of(labels, "hidden", int),
        unaligned=_field(labels, "unaligned", bool),
    )


def _feature(record: Any) -> Feature:
    spans, colour = _list_of(record, "spans", list), _field(record, "colour", str)
    for span in spans:
        if [type(number) for number in span] != [int] * 3 or not 0 <= span[1] <= span[2] < 2**62:
            raise _Damage("a feature has a malformed span")
    record = {"type": "", "strand": 0, "qualifiers": [], "opposite": []} | record  # version 1
    qualifiers, strand = _list_of(record, "qualifiers", list), _field(record, "strand", int)
    if abs(strand) > 1 or any([type(text) for text in pair] != [str, str] for pair in qualifiers):
        raise _Damage("a feature has a malformed strand or qualifier")
    return Feature(
        _field(record, "name", str),
        tuple(Span(*span) for span in spans),
        Kind(_field(record, "kind", str)),
        usable_colour(colour),
        _field(record, "note", str),
        _field(record, "type", str),
        strand,
        tuple((key, value) for key, value in qualifiers),
        tuple(_list_of(record, "opposite", int)),
    )


def _field(record: Any, key: str, kind: type[Value]) -> Value:
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, kind):
        raise _Damage(f"{key!r} is missing or of the wrong type")
    return value


def _list_of(record: Any, key: str, kind: type[Value]) -> list[Value]:
    values = _field(record, key, list)
    if not all(isinstance(value, kind) for value in values):
        raise _Damage(f"{key!r} holds a value of the wrong type")
    return values
