import subprocess
import sys
import threading

import numpy as np
import pytest

from aligndesk.app.plugins.files import recorder
from aligndesk.app.plugins.files.recovery_store import Store
from aligndesk.app.services.workspace import Workspace
from aligndesk.core.model.edits.changes import Assign, Rename
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.model.hidden_columns import HiddenColumns
from aligndesk.core.model.metadata import Metadata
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
    workbench = user.start_after_crash(home)
    answer(user, "Restore")
    (project,) = workbench.service(Workspace).projects
    assert [entry.document.title for entry in project.entries] == ["family.fasta", "copy", "Tree"]
    assert project.modified


def test_an_ignored_offer_returns_until_it_is_discarded(user, home, open_file):
    open_file()
    user.press("Space")
    user.wait_until(lambda: indexes(home))
    user.start_after_crash(home)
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


@pytest.fixture
def edited(user, home, open_file):
    """The path of a file whose edit has been recorded."""
    path = open_file()
    user.press("Space")
    user.wait_until(lambda: indexes(home))
    return path


@pytest.mark.parametrize("index", [b"", bytes(200), b'[{"title": 1, "records": []}]'])
def test_work_is_restored_although_the_index_is_damaged(user, home, edited, index):
    indexes(home)[0].write_bytes(index)
    workbench = user.start_after_crash(home)
    assert "The list of that work is damaged" in user.notices[0]
    answer(user, "Restore")
    assert (workbench.document.title, user.rows[0]) == ("family.fasta", "-ACGT")


def test_the_user_hears_if_a_copy_is_damaged(user, home, edited):
    next(home.glob("recovery/*/*.aligndesk")).write_bytes(bytes(100))
    user.start_after_crash(home)
    answer(user, "Restore")
    assert user.notices[0].startswith("family.fasta could not be restored.")


@pytest.mark.parametrize("edited_again", [False, True])
def test_restoring_never_gives_two_tabs_on_one_file(user, home, edited, edited_again):
    workbench = user.start_after_crash(home)
    workbench.open_requested.emit([edited])
    user.wait_for_jobs()
    if edited_again:
        user.press("Down", "Space")
    answer(user, "Restore")
    tabs = [(each.title, each.path) for each in workbench.documents]
    assert tabs == [("family.fasta", edited)] + [("family.fasta (restored)", None)] * edited_again
    assert user.rows[0] == "-ACGT"


def test_work_is_offered_although_another_python_has_the_process_id(user, home, edited):
    lock = indexes(home)[0].with_name("lock")
    left_behind = lock.read_bytes()  # it names this very process, which goes on running
    user.start_after_crash(home)
    user.quit()
    lock.write_bytes(left_behind)
    user.start()
    assert "unsaved work in family.fasta" in user.notices[0]


def test_annotations_metadata_and_hidden_columns_come_back(user, workbench, home, open_file):
    open_file()
    document = workbench.document
    values = {
        "features": (Feature("end", (Span(0, 2, 4),)),),
        "metadata": Metadata({"host": {1: "cat"}}),
        "hidden_columns": HiddenColumns(np.array([2])),
    }
    for attribute, value in values.items():
        document.apply("Assign", Assign(attribute, value))
    user.wait_until(lambda: recorded(home))
    user.press("Space")
    user.wait_until(lambda: recorded(home) == {"family.fasta": document.alignment})
    workbench = user.start_after_crash(home)
    answer(user, "Restore")
    assert {name: getattr(workbench.document.alignment, name) for name in values} == values
