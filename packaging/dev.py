#!/usr/bin/env python3
"""Set up AlignDesk in a virtual environment inside this checkout, then use it.

usage: python3 packaging/dev.py run [ARGS]     start AlignDesk
       python3 packaging/dev.py test [ARGS]    run the tests; ARGS go to pytest
       python3 packaging/dev.py check          run ruff, mypy and import-linter
       python3 packaging/dev.py bench [ARGS]   run the benchmarks
       python3 packaging/dev.py bundle         build the one-folder application
       python3 packaging/dev.py trial          compare that bundle's work with the checkout's
       python3 packaging/dev.py windows TASK   try it all on Windows' Python, under Wine
       python3 packaging/dev.py oldest [ARGS]  run the tests on the oldest allowed libraries
       python3 packaging/dev.py screenshots    take the manual's pictures anew
"""

from __future__ import annotations

import compileall
import hashlib
import os
import runpy
import shutil
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
ENVIRONMENT = ROOT / ".venv"
OLDEST_ENVIRONMENT = ROOT / "build" / "oldest"
SCRIPTS = "Scripts" if os.name == "nt" else "bin"
FOLDERS = ("app", "core", "resources", "widgets")
TOP_LEVEL = ("packaging/top_level/__init__.py", "packaging/top_level/__init__.pyi")
EXTRAS = {  # what each action needs besides AlignDesk's own libraries
    "run": "",
    "test": "dev",
    "check": "dev",
    "bench": "benchmark",
    "bundle": "bundle",
    "trial": "",
    "windows": "",
    "oldest": "dev",
    "screenshots": "",
}


def say(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def install(environment: Path, extra: str, constraints: Path | None = None) -> str:
    """Install the project with one of its extras, unless that was done for these requirements.

    Returns the environment's Python.
    """
    python = str(environment / SCRIPTS / "python")
    recipe = (ROOT / "pyproject.toml").read_bytes() + os.fsencode(ROOT)
    wanted = hashlib.sha256(recipe + (constraints.read_bytes() if constraints else b"")).hexdigest()
    stamp = environment / f"installed-{extra or 'base'}"
    if stamp.exists() and stamp.read_text() == wanted:
        return python
    where = environment.relative_to(ROOT)
    say(f"Installing AlignDesk and its libraries into {where}; this takes a minute, once.")
    if not shutil.which("pip", path=environment / SCRIPTS):
        try:
            venv.create(environment, with_pip=True, symlinks=os.name != "nt")
        except (subprocess.CalledProcessError, SystemExit):
            sys.exit("Python's venv module is incomplete. Try: sudo apt-get install python3-venv")
    target = f".[{extra}]" if extra else "."
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "-e", target]
    pip += ["--prefer-binary"]  # the newest Numba has no wheel for Intel Macs
    pip += ["--constraint", str(constraints)] if constraints else []
    done = subprocess.run(pip, cwd=ROOT, capture_output=True, text=True, check=False)
    if done.returncode:
        sys.exit(f"{done.stdout}{done.stderr}The installation failed; pip's message is above.")
    for folder in FOLDERS:  # as pip does for an ordinary install; it speeds up every start
        compileall.compile_dir(ROOT / folder, quiet=1)
    stamp.write_text(wanted)
    (environment / "installed-base").write_text(wanted)  # every extra includes the base
    return python


def install_system_libraries() -> None:
    """As root, install the libraries that Qt lacks on Linux; otherwise say how to."""
    advice = runpy.run_path(str(ROOT / "app" / "startup" / "system_libraries.py"))
    command = advice["install_command"]()
    if not command:
        return
    if os.geteuid() != 0:
        say(f"The window needs some system libraries:\n    sudo {' '.join(command)}")
        return
    say("Installing the system libraries that Qt needs.")
    environment = os.environ | {"DEBIAN_FRONTEND": "noninteractive"}
    if command[0] == "apt-get":
        subprocess.call(["apt-get", "update", "-qq"], stdout=sys.stderr)
    subprocess.call(command, env=environment, stdout=sys.stderr)


def linked_sources() -> Path:
    """A folder in which the sources are `aligndesk/…`; checkers cannot see an editable install."""
    package = ROOT / "build" / "linked" / "aligndesk"
    package.mkdir(parents=True, exist_ok=True)
    for source in (*FOLDERS, *TOP_LEVEL):
        link = package / Path(source).name
        if os.name != "nt":
            if not link.is_symlink():
                link.symlink_to(Path("../../..") / source)
        elif source in FOLDERS:  # links need special rights on Windows
            shutil.rmtree(link, ignore_errors=True)
            shutil.copytree(ROOT / source, link)
        else:
            shutil.copy(ROOT / source, link)
    return package.parent


def check() -> int:
    sources = str(linked_sources())
    environment = os.environ | {"MYPYPATH": sources, "PYTHONPATH": sources}
    scripts = sorted((ROOT / "packaging").glob("*.py"))
    checks = [
        ["ruff", "check", "."],
        ["ruff", "format", "--check", "."],
        ["mypy", "-p", "aligndesk"],
        ["mypy", *map(str, scripts)],
        ["lint-imports", "--no-logo"],
    ]
    statuses = [
        subprocess.call([str(ENVIRONMENT / SCRIPTS / tool), *rest], cwd=ROOT, env=environment)
        for tool, *rest in checks
    ]
    return int(any(statuses))


def hand_over(command: list[str]) -> int:
    """Become `command` where the system can, so that signals reach it directly."""
    if os.name != "nt":
        os.execv(command[0], command)
    return subprocess.call(command)


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036 - this is the message for an older Python
        sys.exit(f"AlignDesk needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    if not arguments or arguments[0] not in EXTRAS:
        say(str(__doc__))
        return 2
    action, *rest = arguments
    if action == "oldest":
        python = install(OLDEST_ENVIRONMENT, EXTRAS[action], ROOT / "packaging" / "oldest.txt")
    else:
        python = install(ENVIRONMENT, EXTRAS[action])
    install_system_libraries()
    if action == "check":
        return check()
    if action != "run":  # which takes file names from where the user is
        os.chdir(ROOT)
    tests = ["-m", "pytest", *(rest or ["-n", "auto", "--maxprocesses", "4"])]
    command = {
        "run": ["-P", "-m", "aligndesk.app", *rest],
        "test": tests,
        "bench": ["-m", "tests.benchmarks", *rest],
        "bundle": ["-m", "PyInstaller", "--noconfirm", "packaging/aligndesk.spec"],
        "trial": ["packaging/trial.py"],
        "windows": ["packaging/wine.py", *rest],
        "oldest": tests,
        "screenshots": ["packaging/screenshots.py"],
    }[action]
    return hand_over([python, *command])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
