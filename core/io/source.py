"""The text that a reader works on, and errors that point into it."""

from __future__ import annotations

import io
import re
import string
from collections.abc import Iterator
from dataclasses import dataclass

from aligndesk.core.model.alignment import SYMBOLS
from aligndesk.core.runtime.errors import AlignDeskError, error_at
from aligndesk.core.runtime.task import Task

INVALID = 0
DOT = ord(".")
CELLS = bytes(
    byte if chr(byte) in SYMBOLS else ord("-") if chr(byte) in ".~" else INVALID
    for byte in range(256)
)
"""For `bytes.translate`: the cell that each byte of a sequence stands for."""

DOTTED_CELLS = CELLS[:DOT] + b"." + CELLS[DOT + 1 :]
"""The same, for formats in which a dot need not be a plain gap."""

SPACES = string.whitespace.encode()
LAYOUT = SPACES + string.digits.encode()
"""What a sequence may hold for the eye only: spaces and position numbers."""

# Word processors and web pages put these in place of spaces, hyphens and three dots.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u2060\xad", "")
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | {"…": "..."}
)


class OnlyTrees(AlignDeskError):
    """The file is sound, but for a tree viewer."""

    def __init__(self, origin: str) -> None:
        super().__init__(f"{origin} holds trees, but no sequences.")


def plain(text: str) -> str:
    """`text` with ordinary spaces and hyphens for typographic ones."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def declared_symbols(gap: str = "", missing: str = "", match: str = "") -> bytes:
    """`DOTTED_CELLS` for a file that chooses its own symbols; `match` becomes the dot."""
    table = bytearray(DOTTED_CELLS)
    for symbol, cell in ((missing, "?"), (gap, "-"), (match, ".")):
        if len(symbol) == 1 and symbol in string.punctuation and symbol != "-":
            table[ord(symbol)] = ord(cell)
    return bytes(table)


def excerpt(text: str) -> str:
    """The beginning of the user's text, quoted for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:39] + "…")


@dataclass(frozen=True)
class Source:
    """A file as UTF-8 with LF line ends."""

    data: bytes
    origin: str
    task: Task

    def lines(self, start: int = 0) -> Iterator[tuple[int, str]]:
        """The numbered lines from byte `start` on, without trailing space. Reports progress."""
        stream = io.BytesIO(self.data)
        stream.seek(start)
        number = self.line_at(start)
        while batch := stream.readlines(1 << 18):
            for line in batch:
                yield number, line.decode().rstrip()
                number += 1
            self.task.report(stream.tell() / len(self.data))

    def start_of(self, signature: re.Pattern[bytes]) -> int:
        """Where the data begin, below any title; 0 if the signature is not there."""
        found = signature.search(self.data)
        return found.start() if found else 0

    def line_at(self, offset: int) -> int:
        return self.data.count(b"\n", 0, offset) + 1

    def error(self, line: int, problem: str) -> AlignDeskError:
        return error_at(self.origin, line, problem)

    def expected(self, line: int, what: str, found: str = "") -> AlignDeskError:
        return self.error(
            line, f"expected {what}, but found {excerpt(found) if found.strip() else 'nothing'}"
        )

    def ended(self, what: str) -> AlignDeskError:
        last = self.line_at(len(self.data) - 1)
        return self.error(last, f"expected {what}, but the file ends")

    def foreign(self, line: int, name: str, text: str) -> AlignDeskError:
        """The error for a piece of the sequence `name` that holds something it should not."""
        strays = (s for s in plain(text) if INVALID in s.encode().translate(CELLS, LAYOUT))
        found = next(strays, text[:40])
        return self.error(
            line, f"expected a residue or a gap in {excerpt(name)}, but found {found!r}"
        )

    def cells(self, line: int, name: str, text: str, table: bytes = CELLS) -> bytes:
        """The cells in one line's piece of the sequence `name`."""
        cells = plain(text).encode().translate(table, LAYOUT)
        if INVALID in cells:
            raise self.foreign(line, name, text)
        return cells

    def number(self, line: int, what: str, text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise self.expected(line, what, text)
        return int(text)
