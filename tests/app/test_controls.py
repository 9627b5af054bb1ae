"""Every control of the window and of its dialogs has a name and a tooltip, and fits a laptop."""

from PySide6.QtWidgets import (
    QApplication,
    QDialog,
    QWidget,
)

from aligndesk.app.shell.prompts import Prompts
from aligndesk.widgets.common.options_dialog import FormArea
from aligndesk.widgets.pair.panel import PairPanel
from tests.app.accessibility import faults_in

WINDOWS = ["help.shortcuts", "cost.sweep", "tree.distances", "compare.rows", "tandem.example"]
SMALL_SCREEN = 800 - 16, 500 - 40  # less a window's frame


def too_large(window):
    """It must be able to shrink to a small screen, and must have opened within this one."""
    least, screen = window.minimumSizeHint().expandedTo(window.minimumSize()), window.screen()
    shrinks = least.width() <= SMALL_SCREEN[0] and least.height() <= SMALL_SCREEN[1]
    fits = shrinks and window.width() <= screen.availableSize().width()
    return [] if fits else [f"{window.windowTitle()} is too large: {least}, {window.size()}"]


def test_questions_give_back_their_answers(qtbot, monkeypatch):
    faults = []

    def confirm(dialog):
        dialog.show()
        faults.extend(faults_in(dialog))
        dialog.accept()
        return dialog.result()

    monkeypatch.setattr(QDialog, "exec", confirm)
    window = QWidget()
    qtbot.addWidget(window)
    prompts = Prompts(window, settings=None)
    assert prompts.text("Rename", "Title:", "<b>x</b>") == "<b>x</b>"
    assert prompts.number("Insert Gaps", "How many:", 300, 1, 1000) == 300
    assert prompts.choice("Compare With", "From:", ["same", "same"]) == 0
    assert not faults


def test_every_control_has_a_name_and_a_tooltip(user, workbench, monkeypatch):
    faults, titles = set(), set()

    def inspect(dialog):
        titles.add(dialog.windowTitle())
        dialog.show()
        faults.update(faults_in(dialog), too_large(dialog))
        for area in dialog.findChildren(FormArea):
            if area.height() < min(
                area.widget().heightForWidth(area.width()), area.sizeHint().height()
            ):
                faults.add(f"{dialog.windowTitle()} cuts its form short")
        dialog.hide()
        return QDialog.DialogCode.Rejected.value

    monkeypatch.setattr(QDialog, "exec", inspect)
    rows = ["ATGGCC---AAATTT", "ATGGCCAAGAAATTC", "ATGACC---AAGTTT"]
    user.open(*rows)
    user.open(*rows)
    user.trigger("compare.open", 0)
    user.wait_for_jobs()
    for name in ["select.all", "select.find", "panel.project", "panel.annotations", *WINDOWS]:
        user.trigger(name)
        user.wait_for_jobs()
        for window in QApplication.topLevelWidgets():
            if window.isVisible() and window is not workbench.window:
                faults.update(too_large(window))
    user.trigger("pair.examine")
    for page in range(3):
        workbench.window.findChild(PairPanel).tabs.setCurrentIndex(page)
        faults.update(faults_in(workbench.window))

    for prompt in ("ask", "text", "number", "file_to_save"):
        monkeypatch.setattr(Prompts, prompt, lambda *_, **__: None)
    monkeypatch.setattr(Prompts, "files_to_open", lambda *_, **__: [])
    monkeypatch.setattr(Prompts, "choice", lambda *_: -1)
    for name, record in workbench.actions.records.items():
        if record.title.endswith("…"):
            workbench.actions[name].trigger()
    assert {"Align", "Mark Region", "Preferences", "Tandem Repeats", "Trim Columns"} <= titles
    assert sorted(faults) == []
