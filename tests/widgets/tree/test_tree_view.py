import numpy as np
import pytest
from PySide6.QtCore import QPointF, QRectF, Qt

from aligndesk.core.phylo.style import SHAPES
from aligndesk.widgets.tree.scene import Scene
from aligndesk.widgets.tree.view import TreeView
from tests.helpers import tree_of
from tests.oracles import phylo as oracle
from tests.widgets.looking import inked, scene_of

TREE = "(((a:1,b:1)95:1,c:2)61:1,(d:1,e:2)61:1);"
LEFT = Qt.MouseButton.LeftButton


def branch_of(view, names):
    """The middle of the branch above a clade, in the view."""
    node, geometry = oracle.clades(view.scene.tree).index(set(names)), view.drawing().geometry
    middle = QPointF(*(geometry.points[node] + geometry.corners[node]) / 2)
    return (middle - view.visible_part().topLeft()).toPoint()


def selected(view):
    return "".join(np.array(view.scene.tree.names)[view.selected_leaves()])


@pytest.mark.parametrize("shape", SHAPES)
def test_clicks_select_and_collapse_clades(qtbot, show, shape):
    view = show(TreeView(scene_of(tree_of(TREE), shape=shape)))
    with qtbot.waitSignal(view.picked):
        qtbot.mouseClick(view.viewport(), LEFT, pos=branch_of(view, "ab"))
    assert selected(view) == "ab"
    assert "Support 95" in view.describe(QPointF(branch_of(view, "ab")))
    qtbot.mouseClick(
        view.viewport(), LEFT, Qt.KeyboardModifier.ControlModifier, branch_of(view, "e")
    )
    assert (selected(view), view.selected_node()) == ("abe", None)
    with qtbot.waitSignal(view.node_double_clicked) as clicked:
        qtbot.mouseDClick(view.viewport(), LEFT, pos=branch_of(view, "ab"))
    view.present(Scene(view.scene.shown.toggled(*clicked.args)))
    assert view.scene.captions == ["a +1", "c", "d", "e"]


@pytest.mark.parametrize("cladogram", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "text", [TREE, "(a:0,b:0);", "(a,b,(c,));", "(a);", f"({'x' * 300}:1e-9,b:-1,c:2e-9);"]
)
def test_any_tree_fits_its_view(show, text, shape, cladogram):
    view = show(TreeView(scene_of(tree_of(text), shape=shape, cladogram=cladogram)))
    room = QRectF(view.viewport().rect()).adjusted(-5, -5, 5, 5)
    assert room.contains(view.drawing().extent())
    assert inked(view) > 10


def test_branches_are_to_scale(show):
    view = show(TreeView(scene_of(tree_of(TREE))))
    geometry = view.drawing().geometry
    drawn = (geometry.points - geometry.corners)[1:, 0]
    assert drawn == pytest.approx(geometry.unit * view.scene.tree.lengths[1:])


@pytest.mark.parametrize("shape", SHAPES)
def test_a_ladder_of_20000_leaves_is_drawn_and_zooms_to_its_names(show, shape):
    view = show(TreeView(scene_of(tree_of(oracle.ladder(20_000)), shape=shape)))
    assert inked(view) > 200
    assert not view.drawing().geometry.font
    view.zoom_by(1e6)
    assert view.drawing().geometry.font


def test_zooming_keeps_the_point_under_the_pointer(show):
    view, spot = show(TreeView(scene_of(oracle.random_tree(500, 0)))), QPointF(100, 120)
    view.zoom_by(4, spot)
    assert view.in_picture(spot).y() == pytest.approx(4 * 120, abs=1)


def test_a_selection_from_outside_is_scrolled_into_view(show):
    view = show(TreeView(scene_of(oracle.random_tree(200, 0))))
    view.select_leaves(np.arange(200) == 199, reveal=True)
    assert view.visible_part().contains(QPointF(*view.drawing().geometry.points[-1]))
