"""The record that describes a format of sequence files, and what its functions are given."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Literal

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.files.decoding import decode_text
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.task import Task

Extra = Literal["descriptions", "unaligned", "charsets", "markup"]


@dataclass(frozen=True)
class InputFile:
    """A file to read.

    `data` is its content, already unpacked if it was compressed, and `name` is what messages call
    it. `path` is None for pasted text and standard input. For a folder, `data` is empty.
    """

    data: bytes
    name: str
    task: Task
    path: Path | None = None

    @cached_property
    def text(self) -> str:
        """The content as text with LF line ends, whatever its encoding."""
        return decode_text(self.data, self.name, self.task)

    @property
    def extension(self) -> str:
        return extension_of(self.name)

    @property
    def is_folder(self) -> bool:
        return not self.data and self.path is not None and self.path.is_dir()


class OutputFile(io.BytesIO):
    """The binary file that a format's `write` fills. `title` is the format's.

    A writer adds a sentence to `changes` for whatever it had to alter, and to `advice` for what
    another program will refuse. It adds to `lost` the name of any markup that it left out.
    """

    def __init__(self, title: str) -> None:
        super().__init__()
        self.title = title
        self.changes: list[str] = []
        self.advice: list[str] = []
        self.lost: list[str] = []
        self.sequences: Iterable[bytes] | None = None  # unaligned rows that were too long to pad

    def line(self, text: str = "") -> None:
        """Write a line of text as UTF-8."""
        self.write(text.encode(errors="replace") + b"\n")


@dataclass(frozen=True)
class Format:
    """A format of sequence or alignment files. Plug-ins list one under `aligndesk.formats`.

    Attributes:
        name: The value of `--format`.
        title: What dialogs and messages call it.
        extensions: In lower case and with their dot. The usual one comes first.
        write: Writes an alignment, if the format can be written.
        holds: What it stores besides names and aligned rows. Users are told of the rest.
        read: Gives the file's alignment, or raises `AlignDeskError`.
        recognises: Says whether `read` can read a file or folder. Without it, the extension does.
    """

    name: str
    title: str
    extensions: tuple[str, ...]
    write: Callable[[Alignment, OutputFile], None] | None = None
    holds: tuple[Extra, ...] = ()
    read: Callable[[InputFile], Alignment] | None = None
    recognises: Callable[[InputFile], bool] | None = None

    @property
    def writable(self) -> bool:
        return self.write is not None

    def claims(self, file: InputFile) -> bool:
        """Whether the file is one for this format's `read`."""
        if self.read is None:
            return False
        if self.recognises is None:
            return file.extension in self.extensions and not file.is_folder
        return self.recognises(file)
