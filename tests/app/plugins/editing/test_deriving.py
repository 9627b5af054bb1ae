"""Renaming many rows, and making new sequences from old ones."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

CTRL = Qt.KeyboardModifier.ControlModifier


def offer(user, title):
    (notice,) = (each for each in user.workbench.window.notices.notices if title in each.buttons)
    return notice.buttons[title]


def test_f2_renames_the_highlighted_row(user, workbench):
    document = user.open("ACGT", "TTTT", "GGGG")
    workbench.view.select_rows([2])  # as a click in the tree does
    user.in_dialog(lambda dialog: dialog.form.set_values({"name": "third"}))
    user.press("F2")
    user.click((0, 0), "names")
    user.click((1, 0), "names", CTRL)
    user.click((1, 0), "names", CTRL)  # the cursor is now in a row that is not selected
    user.in_dialog(lambda dialog: dialog.form.set_values({"name": "first"}))
    user.press("F2")
    assert document.alignment.names == ["first", "seq2", "third"]


def test_del_on_a_name_says_how_to_delete_the_row(user):
    user.open("ACGT", "TTTT")
    user.click((0, 0), "names")
    user.press("Del")
    assert "Ctrl+Del deletes" in user.status


def test_a_pasted_row_can_be_aligned_to_the_rest(user):
    user.open("MKVLAAGIWHDEKRP", "MKVLSAGIWHDEKKP")
    QGuiApplication.clipboard().setText(">new\nAGIWHDEKRP\n")
    user.press("Ctrl+V")
    offer(user, "Align to the Rest").click()
    user.wait_for_jobs()
    assert user.rows[1] == "-----AGIWHDEKRP"
    assert not user.notices


def test_renaming_by_field_by_pattern_and_from_a_table(user, tmp_path):
    document = user.open("MKVL", "MKIL", "MRIL", names=["NP_1.1", "NP_2.1", "XP_3.2"])
    document.alignment.descriptions[:2] = ["alpha [Homo sapiens]", "beta [Homo sapiens]"]

    def by_pattern(dialog):
        dialog.ways.setCurrentIndex(1)
        dialog.is_expression.setChecked(True)
        dialog.old.setText(r"(\.\d")
        assert "not a regular expression" in dialog.outcome.text()
        dialog.old.setText(r"\.\d$")

    def from_table(dialog):
        dialog.ways.setCurrentIndex(2)
        dialog.choose_table.click()
        assert "2 of 3 names will change" in dialog.outcome.text()
        assert "no row for 1 of 3 names: NP_2.1" in dialog.outcome.text()

    (tmp_path / "names.csv").write_text("XP_3.2,gorilla\nNP_1.1,human one\n")
    for fill, answers, expected in (
        (lambda _: None, [], ["Homo_sapiens_1", "Homo_sapiens_2", "XP_3.2"]),
        (by_pattern, [], ["NP_1", "NP_2", "XP_3"]),
        (from_table, [[tmp_path / "names.csv"]], ["human one", "NP_2.1", "gorilla"]),
    ):
        user.in_dialog(fill)
        user.trigger("rows.rename_many", *answers)
        assert document.alignment.names == expected
        user.trigger("edit.undo")


def test_a_selection_goes_to_a_tab_or_a_file(user, workbench, tmp_path):
    user.open("ACGTAC", "TTGACC", "GGGGGG")
    user.drag((0, 0), (1, 1))
    user.drag((1, 4), (1, 5), modifiers=CTRL)
    user.trigger("selection.export", (tmp_path / "part.phy", "PHYLIP"))
    user.wait_for_jobs()
    assert (tmp_path / "part.phy").read_text().split() == ["2", "4", "seq1", "AC--", "seq2", "TTCC"]
    user.trigger("selection.open")
    assert (user.rows, workbench.document.modified) == (["AC--", "TTCC"], True)


def test_the_consensus_as_a_row_or_a_file(user, tmp_path):
    document = user.open("ACG-T", "ACG-T", "TCGAA")
    user.in_dialog()
    user.trigger("consensus.export", (tmp_path / "c.fasta", "FASTA"))
    user.in_dialog()
    user.trigger("rows.consensus")
    user.wait_for_jobs()
    assert (tmp_path / "c.fasta").read_text() == ">test-consensus of 3 rows\nACGT\n"
    assert (document.alignment.names[0], user.rows[0]) == ("consensus", "ACG-T")


def test_merging_rows_tells_of_conflicts(user):
    user.open("ACGT----", "--GCACGG", "TTTTTTTT")
    user.drag((0, 0), (1, 0), "names")
    user.trigger("rows.merge")
    assert user.rows == ["ACGYACGG", "TTTTTTTT"]
    assert "overlap in 2 columns and disagree in 1: 4." in user.notices[0]
    offer(user, "Undo").click()
    assert len(user.rows) == 3


def test_concatenated_genes_keep_their_partitions_through_edits(user, workbench, tmp_path):
    user.open("ACGT", "ACGA", names=["oak", "fir"], title="rbcL.fasta")
    (tmp_path / "matK.fasta").write_text(">fir\nGGA\n>yew\nGGT\n")
    user.in_dialog(lambda dialog: dialog.add_files.click())
    user.trigger("genes.concatenate", [tmp_path / "matK.fasta"])
    user.wait_for_jobs()
    assert user.rows == ["ACGT---", "ACGAGGA", "----GGT"]
    assert "rbcL is missing from 1 row: yew. matK is missing from 1 row: oak." in user.notices[0]
    user.click((0, 1), "ruler")
    user.trigger("edit.delete_columns")
    user.trigger("partitions.export", (tmp_path / "parts.txt", "RAxML partitions"))
    assert (tmp_path / "parts.txt").read_text() == "DNA, rbcL = 1-3\nDNA, matK = 4-6\n"
