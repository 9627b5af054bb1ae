"""Reading and writing sequences and alignments in any format."""

from __future__ import annotations

import gzip
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path

from aligndesk.core.io.alignments.charsets import charset_features
from aligndesk.core.io.alignments.registry import FORMATS, claimant, detect
from aligndesk.core.io.alignments.review import oddities
from aligndesk.core.io.alignments.rows import Rows
from aligndesk.core.io.alignments.writing import is_padded
from aligndesk.core.io.formats import Format, InputFile, OutputFile
from aligndesk.core.io.source import Source
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import GAP, Alphabet
from aligndesk.core.model.features import Kind
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import (
    PathLike,
    decode,
    encoding_doubt,
    origin_of,
    read_bytes,
    unpacked,
)
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed


@dataclass(frozen=True)
class Loaded:
    """A file's alignment. `dropped` names what the file held that saving over it would lose."""

    alignment: Alignment
    format: str
    warnings: list[str]
    dropped: list[str]


@dataclass(frozen=True)
class Written:
    """A file's bytes, and a sentence on each thing that its format could not hold."""

    data: bytes
    changes: list[str]

    def packed_for(self, path: PathLike) -> bytes:
        """The bytes, gzipped if the name says so."""
        if os.fspath(path).lower().endswith(".gz"):
            return gzip.compress(self.data, compresslevel=4, mtime=0)
        return self.data


def load(path: PathLike, *, alphabet: Alphabet | None = None, task: Task | None = None) -> Loaded:
    """Read a file, or standard input for `-`. `alphabet` overrides the one that is detected."""
    # No variable holds the file's bytes, so their memory is free before the rows are padded.
    found = _read(_opened(path, task or Task()))
    return assemble(found, origin_of(path), alphabet)


def load_alignment(path: PathLike, task: Task, alphabet: Alphabet | str | None = None) -> Alignment:
    """For a caller that wants only the alignment; the reader's warnings go to `task`."""
    loaded = load(path, alphabet=Alphabet(alphabet) if alphabet else None, task=task)
    for warning in loaded.warnings:
        task.warn(warning)
    return loaded.alignment


def parse(data: bytes, origin: str, *, alphabet: Alphabet | None = None) -> Loaded:
    """Read the bytes of a file, or pasted text. Messages call it `origin`."""
    return assemble(_read(InputFile(unpacked(data, origin), origin, Task())), origin, alphabet)


def render(alignment: Alignment, format: str) -> Written:
    chosen = FORMATS.get(format)
    if chosen is None or chosen.write is None:
        choices = ", ".join(name for name, each in FORMATS.items() if each.writable)
        title = chosen.title if chosen else repr(format)
        raise AlignDeskError(f"AlignDesk does not write {title}; choose one of {choices}.")
    if not len(alignment) or not (alignment.width or "unaligned" in chosen.holds):
        raise AlignDeskError("There are no residues to write.")
    out = OutputFile(chosen.title)
    chosen.write(alignment, out)
    return Written(out.getvalue(), [*out.changes, *_left_out(alignment, chosen)])


def _opened(path: PathLike, task: Task) -> InputFile:
    origin, place = origin_of(path), None if path == "-" else Path(path)
    if place and place.is_dir():
        return InputFile(b"", origin, task, place)
    return InputFile(unpacked(read_bytes(path), origin), origin, task, place)


def _read(file: InputFile) -> Rows | Loaded:
    format = claimant(file)
    if format and format.read:
        warnings: list[str] = []
        task = replace(file.task, on_warning=warnings.append)
        return Loaded(format.read(replace(file, task=task)), format.name, warnings, [])
    if file.is_folder:
        raise AlignDeskError(f"{file.name} is a folder, not a file.")
    data, guessed = decode(file.data, file.name)
    rows = read_rows(Source(data, file.name, file.task))
    if doubt := encoding_doubt(guessed, chain(rows.names, rows.descriptions)):
        rows.warnings.append(doubt)
    return rows


def read_rows(source: Source) -> Rows:
    name, read = detect(source)
    rows = read(source)
    rows.format = rows.format or name
    if not rows.names:
        raise source.ended(f"sequences in {FORMATS[name].title} format")
    if not rows.cells:
        raise AlignDeskError(f"{source.origin} has names, but no residues.")
    return rows


def assemble(rows: Rows | Loaded, origin: str, alphabet: Alphabet | None = None) -> Loaded:
    if isinstance(rows, Loaded):
        rows.alignment.alphabet = alphabet or rows.alignment.alphabet
        return rows
    alignment = Alignment(
        rows.names,
        rows.matrix(origin),
        descriptions=rows.descriptions,
        alphabet=alphabet,
        features=rows.features,
    )
    # Files call RNA "DNA" and the reverse, so only protein or not is taken from them.
    declared = None if alphabet else rows.alphabet
    if declared and declared.is_nucleotide != alignment.alphabet.is_nucleotide:
        alignment.alphabet = declared
    alignment.unaligned = (
        "unaligned" in FORMATS[rows.format].holds
        and len(rows.cells) < alignment.matrix.size
        and GAP not in rows.cells
    )
    alignment.features += tuple(charset_features(rows.charsets, alignment))
    warnings = [*rows.warnings, *oddities(alignment, rows.lengths)]
    return Loaded(alignment, rows.format, warnings, rows.dropped)


def _left_out(alignment: Alignment, format: Format) -> Iterator[str]:
    if "descriptions" not in format.holds and (count := sum(map(bool, alignment.descriptions))):
        yield f"{format.title} has no place for descriptions, so it lacks {count:,} of them."
    if "unaligned" not in format.holds and is_padded(alignment):
        yield f"{format.title} needs rows of one length, so the shorter sequences end in gaps."
    present = set(alignment.row_ids) if alignment.features else set()
    lost = [
        feature.name
        for feature in alignment.features
        if not feature.kind.is_derived
        and not (feature.kind is Kind.CHARSET and "charsets" in format.holds)
        and any(span.row_id in present for span in feature.spans)
    ]
    if lost:
        names = listed(list(dict.fromkeys(lost)), 3)
        yield f"The {format.title} file lacks {counted(len(lost), 'annotation')} ({names})."
