"""Hidden columns, the wrapped view and the reference row, by real key and mouse events."""

import re

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QRect, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest

from aligndesk.core.model.selection import Block
from aligndesk.widgets.editor.figure import AlignmentFigure
from aligndesk.widgets.editor.figure_options import FigureOptions
from aligndesk.widgets.editor.margin_painter import name_size, names_width
from aligndesk.widgets.editor.view import Cell
from aligndesk.widgets.plots.export import export_figure

FAMILY = ["MK---VLAE-", "MK---VIAE-", "MKwyhVLGEF", "MK---VLAE-"]
LEFT = Qt.MouseButton.LeftButton


def shown(view):
    columns = view.alignment.hidden_columns.columns(np.arange(view.across.count))
    return [view.alignment.matrix[row, columns].tobytes().decode() for row in view.rows]


def middle_of(view, row, column):
    corner = view.viewport.corner(*view.line_and_place(Cell(row, column)))
    return (corner + QPointF(view.across.size, view.down.size) / 2).toPoint()


@pytest.mark.parametrize(
    ("action", "answers", "expected"),
    [
        ("columns.hide_gappy", [50], "MKVLGE"),
        ("columns.hide_insertions", [], "MKVLGE"),
        ("columns.only_variable", [], "LG"),
        ("columns.hide", [], "KwyhVLGEF"),
    ],
)
def test_each_way_of_hiding_is_one_undo_step(user, workbench, action, answers, expected):
    user.open(*FAMILY)
    user.trigger(action, *answers)
    user.wait_for_jobs()
    assert (shown(workbench.view)[2], user.rows) == (expected, FAMILY)
    user.press("Ctrl+Z")
    assert shown(workbench.view) == FAMILY


def test_edits_act_on_what_is_shown(user, workbench):
    user.open(*FAMILY)
    user.trigger("columns.hide_insertions")
    view = workbench.view
    user.press("Right", "Right")
    assert view.cursor == (0, 5)
    user.drag((1, 1), (1, 2))
    user.press("Ctrl+C")
    assert QGuiApplication.clipboard().text() == ">seq2\nKV\n"
    user.press("Space")
    assert user.rows[1] == "M----KVIA-E"
    user.press("Ctrl+Z")
    user.drag((2, 1), (2, 2))
    user.press("Ins", "Shift+Del", "Ctrl+V")
    assert user.rows[2] == FAMILY[2]
    user.press("Space")
    user.wait_until(lambda: "seq3 moved through hidden columns" in user.status)
    user.press("Ctrl+Z")
    user.drag((0, 1), (0, 2), "ruler")
    user.trigger("edit.delete_columns")
    assert (user.rows[2], shown(view)[2]) == ("MwyhLGEF", "MLGE")


def test_a_double_click_on_the_mark_shows_its_columns(user, workbench):
    user.open(*FAMILY)
    user.trigger("columns.hide_gappy", 50)
    user.wait_for_jobs()
    ruler, mark = workbench.editor.ruler, QPoint(round(workbench.view.across.at(2)), 18)
    assert "Columns 3–5 are hidden" in ruler.describe(QPointF(mark))
    QTest.mouseDClick(ruler, LEFT, pos=mark)
    assert shown(workbench.view)[2] == "MKwyhVLGE"


def test_a_very_gappy_family_offers_to_hide_its_gaps(user, workbench):
    user.open("M" + "w" * 8 + "K", *["M" + "-" * 8 + "K"] * 11)
    (notice,) = workbench.window.notices.notices
    notice.buttons["Hide Them"].click()
    user.wait_for_jobs()
    assert shown(workbench.view)[0] == "MK"


def test_a_figure_has_the_shown_columns_in_the_reference_s_numbering(user, workbench, tmp_path):
    user.open("A-" * 30, "CW" * 30)
    user.trigger("columns.hide_insertions")
    view = workbench.view
    figure = AlignmentFigure(view, Block(view.rows, 0, 60), FigureOptions(numbers=False))
    export_figure(figure, tmp_path / "figure.svg")
    texts = re.findall(r">([^<>]+)</text>", (tmp_path / "figure.svg").read_text())
    assert ("W" in texts, texts.count("C")) == (False, 30)
    assert [text for text in texts if text.isdigit()] == [str(n + 1) for n in range(30)]


def test_the_reference_row_stays_on_top_and_numbers_go_to(user, workbench):
    user.open(*["ACGTACGT"] * 150, "A--TACGT", *["ACGTACGT"] * 50)
    view, canvas = workbench.view, workbench.editor.canvas
    view.go_to(Cell(150, 0))
    user.trigger("reference.set")
    view.scroll_to(line=0)
    QTest.mouseClick(canvas, LEFT, pos=QPoint(5, 5))
    assert view.cursor == (150, 0)
    user.trigger("select.go_to", "2")
    assert view.cursor == (150, 3)
    user.trigger("select.go_to", "c2")
    assert view.cursor == (150, 1)
    user.trigger("rows.delete")
    assert (view.reference_row, view.state()["reference"]) == (None, None)
    user.trigger("edit.undo")
    assert view.reference_row == 150


def test_a_wrapped_view_can_be_edited_in_any_band(user, workbench):
    user.open("AC-GT" * 60, "ACCGT" * 60)
    user.press("Alt+Z")
    user.refocus()
    view, canvas = workbench.view, workbench.editor.canvas
    page = view.across.page
    assert {strip.across.first for strip in view.viewport.strips()} >= {0, page, 2 * page}
    column = (2 * page // 5 + 1) * 5 + 1  # a C before a gap, in the third band
    start = middle_of(view, 0, column)
    QTest.mouseClick(canvas, LEFT, Qt.KeyboardModifier.ControlModifier, start)
    QTest.mousePress(canvas, LEFT, pos=start)
    QTest.mouseMove(canvas, start + QPoint(round(view.across.size), 0))
    QTest.mouseRelease(canvas, LEFT)
    assert user.rows[0][column - 1 : column + 3] == "A-CG"
    user.press("Up")
    assert view.cursor == (1, column + 1 - page)
    QTest.mouseClick(canvas, LEFT, pos=middle_of(view, 0, page) - QPoint(0, 20))  # on a ruler
    assert [(b.rows.tolist(), b.start, b.stop) for b in view.selection.blocks] == [
        ([0, 1], page, page + 1)
    ]


@pytest.mark.parametrize("rows", [2, 90])
@pytest.mark.parametrize("wrapped", [False, True])
@pytest.mark.parametrize("reference", [None, 0, 1])
def test_a_revealed_cell_is_where_the_mouse_finds_it(user, workbench, rows, wrapped, reference):
    user.open(*["MKV-LDE" * 150] * rows)
    view, canvas, rng = workbench.view, workbench.editor.canvas, np.random.default_rng(0)
    user.trigger("columns.hide_gappy", 0)
    user.wait_for_jobs()
    view.restyle(wrapped=wrapped, reference=reference)
    for factor in (1, 0.4, 5):
        view.zoom_by(factor, factor)
        user.refocus()
        for line, place in zip(rng.integers(rows, size=6), rng.integers(900, size=6), strict=True):
            cell = view.cell_at(line, place)
            view.go_to(cell)
            canvas.repaint()
            point = middle_of(view, *cell)
            assert canvas.rect().contains(point)
            assert canvas.cell_under(QPointF(point)) == cell


@pytest.mark.parametrize("rows", [3, 60])
def test_scrolling_a_wrapped_view_leaves_what_a_repaint_would(user, workbench, rows):
    user.open(*["MKV-LDE" * 150, "MRVAL-E" * 150] * rows)
    user.trigger("view.wrap")
    window, viewport = workbench.window, workbench.view.viewport
    for pixels in (7, 300, -40, 54, 900, 13):
        user.refocus()
        viewport.scroll_by(QPointF(0, pixels))
    user.refocus()
    canvas = workbench.editor.canvas
    on_screen = window.screen().grabWindow(window.winId()).toImage()
    on_screen = on_screen.copy(QRect(canvas.mapTo(window, QPoint()), canvas.size()))
    assert on_screen == canvas.grab().toImage().convertToFormat(on_screen.format())


def test_a_project_keeps_what_was_set_up(user, tmp_path):
    user.open(*FAMILY)
    user.press("Down")
    for action in ("columns.hide_insertions", "differences.row", "view.wrap", "label.organism"):
        user.trigger(action)
    user.trigger("file.save_as", (tmp_path / "kept.aligndesk", "AlignDesk project"))
    workbench = user.start()
    workbench.open_requested.emit([tmp_path / "kept.aligndesk"])
    user.wait_until(workbench.has_document)
    view = workbench.view
    assert (view.reference_row, view.differences, view.wrapped) == (1, "reference", True)
    assert (view.label, shown(view)[2]) == ("organism", "MKVLGE")


def test_the_consensus_is_faint_over_gappy_columns(user, workbench):
    user.open("KK", "K-", "K-")
    tracks, size = workbench.editor.tracks, workbench.view.across.size
    picture = tracks.grab().toImage()
    solid, faint = (picture.pixelColor(round(size * n) + 1, 5).name() for n in (0, 1))
    assert solid != faint == "#ffffff"


def test_the_names_stay_whole_when_zooming_in(user, workbench):
    user.open("ACGT", "ACGA", names=["sample1_forward", "sample1_reverse"])
    names, usual = workbench.editor.names, workbench.editor.names.width()
    for _ in range(3):
        user.trigger("view.zoom_in")
    size = name_size(workbench.view.down.size)
    assert usual < names_width(workbench.view.labels, size) <= names.width() + 1
    user.trigger("view.zoom_normal")
    assert names.width() == usual
