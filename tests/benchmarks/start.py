"""Starting: the window, the very first alignment, and later ones."""

import os
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from aligndesk import resources
from tests.benchmarks._harness import ALIGNDESK, figure, usage

# The real entry point, left as soon as the window has painted and the event loop would start.
_UNTIL_SHOWN = """
import os, sys
from PySide6.QtWidgets import QApplication
from aligndesk.app.cli import main
def leave(application):
    application.processEvents()
    os._exit(0)
QApplication.exec = leave
main([])
"""


def window():
    with tempfile.TemporaryDirectory() as home:
        environment = os.environ | {"ALIGNDESK_HOME": home}
        environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        command = [sys.executable, "-P", "-c", _UNTIL_SHOWN]
        walls = [usage(command, env=environment).wall for _ in range(7)]
    figure("process start to painted window", f"{statistics.median(walls):.2f} s", "1.5 s")


def first_alignment():
    family = resources.FOLDER / "examples" / "globins.fasta"
    with tempfile.TemporaryDirectory() as folder:
        four = Path(folder, "four.fasta")
        four.write_text(">" + ">".join(family.read_text().split(">")[1::12]))
        for method in ("dca", "auto"):
            environment = os.environ | {"ALIGNDESK_CACHE": str(Path(folder, method))}
            command = [*ALIGNDESK, "align", four, "--method", method]
            quiet = {"env": environment, "stderr": subprocess.DEVNULL}
            first, *later = (usage(command, **quiet).wall for _ in range(6))
            figure(f"{method}, four globins, compiling included", f"{first:.1f} s", "30 s")
            figure(f"{method}, the whole command later", f"{statistics.median(later):.2f} s", "1 s")


PARTS = (window, first_alignment)
