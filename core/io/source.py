"""The text of a file that is being read, with errors and warnings that give a line."""

from __future__ import annotations

import io
import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from aligndesk.core.runtime.errors import AlignDeskError, error_at
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed

# Word processors and web pages put these in place of spaces, hyphens and three dots.
_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\xa0\u2002\u2003\u2007\u2009\u202f\u3000", " ")
    | dict.fromkeys("\u200b\u2060\xad", "")
    | dict.fromkeys("\u2010\u2011\u2212", "-")
    | {"…": "..."}
)


class OnlyTrees(AlignDeskError):
    """The file is valid, but holds trees and no sequences."""

    def __init__(self, origin: str) -> None:
        super().__init__(f"{origin} holds trees, but no sequences.")


def plain(text: str) -> str:
    """`text` with ordinary spaces and hyphens for typographic ones."""
    return text if text.isascii() else text.translate(_TYPOGRAPHY)


def excerpt(text: str) -> str:
    """The beginning of the user's text, quoted for a message."""
    text = text.strip()
    return repr(text if len(text) <= 40 else text[:39] + "…")


@dataclass(frozen=True)
class Source:
    """A file as UTF-8 with LF line ends. If it holds several alignments, `choice` says which."""

    data: bytes
    origin: str
    task: Task
    choice: int = 0
    doubts: dict[str, tuple[str, list[int]]] = field(default_factory=dict)

    def lines(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, str]]:
        """The numbered lines between two offsets, without trailing space. Reports progress."""
        stream = io.BytesIO(self.data[:stop])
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

    def doubt(self, line: int, kind: str, sentence: str) -> None:
        """Note a warning about a line. Of each `kind`, only the first is spelled out."""
        self.doubts.setdefault(kind, (f"Line {line:,}: {sentence}", []))[1].append(line)

    def warnings(self) -> Iterator[str]:
        for sentence, lines in self.doubts.values():
            others = [f"{line:,}" for line in dict.fromkeys(lines)][1:]
            more = f" The same goes for line{'s' * (len(others) > 1)} {listed(others)}."
            yield sentence + (more if others else "")

    def chosen(self, count: int) -> int:
        """The index of the alignment to read, of the `count` that the file holds."""
        if self.choice >= count:
            raise AlignDeskError(
                f"{self.origin} holds {counted(count, 'alignment')}, so it has no "
                f"number {self.choice + 1:,}."
            )
        return self.choice

    def number(self, line: int, what: str, text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,18}", text):
            raise self.expected(line, what, text)
        return int(text)
