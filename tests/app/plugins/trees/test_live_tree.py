import dendropy
import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMenu

from aligndesk.app.plugins.files.model import workspace_of
from aligndesk.app.plugins.trees import trees_of
from aligndesk.core.model.edits.changes import DeleteRows, Rename
from aligndesk.core.model.selection import Block, Selection
from aligndesk.core.phylo import incremental
from aligndesk.core.phylo.build import infer_tree
from aligndesk.core.phylo.options import TreeOptions
from aligndesk.widgets.plots.window import PictureWindow
from tests.helpers import tree_of, unwarned
from tests.oracles import phylo as oracle

FAMILY = oracle.family(8, 120, rate=0.1)


@pytest.fixture
def desk(user):
    user.open(*FAMILY, names=FAMILY.names)
    user.wait_for_jobs()
    return trees_of(user.workbench)


def assert_up_to_date(user, desk, alignment=None, **options):
    user.wait_for_jobs()
    alignment = alignment or user.workbench.document.alignment
    fresh = infer_tree(alignment, TreeOptions(**options), unwarned())
    assert oracle.split_lengths(desk.view.scene.tree) == pytest.approx(oracle.split_lengths(fresh))


def insert_gap(user):
    user.click((2, 30))
    user.press("Space")
    user.wait_for_jobs()


def click_clade(user, desk, node):
    geometry = desk.view.drawing().geometry
    middle = QPointF(*(geometry.points[node] + geometry.corners[node]) / 2).toPoint()
    user.qtbot.mouseClick(desk.view.viewport(), Qt.MouseButton.LeftButton, pos=middle)


def bootstrap(user):
    user.in_dialog(lambda dialog: dialog.form.set_values({"replicates": 10}))
    user.trigger("tree.bootstrap")
    user.wait_for_jobs()


def test_the_tree_follows_keys_and_undo_restores_the_picture(user, desk):
    user.trigger("tree.ladderise")
    picture = desk.shown.tree.newick()
    user.click((2, 30))
    user.press("Space", "Space", "Space")
    assert_up_to_date(user, desk)
    assert desk.shown.tree.newick() != picture
    assert desk.view.scene.marks.any()
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    user.wait_for_jobs()
    assert desk.shown.tree.newick() == picture


def test_the_tree_follows_rows_and_names(user, desk):
    user.workbench.document.apply("Rename", Rename(0, "other", ""))
    user.workbench.document.apply("Delete", DeleteRows(np.array([3])))
    assert_up_to_date(user, desk)
    assert "other" in desk.shown.tree.names


def test_options_and_selected_columns_rebuild_it(user, desk):
    assert not user.workbench.actions["tree.distance.poisson"].isEnabled()
    user.trigger("tree.method.upgma")
    user.trigger("tree.distance.jc")
    user.workbench.editor.view.select(Selection.of(Block(np.arange(8), 20, 90)))
    user.trigger("tree.selected_columns")
    part = FAMILY.with_matrix(FAMILY.matrix[:, 20:90])
    assert_up_to_date(user, desk, part, method="upgma", distance="jc")
    assert desk.panel.chooser.currentText() == "Live: UPGMA, Jukes–Cantor, 70 columns"
    assert not desk.view.selected_leaves().any()


@pytest.mark.parametrize("action", ["tree.pause", "panel.tree"])
def test_a_paused_or_hidden_tree_waits_and_then_catches_up(user, desk, action):
    user.trigger(action)
    before = desk.shown.tree
    insert_gap(user)
    assert desk.shown.tree is before
    user.trigger(action)
    assert_up_to_date(user, desk)


def test_a_large_alignment_pauses_it_with_a_notice(user, desk, monkeypatch):
    monkeypatch.setattr(incremental, "_MOST_ROWS", 7)
    insert_gap(user)
    assert desk.live.outdated
    assert "too large" in desk.panel.status.label.text()
    desk.panel.status.button.click()
    assert_up_to_date(user, desk)
    assert desk.panel.status.isHidden()


def test_unaligned_and_awkward_input_is_explained(user, desk):
    user.open("ACGTACGT", "ACGT", "ACG")
    assert "align them first" in desk.panel.placeholder.text()
    assert not desk.has_tree()
    user.open("ACGT", "ACGA", "----", names=["a", "b", "<b>empty"])
    user.wait_for_jobs()
    assert "in <b>empty;" in desk.panel.warnings.label.text()
    user.workbench.close(user.workbench.documents[1:], ask=False)
    assert_up_to_date(user, desk)
    assert desk.panel.warnings.isHidden()


def test_supports_go_stale_with_an_edit_and_return_with_undo(user, desk):
    bootstrap(user)
    supports = oracle.split_supports(desk.shown.tree)
    assert len(supports) == 5
    click_clade(user, desk, desk.shown.tree.leaves[-1])
    user.trigger("tree.root_branch")
    insert_gap(user)
    assert desk.view.scene.stale
    assert "stale" in desk.panel.status.label.text()
    user.press("Ctrl+Z")
    user.wait_for_jobs()
    assert not desk.view.scene.stale
    assert oracle.split_supports(desk.view.scene.tree) == supports


def test_clades_select_rows_and_rows_select_clades(user, desk):
    view, clades = user.workbench.editor.view, oracle.clades(desk.shown.tree)
    node = max(range(1, 15), key=lambda n: (len(clades[n]) > 1, desk.shown.tree.lengths[n]))
    click_clade(user, desk, node)
    assert {FAMILY.names[row] for row in view.selection.rows} == clades[node]
    before = desk.shown.tree.names
    user.trigger("tree.flip")
    assert desk.shown.tree.names != before
    user.click((5, 0), pane="names")
    assert desk.shown.tree.labels[desk.view.selected_node()] == FAMILY.names[5]
    user.trigger("tree.root_outgroup")
    assert desk.shown.tree.parents[desk.view.selected_node()] == 0


def test_rows_are_sorted_by_the_tree_in_one_undo_step(user, desk):
    order = desk.shown.tree.names
    user.trigger("tree.sort_rows")
    user.wait_for_jobs()
    assert user.workbench.document.alignment.names == order == desk.shown.tree.names != FAMILY.names
    user.press("Ctrl+Z")
    assert user.workbench.document.alignment.names == FAMILY.names


def test_exports_hold_the_tree_as_it_is_shown(user, desk, tmp_path):
    user.trigger("tree.ladderise")
    for name in ("t.nwk", "t.nex", "t.svg"):
        user.trigger("tree.export", (tmp_path / name, ""))
    for name, schema in (("t.nwk", "newick"), ("t.nex", "nexus")):
        leaves = dendropy.Tree.get(path=tmp_path / name, schema=schema).leaf_nodes()
        assert [leaf.taxon.label for leaf in leaves] == desk.shown.tree.names
    assert ">t7<" in (tmp_path / "t.svg").read_text()


def test_imported_trees_are_listed_and_find_their_rows(user, desk, tmp_path):
    (tmp_path / "two.nwk").write_text("((t1:1,stranger:1):1,t2:1,t3:1);(t1,t2);")
    (tmp_path / "bad.nwk").write_text("((t1,t2);")
    user.trigger("tree.import", [tmp_path / "two.nwk", tmp_path / "bad.nwk"])
    user.wait_for_jobs()
    assert user.errors == [
        f"{tmp_path}/bad.nwk, line 1: the tree ends before all its brackets are closed."
    ]
    assert (desk.panel.chooser.count(), desk.title) == (3, "two.nwk: 1")
    click_clade(user, desk, 1)
    assert user.workbench.editor.view.selection.rows.tolist() == [FAMILY.names.index("t1")]
    assert desk.view.selected_node() == 1
    user.trigger("tree.close")
    assert (desk.panel.chooser.count(), desk.other) == (2, None)


def test_a_kept_tree_is_in_the_project_and_can_be_shown_beside_the_live_one(user, desk):
    user.trigger("tree.keep")
    workspace, kept = workspace_of(user.workbench), desk.shown.tree.newick()
    insert_gap(user)
    (menu,) = {
        m.title(): m for m in desk.panel.findChildren(QMenu) if "Beside" in m.title()
    }.values()
    menu.aboutToShow.emit()
    (entry,) = menu.actions()
    entry.trigger()
    window = user.workbench.window.findChild(PictureWindow)
    assert "on 8 shared leaves" in window.caption.text()
    workspace.show(workspace.projects[0].entries[0])
    assert (desk.shown.tree.newick(), desk.panel.chooser.count()) == (kept, 2)


def test_the_distance_matrix_is_shown_and_exported(user, desk, tmp_path):
    user.trigger("tree.distances")
    user.wait_for_jobs()
    user.answers.append((tmp_path / "d.dist", "PHYLIP"))
    user.workbench.window.findChild(PictureWindow).export_button.click()
    count, *rows = (tmp_path / "d.dist").read_text().splitlines()
    assert (int(count), [row.split()[0] for row in rows]) == (8, FAMILY.names)


def test_a_tree_can_be_shown_with_nothing_open(user):
    desk = trees_of(user.workbench)
    desk.show(tree_of("(a,(b,c));"), "Repeats")
    user.trigger("tree.ladderise")
    assert (desk.panel.chooser.currentText(), desk.view.scene.captions) == ("Repeats", list("bca"))
