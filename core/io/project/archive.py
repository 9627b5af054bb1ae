"""The zip file of a project, as the codecs in `kinds` see it.

A codec writes its content into members and returns a record that names them. No member refers to
another, so content of an unknown kind can be kept: its members are those that its record names.
"""

from __future__ import annotations

import itertools
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cache
from importlib import import_module
from typing import IO, Any, Generic, TypeVar

from aligndesk.core.io.project.contents import Record, Unreadable
from aligndesk.core.runtime.discovery import import_modules
from aligndesk.core.runtime.limits import MAX_METADATA, check_size
from aligndesk.core.runtime.task import Task

Content = TypeVar("Content")
Value = TypeVar("Value")


class Damage(ValueError):
    """What is wrong with a part of a project, as a clause such as `1.json is missing`."""


# The zip and JSON libraries have no common exception for malformed input.
MALFORMED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_MALFORMED_CONTENT = (*MALFORMED, LookupError, OverflowError, TypeError)


@dataclass(frozen=True)
class Codec(Generic[Content]):
    """How one kind of item or attachment is stored. A released `kind` never changes its name.

    `read` must take every record that an earlier release wrote, and raises `Damage` for others.
    The record of an attachment also holds its `row_id`, which `write` need not supply.
    """

    kind: str
    type: type[Content]
    write: Callable[[Content, ArchiveWriter, Task], Record]
    read: Callable[[Record, ArchiveReader, Task], Content]


@cache
def codecs() -> dict[str, Codec[Any]]:
    kinds = import_module(f"{__package__}.kinds")
    return {module.CODEC.kind: module.CODEC for module in import_modules(kinds)}


class ArchiveWriter:
    """Adds members, and gives each a name of its own."""

    def __init__(self, archive: zipfile.ZipFile, unreadable: list[Unreadable]) -> None:
        self._archive = archive
        self.stem = "1"  # the number of the item that is being written
        self._used: set[str] = set()
        self._numbers = itertools.count(1)
        # A damaged record may name a missing member, which must not become another item's.
        self._reserved = {
            name for each in unreadable for name in (*each.members, *_strings(each.record))
        }

    def store(self, content: object, task: Task) -> Record:
        """Write an item's content or an attachment, and return its record."""
        if isinstance(content, Unreadable):
            return self._keep(content)
        for codec in codecs().values():
            if isinstance(content, codec.type):
                return {"kind": codec.kind} | codec.write(content, self, task)
        raise TypeError(f"No codec stores a {type(content).__name__}.")

    def add(self, extension: str, data: str | bytes) -> str:
        """Write a member, and return its name."""
        name = self.new_name(extension)
        self._archive.writestr(name, data)
        return name

    def new_name(self, extension: str) -> str:
        name = f"{self.stem}.{extension}"
        while name in self._used or name in self._reserved:
            name = f"{self.stem}-{next(self._numbers)}.{extension}"
        self._used.add(name)
        return name

    def open(self, name: str) -> IO[bytes]:
        """A stream to write a large member to, under a `new_name`."""
        return self._archive.open(name, "w", force_zip64=True)

    def _keep(self, content: Unreadable) -> Record:
        named = set(_strings(content.record))
        self._reserved |= named
        names = {name: f"{name}.missing" for name in named & self._used}
        for name, data in content.members.items():
            names[name] = self.new_name(name.rpartition(".")[2]) if name in self._used else name
            self._used.add(names[name])
            self._archive.writestr(names[name], data)
        record: Record = _renamed(content.record, names)
        return record


class ArchiveReader:
    """Hands out each member once, so that a small file cannot ask for unlimited memory."""

    def __init__(self, archive: zipfile.ZipFile, origin: str, mend: bool) -> None:
        self._archive, self.origin, self.mend = archive, origin, mend
        self._unused = {member.filename: member for member in archive.infolist()}
        self._taken: list[zipfile.ZipInfo] = []
        # The zip library never unpacks more than a member declares, so this bounds the work.
        check_size(sum(member.file_size for member in archive.infolist()), origin)

    def load(self, record: Record, task: Task) -> Any:
        """The content that a record describes, or an `Unreadable`."""
        start = len(self._taken)
        try:
            kind = field(record, "kind", str)
            if kind in codecs():
                return codecs()[kind].read(record, self, task)
            problem = f"is of a kind that this AlignDesk does not know ({kind[:40]})"
        except _MALFORMED_CONTENT as error:
            problem = f"is damaged ({reason_in(error)})"
        taken, self._taken = self._taken[start:], self._taken[:start]
        named = [self._unused.pop(name) for name in _strings(record) if name in self._unused]
        return Unreadable(problem, record, dict(map(self._salvage, [*taken, *named])))

    def leftovers(self) -> dict[str, bytes]:
        """The members that no record has named."""
        return dict(map(self._salvage, self._unused.values()))

    def data(self, name: str) -> bytes:
        member = self.take(name)
        check_size(member.file_size, f"{self.origin} ({name[:40]})", MAX_METADATA)
        with self.open(member) as file:
            return file.read(member.file_size)

    def text(self, name: str) -> str:
        return self.data(name).decode()

    def take(self, name: str) -> zipfile.ZipInfo:
        """A large member, to `open`."""
        if name not in self._unused:
            raise Damage(f"{name[:40]} is missing")
        self._taken.append(self._unused.pop(name))
        return self._taken[-1]

    def open(self, member: zipfile.ZipInfo) -> IO[bytes]:
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise Damage(f"{member.filename[:40]} is compressed in an unknown way")
        return self._archive.open(member)

    def _salvage(self, member: zipfile.ZipInfo) -> tuple[str, bytes]:
        """A member that fails its checksum is renamed, or saving would make it look sound."""
        blocks = []
        try:
            with self.open(member) as file:
                while block := file.read(1 << 16):
                    blocks.append(block)
        except MALFORMED:
            return f"{member.filename}.damaged", b"".join(blocks)
        return member.filename, b"".join(blocks)


def field(record: Any, key: str, kind: type[Value]) -> Value:
    """A value of a JSON object, which must be of this type."""
    value = record.get(key) if isinstance(record, dict) else None
    if not isinstance(value, kind):
        raise Damage(f"{key!r} is missing or of the wrong type")
    return value


def list_of(record: Any, key: str, kind: type[Value]) -> list[Value]:
    """A list in a JSON object, whose values must all be of this type."""
    values = field(record, key, list)
    if not all(isinstance(value, kind) for value in values):
        raise Damage(f"{key!r} holds a value of the wrong type")
    return values


def reason_in(error: Exception) -> str:
    return str(error).rstrip(".") or "it ends too soon"


def _strings(value: Any) -> Iterator[str]:
    if isinstance(value, str):
        yield value
    elif isinstance(value, dict | list):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _strings(each)


def _renamed(value: Any, names: Mapping[str, str]) -> Any:
    if isinstance(value, dict):
        return {key: _renamed(each, names) for key, each in value.items()}
    if isinstance(value, list):
        return [_renamed(each, names) for each in value]
    return names.get(value, value) if isinstance(value, str) else value
