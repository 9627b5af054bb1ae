"""Panning, zooming and exporting a tree of 10,000 leaves with three strips."""

import os
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np

from aligndesk.core.model.metadata import Metadata
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.splits import informative
from aligndesk.core.phylo.style import TreeStyle
from tests.benchmarks._harness import ALIGNDESK, figure, usage
from tests.oracles.phylo import random_tree

LEAVES = 10_000
STRIPS = "country,year,resistant"


def large_tree():
    """With supports. Countries follow the clades loosely, and the other columns are noise."""
    tree, random = random_tree(LEAVES, 0), np.random.default_rng(0)
    supports = np.where(informative(tree), random.integers(30, 101, len(tree.parents)), np.nan)
    countries = (np.arange(LEAVES) // 150 + (random.random(LEAVES) < 0.1)) % 12
    columns = {
        "country": [f"country {number}" for number in countries],
        "year": [str(year) for year in random.integers(1990, 2025, LEAVES)],
        "resistant": random.choice(["yes", "no"], LEAVES).tolist(),
    }
    return replace(tree, supports=supports), columns


def frames():
    """CPU time from a step of panning or zooming to the end of painting, at 1,200 × 900."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from aligndesk.app.startup.qt_start import start_for_drawing

    start_for_drawing()
    from PySide6.QtCore import QPointF

    from aligndesk.widgets.tree.scene import Scene
    from aligndesk.widgets.tree.view import TreeView

    tree, columns = large_tree()
    table = Metadata({title: dict(enumerate(texts)) for title, texts in columns.items()})
    for shape, spot in (("rectangular", QPointF(600, 450)), ("circular", QPointF(800, 250))):
        style = TreeStyle(shape=shape, colour_by="country", strips=STRIPS)
        view = TreeView(Scene(replace(Arrangement.of(tree, style), table=table)))
        view.resize(1200, 900)
        view.show()
        view.viewport().grab()
        times = {"zooming": [], "panning": []}

        def timed(what, step, view=view, times=times):
            start = time.process_time()
            step()
            view.viewport().grab()
            times[what].append(1000 * (time.process_time() - start))

        while view.zoom < view.most_zoom():
            timed("zooming", lambda view=view, spot=spot: view.zoom_by(1.2, spot))
            bar = view.verticalScrollBar()
            for step in (15, -15):
                timed("panning", lambda bar=bar, step=step: bar.setValue(bar.value() + step))
        for what, each in times.items():
            measured = f"median {np.median(each):.0f} ms, slowest {max(each):.0f} ms"
            figure(f"{shape}, {what} at every scale", measured, "under 33 ms")
        view.close()


def export():
    """The whole `draw` command, start-up and reading included."""
    tree, columns = large_tree()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "tree.nwk").write_text(tree.newick())
        rows = [("name", *columns), *zip(tree.names, *columns.values(), strict=True)]
        (folder / "table.csv").write_text("".join(",".join(row) + "\n" for row in rows))
        draw = [*ALIGNDESK, "draw", folder / "tree.nwk", "--metadata", folder / "table.csv"]
        draw += ["--colour-by", "country", "--strips", STRIPS]
        for what, output, flags in (
            ("circular PDF", "c.pdf", ["--shape", "circular"]),
            ("circular SVG", "c.svg", ["--shape", "circular"]),
            ("one-page PNG", "r.png", ["--no-names"]),
            ("PDF with all names and supports, on A4", "r.pdf", ["--pages", "a4"]),
            ("SVG with all names and supports", "r.svg", []),
        ):
            used = usage([*draw, *flags, "-o", folder / output])
            size = (folder / output).stat().st_size / 1e6
            measured = f"{used.wall:.1f} s ({used.cpu:.1f} s of CPU), {size:.1f} MB"
            figure(what, measured, "a few seconds")


PARTS = (frames, export)
