"""The window's part of `trial.py`: `trial_window.py work`, and then `trial_window.py recover`.

It starts the real window through the real entry point, on the system's own Qt platform. Any error
message or exception ends it with status 1. It imports nothing that a bundle lacks.
"""

from __future__ import annotations

import os
import sys
import time
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from PySide6.QtCore import QCollator, QLocale, QTimer
from PySide6.QtGui import QIcon, QImage
from PySide6.QtWidgets import QApplication, QDialog, QDockWidget

from aligndesk import resources
from aligndesk.app.cli import main
from aligndesk.app.plugins.files.recorder import Recorder
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.prompts import Prompts
from aligndesk.app.startup import assembly

_PATIENCE_SECONDS = 600
_UNSAVED = Path("unsaved.txt")  # the row that the first window had edited when it died


def leave(status: int, message: str) -> NoReturn:
    print(message, file=sys.stderr if status else sys.stdout, flush=True)
    os._exit(status)


def expect(holds: object, what: str) -> None:
    if not holds:
        leave(1, f"Expected {what}.")


class Driver:
    """Chooses menu entries, accepts every dialog as it stands, and waits for the jobs."""

    def __init__(self, workbench: Workbench) -> None:
        self.workbench = workbench
        self._accepting = QTimer(workbench, interval=300)
        self._accepting.timeout.connect(self._accept_dialog)
        self._accepting.start()

    def _accept_dialog(self) -> None:
        if isinstance(dialog := QApplication.activeModalWidget(), QDialog):
            dialog.accept()

    def wait(self, until: Callable[[], object] = lambda: True) -> None:
        start = busy = time.monotonic()
        while time.monotonic() < busy + 0.3:  # one job may start another
            QApplication.processEvents()
            time.sleep(0.02)
            if self.workbench.jobs.running or not until():
                busy = time.monotonic()
            expect(busy < start + _PATIENCE_SECONDS, "the work to end")

    def do(self, *action_ids: str, saving: str = "", kind: str = "") -> None:
        """`saving` and `kind` answer the dialog that asks for a file's name."""
        vars(self.workbench.prompts)["file_to_save"] = lambda *_: (Path(saving).absolute(), kind)
        for action_id in action_ids:
            self.workbench.actions.refresh()
            expect(self.workbench.actions[action_id].isEnabled(), f"{action_id} to be enabled")
            self.workbench.actions[action_id].trigger()
            self.wait()

    def photograph(self, name: str) -> None:
        Path("screenshots").mkdir(exist_ok=True)
        expect(self.workbench.window.grab().save(f"screenshots/{name}.png"), "a screenshot")


def shows_something(image: QImage) -> bool:
    return len(set(bytes(image.constBits()))) > 2


def see_panels(driver: Driver) -> None:
    workbench = driver.workbench
    for action_id in [each for each in workbench.actions.records if each.startswith("example.")]:
        driver.do(action_id)
    for panel in workbench.window.findChildren(QDockWidget):
        panel.show()
        panel.raise_()
        driver.wait()
        expect(shows_something(panel.widget().grab().toImage()), f"the {panel.objectName()} panel")
        panel.hide()
    for icon in (
        workbench.actions["file.open"].icon(),
        QIcon(str(resources.FOLDER / "icons" / "aligndesk.svg")),
    ):
        expect(shows_something(icon.pixmap(32).toImage()), "icons to be drawn")
    driver.do("example.zinc_fingers", "method.structure")
    driver.photograph("structures")
    driver.do("panel.structure", "help.fullerenes")


def sweep(driver: Driver) -> None:
    """The one plot that pyqtgraph draws."""
    from aligndesk.widgets.aligning.sweep_dialog import SweepDialog

    driver.do("cost.sweep")
    dialog = driver.workbench.window.findChild(SweepDialog)
    assert dialog is not None
    dialog.button.click()
    driver.wait(lambda: dialog.runs)
    expect(shows_something(dialog.plot.grab().toImage()), "the sweep's plot")
    dialog.close()


def work(driver: Driver) -> None:
    from PySide6.QtPrintSupport import QPrinter

    workbench = driver.workbench
    expect(workbench.document.title == "few.fasta", "the file on the command line to be open")
    driver.do("align.run", "pair.examine", "reliability.show")
    sweep(driver)
    for extension in ("svg", "pdf", "png"):
        driver.do("file.export_figure", saving=f"window.{extension}")
    expect(QPrinter().isValid(), "printing to be possible")
    collator = QCollator(QLocale("de_DE"))  # by which Qt's file dialog sorts
    collator.setNumericMode(True)
    expect(collator.compare("ä2", "Ä10") < 0, "names to sort in their natural order")
    driver.do("project.add")
    driver.do("project.save", saving="проект.aligndesk")
    see_panels(driver)

    workbench.open_requested.emit([Path("proteins.aln")])
    driver.wait()
    driver.do("tree.method.ml")
    live = workbench.service(TreeController).live
    driver.wait(lambda: live.title.startswith("ML") and not live.searching)
    driver.photograph("window")

    driver.do("tree.pause", "gaps.insert", "file.save", "gaps.insert")
    _UNSAVED.write_text(workbench.document.alignment.text(0))
    driver.wait(lambda: workbench.service(Recorder).is_up_to_date)
    workbench.jobs.closing.emit()  # ends the child processes, but leaves the recovery files


def recover(driver: Driver) -> None:
    workbench = driver.workbench
    offers = [each for each in workbench.window.notices.notices if "Restore" in each.buttons]
    expect(len(offers) == 1, "an offer to restore the unsaved work")
    offers[0].buttons["Restore"].click()
    driver.wait()
    rows = {each.title: each.alignment.text(0) for each in workbench.documents}
    expect(rows.get("proteins.aln") == _UNSAVED.read_text(), "the last edit to be restored")
    workbench.quit_guards.clear()
    workbench.window.close()


def run(stage: str) -> None:
    assemble = assembly.assemble

    def drive(workbench: Workbench) -> None:
        try:
            driver = Driver(workbench)
            driver.wait(lambda: stage == "recover" or workbench.has_document())
            {"work": work, "recover": recover}[stage](driver)
        except Exception:
            leave(1, traceback.format_exc())
        leave(0, f"{stage} done")

    def assemble_and_drive() -> Workbench:
        workbench = assemble()
        QTimer.singleShot(1000, workbench, lambda: drive(workbench))
        return workbench

    assembly.assemble = assemble_and_drive
    Prompts.error = lambda _, text, details="": leave(1, f"{text}\n{details}")  # type: ignore[method-assign,assignment]
    sys.exit(main(["few.fasta"] if stage == "work" else []))


if __name__ == "__main__":
    run(sys.argv[1])
