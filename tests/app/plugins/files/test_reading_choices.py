"""The banners that let the user read a file another way, and the one about MrBayes."""

from PySide6.QtWidgets import QPushButton


def click(user, text, *answers):
    user.answers += answers
    notices = user.workbench.window.notices.notices
    buttons = [button for notice in notices for button in notice.findChildren(QPushButton)]
    next(button for button in buttons if button.text() == text).click()
    user.wait_for_jobs()


def test_the_encoding_can_be_chosen(user, tmp_path):
    (tmp_path / "in.fasta").write_bytes(">Dvořák\nACGT\n".encode("cp1250"))
    user.trigger("file.open", [tmp_path / "in.fasta"])
    user.wait_for_jobs()
    assert "--" not in user.notices[0]
    click(user, "Choose Encoding…", 1)
    assert user.workbench.document.alignment.names == ["Dvořák"]
    assert not user.workbench.document.modified


def test_another_of_several_alignments_opens_without_a_file(user, tmp_path):
    text = "# STOCKHOLM 1.0\na AC\n//\n# STOCKHOLM 1.0\n#=GF ID two\na GGG\n//\n"
    (tmp_path / "in.sto").write_text(text)
    user.trigger("file.open", [tmp_path / "in.sto"])
    user.wait_for_jobs()
    click(user, "Open Another…", 1)
    document = user.workbench.document
    assert (user.rows, document.title, document.path) == (["GGG"], "in.sto (two)", None)


def test_saving_nexus_points_to_safe_names(user, tmp_path):
    user.open("ACGT", "ACGA", names=["a|1", "b"])
    user.trigger("file.save_as", (tmp_path / "out.nex", "NEXUS"))
    assert "MrBayes will refuse the name a|1" in user.notices[0]
    assert not user.workbench.document.modified
    click(user, "Save As…", (tmp_path / "safe.nex", "NEXUS with safe names"))
    assert "\na_1 ACGT" in (tmp_path / "safe.nex").read_text()
