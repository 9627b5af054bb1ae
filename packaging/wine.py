"""Try AlignDesk on Windows' Python, under Wine.

usage: dev.py windows trial         compare every engine and the window with this system's
       dev.py windows test [ARGS]   run the tests that concern Windows, or pytest with ARGS
       dev.py windows bundle        build the Windows bundle, and put it through the trial

The first run installs conda-forge's Python and the libraries into your cache folder.
"""

from __future__ import annotations

import os
import shutil
import subprocess
import sys
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import platformdirs
import trial
from dev import ROOT, say

PREFIX = platformdirs.user_cache_path("aligndesk", appauthor=False) / "wine"
DRIVE = PREFIX / "drive_c"
PACKAGES = DRIVE / "python" / "Lib" / "site-packages"
COPY = DRIVE / "checkout"
PYTHON = ("wine", r"C:\python\python.exe")

VERSION = "3.13"
LIBRARIES = (
    "PySide6-Essentials==6.9.3",  # later ones need Windows' own ICU library, which Wine 8 lacks
    *("dendropy", "hypothesis", "pytest", "pytest-qt"),
    *("colorama", "pefile", "pywin32-ctypes"),  # pip on Linux passes over what only Windows needs
)
TESTS = (
    *("tests/app/cli", "tests/app/plugins/files", "tests/app/startup", "tests/app/test_windows.py"),
    *("tests/core/io", "tests/core/runtime"),
)
PROGRAMS = {
    "wine": "Install Wine 8 or later; on Debian: sudo apt-get install wine wine64",
    "micromamba": "Install micromamba, conda-forge's package manager, and put it on the PATH.",
}
VARIABLES = {
    "WINEPREFIX": str(PREFIX),
    "WINEDEBUG": "-all",
    # Use Microsoft's C runtime. Start no installers, menu builder or debugger.
    "WINEDLLOVERRIDES": "ucrtbase=n,b;mscoree=;mshtml=;winemenubuilder.exe=;winedbg.exe=",
    "LC_ALL": "C.UTF-8",
    "WINEQT_QPA_FONTDIR": "Z:/usr/share/fonts/truetype/dejavu",  # for the tests' offscreen platform
    "BUNDLE_HOOK": r"C:\checkout\packaging\wine_gaps.py",
}


def quietly(*command: str | Path) -> None:
    """Wine's services would hold a pipe open, so the output goes to a file."""
    with (PREFIX / "setup.log").open("w+") as log:
        if subprocess.call(command, stdin=subprocess.DEVNULL, stdout=log, stderr=log):
            log.seek(0)
            sys.exit(f"{log.read()}{command[0]} failed; its message is above.")


def pip_install(*arguments: str | Path) -> None:
    wheels = ("--platform=win_amd64", f"--python-version={VERSION}", "--only-binary=:all:")
    place = ("--upgrade", "--no-compile", "--target", PACKAGES)
    quietly(sys.executable, "-m", "pip", "install", *wheels, *place, *arguments)


def install_python() -> None:
    """Set up Wine, Python and the libraries, unless that was done for these requirements."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    libraries = [*project["dependencies"], *project["optional-dependencies"]["bundle"], *LIBRARIES]
    stamp, wanted = PREFIX / "installed", repr([VERSION, *libraries])
    if stamp.exists() and stamp.read_text() == wanted:
        return
    say(f"Installing Windows' Python and the libraries into {PREFIX}.")
    shutil.rmtree(PREFIX, ignore_errors=True)
    PREFIX.mkdir(parents=True)
    quietly("wine", "winecfg", "-v", "win10")
    quietly("wineserver", "--wait")
    source = ("--platform=win-64", "--override-channels", "--channel=conda-forge")
    quietly("micromamba", "create", "-yp", DRIVE / "python", *source, f"python={VERSION}", "ucrt")
    # Wine 8's own C runtime lacks functions of complex numbers that NumPy calls.
    shutil.copy(DRIVE / "python" / "ucrtbase.dll", DRIVE / "windows" / "system32")
    pip_install(*libraries)
    stamp.write_text(wanted)


def install_checkout() -> None:
    """Windows gets a copy, so that its builds and its tests leave the checkout alone."""
    shutil.rmtree(COPY, ignore_errors=True)
    shutil.copytree(ROOT, COPY, ignore=shutil.ignore_patterns(".*", "__pycache__", "build", "dist"))
    pip_install("--no-deps", COPY)
    shutil.copy(ROOT / "packaging" / "wine_gaps.py", PACKAGES / "sitecustomize.py")


@contextmanager
def wine_running() -> Iterator[None]:
    """Otherwise Wine starts its services anew for every command."""
    quietly("wineserver", "--persistent")
    try:
        quietly("wine", "wineboot")
        yield
    finally:
        quietly("wineserver", "--kill")  # that of our own prefix


def python(*arguments: str) -> bool:
    """Python under Wine cannot write to a file that it inherits, so its output is passed on."""
    with subprocess.Popen(
        [*PYTHON, *arguments],
        cwd=COPY,
        env=os.environ | {"WINEPATH": r"C:\python\Library\bin"},  # where PyInstaller finds DLLs
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as child:
        assert child.stdout
        while output := os.read(child.stdout.fileno(), 4096):
            os.write(sys.stdout.fileno(), output)
    return not child.returncode


def run(task: str, arguments: list[str]) -> bool:
    # The library that reads spreadsheets needs bcryptprimitives.dll, which Wine 8 lacks.
    del trial.COMMANDS["spreadsheet"]
    if task == "test":
        return python("-m", "pytest", *(arguments or [*TESTS, "-k", "not workbook"]))
    if task == "trial":
        window = [*PYTHON, r"C:\checkout\packaging\trial_window.py"]
        return trial.try_out(trial.Build([*PYTHON, "-P", "-m", "aligndesk.app"], window))
    built = python("-m", "PyInstaller", "--noconfirm", "packaging/aligndesk.spec")
    return built and trial.try_bundle(COPY, ".exe", ["wine"])


def main(task: str = "", *arguments: str) -> int:
    if task not in ("trial", "test", "bundle"):
        say(str(__doc__))
        return 2
    for program, advice in PROGRAMS.items():
        if not shutil.which(program):
            sys.exit(f"This needs {program}. {advice}")
    if "DISPLAY" not in os.environ:
        sys.exit("Wine needs a display. Without one, put `xvfb-run -a` before the command.")
    os.environ.update(VARIABLES)
    os.environ.pop("PYTHONPATH", None)
    install_python()
    install_checkout()
    with wine_running():
        return int(not run(task, list(arguments)))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
