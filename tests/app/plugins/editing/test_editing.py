"""The editor, driven by real key and mouse events."""

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from aligndesk.core.model.features import Span
from aligndesk.widgets.editor.find_bar import FindBar

CTRL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def selected(view):
    return [(block.rows.tolist(), block.start, block.stop) for block in view.selection.blocks]


def test_space_and_backspace_with_undo_and_redo(user):
    user.open("ACGT", "ACGT")
    user.press("Right", "Space", "Space")
    assert user.rows == ["A--CGT", "ACGT--"]
    assert user.workbench.window.isWindowModified()
    assert user.workbench.actions["edit.undo"].text() == "&Undo Insert gaps"
    user.press("Backspace")
    assert user.rows == ["A-CGT", "ACGT-"]
    user.press("Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert user.rows == ["ACGT", "ACGT"]
    assert not user.workbench.window.isWindowModified()
    user.press("Ctrl+Y")
    assert user.rows == ["A-CGT", "ACGT-"]


def test_an_impossible_edit_does_nothing_and_says_why(user):
    document = user.open("ACGT", "ACGT")
    user.press("Right", "Backspace")
    assert "seq1 has a residue in column 1" in user.status
    user.press("G")
    assert "protected" in user.status
    assert document.undo_stack.count() == 0


def test_a_dragged_block_stops_at_residues_and_is_one_undo_step(user):
    document = user.open("AC---GT", "AC----T", "ACGTACG")
    user.drag((0, 0), (1, 1))
    user.drag((0, 1), (0, 6))
    assert user.rows == ["---ACGT", "---AC-T", "ACGTACG"]
    assert selected(user.workbench.view) == [([0, 1], 3, 5)]
    assert document.undo_stack.count() == 1
    user.press("Ctrl+Z")
    assert user.rows[0] == "AC---GT"


@pytest.mark.parametrize(
    ("keys", "expected"),
    [
        (["Ctrl+Left"], "AC-G-T"),
        (["Ctrl+Shift+Right"], "A--CGT"),
        (["Right", "Shift+Space"], "AC-G-T"),
        (["Left", "Del"], "ACG-T-"),
        (["Shift+End", "Alt+Left"], "A-CGT-"),
    ],
)
def test_moving_by_keyboard(user, keys, expected):
    user.open("A-CG-T", "ACGTAC")
    user.click((0, 2))
    user.press(*keys)
    assert user.rows[0] == expected


def test_selecting_rows_columns_and_separate_blocks(user, workbench):
    user.open(*["ACGTACGT"] * 4)
    user.click((0, 0), "names")
    user.click((2, 0), "names", CTRL)
    assert selected(workbench.view) == [([0], 0, 8), ([2], 0, 8)]
    user.click((0, 0), "names", CTRL)
    assert selected(workbench.view) == [([2], 0, 8)]
    user.click((0, 2), "ruler")
    user.click((0, 4), "ruler", SHIFT)
    assert selected(workbench.view) == [([0, 1, 2, 3], 2, 5)]
    user.press("Ctrl+Home", "Shift+Right", "Alt+K", "Down", "Down", "Shift+Down")
    assert selected(workbench.view) == [([0], 0, 2), ([2, 3], 1, 2)]
    user.press("Esc")
    assert not workbench.view.selection


def test_a_drag_past_the_edge_scrolls(user, workbench):
    user.open("ACGT" * 200, "ACGT" * 200)
    canvas, view = workbench.editor.canvas, workbench.view
    QTest.mousePress(canvas, Qt.MouseButton.LeftButton, pos=QPoint(5, 5))
    QTest.mouseMove(canvas, QPoint(canvas.width() + 60, 5))
    user.wait_until(lambda: view.across.first > 10)
    QTest.mouseRelease(canvas, Qt.MouseButton.LeftButton)
    assert view.selection.hull.stop > view.across.page + 10


def test_rows_move_hide_sort_and_keep_their_selection(user, workbench):
    document = user.open("AAAA", "CC--", "AAA-", names=["b10", "b2", "a"])
    user.click((0, 0), "names")
    user.press("Ctrl+Down")
    assert document.alignment.names == ["b2", "b10", "a"]
    user.drag((1, 0), (2, 0), "names")
    assert document.alignment.names == ["b2", "a", "b10"]
    assert selected(workbench.view) == [([2], 0, 4)]
    for action, names in (("identity", "b10 a b2"), ("name", "a b2 b10"), ("length", "b10 a b2")):
        user.trigger(f"sort.{action}")
        assert document.alignment.names == names.split()
    user.trigger("rows.hide")
    assert workbench.view.rows.tolist() == [1, 2]
    user.press("Ctrl+Z")
    assert workbench.view.rows.tolist() == [0, 1, 2]


def test_rename_duplicate_and_remove_redundant(user):
    document = user.open("ACGT", "TTTT")
    user.in_dialog(lambda dialog: dialog.form.set_values({"name": "<b>x</b> & y"}))
    user.press("F2")
    user.press("Ctrl+D")
    assert document.alignment.names == ["<b>x</b> & y", "<b>x</b> & y_copy", "seq2"]
    user.in_dialog()
    user.trigger("rows.remove_redundant")
    user.wait_for_jobs()
    assert document.alignment.names == ["<b>x</b> & y", "seq2"]


def test_typing_over_residues_is_a_mode(user):
    user.open("ACGT", "ACGT")
    user.press("Ins", "T", "T", "Shift+Del")
    assert user.rows[0] == "TT-T"


def test_cut_copy_and_paste_are_fasta(user):
    user.open("ACGT", "TTGA", "CCCC")
    user.drag((0, 1), (1, 2))
    user.press("Ctrl+X")
    assert QGuiApplication.clipboard().text() == ">seq1\nCG\n>seq2\nTG\n"
    assert user.rows == ["ACGT", "TTGA", "CCCC"]  # residues are protected
    user.click((0, 0), "names")
    user.press("Ctrl+X", "Down", "Ctrl+V")
    assert user.rows == ["TTGA", "CCCC", "ACGT"]


def test_find_steps_through_matches_and_follows_edits(user, workbench):
    user.open("AAGA-TTCAA", "GATTCAAAAA")
    user.press("Ctrl+F")
    bar = workbench.window.findChild(FindBar)
    QTest.keyClicks(bar.text, "gattc")
    user.wait_until(lambda: bar.outcome.text() == "1 of 2 matches in 2 of 2 rows")
    assert selected(workbench.view) == [([0], 2, 8)]
    user.press("Return")
    assert selected(workbench.view) == [([1], 0, 5)]
    user.trigger("gaps.insert")
    user.wait_until(lambda: "find" in workbench.view.highlights)
    assert workbench.view.highlights["find"].tolist() == [[0, 2, 8], [1, 1, 6]]
    user.press("Esc")
    assert not workbench.view.highlights
    assert workbench.editor.canvas.hasFocus()


def test_go_to_a_column_or_a_residue(user, workbench):
    user.open("--ACGT", "TTACGT")
    user.trigger("select.go_to", "r2")
    assert workbench.view.cursor == (0, 3)
    user.trigger("select.go_to", "6")
    assert workbench.view.cursor == (0, 5)
    user.trigger("select.go_to", "r9")
    assert user.errors == ["seq1 has 4 residues."]


def test_a_marked_region_follows_edits_and_returns_with_undo(user):
    document = user.open("ACGTAC", "ACGTAC")
    user.drag((0, 2), (0, 3))
    user.in_dialog(lambda dialog: dialog.name.setText("site"))
    user.press("Ctrl+M")
    user.press("Home", "Space")
    assert document.feature_places.in_rows(user.workbench.view.rows).tolist() == [[0, 3, 5, 0]]
    user.drag((0, 3), (0, 4), "ruler")
    user.trigger("edit.delete_columns")
    assert not document.alignment.features
    user.press("Ctrl+Z")
    assert document.alignment.features[0].spans == (Span(0, 2, 4),)


def test_trim_previews_then_removes(user, workbench):
    user.open("AC-GT", "AC-GT", "ACTGT")

    def check_preview(dialog):
        user.wait_until(lambda: "removes 1 of 5" in dialog.intro.text())
        assert workbench.view.selection.columns.tolist() == [2]

    user.in_dialog(check_preview)
    user.trigger("edit.trim")
    assert user.rows == ["ACGT"] * 3


def test_translation_is_a_view_and_can_be_opened(user, workbench):
    user.open("ATGAAATGA", "ATG---TGG")
    before = workbench.editor.canvas.grab().toImage()
    user.press("Ctrl+T")
    assert workbench.editor.canvas.grab().toImage() != before
    user.trigger("view.open_translation")
    assert user.rows == ["MK*", "M-W"]


def test_the_appearance_and_the_panels_are_remembered(user):
    user.open("MKVL", "MKIL")
    for action in ("scheme.taylor", "track.logo", "theme.dark", "panel.overview"):
        user.trigger(action)
    workbench = user.start()
    user.open("MKVL", "MKIL")
    assert workbench.view.scheme.name == "taylor"
    assert "logo" in [track.name for track in workbench.view.tracks]
    assert workbench.appearance.preferences.theme == "dark"
    assert workbench.actions["panel.overview"].isChecked()


@pytest.mark.parametrize("rows", [("MKV-LDE" * 40, "MRVAL-E" * 40), ("ACGT-" * 50, "AC-TN" * 50)])
def test_every_look_paints_at_every_zoom(user, workbench, rows):
    user.open(*rows * 20)
    user.trigger("panel.overview")
    pictures = set()
    for name in workbench.actions.records:
        if name.startswith(("scheme.", "differences.", "track.")) and "reliab" not in name:
            if workbench.actions[name].isEnabled():
                user.trigger(name)
            for zoom in ("view.zoom_fit", "view.zoom_normal"):
                user.trigger(zoom)
                pictures.add(bytes(workbench.window.grab().toImage().constBits()))
    assert len(pictures) > 16
