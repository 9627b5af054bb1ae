"""Reading a file as text, whatever its compression, encoding and line ends."""

from __future__ import annotations

import bz2
import codecs
import gzip
import io
import lzma
import os
import re
import sys
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError, error_at
from aligndesk.core.runtime.files.code_pages import (
    CODE_PAGES,
    WESTERN,
    checked_encoding,
    doubtful_word,
    guess_code_page,
)
from aligndesk.core.runtime.limits import MAX_BYTES, check_size
from aligndesk.core.runtime.task import Task

PathLike = str | os.PathLike[str]

_PACKERS: dict[bytes, tuple[str, Any]] = {
    b"\x1f\x8b": ("gzip", gzip),
    **{b"BZh%d1AY" % level: ("bzip2", bz2) for level in range(1, 10)},
    b"\xfd7zXZ": ("xz", lzma),
}
_CHUNK = 1 << 22
_TRUSTED_SIZE = 1 << 27  # what any compressed file may unpack to before its ratio is questioned
_MAX_RATIO = 250

_MARKS = (  # UTF-32's little-endian mark begins with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAVE_AS_TEXT = "open it in the program that made it and save it as plain text"
_NOT_TEXT = {
    b"{\\rtf": f"an RTF document; {_SAVE_AS_TEXT}",
    b"\xd0\xcf\x11\xe0": f"a Word or Excel document; {_SAVE_AS_TEXT}",
    b"%PDF-": "a PDF document; copy its text into a plain text file",
    b"ABIF\x00": "a sequencing trace, which can only be opened as a sequence",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
}
_ZIP_KINDS = {
    b"word/": f"a Word document; {_SAVE_AS_TEXT}",
    b"xl/workbook": "an Excel workbook; save the sheet as CSV",
    b"opendocument": f"an OpenDocument file; {_SAVE_AS_TEXT}",
    b"aligndesk.json": "an AlignDesk project; give its path to read an alignment or a tree",
}
# Every byte has a character, as in browsers, although Windows-1252 leaves five of them unassigned.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256)}
_UNDECODED = re.compile("[\udc80-\udcff]+")
_DATABASE_ENTRY = re.compile(rb"(?<=\n)\0(?=[>#])")


@dataclass(frozen=True)
class ReadOptions:
    """What the user has said about the files to read. None leaves a matter to detection.

    `encoding` is that of files which are not Unicode. `whole_headers` says whether a FASTA
    record's name is its whole header or only the first word.
    """

    encoding: str | None = None
    whole_headers: bool | None = None

    def __post_init__(self) -> None:
        if self.encoding is not None:
            checked_encoding(self.encoding)

    @contextmanager
    def applied(self) -> Iterator[None]:
        """Use these options for every file that this thread reads within the block."""
        token = _OPTIONS.set(self)
        try:
            yield
        finally:
            _OPTIONS.reset(token)

    @staticmethod
    def current() -> ReadOptions:
        return _OPTIONS.get(ReadOptions())


_OPTIONS: ContextVar[ReadOptions] = ContextVar("read_options")


class Decoded(NamedTuple):
    """A file as UTF-8 with LF line ends, and the code page it was guessed to be in, if any."""

    data: bytes
    guessed: str = ""


def origin_of(path: PathLike) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else os.fspath(path)


def split_choice(path: PathLike) -> tuple[str, str]:
    """The file and the choice in `file#2` or `file#title`, unless a file has that very name."""
    whole = os.fspath(path)
    marks = () if os.path.lexists(whole) else re.finditer("#(?=.)", whole)
    for mark in marks:
        if (name := whole[: mark.start()]) == "-" or os.path.lexists(name):
            return name, whole[mark.end() :]
    return whole, ""


def read_text(path: PathLike, task: Task | None = None) -> str:
    """The text of a file, or of standard input for `-`. A doubtful encoding is warned of."""
    return decode_text(read_bytes(path), origin_of(path), task)


def decode_text(data: bytes, origin: str, task: Task | None = None) -> str:
    """The text in a file's bytes, with LF for line ends."""
    data, guessed = decode(data, origin)
    text = data.decode()
    if doubt := encoding_doubt(guessed, [text]):
        (task or Task()).warn(f"{origin}: {doubt}")
    return text


def encoding_doubt(guessed: str, texts: Iterable[str]) -> str:
    """The warning that a guessed code page calls for, given the texts that were kept from it."""
    words = (doubtful_word(text, guessed) for text in texts if not text.isascii())
    word = guessed and next(filter(None, words), "")
    return word and (
        f"The file is not UTF-8, so its encoding was guessed: {CODE_PAGES[guessed]}, which gives "
        f"{word[:40]!r}. If that is garbled, name the encoding (--encoding), or save the file as "
        "UTF-8."
    )


def read_bytes(path: PathLike) -> bytes:
    """The bytes of a file, or of standard input for `-`."""
    origin = origin_of(path)
    try:
        if path == "-":
            return _read_stream(sys.stdin.buffer, origin)
        with Path(path).open("rb") as file:
            size = os.fstat(file.fileno()).st_size
            check_size(size, origin)
            return file.read() if size else _read_stream(file, origin)
    except FileNotFoundError:
        raise AlignDeskError(f"{origin} does not exist.") from None
    except OSError as error:
        if Path(path).is_dir():
            raise AlignDeskError(f"{origin} is a folder, not a file.") from None
        raise AlignDeskError(f"{origin} cannot be read: {reason_for(error)}.") from None


def reason_for(error: OSError) -> str:
    """The system's own words, to end a sentence with."""
    reason = error.strerror or str(error)
    return reason[:1].lower() + reason[1:]


def decode(data: bytes, origin: str) -> Decoded:
    """Unpack a file and recode it. One that is UTF-8 with LF already is not copied.

    MMseqs2 ends each entry of a database with a NUL. Those between entries are kept, for the
    FASTA reader, and any other NUL marks a binary file.
    """
    data, guessed = unpacked(data, origin), ""
    _refuse_documents(data, origin)
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise AlignDeskError(f"{origin} is a binary file, or damaged UTF-16 text.") from None
    data = data.rstrip(b"\x1a")  # DOS ended text files with Ctrl+Z
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if b"\0" in data:
        data = data.rstrip().removesuffix(b"\0")
        if data.count(0) > len(_DATABASE_ENTRY.findall(data)):
            raise AlignDeskError(f"{origin} is a binary file, not text, or it is damaged.")
    if not data.isascii():  # joined files have byte-order marks inside
        data, guessed = _recode(data.replace(codecs.BOM_UTF8, b""), origin)
    if not data or data.isspace():
        raise AlignDeskError(f"{origin} is empty.")
    return Decoded(data, guessed)


def unpacked(data: bytes, origin: str) -> bytes:
    """The content of a gzip, bzip2 or xz file. Any other file is returned as it is."""
    kind, packer = next((v for magic, v in _PACKERS.items() if data.startswith(magic)), ("", None))
    if packer is None:
        return data
    packed, content = io.BytesIO(data), io.BytesIO()
    try:
        with packer.open(packed) as file:
            while chunk := file.read(_CHUNK):
                content.write(chunk)
                ratio = content.tell() / packed.tell()
                if content.tell() > _TRUSTED_SIZE and (
                    ratio > _MAX_RATIO or ratio * len(data) > MAX_BYTES
                ):
                    raise AlignDeskError(
                        f"{origin} would unpack to about {ratio * len(data) / 1e9:.1f} GB, "
                        f"{ratio:,.0f} times its size, which is past the limit for {kind} files. "
                        "Unpack it first."
                    )
    except (OSError, EOFError, zlib.error, lzma.LZMAError):
        raise AlignDeskError(f"{origin} is a damaged or incomplete {kind} file.") from None
    return content.getvalue()


def _read_stream(stream: BinaryIO, origin: str) -> bytes:
    """Read a pipe or a device, whose size is unknown and may be endless."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check_size(content.tell() + len(chunk), origin)
        content.write(chunk)
    return content.getvalue()


def _refuse_documents(data: bytes, origin: str) -> None:
    if data.startswith(b"PK\x03\x04"):
        ends = data[:4096] + data[-65536:]  # a zip file lists its members at the end
        kinds = (kind for member, kind in _ZIP_KINDS.items() if member in ends)
        raise AlignDeskError(f"{origin} is {next(kinds, 'a zip archive; unpack it first')}.")
    for magic, kind in _NOT_TEXT.items():
        if data.startswith(magic):
            raise AlignDeskError(f"{origin} is {kind}.")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:400:2], data[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def _recode(data: bytes, origin: str) -> Decoded:
    """Recode the lines that are not UTF-8. Files that were joined may have both kinds."""
    named = ReadOptions.current().encoding
    if _is_utf8(data):
        return Decoded(data)
    lines = data.split(b"\n")
    legacy = [n for n, line in enumerate(lines) if not line.isascii() and not _is_utf8(line)]
    page = named or guess_code_page(b"\n".join(lines[n] for n in legacy))
    if page == WESTERN:
        text = data.decode(errors="surrogateescape")
        text = _UNDECODED.sub(lambda run: run[0].translate(_WINDOWS_1252), text)
        return Decoded(text.encode(), "" if named else page)
    for number in legacy:
        try:
            lines[number] = lines[number].decode(page, "strict" if named else "replace").encode()
        except UnicodeError:
            raise error_at(origin, number + 1, f"this is not text in {named}") from None
    return Decoded(b"\n".join(lines), "" if named else page)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeError:
        return False
    return True
