"""Turning what a Python caller passes into AlignDesk's own types."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable, Mapping
from typing import IO, Any

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.options import Chosen, options_of
from aligndesk.core.runtime.task import Task

File = str | os.PathLike[str] | IO[str] | IO[bytes]
"""A path, or an open file such as a `StringIO`."""

AlignmentLike = Alignment | File | Mapping[str, Any] | Iterable[Any]
"""An `Alignment`, a file, or anything that `Alignment.from_sequences` takes."""


def as_alignment(source: AlignmentLike, alphabet: Alphabet | str | None = None) -> Alignment:
    """The sequences in `source`, as an `Alignment` that the caller may change.

    A string is a path, never a sequence.
    """
    from aligndesk.core.io.alignments.files import load_alignment, parse

    chosen = None if alphabet is None else Alphabet.named(alphabet)
    if isinstance(source, Alignment):
        alignment = source.copy()
        alignment.alphabet = chosen or source.alphabet
        return alignment
    if isinstance(source, str | os.PathLike):
        return load_alignment(source, Task(), chosen)
    if hasattr(source, "read"):
        loaded = parse(*contents_of(source), alphabet=chosen)
        for warning in loaded.warnings:
            Task().warn(warning)
        return loaded.alignment
    return Alignment.from_sequences(source, alphabet=chosen)


def contents_of(file: Any) -> tuple[bytes, str]:
    """The bytes of an open file, and what messages call it."""
    name = getattr(file, "name", None)
    origin = name if isinstance(name, str) and name else "The text"
    try:
        data = file.read()
    except UnicodeError:
        raise AlignDeskError(
            f"{origin} is not text in the encoding it was opened with. Pass its path instead."
        ) from None
    return data.encode(errors="surrogateescape") if isinstance(data, str) else data, origin


def name_of(file: File) -> str:
    return (
        os.fspath(file) if isinstance(file, str | os.PathLike) else str(getattr(file, "name", ""))
    )


def write_to(file: Any, data: bytes) -> None:
    """Write UTF-8 to a path, or to a file that is open for text or for bytes."""
    if isinstance(file, str | os.PathLike):
        write_atomic(file, data)
    else:
        is_text = isinstance(file, io.TextIOBase) or hasattr(file, "encoding")
        file.write(data.decode() if is_text else data)


def task_for(threads: int | None) -> Task:
    """A task on that many threads, or on all cores."""
    return Task() if threads is None else Task(threads)


def options_from(cls: type[Chosen], keywords: Mapping[str, Any], function: str) -> Chosen:
    """Options from the keyword arguments of `function`, with an error for an unknown one.

    An option goes by its field's name, and also by its flag, as `max_gaps` for `--max-gaps`.
    """
    declared = options_of(cls)
    fields = {
        flag.lstrip("-").replace("-", "_"): option.name
        for option in declared
        for flag in option.meaning.flags
    } | {option.name: option.name for option in declared}
    for keyword in keywords:
        if keyword not in fields:
            known = ", ".join(option.name for option in declared) or "none"
            raise AlignDeskError(f"{function} has no parameter {keyword!r}; it has {known}.")
    return cls(**{fields[keyword]: value for keyword, value in keywords.items()})
