"""Checking a primer against every row."""

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest

from aligndesk.widgets.editor.find_bar import FindBar
from aligndesk.widgets.editor.view import Cell


def lines(model):
    cells = range(model.columnCount())
    return [[model.data(model.index(n, c)) for c in cells] for n in range(model.rowCount())]


def search(user, text):
    user.press("Ctrl+F")
    bar = user.workbench.window.findChild(FindBar)
    QTest.keyClicks(bar.text, text)
    user.wait_until(lambda: " of " in bar.outcome.text())
    return bar


def test_the_list_has_mismatches_strands_and_the_rows_without_a_match(user, workbench, tmp_path):
    user.open("CCCCCCCCCCC", "TGTAAAC--CC", "CC--GATTACA")
    bar = search(user, "GATTRCA")
    bar.listed.click()
    bar.mismatches.setValue(1)
    user.wait_until(lambda: bar.outcome.text().endswith("2 matches in 2 of 3 rows"))
    bar.table.sortByColumn(4, Qt.SortOrder.AscendingOrder)
    assert lines(bar.model) == [
        ["seq3", "3", "9", "+", "0", "GATTACA"],
        ["seq2", "1", "7", "−", "1", "GtTTACA"],
        ["seq1", "", "", "", "", "no match"],
    ]
    bar.table.selectRow(1)
    assert workbench.view.selection.hull[1:] == (0, 7)
    user.answers.append((tmp_path / "hits.csv", "CSV"))
    bar.export.click()
    user.wait_for_jobs()
    assert (tmp_path / "hits.csv").read_text().splitlines()[1] == "seq2,1,7,reverse,1,GtTTACA"


def test_stepping_passes_matches_in_hidden_columns_and_says_so(user, workbench):
    user.open("MKWWLEWWAWW", "MKAALEAAAAA")
    user.drag((0, 1), (0, 7), "ruler")
    user.trigger("columns.hide")
    workbench.view.go_to(Cell(0, 0))
    bar, said = search(user, "WW"), []
    for _ in range(4):
        said.append((bar.outcome.text()[0], "hidden" in bar.outcome.text()))
        user.press("F3")
    assert said == [("1", True), ("2", True), ("3", False), ("1", True)]
