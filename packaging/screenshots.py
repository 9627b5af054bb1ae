"""Take the pictures in docs/images by following the tutorial: `dev.py screenshots`."""

from __future__ import annotations

import os
import tempfile
import time
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QWidget

import aligndesk
from aligndesk import resources
from aligndesk.app.startup.assembly import assemble
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.widgets.aligning.align_dialog import AlignDialog
from aligndesk.widgets.editor.view import Cell

IMAGES = Path(__file__).parents[1] / "docs" / "images"
KINASE_MOTIFS = "190-203,229-236"  # the catalytic loop, and the DFG motif


def follow_tutorial() -> None:
    application = start_for_drawing()
    workbench = assemble()
    workbench.quit_guards.clear()
    workbench.window.resize(1280, 780)
    workbench.window.show()

    def do(*action_ids: str) -> None:
        for action_id in action_ids:
            workbench.actions[action_id].trigger()
            quiet_since = time.monotonic()
            while time.monotonic() < quiet_since + 0.5:  # one job may start another
                application.processEvents()
                time.sleep(0.005)
                quiet_since = time.monotonic() if workbench.jobs.running else quiet_since

    def take(name: str, widget: QWidget = workbench.window) -> None:
        widget.grab().save(str(IMAGES / f"{name}.png"), quality=0)

    def accept_dialog() -> None:
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, AlignDialog)
        dialog.accept()

    def choose_dca() -> None:
        dialog = QApplication.activeModalWidget()
        assert isinstance(dialog, AlignDialog)
        dialog.choice.setCurrentText("DCA")
        application.processEvents()
        take("align-dialog", dialog)
        dialog.accept()

    do("example.globins", "align.run", "tree.sort_rows")
    take("window")
    do("reliability.show")
    take("reliability")
    do("reliability.show", "panel.tree")
    QTimer.singleShot(100, choose_dca)
    do("compare.realign")
    take("comparison")
    workbench.close(workbench.documents, ask=False)
    do("example.zinc_fingers")
    QTimer.singleShot(100, accept_dialog)
    do("method.structure")
    workbench.view.go_to(Cell(2, 28))
    do("structure.reference")
    take("structures")
    workbench.window.close()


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
    with tempfile.TemporaryDirectory() as home:
        os.environ["ALIGNDESK_HOME"] = home
        follow_tutorial()
        draw_figures()
