"""Reading, writing and refusing large files."""

import gzip
import json
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from unittest.mock import patch

import numpy as np

from aligndesk.core.io.alignments.files import parse, render
from aligndesk.core.io.alignments.registry import FORMATS
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.io.project.writer import write_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.task import Task
from tests.benchmarks._harness import figure, seconds

# The peak that getrusage reports is inherited from the parent, so the child asks Linux itself.
_LOAD = """
import json, re, sys, time
from aligndesk.core.io.alignments.files import AlignDeskError, load
def peak(): return int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
before, wall, cpu, refused = peak(), time.perf_counter(), time.process_time(), False
try: load(sys.argv[1])
except AlignDeskError: refused = True
print(json.dumps([time.perf_counter() - wall, time.process_time() - cpu, peak() - before, refused]))
"""
_COMMAND = """
import json, re, sys, time
from aligndesk.app.cli import main
status = main(sys.argv[1:])
peak = int(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1]) * 1024
print(json.dumps([status, time.process_time(), peak]))
"""


def random_alignment(rows, columns, letters=b"ACDEFGHIKLMNPQRSTVWY--"):
    choices = np.random.default_rng(1).integers(len(letters), size=(rows, columns), dtype=np.uint8)
    matrix = np.frombuffer(letters, np.uint8)[choices]
    return Alignment((f"sequence_{row}" for row in range(rows)), matrix)


def _load_apart(data):
    """Wall and CPU seconds, peak bytes above the imports, and whether the file was refused."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "input")
        path.write_bytes(data)
        return json.loads(subprocess.check_output([sys.executable, "-P", "-c", _LOAD, path]))


def _fasta(rows, columns):
    return render(random_alignment(rows, columns), "fasta").data


def _unaligned():
    alignment = random_alignment(120_000, 500, b"ACDEFGHIKLMNPQRSTVWY")
    lengths = np.random.default_rng(2).integers(300, 500, len(alignment))
    alignment.matrix[np.arange(500) >= lengths[:, None]] = ord("-")
    alignment.unaligned = True
    return render(alignment, "fasta").data


def fasta():
    """Loading 50 MB of FASTA in several shapes, and 200 MB."""
    for shape, make in {
        "10,000 × 5,000": partial(_fasta, 10_000, 5_000),
        "10,000 × 5,000, CRLF": lambda: _fasta(10_000, 5_000).replace(b"\n", b"\r\n"),
        "50 × 1,000,000": partial(_fasta, 50, 1_000_000),
        "160,000 × 300": partial(_fasta, 160_000, 300),
        "120,000 unaligned": _unaligned,
        "200 × 1,000,000": partial(_fasta, 200, 1_000_000),
    }.items():
        data = make()
        wall, cpu, peak, refused = _load_apart(data)
        assert not refused
        figure(
            f"{shape} ({len(data) / 1e6:.0f} MB)",
            f"{wall:.2f} s ({cpu:.2f} s of CPU), {peak / len(data):.1f} × its size in memory",
            "under 1 s and 3 ×" if len(data) < 1e8 else "",
        )


def every_format():
    """Writing and reading 2,000 × 5,000 in each format."""
    alignment = random_alignment(2_000, 5_000)
    for name in (name for name, each in FORMATS.items() if each.writable):
        data = render(alignment, name).data
        writing, reading = (
            seconds(partial(render, alignment, name)),
            seconds(partial(parse, data, name)),
        )
        figure(name, f"written in {writing:.2f} s, read in {reading:.2f} s")


def oversized():
    """Whole commands on one sequence of 50 Mb among 30 short ones, and on 100,000 rows."""
    short = render(random_alignment(30, 300, b"ACGT"), "fasta").data
    inputs = {
        "genome": render(random_alignment(1, 50_000_000, b"ACGT"), "fasta").data + short,
        "rows": render(random_alignment(100_000, 200, b"ACGT"), "fasta").data,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, data in inputs.items():
            Path(folder, name).write_bytes(data)
        for line in ("convert genome -o out.fasta", "align genome", "tree rows", "score rows"):
            command = [sys.executable, "-P", "-c", _COMMAND, *line.split()]
            ended = subprocess.run(command, cwd=folder, capture_output=True, check=True)
            status, cpu, peak = json.loads(ended.stdout)
            outcome = "refused" if status else "done"
            figure(line, f"{outcome} in {cpu:.1f} s of CPU with {peak / 1e6:.0f} MB")


def refusals():
    """Files past the limits."""
    for what, data in {
        "gzip of 10 GB": gzip.compress(b"A" * 10**7) * 1000,
        "header of 10⁹ rows": b"1000000000 100\na ACGT\n",
        "10⁶ columns above 100,000 short rows": b">huge\n" + b"A" * 10**6 + b"\n>s\nACGT" * 10**5,
    }.items():
        wall, _, peak, refused = _load_apart(data)
        assert refused
        figure(what, f"refused in {wall:.2f} s with {peak / 1e6:.0f} MB")


def project():
    """Saving and opening a project of 200 × 1,000,000."""
    items = [Item("large", random_alignment(200, 1_000_000, b"ACGT-"))]
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.aligndesk")
        figure("save", f"{seconds(partial(write_project, path, items, Task())):.1f} s")
        figure("open", f"{seconds(partial(read_project, path, Task())):.1f} s")


def window():
    """Opening 200 × 1,000,000 in the window, and how far recovery lags behind edits to it."""
    with tempfile.TemporaryDirectory() as folder, patch.dict(os.environ, ALIGNDESK_HOME=folder):
        os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
        from PySide6.QtCore import Qt
        from PySide6.QtTest import QTest
        from PySide6.QtWidgets import QApplication

        from aligndesk.app.startup.assembly import assemble

        path = Path(folder, "large.fasta")
        path.write_bytes(_fasta(200, 1_000_000))
        application = QApplication.instance() or QApplication([])
        workbench = assemble()
        workbench.window.show()
        application.processEvents()

        def timed(what, act, finished, target):
            start = last = time.perf_counter()
            cpu, pause, done = time.process_time(), 0, False
            act()
            while not done:
                done = finished()
                application.processEvents()
                pause, last = max(pause, time.perf_counter() - last), time.perf_counter()
                time.sleep(0.005)
            times = f"{last - start:.2f} s ({time.process_time() - cpu:.2f} s of CPU)"
            figure(what, f"{times}; the window paused for at most {pause:.2f} s", target)

        def type_a_gap():
            QTest.keyClick(workbench.editor.canvas, Qt.Key.Key_Space)

        def on_disk(pattern):
            return lambda: any(Path(folder).glob(f"recovery/*/{pattern}"))

        opening = partial(workbench.open_requested.emit, [path])
        timed("open to first paint", opening, workbench.has_document, "under 2 s")
        timed("first edit recoverable", type_a_gap, on_disk("index.json"), "within 5 s")
        timed("later edit recoverable", type_a_gap, on_disk("*.journal"), "within 5 s")
        workbench.quit_guards.clear()
        workbench.window.close()


PARTS = (fasta, every_format, oversized, refusals, project, window)
