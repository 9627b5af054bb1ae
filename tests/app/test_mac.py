"""What the window does differently on a Mac, tried on any system."""

import re
import subprocess
import sys
from collections import Counter

import pytest
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication, QDialog, QLineEdit, QMenu, QWidget

from aligndesk.app.plugins.files.application import shortcut_groups
from aligndesk.widgets.common import keys

# What macOS keeps for itself or its keyboards lack, in Qt's notation, where Ctrl is Command.
TAKEN = """Ctrl+Space Meta+Space Ctrl+Alt+Space Meta+Ctrl+Space Ctrl+M Ctrl+Alt+M Ctrl+H Ctrl+Alt+H
Ctrl+Tab Ctrl+Shift+Tab Ctrl+` Ctrl+Alt+D Ctrl+Shift+3 Ctrl+Shift+4 Ctrl+Shift+5 Ctrl+Shift+Q
Ctrl+Shift+/ Meta+Left Meta+Right Meta+Up Meta+Down Meta+Ctrl+F Meta+Ctrl+Q F11 Ins Shift+Ins"""

# Finder's events come before the window exists, and again while it is open.
FINDER = """
import os, sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.startup import launch, qt_start, warm_up
warm_up.Compilers = lambda workbench: workbench.opened.connect(opened)
application = qt_start.start_on_screen()
application.sendEvent(application, QFileOpenEvent(sys.argv[1]))
def opened(document):
    print(document.title, flush=True)
    if document.title == "second.fa":
        os._exit(0)
    application.sendEvent(application, QFileOpenEvent(sys.argv[2]))
launch.launch([], example=False)
"""


@pytest.fixture
def mac(user, monkeypatch):
    monkeypatch.setattr(keys, "ON_MAC", True)
    workbench = user.start()
    user.open("MKVLA", "MK-LA", "MRVLA")
    return workbench


def test_files_from_finder_open(tmp_path):
    paths = [tmp_path / "first.fa", tmp_path / "second.fa"]
    for path in paths:
        path.write_text(">a\nACGT\n")
    said = subprocess.check_output([sys.executable, "-c", FINDER, *paths], text=True, timeout=200)
    assert said.split() == ["first.fa", "second.fa"]


def test_qt_is_told_the_command_line_which_macos_also_sends_as_files():
    script = """
from aligndesk.app.startup.application import Application, keys
keys.ON_MAC = True
print(*Application(["aligndesk"]).arguments()[-2:])"""
    command = [sys.executable, "-c", script, "a.fa", "--example", "b.fa"]
    assert subprocess.check_output(command, text=True, timeout=200).split() == ["a.fa", "b.fa"]


def test_every_key_is_free_on_a_mac_and_has_one_use(mac):
    records = mac.actions.records.values()
    used = Counter(QKeySequence(key).toString() for record in records for key in record.keys)
    taken = {QKeySequence(key).toString() for key in TAKEN.split()}
    assert [key for key, count in used.items() if count > 1 or not key or key in taken] == []


def test_the_replacement_keys_work(user, mac):
    user.press("Alt+Space")
    assert user.rows == ["-MKVLA", "-MK-LA", "-MRVLA"]
    user.press("Ctrl+Backspace")
    assert len(user.rows) == 2
    user.press("Meta+I")
    assert mac.actions["edit.overtype"].isChecked()
    first = mac.document
    user.open("AC")
    user.press("Meta+Tab")
    assert mac.document is first


def test_no_text_names_a_key_that_a_mac_lacks(mac):
    texts = [" ".join(row) for rows in shortcut_groups(mac.actions).values() for row in rows]
    assert "Option+Space" in " ".join(texts)
    for each in (*mac.window.findChildren(QWidget), *mac.window.findChildren(QAction)):
        texts += [each.toolTip(), each.statusTip()]
    assert [text for text in texts if re.search(r"\b(Ctrl|Alt|Meta|Ins)\b", text)] == []


def armed(mac):
    QApplication.processEvents()
    names = ("edit.cut", "gaps.remove", "edit.undo", "file.quit")
    return [name for name in names if mac.actions[name].shortcuts()]


@pytest.mark.parametrize("content", [QLineEdit, QWidget], ids=["with a focus", "with none"])
def test_keys_leave_the_native_menus_outside_their_context(user, mac, content):
    user.trigger("panel.project")
    mac.window.findChild(QWidget, "project").widget().tree.setFocus()
    assert armed(mac) == ["edit.undo", "file.quit"]
    second = QDialog(mac.window)
    content(second)
    with user.qtbot.waitActive(second):
        second.show()
        second.activateWindow()
    assert armed(mac) == ["file.quit"]
    second.close()
    user.refocus()
    mac.editor.setFocus()
    assert armed(mac) == ["edit.cut", "gaps.remove", "edit.undo", "file.quit"]


def test_a_dialog_of_the_system_keeps_the_clipboard_keys_but_not_those_that_edit(user, mac):
    mac.window.hide()
    user.wait_until(lambda: QApplication.activeWindow() is None)
    assert armed(mac) == ["edit.cut", "edit.undo", "file.quit"]


def test_only_three_entries_move_to_the_application_menu(mac):
    """Qt would also move any entry whose title begins with Options, Settings, About or the like."""
    menus = [entry.menu() for entry in mac.window.menuBar().actions()]
    entries = [entry for menu in menus if isinstance(menu, QMenu) for entry in menu.actions()]
    roles = {e.objectName(): e.menuRole() for e in entries if not e.isSeparator()}
    guessed = {name for name, role in roles.items() if role is QAction.MenuRole.TextHeuristicRole}
    moved = {name for name, role in roles.items() if role is not QAction.MenuRole.NoRole} - guessed
    assert moved == {"edit.preferences", "file.quit", "help.about"}
    assert {mac.actions[name].iconText() for name in guessed} == {"Cut", "Copy", "Paste"}
