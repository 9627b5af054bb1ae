"""What a file's name says: its format, and whether it is compressed."""

from __future__ import annotations

import os
from pathlib import PurePath


def uncompressed_name(path: str | os.PathLike[str]) -> PurePath:
    """The path without the extension of gzip, bzip2 or xz."""
    name = PurePath(path)
    return name.with_suffix("") if name.suffix.lower() in (".gz", ".bz2", ".xz") else name


def extension_of(path: str | os.PathLike[str]) -> str:
    """A file's extension in lower case, ignoring that of gzip, bzip2 or xz."""
    return uncompressed_name(path).suffix.lower()


def separator_for(path: str | os.PathLike[str]) -> str:
    """What separates the cells of a table that is written under this name."""
    return "," if extension_of(path) == ".csv" else "\t"
