import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from aligndesk.app.services.workspace import Workspace
from aligndesk.core.io.project.reader import read_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.project_list import WorkspacePanel
from aligndesk.widgets.tree.view import TreeView
from tests.helpers import tree_of

KIND = "AlignDesk project"


@pytest.fixture
def project(user, open_file, tmp_path):
    """A saved project of the usual file, a copy of it, and a tree."""
    open_file()
    user.trigger("project.add")
    user.trigger("project.keep_copy", "<b>before</b>")
    tree = tree_of("(a,b);")
    user.workbench.service(Workspace).keep_tree(tree, "nj", {"distance": "p"})
    user.trigger("file.save", (tmp_path / "study.aligndesk", KIND))
    return tmp_path / "study.aligndesk"


def panel_of(user):
    QApplication.processEvents()
    return user.workbench.window.findChild(WorkspacePanel)


def listing(user):
    root = panel_of(user).tree.invisibleRootItem()
    groups = [root.child(n) for n in range(root.childCount())]
    return {g.text(0): [g.child(n).text(0) for n in range(g.childCount())] for g in groups}


def click(user, title):
    tree = panel_of(user).tree
    (item,) = tree.findItems(title, Qt.MatchFlag.MatchRecursive | Qt.MatchFlag.MatchStartsWith)
    QTest.mouseClick(
        tree.viewport(), Qt.MouseButton.LeftButton, pos=tree.visualItemRect(item).center()
    )


def test_a_project_reopens_as_it_was_left(user, project):
    click(user, "<b>before")
    user.press("Down", "Right", "Space", "Ctrl+S")
    cursor = user.workbench.editor.view.cursor
    workbench = user.start()
    workbench.open_requested.emit([project])
    user.wait_for_jobs()
    assert listing(user) == {"study": ["family.fasta", "<b>before</b>", "Tree"]}
    assert (len(workbench.documents), workbench.document.title) == (2, "<b>before</b>")
    assert (user.rows[1], workbench.editor.view.cursor) == ("A-C-T", cursor)


def test_a_tree_is_shown_with_what_made_it(user, workbench, project):
    click(user, "Tree")
    assert workbench.window.findChild(TreeView).scene.tree.names == ["a", "b"]
    assert panel_of(user).details.text() == "Tree of 2 leaves\nMethod: nj\nDistance: p"


def test_edits_outlast_their_tab_and_closing_the_project_asks(user, workbench, project):
    user.press("Space", "Ctrl+W")
    assert listing(user) == {"study •": ["family.fasta •", "<b>before</b>", "Tree"]}
    click(user, "family")
    assert user.rows[0] == "-ACGT"
    user.trigger("project.close", None)
    user.trigger("project.close", "Save")
    assert (listing(user), workbench.documents) == ({}, [])
    assert read_project(project, Task())[0].content.text(0) == "-ACGT"


def test_several_projects_and_where_new_documents_go(user, workbench, project, open_file):
    workbench.show_result(Alignment.from_sequences(["AC"]), "result")
    open_file("other.fa")
    open_file("third.fa")
    user.trigger("project.new")
    click(user, "third")
    user.trigger("project.add")
    assert listing(user) == {
        "study •": ["family.fasta", "<b>before</b>", "Tree", "result •"],
        "Project 1 •": ["third.fa"],
        "Open files": ["other.fa"],
    }


def test_renaming_and_removing(user, workbench, project):
    user.trigger("project.remove", "Remove")
    click(user, "Tree")
    user.trigger("project.rename", "NJ")
    user.trigger("project.save")
    assert [item.title for item in read_project(project, Task())] == ["<b>before</b>", "NJ"]


def test_save_as_can_make_a_project(user, workbench, open_file, tmp_path):
    original = open_file()
    user.press("Space")
    user.trigger("file.save_as", (tmp_path / "all.aligndesk", KIND))
    assert not panel_of(user).isVisible()  # it would list just this tab
    user.trigger("panel.project")
    user.wait_until(lambda: listing(user))
    assert listing(user) == {"all": ["family.fasta"]}
    assert "-ACGT" not in original.read_text()


def test_reloading_a_changed_project_keeps_unsaved_work_beside_it(user, workbench, project):
    user.press("Space")
    project.write_bytes(project.read_bytes() + b"\0")
    user.wait_until(lambda: user.notices)
    workbench.window.notices.notices[0].buttons["Reload"].click()
    user.wait_for_jobs()
    assert list(listing(user)) == ["study (your version) •", "study"]
