"""Identity in the status bar, the Summary panel and the matrix."""

from aligndesk.app.plugins.quality.identity import LiveSummary
from aligndesk.widgets.common.text import ElidedLabel
from aligndesk.widgets.plots.window import PictureWindow

ROWS = ["MKVLE-", "MRVL-W", "MKVLEW"]


def test_the_status_bar_and_the_summary_follow_the_selection_and_edits(user, workbench):
    user.open(*ROWS)
    user.trigger("summary.show")
    panel = workbench.service(LiveSummary).panel

    def shows(*lines):
        user.wait_until(
            lambda: all(line in " ".join(panel.text.toPlainText().split()) for line in lines)
        )

    shows(
        "All rows and columns Rows 3 Columns 6 Lengths 5–6", "over all 3 pairs", "Variable 1 16.7 %"
    )
    user.drag((0, 0), (1, 0), "names")
    shows(
        "Of the 4 columns where both rows have a residue 75.0 % 100.0 %", "shorter sequence 60.0 %"
    )
    said = [label.text() for label in workbench.window.statusBar().findChildren(ElidedLabel)]
    assert any("75.0 % identical, 100.0 % similar, of 4 residue pairs" in text for text in said)
    user.trigger("edit.overtype")
    user.click((1, 1))
    user.press("K")
    shows("Variable 0 0.0 %")


def test_the_matrix_has_the_rows_labels_and_names_its_denominator(user, workbench, tmp_path):
    document = user.open(*ROWS)
    document.alignment.descriptions[0] = "globin [Mus musculus]"
    user.trigger("label.organism")
    user.in_dialog(lambda dialog: dialog.form.set_values({"denominator": "columns"}))
    user.trigger("identity.matrix")
    user.wait_for_jobs()
    for notice in workbench.window.notices.notices:  # if the kernel took long to compile
        notice.buttons["Show"].click()
    window = workbench.window.findChild(PictureWindow)
    assert "columns where either row has a residue" in window.caption.text()
    user.answers.append((tmp_path / "identity.csv", "CSV"))
    window.export_button.click()
    assert (tmp_path / "identity.csv").read_text().splitlines()[
        1
    ] == "Mus musculus,100.0,50.0,83.33"
