import dendropy
import numpy as np
import pytest
from PySide6.QtCore import QPointF, Qt
from PySide6.QtWidgets import QMenu

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.trees import Trees
from aligndesk.app.services.workspace import Workspace
from aligndesk.core.inference import incremental
from aligndesk.core.model.edits.changes import DeleteRows, Rename
from aligndesk.core.model.selection import Block, Selection
from aligndesk.widgets.plots.window import PictureWindow
from tests.helpers import inferred, tree_of, unwarned
from tests.oracles import phylo as oracle

FAMILY = oracle.family(8, 120, rate=0.1)


@pytest.fixture
def controller(user):
    user.open(*FAMILY, names=FAMILY.names)
    user.wait_for_jobs()
    return user.workbench.service(TreeController)


def assert_up_to_date(user, controller, alignment=None, **options):
    user.wait_for_jobs()
    alignment = alignment or user.workbench.document.alignment
    fresh = inferred(alignment, task=unwarned(), **options)
    assert oracle.split_lengths(controller.view.scene.tree) == pytest.approx(
        oracle.split_lengths(fresh)
    )


def insert_gap(user):
    user.click((2, 30))
    user.press("Space")
    user.wait_for_jobs()


def click_clade(user, controller, node):
    geometry = controller.view.drawing().geometry
    middle = QPointF(*(geometry.points[node] + geometry.corners[node]) / 2).toPoint()
    user.qtbot.mouseClick(controller.view.viewport(), Qt.MouseButton.LeftButton, pos=middle)


def bootstrap(user):
    user.in_dialog(lambda dialog: dialog.form.set_values({"replicates": 10}))
    user.trigger("tree.bootstrap")
    user.wait_for_jobs()


def test_the_tree_follows_keys_and_undo_restores_the_picture(user, controller):
    user.trigger("tree.ladderise")
    picture = controller.shown.tree.newick()
    user.click((2, 30))
    user.press("Space", "Space", "Space")
    assert_up_to_date(user, controller)
    assert controller.shown.tree.newick() != picture
    assert controller.view.scene.changes.any()
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    user.wait_for_jobs()
    assert controller.shown.tree.newick() == picture


def test_the_tree_follows_rows_and_names(user, controller):
    user.workbench.document.apply("Rename", Rename(0, "other", ""))
    user.workbench.document.apply("Delete", DeleteRows(np.array([3])))
    assert_up_to_date(user, controller)
    assert "other" in controller.shown.tree.names


def test_options_and_selected_columns_rebuild_it(user, controller):
    assert not user.workbench.actions["tree.distance.poisson"].isEnabled()
    user.trigger("tree.method.upgma")
    user.trigger("tree.distance.jc")
    user.workbench.editor.view.select(Selection.of(Block(np.arange(8), 20, 90)))
    user.trigger("tree.selected_columns")
    part = FAMILY.with_matrix(FAMILY.matrix[:, 20:90])
    assert_up_to_date(user, controller, part, method="upgma", distance="jc")
    assert controller.panel.chooser.currentText() == "Live: UPGMA, Jukes–Cantor, 70 columns"
    assert not controller.view.selected_leaves().any()


@pytest.mark.parametrize("action", ["tree.pause", "panel.tree"])
def test_a_paused_or_hidden_tree_waits_and_then_catches_up(user, controller, action):
    user.trigger(action)
    before = controller.shown.tree
    insert_gap(user)
    assert controller.shown.tree is before
    user.trigger(action)
    assert_up_to_date(user, controller)


def test_a_large_alignment_pauses_it_with_a_notice(user, controller, monkeypatch):
    monkeypatch.setattr(incremental, "_MOST_ROWS", 7)
    insert_gap(user)
    assert controller.live.outdated
    assert "too large" in controller.panel.status.label.text()
    controller.panel.status.button.click()
    assert_up_to_date(user, controller)
    assert controller.panel.status.isHidden()


def test_unaligned_and_awkward_input_is_explained(user, controller):
    user.open("ACGTACGT", "ACGT", "ACG")
    assert "align them first" in controller.panel.placeholder.text()
    assert not controller.has_tree()
    user.open("ACGT", "ACGA", "----", names=["a", "b", "<b>empty"])
    user.wait_for_jobs()
    assert "in <b>empty;" in controller.panel.warnings.label.text()
    user.workbench.close(user.workbench.documents[1:], ask=False)
    assert_up_to_date(user, controller)
    assert controller.panel.warnings.isHidden()


def test_supports_go_stale_with_an_edit_and_return_with_undo(user, controller):
    bootstrap(user)
    supports = oracle.split_supports(controller.shown.tree)
    assert len(supports) == 5
    click_clade(user, controller, controller.shown.tree.leaves[-1])
    user.trigger("tree.root_branch")
    insert_gap(user)
    assert controller.view.scene.shown.stale
    assert "before the last edits" in controller.panel.status.label.text()
    user.press("Ctrl+Z")
    user.wait_for_jobs()
    assert not controller.view.scene.shown.stale
    assert oracle.split_supports(controller.view.scene.tree) == supports


def test_the_banner_about_stale_supports_renews_them(user, controller):
    bootstrap(user)
    insert_gap(user)
    user.trigger("tree.copy")
    (notice,) = user.workbench.window.notices.notices
    user.in_dialog()
    notice.buttons["Bootstrap Again…"].click()
    user.wait_for_jobs()
    assert not controller.shown.stale


def test_clades_select_rows_and_rows_select_clades(user, controller):
    view, clades = user.workbench.editor.view, oracle.clades(controller.shown.tree)
    node = max(range(1, 15), key=lambda n: (len(clades[n]) > 1, controller.shown.tree.lengths[n]))
    click_clade(user, controller, node)
    assert {FAMILY.names[row] for row in view.selection.rows} == clades[node]
    before = controller.shown.tree.names
    user.trigger("tree.flip")
    assert controller.shown.tree.names != before
    user.click((5, 0), pane="names")
    assert controller.shown.tree.labels[controller.view.selected_node()] == FAMILY.names[5]
    user.trigger("tree.root_outgroup")
    assert controller.shown.tree.parents[controller.view.selected_node()] == 0


def test_rows_are_sorted_by_the_tree_in_one_undo_step(user, controller):
    order = controller.shown.tree.names
    user.trigger("tree.sort_rows")
    user.wait_for_jobs()
    assert (
        user.workbench.document.alignment.names
        == order
        == controller.shown.tree.names
        != FAMILY.names
    )
    user.press("Ctrl+Z")
    assert user.workbench.document.alignment.names == FAMILY.names


def test_exports_hold_the_tree_as_it_is_shown(user, controller, tmp_path):
    user.trigger("tree.ladderise")
    for name in ("t.nwk", "t.nex"):
        user.trigger("tree.export", (tmp_path / name, ""))
    user.in_dialog()
    user.trigger("tree.export_figure", (tmp_path / "t.svg", ""))
    for name, schema in (("t.nwk", "newick"), ("t.nex", "nexus")):
        leaves = dendropy.Tree.get(path=tmp_path / name, schema=schema).leaf_nodes()
        assert [leaf.taxon.label for leaf in leaves] == controller.shown.tree.names
    assert ">t7<" in (tmp_path / "t.svg").read_text()


def test_imported_trees_are_listed_and_find_their_rows(user, controller, tmp_path):
    (tmp_path / "two.nwk").write_text("((t1:1,stranger:1):1,t2:1,t3:1);(t1,t2);")
    (tmp_path / "bad.nwk").write_text("((t1,t2);")
    user.trigger("tree.import", [tmp_path / "two.nwk", tmp_path / "bad.nwk"])
    user.wait_for_jobs()
    assert user.errors == [
        f"{tmp_path}/bad.nwk, line 1: the tree ends before all its brackets are closed."
    ]
    assert (controller.panel.chooser.count(), controller.title) == (3, "two.nwk: 1")
    click_clade(user, controller, 1)
    assert user.workbench.editor.view.selection.rows.tolist() == [FAMILY.names.index("t1")]
    assert controller.view.selected_node() == 1
    user.trigger("tree.close")
    assert (controller.panel.chooser.count(), controller.other) == (2, None)


def test_a_kept_tree_is_in_the_project_and_can_be_shown_beside_the_live_one(user, controller):
    user.trigger("tree.keep")
    workspace, kept = user.workbench.service(Workspace), controller.shown.tree.newick()
    insert_gap(user)
    (menu,) = {
        m.title(): m for m in controller.panel.findChildren(QMenu) if "Beside" in m.title()
    }.values()
    menu.aboutToShow.emit()
    (entry,) = menu.actions()
    entry.trigger()
    window = user.workbench.window.findChild(PictureWindow)
    assert "on 8 shared leaves" in window.caption.text()
    workspace.show(workspace.projects[0].entries[0])
    assert (controller.shown.tree.newick(), controller.panel.chooser.count()) == (kept, 2)


def test_the_distance_matrix_is_shown_and_exported(user, controller, tmp_path):
    user.trigger("tree.distances")
    user.wait_for_jobs()
    user.answers.append((tmp_path / "d.dist", "PHYLIP"))
    user.workbench.window.findChild(PictureWindow).export_button.click()
    count, *rows = (tmp_path / "d.dist").read_text().splitlines()
    assert (int(count), [row.split()[0] for row in rows]) == (8, FAMILY.names)


def test_a_tree_can_be_shown_with_nothing_open(user):
    controller = user.workbench.service(TreeController)
    user.workbench.service(Trees).show(tree_of("(a,(b,c));"), "Repeats")
    user.trigger("tree.ladderise")
    assert (controller.panel.chooser.currentText(), controller.view.scene.captions) == (
        "Repeats",
        list("bca"),
    )


def test_the_dialog_of_a_method_comes_from_its_record(user, controller):
    user.in_dialog(lambda dialog: dialog.form.set_values({"distance": "p", "bootstrap": 5}))
    user.trigger("tree.options")
    assert_up_to_date(user, controller, distance="p")
    assert controller.live.title == "NJ, p-distance"
    assert "Support" in controller.shown.tree.named_supports
