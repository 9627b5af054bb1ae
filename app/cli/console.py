"""Progress and warnings on standard error."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from aligndesk.core.runtime import jit
from aligndesk.core.runtime.errors import AlignDeskWarning
from aligndesk.core.runtime.task import Task, available_cores


def say(message: str) -> None:
    """Print a line on standard error, over the progress bar if there is one."""
    print("\r\x1b[K" * sys.stderr.isatty() + message, file=sys.stderr)


@contextmanager
def console_task(threads: int | None) -> Iterator[Task]:
    """A task that prints its warnings, and shows a progress bar on a terminal."""
    bar = None
    if sys.stderr.isatty():
        from tqdm import tqdm

        layout = "{desc} {percentage:3.0f} % |{bar}| {elapsed}"
        bar = tqdm(total=1.0, delay=0.5, leave=False, miniters=0, bar_format=layout)

    def show(fraction: float, message: str) -> None:
        if bar is not None:
            bar.desc = message or bar.desc
            bar.update(min(fraction, 1.0) - bar.n)

    def warn(message: str) -> None:
        say(f"warning: {message}")

    def explain_wait(_: jit.Kernel) -> None:
        jit.before_compiling.clear()
        say(jit.FIRST_USE)

    jit.before_compiling[:] = [explain_wait]
    try:
        threads = available_cores() if threads is None else threads
        with warnings.catch_warnings(action="always", category=AlignDeskWarning):
            warnings.showwarning = lambda message, *_: warn(str(message))
            yield Task(threads, show, warn)
    finally:
        jit.before_compiling.clear()
        if bar is not None:
            bar.close()
