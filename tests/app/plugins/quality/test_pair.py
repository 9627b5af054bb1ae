import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from aligndesk.app.plugins.quality.pair.controller import PairController
from aligndesk.widgets.editor.view import Cell

ROWS = ["MKVLAAGIWHDEKRPTYFNQ", "MKVL--GIWHDEKRPTYFNQ", "MRVLAEGLWHEEKKPSYFDQ"]


@pytest.fixture
def panel(user, workbench):
    """Examining the last two rows."""
    user.open(*ROWS, names=["a", "b", "c"])
    workbench.view.select_rows(np.array([1, 2]))
    user.trigger("pair.examine")
    panel = workbench.service(PairController).panel
    user.wait_until(lambda: panel.view.plot)
    user.wait_for_jobs()
    return panel


def after(user, panel, change):
    """The findings that follow a change."""
    before = panel.view.plot.findings
    change()
    user.wait_until(lambda: panel.view.plot and panel.view.plot.findings is not before)
    user.wait_for_jobs()
    return panel.view.plot.findings


def test_the_panel_leads_with_identity_and_marks_it_between_the_rows(panel):
    aligned = panel.identity.text().splitlines()[0]
    assert aligned == "As aligned: 66.7 % identical, 100.0 % similar, of 18 residue pairs"
    _, _, first, marks, second, tenths = (
        line[12:] for line in panel.text.toPlainText().splitlines()
    )
    assert [mark == "|" for mark in marks] == [a == b for a, b in zip(first, second, strict=True)]
    assert tenths.endswith("999")


def test_an_edit_moves_the_path_and_keeps_the_ensemble(user, panel):
    before = panel.view.plot.findings
    assert before.study.optimum.pair.names == ["b", "c"]
    assert "MRVLAEGLWHEEKKPSYFDQ" in panel.text.toPlainText()
    user.click((2, 10))
    found = after(user, panel, lambda: user.press("Space"))
    assert found.study is before.study
    assert found.given_score < before.given_score <= found.study.score


def test_the_controls_change_the_ensemble(user, panel):
    cool = panel.view.plot.findings.study
    hot = after(user, panel, lambda: panel.slider.setValue(20)).study
    assert (hot.temperature, hot.optimum) == (10, cool.optimum)
    assert hot.entropy < cool.entropy
    found = after(user, panel, lambda: panel.form.set_values({"matrix": "blosum"}))
    assert found.study.optimum.scoring.matrix.name.startswith("BLOSUM")
    found = after(user, panel, lambda: panel.choosers[1].setCurrentIndex(0))
    assert found.study.optimum.pair.names == ["b", "a"]


def test_a_sample_is_opened_and_the_plot_exported(user, panel, workbench, tmp_path):
    found = after(user, panel, lambda: panel.tabs.setCurrentWidget(panel.samples))
    assert sum(count for _, count in found.distinct) == 1000
    panel.samples.table.selectRow(2)
    user.trigger("pair.export", (tmp_path / "p.svg", "SVG"))
    assert "Scores of 1,000 samples" in (tmp_path / "p.svg").read_text()
    user.trigger("pair.open")
    assert user.rows == list(found.study.optimum.aligned(found.samples.paths[found.distinct[2][0]]))
    assert workbench.document.modified


def test_the_plot_zooms_and_a_click_finds_the_residues(user, panel, workbench):
    view = panel.view
    QTest.keyClicks(view, "++")
    assert view.shown.width() < 11
    place = QPoint(round(view.axes().x(12.0)), round(view.axes().y(10.0)))
    assert view.plot.describe(9, 11) == "E 10 with E 12: 1.000\nE 10 with a gap: 0.000"
    QTest.mouseClick(view, Qt.MouseButton.LeftButton, pos=place)
    assert workbench.view.cursor == Cell(1, 11)
    user.trigger("pair.whole")
    assert view.shown == view.plot.whole


def test_a_cancelled_pair_says_so_and_starts_again(user, workbench):
    user.open("ACGTTGCA" * 50, "ACGTGCA" * 50)
    panel = workbench.service(PairController).panel
    workbench.jobs.changed.connect(cancel := lambda: workbench.jobs.cancel("pair"))
    user.trigger("pair.examine")
    user.wait_until(lambda: panel.view.message.startswith("Stopped"))
    workbench.jobs.changed.disconnect(cancel)
    user.trigger("pair.examine")
    user.wait_until(lambda: panel.view.plot)


def test_the_panel_outlives_its_rows_and_its_document(user, panel, workbench):
    workbench.view.select_rows(np.array([2]))
    found = after(user, panel, lambda: user.trigger("rows.delete"))
    assert found.study.optimum.pair.names == ["a", "b"]
    workbench.close(workbench.documents, ask=False)
    user.wait_until(lambda: panel.view.plot is None)
    assert not workbench.actions["pair.open"].isEnabled()


def test_matches_are_listed_and_exported_as_a_table(user, workbench, panel, tmp_path):
    model = panel.matches.model()
    assert [model.index(0, column).data() for column in (0, 1, 3)] == ["M 1", "M 1", "yes"]
    panel.matches.clicked.emit(model.index(model.rowCount() - 1, 0))
    assert workbench.view.cursor == Cell(1, 19)
    user.answers.append((tmp_path / "matches.csv", "Table of matches (CSV)"))
    user.trigger("pair.export")
    assert len((tmp_path / "matches.csv").read_text().splitlines()) == model.rowCount() + 1


def test_the_null_model_and_the_agreement_follow_the_controls(user, panel):
    found = after(user, panel, panel.shuffled.click)
    assert panel.null_view.isVisible()
    assert panel.null_view.plot.findings.study.score < found.study.score
    found = after(user, panel, lambda: panel.tabs.setCurrentWidget(panel.agreement))
    assert len(found.agreement.samples) == 1000
    assert found.agreement.samples.max() == 1


def test_automatic_gap_costs_show_the_numbers_in_use(panel):
    used = panel.view.plot.findings.study.optimum.scoring.gaps[0, 0]
    number, reason = panel.form.fields["gap_open"].widget.text().split(" ", 1)
    assert (float(number), reason) == (pytest.approx(used, abs=0.005), "(for this matrix)")
