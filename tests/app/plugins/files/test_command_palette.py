import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QWidget

from aligndesk.widgets.common.command_palette import matching

ROWS = ["MKVLA", "MK-LA", "MRVLA"]


def run(user, text, *keys):
    def fill(palette):
        QTest.keyClicks(palette.search, text)
        for key in (*keys, Qt.Key.Key_Return):
            QTest.keyClick(palette.search, key)

    user.in_dialog(fill)
    user.press("Ctrl+Shift+A")


@pytest.mark.parametrize(
    ("query", "first"),
    [
        ("trim", "edit.trim"),
        ("zappo", "scheme.zappo"),
        ("color zappo", "scheme.zappo"),
        ("colou zap", "scheme.zappo"),
        ("rows dup", "rows.duplicate"),
        ("delete redundant", "rows.remove_redundant"),
        ("neighbor", "tree.method.nj"),
        ("F2", "rows.rename"),
        ("SAVE", "file.save"),
    ],
)
def test_the_best_match_comes_first(user, workbench, query, first):
    user.open(*ROWS)
    owner = QWidget()
    assert matching(workbench.actions.commands(owner), query)[0].action.objectName() == first


def test_every_action_can_be_found_by_its_title(workbench):
    owner = QWidget()
    commands = workbench.actions.commands(owner)
    assert {each.action.objectName() for each in commands} >= set(workbench.actions.records)
    assert all(each in matching([each], each.title) for each in commands)


def test_a_command_runs_and_is_offered_first_next_time(user):
    user.open(*ROWS)
    run(user, "duplicate")
    run(user, "")
    assert len(user.rows) == 5


def test_a_recent_file_opens(user, workbench, open_file):
    open_file("globins 7.fa")
    user.trigger("file.close")
    workbench.window.setFocus()
    run(user, "recent globins")
    user.wait_for_jobs()
    assert workbench.document.title == "globins 7.fa"


def test_a_command_that_cannot_be_used_says_so_and_does_not_run(user):
    said = []

    def fill(palette):
        QTest.keyClicks(palette.search, "duplicate")
        QTest.keyClick(palette.search, Qt.Key.Key_Return)
        said.append((palette.isVisible(), palette.tip.text()))

    user.in_dialog(fill)
    user.trigger("help.commands")
    assert said == [(True, "Not available now. Add copies of the selected rows")]
