"""The window as a whole: starting it, its menus, and what happens after a bug."""

import os
import subprocess
import sys
import threading
import weakref
from collections import Counter

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QDockWidget, QLabel, QMenu

from aligndesk.app.plugins.files import memory
from aligndesk.app.plugins.files.application import shortcut_groups
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.startup import assembly, crashes
from aligndesk.core.model.edits.changes import Batch, DeleteRows, Resize, Rotate
from aligndesk.core.model.selection import Block, Selection
from aligndesk.widgets.editor.canvas import Canvas
from aligndesk.widgets.editor.view import Cell


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_the_window_points_to_the_commands():
    absent = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    environment = {name: value for name, value in os.environ.items() if name not in absent}
    done = subprocess.run(
        [sys.executable, "-m", "aligndesk.app"], env=environment, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "no display" in done.stderr
    assert "aligndesk align" in done.stderr


def test_the_window_starts_without_the_slow_libraries():
    script = (
        "import sys; from aligndesk.app.startup.qt_start import start_on_screen; start_on_screen();"
        "from aligndesk.app.startup.assembly import assemble; workbench = assemble();"
        "print(*{'numba', 'Bio', 'pyqtgraph'} & set(sys.modules)); workbench.window.close()"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


def test_every_action_is_in_a_menu_with_a_tip_and_a_key_of_its_own(workbench):
    in_menus = {
        action.objectName()
        for menu in workbench.window.menuBar().findChildren(QMenu)
        for action in menu.actions()
    }
    records = workbench.actions.records
    assert set(records) <= in_menus
    assert all(record.tip for record in records.values())
    keys = Counter(
        key.toString() for name in records for key in workbench.actions[name].shortcuts()
    )
    menu_keys = {
        f"Alt+{a.text().split('&')[1][0].upper()}" for a in workbench.window.menuBar().actions()
    }
    assert [key for key, count in keys.items() if count > 1 or not key or key in menu_keys] == []
    listed = {tip for group in shortcut_groups(workbench.actions).values() for _, tip in group}
    assert {record.tip for record in records.values() if record.shortcut} <= listed


def test_an_empty_window_disables_what_needs_a_document(user, workbench):
    assert workbench.window.windowTitle() == "AlignDesk"
    enabled = [name for name in workbench.actions.records if workbench.actions[name].isEnabled()]
    assert not [
        name for name in enabled if name.startswith(("gaps.", "rows.", "align.", "select."))
    ]
    user.trigger("example.globins")
    assert workbench.window.windowHandle().title() == "globins — AlignDesk"
    assert workbench.editor.canvas.hasFocus()


@pytest.mark.parametrize("zone", ["cells", "names", "ruler"])
def test_context_menus(user, workbench, zone):
    user.open("ACGT", "ACGT")
    menu = workbench.actions.context_menu(zone, workbench.window)
    assert workbench.actions["edit.copy"] in menu.actions()


def test_a_failing_edit_changes_nothing(user):
    document = user.open("ACGT", "AC-T")
    with pytest.raises(IndexError):
        document.apply("Faulty", Batch([Resize(9), Rotate(np.array([7]), 0, 2, 1)]))
    assert user.rows == ["ACGT", "AC-T"]
    assert not document.modified


def test_a_bug_is_logged_and_shown_once_and_the_work_can_be_saved(
    user, home, monkeypatch, tmp_path
):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(crashes.log, "handlers", [])
    crashes.report_in(user.workbench)
    user.open("ACGT", "AC-T")
    for _ in range(2):
        user.workbench.jobs.start("Faulty", lambda task: 1 / 0, print)
        user.wait_for_jobs()
    (error,) = user.errors
    assert "ZeroDivisionError" in error
    assert "Traceback" in (home / "aligndesk.log").read_text()
    user.trigger("file.save", (tmp_path / "saved.fasta", "FASTA"))
    user.wait_for_jobs()
    assert "AC-T" in (tmp_path / "saved.fasta").read_text()


def test_a_message_stands_beside_the_cursors_position(user, workbench):
    user.open("ACGT", "AC-T")
    workbench.status("Done.")
    labels = workbench.window.statusBar().findChildren(QLabel)
    assert {"seq1   A 1   column 1", "Done."} <= {
        each.text() for each in labels if each.isVisible()
    }


def test_long_names_do_not_widen_the_window(user, workbench):
    name = "long_" * 100
    user.open("ACGT", "AC-T", names=[name, "b"], title=name)
    workbench.notify(f"{name} is odd.")
    workbench.status(name)
    user.qtbot.wait(20)
    assert workbench.window.minimumSizeHint().width() < 1280


def test_a_panel_behind_another_comes_forward_instead_of_closing(user, workbench):
    user.open("ACGT", "AC-T")
    user.trigger("pair.examine")
    tree = workbench.window.findChild(QDockWidget, "tree")
    user.wait_until(lambda: tree.visibleRegion().isEmpty())
    user.trigger("panel.tree")
    user.wait_until(lambda: not tree.visibleRegion().isEmpty())
    user.trigger("panel.tree")
    assert tree.isHidden()


def test_a_closed_document_is_freed(user, workbench, monkeypatch):
    monkeypatch.setattr(memory, "_WORTH_A_PAUSE", 1)
    document = user.open("ACGTAC", "AC-TAC", "ACGTTC")
    panels = [name for name in workbench.actions.records if name.startswith("panel.")]
    for name in ("gaps.insert", "align.run", "compare.split", "reliability.show", *panels):
        user.trigger(name)
        user.wait_for_jobs()
    user.trigger("project.add")
    alignment = weakref.ref(document.alignment)
    del document
    workspace = workbench.service(Workspace)
    workspace.close_project(workspace.current_project)
    user.qtbot.waitUntil(lambda: alignment() is None, timeout=20_000)


def test_nothing_is_painted_while_an_edit_is_being_announced(user, workbench):
    """A progress bar repaints at once, and the second view hears of an edit last."""
    document = user.open("ACGT", "AC-T", "ACGA")
    user.trigger("compare.split")
    user.qtbot.wait(20)
    released = threading.Event()
    job = workbench.jobs.start("Long", lambda _: released.wait(), lambda _: None)
    user.qtbot.wait(50)
    job.fraction = 0.5
    for pane in workbench.window.findChildren(Canvas):
        pane.update()
    workbench.edited.connect(lambda _: workbench.jobs.changed.emit())
    try:
        document.apply("Delete", DeleteRows(np.array([1, 2])))
    finally:
        released.set()
    assert user.rows == ["ACGT"]


def test_of_several_choices_exactly_one_is_marked_even_after_choosing_it_again(user, workbench):
    user.open("ACGTAC", "ACGTTC", "AAGTTC")
    for chosen in ("bionj", "upgma", "upgma"):
        user.trigger(f"tree.method.{chosen}")
        names = [name for name in workbench.actions.records if name.startswith("tree.method.")]
        assert [n for n in names if workbench.actions[n].isChecked()] == [f"tree.method.{chosen}"]
        assert all(workbench.actions[name].actionGroup().isExclusive() for name in names)
    assert workbench.actions["tree.style"].actionGroup() is None


def test_cancel_is_offered_only_while_a_job_is_shown(user, workbench):
    cancel, release = workbench.actions["job.cancel"], threading.Event()
    workbench.jobs.start("Unseen", lambda _: release.wait(), lambda _: None, quiet=True)
    offered = [cancel.isEnabled()]
    workbench.jobs.start("Seen", lambda _: release.wait(), lambda _: None)
    offered.append(cancel.isEnabled())
    release.set()
    user.wait_for_jobs()
    assert [*offered, cancel.isEnabled()] == [False, True, False]


def outline(workbench):
    """The menus, panels and status bar of a window, as plain values."""
    window = workbench.window
    menus = {
        menu.title(): [action.text() for action in menu.actions()]
        for menu in window.menuBar().findChildren(QMenu)
    }
    docks = {
        dock.objectName(): (window.dockWidgetArea(dock), dock.isHidden())
        for dock in window.findChildren(QDockWidget)
    }
    labels = [label for label in window.statusBar().findChildren(QLabel) if label.isVisible()]
    return menus, docks, [label.accessibleName() for label in sorted(labels, key=QLabel.x)]


def test_the_window_is_the_same_in_whatever_order_the_plug_ins_install(user, monkeypatch):
    def installed():
        user.start()
        user.open("MKVLA", "MK-LA", "MRVLA")
        user.wait_for_jobs()
        QApplication.processEvents()
        return outline(user.workbench)

    usual = installed()
    backwards = assembly.import_modules(assembly.plugins)[::-1]
    monkeypatch.setattr(assembly, "import_modules", lambda _: backwards)
    assert installed() == usual


@pytest.mark.parametrize("how", ["key", "typing", "drag"])
def test_an_edit_refreshes_the_actions_once(user, workbench, how):
    document = user.open("ACGT--ACGT", "ACGTTTACGT", "ACCTTTACGA")
    user.trigger("tree.pause")
    user.trigger("edit.overtype")
    workbench.view.select(Selection.of(Block(np.array([0]), 2, 4)), Cell(0, 2))
    user.wait_for_jobs()
    QApplication.processEvents()
    refreshes = []
    workbench.actions.refreshed.connect(lambda: refreshes.append(document.revision))
    if how == "drag":
        user.drag((0, 3), (0, 4))
    else:
        user.press("Space" if how == "key" else "T")
    QApplication.processEvents()
    assert document.modified
    assert refreshes == [document.revision]


def test_a_shortcut_typed_ahead_finds_its_action_enabled(user, workbench):
    user.open("ACGT", "ACGA")
    user.trigger("edit.overtype")
    QTest.keyClick(workbench.editor.canvas, "T")
    assert user.rows[0] == "TCGT"
    QTest.keyClick(workbench.editor.canvas, "Z", Qt.KeyboardModifier.ControlModifier)
    assert user.rows[0] == "ACGT"
