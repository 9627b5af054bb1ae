from dataclasses import astuple
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtWidgets import QPlainTextEdit

from aligndesk.app.plugins.quality.compare import session as session_module
from aligndesk.app.plugins.quality.compare.controller import CompareController
from aligndesk.app.plugins.quality.costs.tracker import CostTrackers
from aligndesk.core.model.selection import Selection
from aligndesk.core.msa.objective import format_cost, score
from aligndesk.core.scoring.cost import CostOptions
from aligndesk.widgets.compare.figure import line_breaks
from aligndesk.widgets.editor.frame import Frame
from aligndesk.widgets.editor.legend import Legend
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.plots.window import PictureWindow
from tests.oracles import comparison as oracle

UPPER = ["MKV-LPQWDE", "M-VELP-WDE", "MKVELPQWD-", "MRVELPEWDE"]
LOWER = ["-MKV-LPQWDE", "-MV-ELP-WDE", "-MKVELPQW-D", "-MRVELPEWDE"]
NAMES = ["a", "b", "c", "d"]


@pytest.fixture
def controller(workbench):
    return workbench.service(CompareController)


def compare(user, upper=UPPER, lower=LOWER, names=NAMES):
    """The lower alignment has its rows in the opposite order."""
    other = user.open(*lower[::-1], names=names[: len(lower)][::-1], title="lower")
    document = user.open(*upper, names=names[: len(upper)], title="upper")
    user.trigger("compare.open", 0)
    user.wait_until(lambda: user.workbench.service(CompareController).session())
    settle(user)
    return document, other


def settle(user):
    user.qtbot.wait(1)
    user.wait_for_jobs()


def shades(view):
    return view.scheme.shades(Frame.on_screen(view))


@pytest.mark.parametrize("instant_cells", [100_000, 0])
def test_figures_and_costs_follow_edits_of_either_view(
    user, controller, monkeypatch, instant_cells
):
    monkeypatch.setattr(session_module, "_INSTANT_CELLS", instant_cells)
    upper, lower = compare(user)
    seen = set()
    for keys in ([], ["Right", "Space"], ["F6", "Space"], ["Ctrl+Z"]):
        user.press(*keys)
        settle(user)
        expected = oracle.scores(list(upper.alignment), list(lower.alignment)[::-1])
        assert astuple(controller.session().agreement.comparison) == pytest.approx(expected)
        assert controller.second().bar.figures.text().startswith(f"SP {expected[0]:.3f}")
        costs = [format_cost(score(each.alignment, bound=False).cost) for each in (upper, lower)]
        assert controller.second().bar.details.text().split()[2::2] == costs
        seen.add(expected)
    assert len(seen) == 3


def test_residues_have_one_colour_in_both_views(user, controller):
    compare(user)
    upper, lower = map(shades, controller.session().views)
    assert upper[:, 0].tolist() == [5] * 4
    assert upper[1, 2] == 1
    assert np.array_equal(upper[upper > 0], lower[::-1][lower[::-1] > 0])


def test_the_cursor_and_the_selection_are_linked_by_residue(user, controller):
    compare(user)
    upper, lower = controller.session().views
    user.click((1, 2))
    assert lower.cursor == Cell(2, 2)
    upper.select(Selection.of_columns(upper.rows, np.array([2])))
    assert sorted(lower.highlights["comparison"].tolist()) == [
        [0, 3, 4],
        [1, 3, 4],
        [2, 2, 3],
        [3, 3, 4],
    ]
    user.press("F6", "Right")
    assert not lower.highlights
    user.trigger("compare.link")
    before = upper.cursor
    user.press("End")
    assert upper.cursor == before


def test_scrolling_keeps_the_same_residues_in_sight(user, controller):
    text = "".join(np.random.default_rng(1).choice(list("ACDEFGHIKL"), 600))
    compare(user, [text] * 2, [f"{text[:100]}{'-' * 150}{text[100:]}"] * 2)
    upper, lower = controller.session().views
    upper.scroll_to(column=300)
    assert lower.across.first == 450
    lower.scroll_to(column=400)
    assert upper.across.first == 250
    upper.zoom_by(0.5, 0.5)
    assert lower.across.size == upper.across.size


def test_a_comparison_has_a_legend_and_makes_room_for_rows(user, workbench):
    compare(user, UPPER * 11, LOWER * 11, [f"row{n}" for n in range(44)])
    legend = workbench.window.findChild(Legend)
    assert [track.name for track in workbench.view.tracks] == ["agreement"]
    assert workbench.view.down.page >= 16
    assert legend.isVisible()
    user.trigger("reliability.show")
    user.trigger("reliability.show")
    assert workbench.view.scheme.name == "agreement"
    user.trigger("compare.close")
    assert (len(workbench.view.tracks), legend.isVisible()) == (2, False)
    assert workbench.view.down.size == workbench.view.natural_cell()[1]


def test_differences_are_visited_and_taken_as_one_undo_step(user, controller):
    upper, lower = compare(user)
    visited = []
    for key in ("F7", "F7", "F7", "Shift+F7"):
        user.press(key)
        visited.append((user.workbench.view.cursor, user.status))
    first, second = (
        ((1, 1), "Difference 1 of 2, mainly in b"),
        ((2, 8), "Difference 2 of 2, mainly in c"),
    )
    assert visited == [first, second, first, second]
    user.press("Ctrl+F7")
    assert user.rows == [*UPPER[:2], "MKVELPQW-D", UPPER[3]]
    user.press("Ctrl+Z", "Home", "Ctrl+F7")
    assert "agree here" in user.status
    user.press("F6", "Ctrl+A", "Ctrl+F7")
    assert list(lower.alignment)[::-1] == [f"-{row}" for row in UPPER]
    assert (lower.undo_stack.count(), list(upper.alignment)) == (1, UPPER)


def test_keys_wait_for_a_comparison_in_the_background(user, controller, monkeypatch):
    monkeypatch.setattr(session_module, "_INSTANT_CELLS", 0)
    compare(user)
    user.press("F7", "Ctrl+F7", "F7", "Ctrl+F7")
    user.wait_until(lambda: user.rows == [row[1:] for row in LOWER])
    assert not user.errors


def test_both_costs_follow_the_upper_cost_model(user, controller, workbench):
    documents, options = compare(user), CostOptions(matrix="unit")
    workbench.service(CostTrackers).of(documents[0]).set_options(options)
    costs = [format_cost(score(each.alignment, options).cost) for each in documents]
    user.wait_until(lambda: controller.second().bar.details.text().split()[2::2] == costs)


def test_rows_that_do_not_pair_are_listed_and_left_uncoloured(user, controller, workbench):
    compare(user, [*UPPER[:3], "WWWWWWWWWW", "PPPPPPPPPP"], LOWER, [*NAMES, "e"])
    assert user.notices == [
        "Left out 1 row with different residues: d. Left out 1 row found only in upper: e."
    ]
    assert not shades(workbench.view)[3:].any()
    workbench.view.select_rows(np.array([0]))
    user.trigger("rows.delete")
    assert controller.session().agreement.match.only == (["e"], ["a"])
    user.trigger("compare.rows")
    texts = [each.toPlainText() for each in workbench.window.findChildren(QPlainTextEdit)]
    assert any("found only in lower: a." in text for text in texts)


def test_a_file_opens_in_its_own_tab_unless_it_holds_other_sequences(user, controller, tmp_path):
    upper = user.open(*UPPER, names=NAMES)
    path = tmp_path / "other.fa"
    path.write_text(">x\nWWWW\n>y\nPPPP\n")
    user.trigger("compare.open", [path])
    settle(user)
    assert "share none" in user.errors.pop()
    assert user.workbench.documents == [upper]
    path.write_text("".join(f">{n}\n{row}\n" for n, row in zip(NAMES, LOWER, strict=True)))
    user.trigger("compare.open", [path])
    settle(user)
    assert user.workbench.document is upper
    assert controller.session().documents[1].path == path


@pytest.mark.parametrize("closed", [0, 1])
def test_closing_either_tab_ends_the_comparison(user, controller, workbench, closed):
    documents = compare(user)
    user.press("F6")
    workbench.close([documents[closed]])
    settle(user)
    assert controller.second() is None
    assert workbench.document is documents[1 - closed]
    assert (workbench.view.own_scheme, workbench.view.own_tracks) == (None, [])
    user.press("Space")
    assert workbench.document.undo_stack.count() == 1


def test_a_split_view_scrolls_alone_and_shares_its_edits(user, controller):
    user.open("ACGT" * 100, "ACGT" * 100)
    user.trigger("compare.split")
    user.press("F6", "End", "Space")
    upper, lower = (editor.view for editor in controller.second().editors)
    assert upper.across.first == 0 < lower.across.first
    assert upper.alignment.text(0).endswith("G-T")
    user.trigger("compare.split")
    assert user.workbench.view is upper


def test_realigning_opens_the_result_below(user, controller):
    document = user.open("MKVLAAGIWHDE--", "--MKVLAAGIWHDE")
    user.in_dialog()
    user.trigger("compare.realign")
    user.wait_until(controller.session)
    assert document.undo_stack.count() == 0
    assert list(controller.session().documents[1].alignment) == ["MKVLAAGIWHDE"] * 2
    assert controller.session().agreement.comparison.sp == 0


def test_the_trees_face_each_other_and_the_figure_is_exported(user, workbench, tmp_path):
    compare(user, names=["a<b>", "b", "c", "d"])
    user.in_dialog()
    user.trigger("compare.export", (tmp_path / "c.svg", "SVG"))
    texts = [text.strip() for text in ElementTree.parse(tmp_path / "c.svg").getroot().itertext()]
    assert texts.count("a<b>") == 2
    assert any(text.startswith("SP ") for text in texts)
    user.trigger("compare.trees")
    settle(user)
    assert "on 4 shared leaves" in workbench.window.findChild(PictureWindow).caption.text()


def test_a_figure_breaks_its_lines_after_identical_columns():
    identical = np.array([[[0, 8], [0, 8]], [[12, 20], [9, 17]]])
    lines = line_breaks(identical, np.array([45, 20]), 10)
    assert [line[:, 1].tolist() for line in lines] == [
        [8, 8],
        [18, 15],
        [28, 20],
        [38, 20],
        [45, 20],
    ]
