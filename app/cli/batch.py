"""Running a command on many files in one process."""

from __future__ import annotations

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from aligndesk.app.cli.console import say
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task


def process_many(
    sources: list[str],
    folder: Path,
    process: Callable[[str, str, Task], dict[str, Any]],
    task: Task,
) -> dict[str, Any]:
    """Each input's report, or its error. One bad file does not stop the others."""
    folder.mkdir(parents=True, exist_ok=True)
    sources = list(dict.fromkeys(sources))
    # Files are told apart by what the disk says, since it may ignore the case of their names.
    inputs = {file_identity(source): source for source in sources}
    results: dict[object, str] = {}
    reports: dict[str, Any] = {}
    for number, source in enumerate(sources):
        target = folder / Path(source).name
        part = task.step(number, len(sources), target.name)
        part = replace(part, on_warning=partial(_warn_about, source, task))
        try:
            if (existing := file_identity(target)) is not None:
                if existing in inputs:
                    raise AlignDeskError(
                        f"Its result would overwrite the input {inputs[existing]}."
                    )
                if existing in results:
                    raise AlignDeskError(f"Its result would overwrite that of {results[existing]}.")
            reports[source] = process(source, str(target), part)
            results[file_identity(target)] = source
        except (AlignDeskError, MemoryError) as error:
            reason = str(error) if isinstance(error, AlignDeskError) else "Out of memory."
            say(f"aligndesk: {_about(source, reason)}")
            reports[source] = {"error": reason}
    return reports


def file_identity(path: str | Path) -> object:
    """A value that all names of one file share, or None if there is no such file."""
    try:
        status = Path(path).stat()
    except OSError:
        return None
    if status.st_ino:
        return status.st_dev, status.st_ino
    return os.path.realpath(path).casefold()  # some network drives do not number their files


def _about(source: str, message: str) -> str:
    return message if Path(source).name in message.split(" ")[0] else f"{source}: {message}"


def _warn_about(source: str, task: Task, message: str) -> None:
    task.warn(_about(source, message))
