import shutil
import subprocess
import sys
import threading

import pytest

from aligndesk.app.plugins.files import recorder
from aligndesk.app.plugins.files.recovery_store import Store
from aligndesk.app.services.workspace import Workspace
from aligndesk.core.model.edits.changes import Rename
from aligndesk.core.runtime.task import Task
from tests.helpers import tree_of

# Opens a file, types a gap, and says so; from then on it only waits to be killed.
VICTIM = """
import sys
from pathlib import Path
from PySide6.QtCore import Qt, QTimer
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
application = QApplication([])
from aligndesk.app.startup.assembly import assemble
workbench = assemble()
workbench.window.show()
def edit():
    QTest.keyClick(workbench.editor.canvas, Qt.Key.Key_Space)
    print(workbench.document.alignment.text(0), flush=True)
workbench.opened.connect(lambda _: QTimer.singleShot(0, edit))
workbench.open_requested.emit([Path(sys.argv[1])])
application.exec()
"""


@pytest.fixture(autouse=True)
def impatience(monkeypatch):
    monkeypatch.setattr(recorder, "_DELAY_MS", 10)


def indexes(home):
    return list(home.glob("recovery/*/index.json"))


def recorded(home):
    """The titles and contents on disk, or None while files are being replaced."""
    try:
        (index,) = indexes(home)
        store = Store(index.parent)
        items = [store.read(record, Task()) for group in store.groups() for record in group.records]
    except ValueError:
        return None
    return {item.title: item.content for item in items}


def crash(user, home):
    """Start a new window on the files that the present one has written so far."""
    shutil.copytree(
        home / "recovery", home / "kept", ignore=shutil.ignore_patterns("lock", "*.tmp")
    )
    user.quit()
    shutil.copytree(home / "kept", home / "recovery", dirs_exist_ok=True)
    return user.start()


def answer(user, button):
    user.workbench.window.notices.notices[0].buttons[button].click()
    user.wait_for_jobs()


def test_edits_come_back_after_a_real_process_is_killed(user, home, tmp_path):
    path = tmp_path / "family.fasta"
    path.write_text(">a\nACGT\n>b\nAC-T\n")
    with subprocess.Popen(
        [sys.executable, "-P", "-c", VICTIM, path], stdout=subprocess.PIPE
    ) as victim:
        try:
            assert victim.stdout.readline().strip() == b"-ACGT"
            user.wait_until(lambda: indexes(home))
            user.start()
            assert user.notices == []  # its owner is still running
        finally:
            victim.kill()
    user.start()
    assert "unsaved work in family.fasta" in user.notices[0]
    answer(user, "Restore")
    assert user.rows == ["-ACGT", "AC-T-"]
    user.press("Ctrl+S")
    assert path.read_text() == ">a\n-ACGT\n>b\nAC-T-\n"
    user.wait_until(lambda: not indexes(home))


def test_gap_edits_go_to_the_journal_and_others_make_a_new_copy(user, workbench, home, open_file):
    open_file()
    document = workbench.document
    for key in ("Space", "Space", "Ctrl+Z"):
        user.press(key)
        user.wait_until(lambda: recorded(home) == {"family.fasta": document.alignment})
    assert [path.name for path in home.glob("recovery/*/*.aligndesk")] == ["1.aligndesk"]
    document.apply("Rename", Rename(0, "new name", ""))
    user.wait_until(lambda: recorded(home) == {"family.fasta": document.alignment})


def test_edits_during_the_writing_of_a_copy_do_not_tear_it(user, home, open_file, monkeypatch):
    begun, edited, add = threading.Event(), threading.Event(), Store.add

    def add_late(*arguments):
        begun.set()
        edited.wait(60)
        add(*arguments)

    monkeypatch.setattr(Store, "add", add_late)
    open_file()
    user.press("Space")
    user.wait_until(begun.is_set)
    user.press("Space", "Space")
    edited.set()
    user.wait_until(lambda: indexes(home))
    assert list(recorded(home)["family.fasta"]) == ["---ACGT", "AC-T---"]


def test_a_project_comes_back_whole(user, workbench, home, open_file):
    open_file()
    user.trigger("project.add")
    user.trigger("project.keep_copy", "copy")
    workbench.service(Workspace).keep_tree(tree_of("(a,b);"), "nj")
    user.wait_until(lambda: len(recorded(home) or ()) == 3)
    workbench = crash(user, home)
    answer(user, "Restore")
    (project,) = workbench.service(Workspace).projects
    assert [entry.document.title for entry in project.entries] == ["family.fasta", "copy", "Tree"]
    assert project.modified


def test_an_ignored_offer_returns_until_it_is_discarded(user, home, open_file):
    open_file()
    user.press("Space")
    user.wait_until(lambda: indexes(home))
    crash(user, home)
    user.start()
    answer(user, "Discard")
    user.start()
    assert (user.notices, indexes(home)) == ([], [])


def test_the_user_hears_if_nothing_can_be_recorded(user, home, open_file):
    (home / "recovery").write_text("in the way")
    open_file()
    user.press("Space")
    user.wait_until(lambda: user.notices)
    assert "would not survive a crash" in user.notices[0]
