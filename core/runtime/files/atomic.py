"""Saving files so that a failure at any moment leaves the old file whole."""

from __future__ import annotations

import bz2
import errno
import gzip
import lzma
import os
import re
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.decoding import PathLike, reason_for

# On Windows, a virus scanner or a sync client holds each new file open for a moment.
_PAUSES = (0.02, 0.05, 0.1, 0.2, 0.4, 0.8, 1.5)
_IN_USE = (5, 32, 33)  # Windows' codes for access denied, and for sharing and lock violations
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f]+')
_DEVICE = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)(?= *(?:\.|$))", re.IGNORECASE)


def safe_stem(title: str) -> str:
    """`title` as a file name, without extension, that Windows, macOS and Linux all accept."""
    stem = _FORBIDDEN.sub("_", title).encode(errors="replace")[:200].decode(errors="ignore")
    stem = stem.strip(". ")
    return f"_{stem}" if _DEVICE.match(stem) else stem or "untitled"


def write_atomic(path: PathLike, data: bytes) -> None:
    """Make `data` the content of the file, or raise `AlignDeskError` and change nothing.

    It is compressed if the name ends in `.gz`, `.bz2` or `.xz`.
    """
    match Path(path).suffix.lower():
        case ".gz":
            data = gzip.compress(data, compresslevel=4, mtime=0)
        case ".bz2":
            data = bz2.compress(data)
        case ".xz":
            data = lzma.compress(data, preset=2)
    with replacing(path) as file:
        file.write(data)


@contextmanager
def replacing(path: PathLike) -> Iterator[BinaryIO]:
    """A file that takes the place of `path` if the block ends without an exception.

    A symbolic link stays a link, and the file keeps its permissions and, if allowed, its owner.
    """
    given = Path(path)
    try:
        if given.exists() and not given.is_file():  # such as /dev/stdout, which cannot be replaced
            with given.open("wb") as file:
                yield file
        else:
            with _draft_of(Path(os.path.realpath(given))) as file:
                yield file
    except FileNotFoundError:
        raise AlignDeskError(f"{given} cannot be saved: its folder does not exist.") from None
    except OSError as error:
        raise AlignDeskError(f"{given} cannot be saved: {reason_for(error)}.") from None


@contextmanager
def _draft_of(target: Path) -> Iterator[BinaryIO]:
    old = target.stat() if target.exists() else None
    if old and not os.access(target, os.W_OK):  # renaming would get round the file's protection
        raise PermissionError(errno.EACCES, "The file is read-only")
    draft = target.with_name(f".{target.name[:40]}.{os.urandom(4).hex()}.tmp")
    try:
        with draft.open("xb") as file:
            if old:
                _inherit(draft, old)
            yield file
            file.flush()
            os.fsync(file.fileno())
        _rename(draft, target)
    except BaseException:
        with suppress(OSError):
            draft.unlink()
        raise


def _rename(draft: Path, target: Path) -> None:
    """Put the draft in the target's place, waiting a few seconds if either is in use."""
    for pause in (*_PAUSES, 0):
        try:
            draft.replace(target)
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
            time.sleep(pause)
    raise PermissionError(errno.EACCES, "Another program has it open; close it there and try again")


def _inherit(draft: Path, old: os.stat_result) -> None:
    # Only root may give a file away, and some file systems know neither owners nor modes.
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(draft, owner, group)
    with suppress(OSError):
        draft.chmod(stat.S_IMODE(old.st_mode))
