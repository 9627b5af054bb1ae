"""Running a program without a shell, so that cancelling ends it and all that it started."""

from __future__ import annotations

import os
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from aligndesk.core.runtime.task import Task

_POLL_SECONDS = 0.05


class Ended(NamedTuple):
    """How a program ended, and what it printed. A negative status is a signal's number."""

    status: int
    out: str
    err: str


def run_program(
    command: Sequence[str], folder: Path, task: Task, variables: Mapping[str, str] | None = None
) -> Ended:
    """Run `command` in `folder`, which also takes its temporary files."""
    with subprocess.Popen(
        command,
        cwd=folder,
        env=_environment(folder) | dict(variables or {}),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        encoding="utf-8",
        errors="replace",
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
    ) as child:
        try:
            while True:
                task.check()
                with suppress(subprocess.TimeoutExpired):
                    out, err = child.communicate(timeout=_POLL_SECONDS)
                    return Ended(child.returncode, out, err)
        finally:
            if child.returncode is None:
                _end_with_descendants(child.pid)


def _environment(folder: Path) -> dict[str, str]:
    variables = dict(os.environ) | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    if getattr(sys, "frozen", False):  # a bundle's own libraries would break other programs
        variables["LD_LIBRARY_PATH"] = variables.get("LD_LIBRARY_PATH_ORIG", "")
    return variables


def _end_with_descendants(leader: int) -> None:
    if sys.platform == "win32":
        command = ["taskkill", "/T", "/F", "/PID", str(leader)]
        subprocess.run(command, capture_output=True, check=False)
    else:
        with suppress(ProcessLookupError):
            os.killpg(leader, signal.SIGKILL)
