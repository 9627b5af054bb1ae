"""Progress and warnings on standard error."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING

from aligndesk.core.runtime import jit
from aligndesk.core.runtime.errors import AlignDeskWarning
from aligndesk.core.runtime.task import Task, available_cores

if TYPE_CHECKING:
    from aligndesk.app.startup.compile_ahead import CompileAhead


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

    threads = available_cores() if threads is None else threads
    try:
        with (
            _compiling_on(threads),
            warnings.catch_warnings(action="always", category=AlignDeskWarning),
        ):
            warnings.showwarning = lambda message, *_: warn(str(message))
            yield Task(threads, show, warn)
    finally:
        if bar is not None:
            bar.close()


@contextmanager
def _compiling_on(cores: int) -> Iterator[None]:
    """If kernels have to be compiled, say so once, and share the work among the cores."""
    with ExitStack() as started:

        @cache
        def start() -> CompileAhead:
            from aligndesk.app.startup.compile_ahead import CompileAhead

            say(jit.FIRST_USE)
            ahead = CompileAhead(min(cores, available_cores()))
            started.callback(ahead.stop)
            return ahead

        jit.before_compiling[:] = [lambda kernel: start().claim(kernel)]
        started.callback(jit.before_compiling.clear)
        yield
