"""Arranging and styling a tree can be undone, and a project keeps what the window shows."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

import aligndesk
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.workspace import Workspace
from tests.oracles import phylo as oracle

FAMILY = oracle.family(8, 120, rate=0.1)
TREE = "((a:1,b:1)90:1,(c:1,d:1)40:1,e:5);"
PROJECT = "AlignDesk project"


def controller(user):
    return user.workbench.service(TreeController)


def picture(user):
    shown = controller(user).shown
    marks = [(m.name, m.shade, m.collapsed, shown.leaves_of(m).tolist()) for m in shown.marks]
    return shown.tree.newick(), shown.stale, shown.style, marks, controller(user).view.scene.columns


def select(user, *names):
    view = controller(user).view
    view.select_leaves(np.isin(view.scene.tree.names, names))
    view.picked.emit()


def set_style(user, name, value):
    pane = controller(user).panel.style_pane
    if pane.isHidden():
        user.trigger("tree.style")
    pane.fields[name].set(value)


def reopen(user, path):
    user.start().open_requested.emit([path])
    user.wait_for_jobs()


@pytest.fixture
def live(user):
    """A bootstrapped, rerooted and marked live tree."""
    document = user.open(*FAMILY, names=FAMILY.names)
    user.in_dialog(lambda dialog: dialog.form.set_values({"replicates": 10}))
    user.trigger("tree.bootstrap")
    user.wait_for_jobs()
    select(user, "t3")
    user.trigger("tree.root_outgroup")
    user.in_dialog(lambda dialog: dialog.name.setText("Outgroup"))
    user.trigger("tree.mark")
    user.trigger("tree.shape.circular")
    return document


@pytest.fixture
def alone(user, tmp_path):
    """A tree with a table, and no alignment."""
    (tmp_path / "t.nwk").write_text(TREE)
    (tmp_path / "t.csv").write_text("name,host\na,bat\nb,bat\nc,pig\n")
    user.workbench.open_requested.emit([tmp_path / "t.nwk"])
    user.wait_for_jobs()
    user.trigger("tree.metadata", [tmp_path / "t.csv"])
    user.wait_for_jobs()
    return controller(user).other


def test_the_command_draws_a_projects_trees_as_the_window_showed_them(user, live, tmp_path, cli):
    workspace, path = user.workbench.service(Workspace), tmp_path / "p.aligndesk"
    shown = picture(user)[0]
    user.trigger("tree.keep")
    workspace.move(workspace.entry_of(live), workspace.projects[0])
    user.trigger("project.save", (path, PROJECT))

    assert aligndesk.read_tree(f"{path}#{live.title}").newick() == shown
    for source in (path, f"{path}#{live.title}"):
        assert cli("draw", source, "-o", tmp_path / "tree.svg").err == ""
        assert ">Outgroup<" in (tmp_path / "tree.svg").read_text("utf-8")


def test_a_project_keeps_the_live_tree_and_a_kept_one_as_they_are_shown(user, live, tmp_path):
    workspace, shown = user.workbench.service(Workspace), picture(user)
    user.trigger("tree.keep")
    (project,) = workspace.projects
    workspace.move(workspace.entry_of(live), project)
    user.trigger("project.save", (tmp_path / "p.aligndesk", PROJECT))
    workspace.show(project.entries[0])
    assert (picture(user), project.modified) == (shown, False)
    user.trigger("tree.root_midpoint")
    kept = picture(user)
    assert project.modified
    user.trigger("project.save")

    reopen(user, tmp_path / "p.aligndesk")
    assert picture(user) == kept != shown
    controller(user).reveal_live()
    assert picture(user) == shown
    user.click((2, 30))
    user.press("Space")
    user.wait_for_jobs()
    assert controller(user).shown.stale
    user.press("Ctrl+Z")
    user.wait_for_jobs()
    assert picture(user) == shown
    assert aligndesk.read_project(tmp_path / "p.aligndesk")[0].content.newick() == kept[0]
    assert aligndesk.read_tree(tmp_path / "p.aligndesk").newick() == kept[0]


def test_styles_stay_on_the_live_tree_through_edits_and_undo_takes_each_back(user, live):
    shown = picture(user)
    select(user, "t1")
    user.trigger("tree.prune")
    user.click((2, 30))
    user.press("Space")
    user.wait_for_jobs()
    now = controller(user).shown
    assert ("t1" in now.tree.names, now.style.shape, len(live.alignment)) == (False, "circular", 8)
    assert now.tree.parents[now.clades_of(now.marks[0])].tolist() == [0]
    user.press("Ctrl+Z", "Ctrl+Z")
    user.wait_for_jobs()
    assert picture(user) == shown
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (controller(user).shown.marks, controller(user).shown.style.shape) == ((), "rectangular")


def test_saving_as_fasta_says_that_the_tree_is_not_in_the_file(user, live, tmp_path):
    user.trigger("file.save_as", (tmp_path / "a.fasta", "FASTA"))
    assert live.modified
    assert any("lacks the tree" in notice for notice in user.notices)


def test_a_tree_alone_is_styled_undone_and_kept(user, alone, tmp_path):
    set_style(user, "colour_by", "host")
    controller(user).panel.style_pane.strips.item(0).setCheckState(Qt.CheckState.Checked)
    user.in_dialog()
    user.trigger("tree.contract")
    shown = picture(user)
    assert (shown[0], shown[2].strips) == ("((a:1,b:1)90:1,c:2,d:2,e:5);", "host")
    for _ in range(4):
        user.trigger("edit.undo")
    assert (picture(user)[0], picture(user)[4], alone.modified) == (TREE, {}, False)
    for _ in range(4):
        user.trigger("edit.redo")
    user.trigger("tree.keep")
    user.trigger("project.save", (tmp_path / "p.aligndesk", PROJECT))
    reopen(user, tmp_path / "p.aligndesk")
    assert picture(user) == shown
    user.in_dialog(lambda dialog: dialog.form.set_values({"least": 0}))
    user.trigger("tree.contract")
    assert picture(user)[0] == TREE


def test_a_subtree_takes_its_metadata_and_a_leaf_is_found(user, alone):
    user.trigger("tree.find")
    QTest.keyClicks(controller(user).panel.finder, "BAT")
    assert user.status == "Leaf 1 of 2."
    user.trigger("tree.extract")
    assert picture(user)[::4] == ("(a:1,b:1);", {"host": ["", "bat", "bat"]})
    assert alone.shown.tree.newick() == TREE


def test_a_saved_style_gives_the_command_the_windows_figure(user, alone, cli, tmp_path):
    set_style(user, "colour_by", "host")
    select(user, "a", "b")
    user.in_dialog(lambda dialog: dialog.name.setText("Bats"))
    user.trigger("tree.mark")
    user.trigger("tree.save_style", (tmp_path / "s.json", ""))

    def narrow(dialog):
        dialog.fields["width"].set(85)
        dialog.refresh()
        assert dialog.summary.text().startswith("1 page of 85 ×")
        assert not dialog.picture.pixmap().isNull()

    user.in_dialog(narrow)
    user.trigger("tree.export_figure", (tmp_path / "window.svg", "SVG"))
    flags = ["--metadata", tmp_path / "t.csv", "--style", tmp_path / "s.json", "--width", "85"]
    cli("draw", tmp_path / "t.nwk", *flags, "-o", tmp_path / "command.svg")
    assert (tmp_path / "window.svg").read_text() == (tmp_path / "command.svg").read_text()


def test_nexus_carries_metadata_and_marks_to_another_window(user, alone, tmp_path):
    select(user, "a", "b")
    user.in_dialog(lambda dialog: dialog.name.setText("Bats"))
    user.trigger("tree.mark")
    shown = picture(user)
    user.trigger("tree.export", (tmp_path / "t.nex", ""))
    reopen(user, tmp_path / "t.nex")
    assert picture(user)[:4] == shown[:4]
    assert list(picture(user)[4]["host"]) == shown[4]["host"]


def test_the_example_opens_with_its_table_and_its_style(user):
    user.trigger("example.outbreak")
    scene = controller(user).view.scene
    assert (len(scene.panels), scene.axis, scene.remarks()) == (6, "time", [])


def test_the_table_of_a_tree_alone_is_edited_and_pasted_into(user, alone):
    def edit(dialog):
        dialog.cells.enter([(3, 0, "cow")])
        QApplication.clipboard().setText("name\tyear\ne\t2020\n")
        dialog.table.pasted.emit()

    user.in_dialog(edit)
    user.trigger("tree.table")
    assert alone.shown.table.columns == {
        "host": {0: "bat", 1: "bat", 2: "pig", 3: "cow"},
        "year": {4: "2020"},
    }


def test_a_tree_alone_fills_the_window_but_not_the_next_one(user, alone):
    user.wait_until(lambda: controller(user).dock.width() > 900)
    user.start()
    QApplication.processEvents()
    assert controller(user).dock.width() < 500
