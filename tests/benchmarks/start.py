"""Starting, beside release 1.0: the window, small commands, and the very first alignment."""

import compileall
import io
import os
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import contextmanager
from pathlib import Path

from aligndesk import resources
from tests.benchmarks._harness import ALIGNDESK, ROOT, Unavailable, figure, program, usage
from tests.helpers import script

RELEASE_1_0 = "28e1012"

# The real entry point, left as soon as the window has painted and the event loop would start.
_UNTIL_SHOWN = """
import os, sys
from PySide6.QtWidgets import QApplication
from aligndesk.app.cli import run_process
def leave(application):
    application.processEvents()
    os._exit(0)
QApplication.exec = leave
run_process()
"""


@contextmanager
def _both_releases():
    """A scratch folder, and the environments in which `aligndesk` is this checkout and is 1.0."""
    stored = subprocess.run(
        [program("git"), "archive", RELEASE_1_0], cwd=ROOT, capture_output=True, check=False
    )
    if stored.returncode:
        raise Unavailable("this checkout lacks the history of release 1.0")
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        with tarfile.open(fileobj=io.BytesIO(stored.stdout)) as archive:
            archive.extractall(folder / "1.0", filter="data")
        environments = []
        for number, root in enumerate((ROOT, folder / "1.0")):
            sources = script(root / "packaging" / "dev.py").linked_sources()
            for part in ("app", "core", "widgets"):
                compileall.compile_dir(sources / "aligndesk" / part, quiet=1)
            own = {"PYTHONPATH": sources, "ALIGNDESK_HOME": folder / f"home{number}"}
            own["ALIGNDESK_CACHE"] = folder / f"cache{number}"
            environments.append({"QT_QPA_PLATFORM": "offscreen", **os.environ, **own})
        yield folder, environments


def _compare(what, command, environments, turns, target="1×", empty_cache=False):
    """Run the two releases in turns, and give the median wall time of each."""
    walls = [], []
    for _ in range(turns):
        for times, environment in zip(walls, environments, strict=True):
            with tempfile.TemporaryDirectory() as empty:
                chosen = environment | ({"ALIGNDESK_CACHE": empty} if empty_cache else {})
                times.append(usage(command, env=chosen, stderr=subprocess.DEVNULL).wall)
    now, then = map(statistics.median, walls)
    figure(what, f"{now:.3f} s, and {then:.3f} s in 1.0: {now / then:.2f}×", target)


def _four_globins(folder):
    family = (resources.FOLDER / "examples" / "globins.fasta").read_text()
    (folder / "four.fasta").write_text(">" + ">".join(family.split(">")[1::12]))
    return folder / "four.fasta"


def window():
    with _both_releases() as (_, environments):
        command = [sys.executable, "-P", "-c", _UNTIL_SHOWN]
        _compare("process start to painted window", command, environments, 9)


def small_commands():
    with _both_releases() as (folder, environments):
        four, aligned = _four_globins(folder), folder / "aligned.fasta"
        for words in (
            ["--version"],
            ["convert", four, "--format", "phylip"],
            ["align", four, "-o", aligned],
            ["tree", aligned],
        ):
            _compare(words[0], [*ALIGNDESK, *words], environments, 9)


def first_alignment():
    with _both_releases() as (folder, environments):
        command = [*ALIGNDESK, "align", _four_globins(folder)]
        for flags in (["--method", "auto"], ["--method", "dca"], ["--threads", "1"]):
            what = f"four globins with {' '.join(flags)}, compiling included"
            _compare(what, [*command, *flags], environments, 1, "0.5×", empty_cache=True)


PARTS = (window, small_commands, first_alignment)
