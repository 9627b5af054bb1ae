"""Take the pictures in docs/images by following the tutorial: `dev.py screenshots`."""

from __future__ import annotations

import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QDialog, QWidget

import aligndesk
from aligndesk import resources
from aligndesk.app.plugins.dna.mutations import MutationController
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.startup.assembly import assemble
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.widgets.aligning.align_dialog import AlignDialog
from aligndesk.widgets.editor.view import Cell

IMAGES = Path(__file__).parents[1] / "docs" / "images"
KINASE_MOTIFS = "190-203,229-236"  # the catalytic loop, and the DFG motif


class Tour:
    """A new window, and a patient user of it."""

    def __init__(self) -> None:
        self._application = start_for_drawing()
        self.workbench = assemble()
        self.workbench.quit_guards.clear()
        self.workbench.window.resize(1280, 780)
        self.workbench.window.show()

    def do(self, *action_ids: str) -> None:
        for action_id in action_ids:
            self.workbench.actions[action_id].trigger()
            self.wait()

    def wait(self) -> None:
        quiet_since = time.monotonic()
        while time.monotonic() < quiet_since + 0.5:  # one job may start another
            self._application.processEvents()
            time.sleep(0.005)
            quiet_since = time.monotonic() if self.workbench.jobs.running else quiet_since

    def answer(self, action_id: str, fill: Callable[[Any], object] = lambda _: None) -> None:
        """Choose a command, call `fill` with its dialog, and accept that unless it has closed."""

        def act() -> None:
            dialog = QApplication.activeModalWidget()
            assert isinstance(dialog, QDialog)
            self.wait()
            fill(dialog)
            if dialog.isVisible():
                dialog.accept()

        QTimer.singleShot(100, act)
        self.do(action_id)

    def take(self, name: str, widget: QWidget | None = None) -> None:
        self.wait()
        (widget or self.workbench.window).grab().save(str(IMAGES / f"{name}.png"), quality=0)


def proteins(tour: Tour) -> None:
    def preview(dialog: QDialog) -> None:
        dialog.resize(1100, 780)
        tour.take("tree-export", dialog)
        dialog.reject()

    tour.workbench.window.resize(1280, 820)
    tour.do("example.globins", "align.run", "tree.sort_rows", "reliability.show")
    tour.take("reliability")
    tour.do("reliability.show")
    tour.answer("edit.trim")
    tour.answer("tree.likelihood")
    trees, view = tour.workbench.service(TreeController), tour.workbench.view
    view.select_rows(np.flatnonzero([name.startswith("MYG") for name in view.alignment.names]))
    tour.wait()
    tour.do("tree.root_outgroup", "select.none", "tree.sort_rows")
    trees.restyle(replace(trees.shown.style, strips="Group"))
    tour.answer("tree.export_figure", preview)
    trees.restyle(replace(trees.shown.style, supports="symbols", min_support=70))
    tour.workbench.window.resizeDocks([trees.dock], [480], Qt.Orientation.Horizontal)
    view.go_to(Cell(0, 0))
    tour.take("window")


def second_opinion(tour: Tour) -> None:
    def choose_dca(dialog: AlignDialog) -> None:
        dialog.choice.setCurrentText("DCA")
        tour.take("align-dialog", dialog)

    tour.do("example.globins", "align.run", "tree.sort_rows", "panel.tree")
    tour.answer("compare.realign", choose_dca)
    tour.take("comparison")


def traces(tour: Tour) -> None:
    tour.workbench.window.resize(1280, 680)
    tour.do("example.amplicon")
    tour.answer("traces.assemble")
    tour.do("traces.next")
    tour.answer("traces.call", lambda dialog: dialog.setTextValue("A"))
    tour.do("view.zoom_in", "traces.next")
    tour.take("traces")
    tour.answer("traces.call")
    tour.workbench.window.resize(1280, 720)
    tour.do("traces.consensus", "panel.tree")
    mutations = tour.workbench.service(MutationController)
    tour.workbench.window.resizeDocks([mutations.dock], [260], Qt.Orientation.Vertical)
    mutations.panel.table.selectRow(2)
    tour.take("mutations")


def structures(tour: Tour) -> None:
    tour.do("example.zinc_fingers", "align.run")
    columns = zip(*tour.workbench.view.alignment, strict=True)
    tour.workbench.view.go_to(Cell(2, [set(each) for each in columns].index({"H"})))
    tour.do("structure.reference")
    tour.take("structures")


def draw_figures() -> None:
    """The three figures in docs/figures.md, with the options that its commands give."""
    examples = resources.FOLDER / "examples"
    aligndesk.draw(
        examples / "outbreak.nex",
        IMAGES / "figure-outbreak.png",
        metadata=examples / "outbreak.csv",
        style=examples / "outbreak-style.json",
        dpi=170,
    )
    aligndesk.draw(
        aligndesk.build_tree(aligndesk.align(examples / "globins.fasta"), bootstrap=200),
        IMAGES / "figure-globins.png",
        metadata=examples / "globins.csv",
        style=examples / "globins-style.json",
        root="midpoint",
        ladderise=True,
        dpi=170,
    )
    kinases = aligndesk.align(examples / "kinases.fasta")
    aligndesk.draw(
        aligndesk.build_tree(kinases, bootstrap=200),
        IMAGES / "figure-kinases.png",
        alignment=kinases,
        columns=KINASE_MOTIFS,
        root="midpoint",
        ladderise=True,
        min_support=50,
        dpi=170,
    )


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    for job in (proteins, second_opinion, traces, structures):
        with tempfile.TemporaryDirectory() as home:
            os.environ["ALIGNDESK_HOME"] = home
            job(tour := Tour())
            tour.workbench.window.close()
    draw_figures()
