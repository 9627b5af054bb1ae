"""The editor on very large alignments, in a window of 1920 × 1080, and its tools for sequences.

Each alignment is measured in a process of its own, so that its memory can be told apart.
"""

import os
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.benchmarks._harness import ALIGNDESK, ROOT, figure, seconds, usage

PROTEIN = b"ARNDCQEGHILKMFPSTWYV"
PRIMER = "GTGYCAGCMGCCGCGGTAA"


def write_family(path, rows, columns, letters):
    """Copies of one sequence with a fifth of the letters changed and a few gaps."""
    rng = np.random.default_rng(1)
    symbols = np.frombuffer(letters + b"--", np.uint8)
    ancestor = rng.choice(symbols[:-2], columns)
    with path.open("wb") as file:
        for row in range(rows):
            sequence, changed = ancestor.copy(), rng.integers(columns, size=columns // 5)
            sequence[changed] = rng.choice(symbols, len(changed))
            file.write(b">sequence_%d\n%b\n" % (row, sequence.tobytes()))


def resident_bytes():
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE")


def draw_each_cell(view, widget):
    """The usual way to paint an alignment: a rectangle and a letter for each cell."""
    from PySide6.QtCore import QRectF, Qt
    from PySide6.QtGui import QColor, QPainter, QPixmap

    from aligndesk.widgets.common.fonts import letter_font
    from aligndesk.widgets.editor.frame import Frame

    frame, pixmap = Frame.on_screen(view), QPixmap(widget.size())
    colours = [QColor("white"), *(QColor(swatch.colour) for swatch in view.scheme.swatches)]
    cells = list(zip(frame.letters.tolist(), view.scheme.shades(frame).tolist(), strict=True))
    width, height, centred = view.across.size, view.down.size, Qt.AlignmentFlag.AlignCenter

    def draw():
        with QPainter(pixmap) as painter:
            painter.setFont(letter_font(frame.letter_size))
            for y, line in enumerate(cells):
                for x, (letter, shade) in enumerate(zip(*line, strict=True)):
                    cell = QRectF(x * width, y * height, width, height)
                    painter.fillRect(cell, colours[shade])
                    painter.drawText(cell, centred, chr(letter))

    return seconds(draw, 7)


def hide_half(view):
    """Hide runs of one to twenty columns, and pin a reference row."""
    from aligndesk.core.model.edits.columns import hide_columns

    width = view.alignment.width
    lengths = np.random.default_rng(1).integers(1, 21, width)
    hidden = np.repeat(np.arange(width) % 2, lengths)[:width]
    view.document.apply("Hide", hide_columns(view.alignment, np.flatnonzero(hidden)))
    view.restyle(reference=view.alignment.row_ids[0])


def measure(path, layout):
    from aligndesk.app.startup.qt_start import start_on_screen

    application = start_on_screen()
    from PySide6.QtCore import QPointF
    from PySide6.QtWidgets import QDockWidget

    from aligndesk.app.startup.assembly import assemble

    workbench = assemble()
    workbench.window.resize(1920, 1080)
    workbench.window.show()
    application.processEvents()
    empty = resident_bytes()

    def frames(*changes):
        """Milliseconds from each change until the whole window is repainted, at the median."""
        times = [seconds(lambda c=c: (c(), application.processEvents())) for c in changes]
        return 1000 * statistics.median(times)

    def settled_bytes():
        """Once the recovery file has caught up; until then, edits wait for it in memory."""
        for _ in range(400):
            application.processEvents()
            time.sleep(0.01)
        return resident_bytes()

    start = time.perf_counter()
    workbench.open_requested.emit([path])
    while not workbench.has_document():
        application.processEvents()
        time.sleep(0.002)
    application.processEvents()
    figure("open to first paint", f"{time.perf_counter() - start:.2f} s", "2 s")
    for dock in workbench.window.findChildren(QDockWidget):
        dock.hide()
    application.processEvents()

    view, rng = workbench.view, random.Random(1)
    if "hidden" in layout:
        hide_half(view)
    view.restyle(wrapped="wrapped" in layout)
    application.processEvents()
    viewport = view.viewport
    step = [lambda: viewport.scroll_by(QPointF(3 * view.across.size, view.down.size))] * 100
    jump = [
        lambda: viewport.scroll_to(*(rng.randrange(a.count) for a in (view.down, view.across)))
    ] * 50
    zoom = [lambda f=f: view.zoom_by(f, f) for f in [0.8] * 25 + [1.25] * 25]
    scrolling = frames(*step)
    figure("scroll frame", f"{scrolling:.1f} ms", "16 ms")
    if layout == "plain":
        naive = 1000 * draw_each_cell(view, workbench.editor.canvas)
        figure("against drawing each cell", f"{naive / scrolling:.1f}× ({naive:.0f} ms)", "8×")
    figure("frame after a jump", f"{frames(*jump):.1f} ms", "16 ms")
    figure("zoom frame", f"{frames(*zoom):.1f} ms", "16 ms")
    view.zoom_to(*view.natural_cell())
    view.go_to(view.cell_at(3, 10))
    edits = [workbench.actions[name].trigger for name in ("gaps.insert", "gaps.remove_before")]
    figure("gap edit, to repaint with tracks", f"{frames(*edits * 30):.1f} ms", "16 ms")
    cells = len(view.alignment) * view.alignment.width
    if cells > 1e7:
        figure("memory", f"{(resident_bytes() - empty) / cells:.2f} bytes a cell", "4")
    before = settled_bytes()
    frames(*edits * 250)
    figure("growth over 500 more edits", f"{(settled_bytes() - before) / 1e6:.1f} MB")
    workbench.quit_guards.clear()
    workbench.window.close()


def _in_a_process(rows, columns, letters, layouts=("plain",)):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "large.fasta")
        write_family(path, rows, columns, letters)
        environment = os.environ | {"ALIGNDESK_HOME": folder}
        environment.setdefault("QT_QPA_PLATFORM", "offscreen")
        for layout in layouts:
            print(f" {rows:,} × {columns:,}, {layout}", flush=True)
            command = [sys.executable, "-m", __name__, path, layout]
            subprocess.run(command, env=environment, cwd=ROOT, check=True)


def tall():
    """10,000 proteins × 5,000 columns."""
    _in_a_process(10_000, 5_000, PROTEIN)


def wide():
    """200 genomes × 1,000,000 columns."""
    _in_a_process(200, 1_000_000, b"ACGT")


def layouts():
    """The same with half the columns hidden and a reference row, wrapped, and both."""
    for shape in ((10_000, 5_000, PROTEIN), (200, 1_000_000, b"ACGT")):
        _in_a_process(*shape, ("hidden", "wrapped", "hidden and wrapped"))
    _in_a_process(5, 50_000, PROTEIN, ("wrapped",))  # the most bands at once


def tools():
    """The whole commands identity, find and concat."""
    with tempfile.TemporaryDirectory() as folder:
        family, genomes = Path(folder, "family.fasta"), Path(folder, "genomes.fasta")
        write_family(family, 1000, 1000, PROTEIN)
        write_family(genomes, 1000, 30_000, b"ACGT")
        genes = [Path(folder, f"gene{number}.fasta") for number in range(500)]
        for path in genes:
            write_family(path, 100, 1000, b"ACGT")
        usage([*ALIGNDESK, "identity", genes[0]], stderr=subprocess.DEVNULL)  # to compile
        for what, arguments in (
            ("identity of 1,000 × 1,000", ["identity", family, "--threads", 1]),
            ("a primer with 3 mismatches in 30 Mb", ["find", genomes, PRIMER, "--mismatches", 3]),
            ("500 genes of 100 × 1,000", ["concat", *genes]),
        ):
            used = usage([*ALIGNDESK, *arguments], stderr=subprocess.DEVNULL)
            figure(what, f"{used.cpu:.1f} s of CPU, {used.megabytes:.0f} MB")


PARTS = (tall, wide, layouts, tools)

if __name__ == "__main__":
    measure(Path(sys.argv[1]), sys.argv[2])
