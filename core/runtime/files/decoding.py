"""The one place where users' files become text, however they were saved."""

from __future__ import annotations

import codecs
import gzip
import io
import os
import re
import sys
import zlib
from pathlib import Path
from typing import BinaryIO

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.limits import MAX_BYTES, check_size

PathLike = str | os.PathLike[str]

GZIP_MAGIC = b"\x1f\x8b"

_CHUNK = 1 << 22
_TRUSTED_SIZE = 1 << 27  # what any gzip file may unpack to before its ratio is questioned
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
    b"ABIF\x00": "a sequencing trace; export its base calls as FASTA",
    b"BZh91AY": "compressed with bzip2; unpack it first",
    b"\xfd7zXZ": "compressed with xz; unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with Zstandard; unpack it first",
}
_ZIP_KINDS = {
    b"word/": f"a Word document; {_SAVE_AS_TEXT}",
    b"xl/workbook": "an Excel workbook; save the sheet as CSV",
    b"opendocument": f"an OpenDocument file; {_SAVE_AS_TEXT}",
    b"aligndesk.json": "an AlignDesk project; open it in the window and save the part you need",
}
# Every byte has a character, as in browsers, although Windows-1252 leaves five of them unassigned.
_WINDOWS_1252 = {0xDC00 + b: bytes([b]).decode("cp1252", "ignore") or chr(b) for b in range(256)}
_UNDECODED = re.compile("[\udc80-\udcff]+")


def origin_of(path: PathLike) -> str:
    """What messages call the file."""
    return "standard input" if path == "-" else os.fspath(path)


def read_text(path: PathLike) -> str:
    """The text of a file, or of standard input for `-`."""
    return decode_text(read_bytes(path), origin_of(path))


def decode_text(data: bytes, origin: str) -> str:
    """The text in a file's bytes, with LF for line ends."""
    return to_utf8(data, origin).decode()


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


def to_utf8(data: bytes, origin: str) -> bytes:
    """Unpack and recode a file as UTF-8 with LF. A file that is so already is not copied."""
    if data.startswith(GZIP_MAGIC):
        data = _gunzip(data, origin)
    _refuse_documents(data, origin)
    if encoding := _wide_encoding(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError:
            raise AlignDeskError(f"{origin} is a binary file, or damaged UTF-16 text.") from None
    data = data.rstrip(b"\x1a")  # DOS ended text files with Ctrl+Z
    if b"\0" in data:
        raise AlignDeskError(f"{origin} is a binary file, not text.")
    if not data.isascii():
        data = _recode(data.replace(codecs.BOM_UTF8, b""))  # joined files have marks inside
    if b"\r" in data:
        data = data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if not data or data.isspace():
        raise AlignDeskError(f"{origin} is empty.")
    return data


def _read_stream(stream: BinaryIO, origin: str) -> bytes:
    """Read a pipe or a device, whose size is unknown and may be endless."""
    content = io.BytesIO()
    while chunk := stream.read(_CHUNK):
        check_size(content.tell() + len(chunk), origin)
        content.write(chunk)
    return content.getvalue()


def _gunzip(data: bytes, origin: str) -> bytes:
    packed, content = io.BytesIO(data), io.BytesIO()
    try:
        with gzip.GzipFile(fileobj=packed) as file:
            while chunk := file.read(_CHUNK):
                content.write(chunk)
                ratio = content.tell() / packed.tell()
                if content.tell() > _TRUSTED_SIZE and (
                    ratio > _MAX_RATIO or ratio * len(data) > MAX_BYTES
                ):
                    raise AlignDeskError(
                        f"{origin} would unpack to about {ratio * len(data) / 1e9:.1f} GB, "
                        f"{ratio:,.0f} times its size, which is past the limit for gzip files."
                    )
    except (OSError, EOFError, zlib.error):
        raise AlignDeskError(f"{origin} is a damaged or incomplete gzip file.") from None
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


def _recode(data: bytes) -> bytes:
    """Whatever is not UTF-8 is taken for Windows-1252; joined files may have both."""
    text = data.decode(errors="surrogateescape")
    return _UNDECODED.sub(lambda run: run[0].translate(_WINDOWS_1252), text).encode()
