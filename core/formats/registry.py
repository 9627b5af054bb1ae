"""The formats, and how a file's name or content tells which one it is in."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePath

from aligndesk.core.formats import fasta
from aligndesk.core.formats.rows import Rows
from aligndesk.core.formats.source import Source
from aligndesk.core.formats.writing import Output
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.text import PathLike


@dataclass(frozen=True)
class Format:
    """A file format. Its `extensions` have their dot, and the usual one comes first."""

    name: str
    title: str
    extensions: tuple[str, ...]
    signature: re.Pattern[bytes] | None
    read: Callable[[Source], Rows]
    write: Callable[[Alignment, Output], None] | None = None

    @property
    def writable(self) -> bool:
        return self.write is not None


FORMATS = {
    each.name: each
    for each in (
        Format("fasta", "FASTA", (".fasta", ".fa"), fasta.SIGNATURE, fasta.read, fasta.write),
    )
}


def format_for(path: PathLike) -> str:
    """The format that a file's extension stands for, or FASTA where it says nothing."""
    extension = PurePath(PurePath(path).name.lower().removesuffix(".gz")).suffix
    return next((f.name for f in FORMATS.values() if extension in f.extensions), "fasta")
