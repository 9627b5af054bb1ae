"""Reading and writing sequences and alignments in any format."""

from __future__ import annotations

from dataclasses import dataclass

from aligndesk.core.formats.registry import FORMATS
from aligndesk.core.formats.source import Source
from aligndesk.core.formats.writing import Output
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.text import PathLike, origin_of, read_bytes, to_utf8


@dataclass(frozen=True)
class Loaded:
    alignment: Alignment
    format: str
    warnings: list[str]
    dropped: list[str]


@dataclass(frozen=True)
class Written:
    data: bytes
    changes: list[str]


def load(path: PathLike, *, alphabet: Alphabet | None = None, task: Task | None = None) -> Loaded:
    return parse(read_bytes(path), origin_of(path), alphabet=alphabet)


def parse(data: bytes, origin: str, *, alphabet: Alphabet | None = None) -> Loaded:
    rows = FORMATS["fasta"].read(Source(to_utf8(data, origin), origin, Task()))
    if not rows.names:
        raise AlignDeskError(f"{origin} holds no sequences.")
    alignment = Alignment(
        rows.names, rows.matrix(origin), descriptions=rows.descriptions, alphabet=alphabet
    )
    return Loaded(alignment, "fasta", rows.warnings, rows.dropped)


def render(alignment: Alignment, format: str) -> Written:
    out = Output(FORMATS[format].title)
    write = FORMATS[format].write
    assert write
    write(alignment, out)
    return Written(out.getvalue(), out.changes)
