"""Finding other people's programs, and running them.

A program runs without a shell, so that cancelling ends it and all that it started.
"""

from __future__ import annotations

import os
import shlex
import shutil
import signal
import subprocess
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import NamedTuple

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task

_POLL_SECONDS = 0.05
_PACKAGE_MANAGERS = ("/opt/homebrew", "/usr/local", "/opt/local", "/home/linuxbrew/.linuxbrew")
_CONDAS = ("miniforge3", "miniconda3", "anaconda3", "mambaforge", "micromamba")


class Setup(NamedTuple):
    """Where the user says that a program is, and arguments to add to ours. Both may be empty."""

    path: str = ""
    arguments: str = ""


_setups: dict[str, Setup] = {}
_more_folders: list[str] = []


def configure(setups: Mapping[str, Setup], folders: Sequence[Path] = ()) -> None:
    """Use these setups, by program name, and look in `folders` for what is not on the PATH."""
    _setups.clear()
    _setups.update(setups)
    _more_folders[:] = map(str, folders)
    _search.cache_clear()


def usual_folders(home: Path, root: Path = Path("/")) -> list[Path]:
    """Where Homebrew, MacPorts, pixi and conda put programs, conda's environments included.

    A window that was opened from Finder or a desktop menu does not have these on its PATH.
    """
    prefixes = [root / each.lstrip("/") for each in _PACKAGE_MANAGERS] + [home / ".pixi"]
    condas = [base / name for base in (home, home / "opt", root / "opt") for name in _CONDAS]
    condas += [each for prefix in prefixes for each in sorted(prefix.glob("Caskroom/mini*/base"))]
    environments = [each for base in (*condas, home / ".conda") for each in base.glob("envs/*")]
    with suppress(OSError, UnicodeError):
        listed = (home / ".conda" / "environments.txt").read_text("utf-8").splitlines()
        environments += map(Path, filter(None, listed))
    folders = (prefix / "bin" for prefix in (*prefixes, *condas, *sorted(environments)))
    return [folder for folder in dict.fromkeys(folders) if os.path.isdir(folder)]  # noqa: PTH112


@dataclass(frozen=True, kw_only=True)
class Executable:
    """A program that may be installed. `executables` are its usual file names, best first."""

    name: str
    title: str
    executables: tuple[str, ...]

    def locate(self, setup: Setup | None = None) -> str | None:
        """Its absolute path, under `setup` or else under the configured one."""
        path = (setup or _setups.get(self.name, Setup())).path
        return _search(self.executables, path, os.environ.get("PATH", os.defpath))

    @property
    def absence(self) -> str:
        if path := _setups.get(self.name, Setup()).path:
            return f"{self.title} is not at {path}, where Preferences says that it is."
        return f"{self.title} is not installed: there is no {self.executables[0]} on the PATH."

    def extra_arguments(self, setup: Setup | None = None) -> list[str]:
        """The user's own arguments. Quotes group words, and a backslash is an ordinary letter."""
        words = shlex.shlex((setup or _setups.get(self.name, Setup())).arguments, posix=True)
        words.whitespace_split, words.escape, words.commenters = True, "", ""
        try:
            return list(words)
        except ValueError:
            raise AlignDeskError(f"The arguments for {self.title} lack a closing quote.") from None


@cache
def _search(names: tuple[str, ...], chosen: str, path: str) -> str | None:
    """`chosen` is the program itself or its folder."""
    folders = [path, *_more_folders]
    if chosen:
        place = os.path.expanduser(chosen)  # noqa: PTH111 - this never raises
        names, folders = (names, [place]) if os.path.isdir(place) else ((place,), [path])  # noqa: PTH112
    candidates = (shutil.which(name, path=folder) for folder in folders for name in names)
    found = next(filter(None, candidates), None)
    return found and str(Path(found).absolute())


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
        env=_environment(command[0], folder) | dict(variables or {}),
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


def _environment(program: str, folder: Path) -> dict[str, str]:
    variables = dict(os.environ) | dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(folder))
    # A script finds its helpers and its interpreter beside it, as in a conda environment.
    beside, path = Path(program).parent, variables.get("PATH", os.defpath)
    if beside.is_absolute() and str(beside) not in path.split(os.pathsep):
        variables["PATH"] = f"{beside}{os.pathsep}{path}"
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
