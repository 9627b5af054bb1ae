"""Building, bootstrapping and redrawing trees, on simulated families."""

import os
import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np

from aligndesk.core.model.edits.changes import Batch, Resize, Rotate
from aligndesk.core.phylo.robinson_foulds import robinson_foulds
from aligndesk.core.runtime.task import Task, available_cores
from tests.benchmarks._harness import ALIGNDESK, figure, program, seconds, usage
from tests.helpers import inferred, tree_of
from tests.oracles.phylo import AMINO_ACIDS, family

KINDS = {"DNA": "ACGT", "protein": AMINO_ACIDS}


def written(alignment, path):
    rows = zip(alignment.names, alignment, strict=True)
    if path.suffix == ".sto":
        lines = ["# STOCKHOLM 1.0", *(f"{name:<12}{row}" for name, row in rows), "//"]
    else:
        lines = [f">{name}\n{row}" for name, row in rows]
    path.write_text("\n".join(lines) + "\n")
    return path


def compile_kernels():
    inferred(family(5, 50), bootstrap=1)


def live():
    """From inserting a gap in the whole window to the end of painting the new tree."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    with tempfile.TemporaryDirectory() as home:
        os.environ["ALIGNDESK_HOME"] = home
        from aligndesk.app.startup.qt_start import start_for_drawing

        application = start_for_drawing()
        from aligndesk.app.startup.assembly import assemble

        workbench = assemble()
        workbench.window.show()
        for rows, target in ((100, "under 50 ms"), (1000, "under 500 ms")):
            for kind, letters in KINDS.items():
                alignment = family(rows, 1000, letters=letters)
                wall, cpu = 1000 * np.array(edit_times(application, workbench, alignment)).T
                measured = (
                    f"median {np.median(wall):.0f} ms ({np.median(cpu):.0f} ms of CPU), "
                    f"slowest {wall.max():.0f} ms"
                )
                figure(f"edit to redrawn tree, {rows:,} × 1,000 {kind}", measured, target)
        workbench.window.close()


def edit_times(application, workbench, alignment):
    from PySide6.QtCore import QEventLoop

    from aligndesk.app.plugins.trees.controller import TreeController

    controller, document = (
        workbench.service(TreeController),
        workbench.show_result(alignment, "family"),
    )

    def settle():
        while controller.live.outdated:
            application.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
        application.processEvents()  # paints

    settle()
    times = []
    for row in range(21):
        width = alignment.width + 1
        edit = Batch([Resize(width), Rotate(np.array([row]), 900, width, 1)])
        wall, cpu = time.perf_counter(), time.process_time()
        document.apply("Insert Gap", edit)
        settle()
        times.append((time.perf_counter() - wall, time.process_time() - cpu))
    workbench.close([document], ask=False)
    return times


def quicktree():
    """Whole commands, start-up included, with the same distance: Kimura's for proteins."""
    peer, alignment = program("quicktree"), family(2500, 1000, letters=AMINO_ACIDS)
    compile_kernels()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        fasta, stockholm = (written(alignment, folder / file) for file in ("a.fa", "a.sto"))
        ours = usage([*ALIGNDESK, "tree", fasta, "--distance", "kimura", "-o", folder / "ours"])
        with (folder / "theirs").open("w") as out:
            theirs = usage([peer, "-kimura", stockholm], stdout=out)
        trees = [tree_of((folder / file).read_text()) for file in ("ours", "theirs")]
    figure("2,500 × 1,000 protein, AlignDesk", f"{ours.wall:.2f} s ({ours.cpu:.2f} s of CPU)")
    figure("quicktree", f"{theirs.wall:.2f} s ({theirs.cpu:.2f} s of CPU)")
    figure("speed-up", f"{theirs.wall / ours.wall:.1f}×", "at least 3×")
    found = robinson_foulds(*trees)
    figure("Robinson–Foulds distance between the two", f"{found.distance} of {found.most:,}")


def large():
    """10,000 rows, of which the last case has 300 distinct ones: ties slow the exact search."""
    compile_kernels()
    diverse = family(10_000, 1000, letters=AMINO_ACIDS)
    clonal = family(300, 1000, gaps=0).take(np.random.default_rng(0).integers(300, size=10_000))
    clonal.names = diverse.names
    cases = [("protein", diverse, method) for method in ("nj", "bionj", "upgma")]
    with tempfile.TemporaryDirectory() as folder:
        for kind, alignment, method in [*cases, ("clonal DNA", clonal, "nj")]:
            path = written(alignment, Path(folder, "large.fa"))
            used = usage([*ALIGNDESK, "tree", path, "--method", method])
            measured = f"{used.wall:.1f} s ({used.cpu:.1f} s of CPU), {used.megabytes:.0f} MB"
            figure(f"10,000 × 1,000 {kind}, {method}", measured, "under 60 s and 1 GB")


def bootstrap():
    compile_kernels()
    for kind, letters in KINDS.items():
        alignment = family(100, 1000, letters=letters)
        for threads in sorted({1, available_cores()}):
            taken = seconds(partial(inferred, alignment, "nj", Task(threads), bootstrap=1000), 3)
            what = f"1,000 replicates of 100 × 1,000 {kind}, {threads} threads"
            figure(what, f"{taken:.2f} s", "under 3 s")


PARTS = (live, quicktree, large, bootstrap)
