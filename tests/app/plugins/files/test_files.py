import gzip
import threading

import pytest
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication, QMenu, QPushButton

from aligndesk.app.services import recent
from aligndesk.app.services.waiting import wait_for
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.model.edits.changes import Rename
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.widgets.tree.view import TreeView

EDITED = ">a\n-ACGT\n>b\nAC-T-\n"
STOCKHOLM = "# STOCKHOLM 1.0\n#=GF ID x\na ACGT\nb AC-T\n//\n"


def test_open_edit_and_save_by_keyboard(user, workbench, open_file):
    path = open_file()
    assert workbench.window.windowTitle() == "family.fasta[*] — AlignDesk"
    user.press("Space", "Ctrl+S")
    assert path.read_text() == EDITED
    assert not workbench.document.modified


def test_a_file_opens_once_and_is_remembered(user, workbench, open_file):
    first, _ = open_file(), open_file("second.fa")
    menu = QMenu()
    recent.fill_menu(workbench, menu)
    menu.actions()[1].trigger()
    assert (workbench.document.path, len(workbench.documents)) == (first, 2)


def test_a_bad_file_stops_neither_the_others_nor_open_work(user, workbench, open_file, tmp_path):
    open_file()
    (tmp_path / "good").write_text(">x\nAC\n>x\nAC\n")
    workbench.open_requested.emit([tmp_path / "absent", tmp_path / "good"])
    user.wait_for_jobs()
    assert user.errors == [f"{tmp_path / 'absent'} does not exist."]
    assert [document.title for document in workbench.documents] == ["family.fasta", "good"]
    assert user.notices == ["good: More than one sequence has the name x."]


def test_a_tree_file_goes_to_the_tree_viewer(workbench, open_file):
    open_file("tree", "(a,b,c);")
    assert workbench.window.findChild(TreeView).scene.tree.names == ["a", "b", "c"]


def test_pasted_text_opens_unsaved(user, workbench):
    QApplication.clipboard().setText("CLUSTAL\n\na AC\nb A-\n")
    user.trigger("file.paste")
    user.wait_for_jobs()
    assert user.rows == ["AC", "A-"]
    assert workbench.document.modified


@pytest.mark.parametrize(
    ("name", "kind", "start"),
    [
        ("out.nex", "FASTA", b"#NEXUS"),
        ("out.txt", "Clustal", b"CLUSTAL"),
        ("out.phy", "strict PHYLIP", b" 2 4\nlong_name_ACGT"),
        ("out.fa.gz", "FASTA", gzip.compress(b"")[:2]),
    ],
)
def test_save_as(user, workbench, open_file, tmp_path, name, kind, start):
    open_file(text=">long_name_here\nACGT\n>b\nAC-T\n")
    user.trigger("file.save_as", (tmp_path / name, kind))
    assert (tmp_path / name).read_bytes().startswith(start)
    assert workbench.document.path == tmp_path / name
    assert any("had to change" in notice for notice in user.notices) == (kind == "strict PHYLIP")


def test_saving_over_a_file_asks_before_dropping_what_it_held(user, open_file):
    path = open_file("family.sto", STOCKHOLM * 2)
    user.trigger("file.save", None)
    assert "further alignments" in user.questions[-1]
    assert path.read_text() == STOCKHOLM * 2
    user.trigger("file.save", "Save Anyway")
    user.trigger("file.save")
    assert path.read_text().count("#=GF ID x") == 1


def test_saving_asks_before_dropping_a_tree_that_no_longer_holds(user, open_file):
    text = "# STOCKHOLM 1.0\n#=GF NH (a,b);\na ACGT\nb AC-T\n//\n"
    path = open_file("family.sto", text)
    user.workbench.document.apply("Rename", Rename(0, "z", ""))
    user.trigger("file.save", None)
    assert "Not carried over: the tree" in user.questions[-1]
    assert path.read_text() == text


def test_a_failed_save_leaves_the_work_open(user, workbench, open_file, tmp_path):
    open_file()
    user.press("Space")
    workbench.document.path = tmp_path / "absent" / "x.fa"
    user.trigger("file.close", "Save")
    assert "cannot be saved" in user.errors[0]
    assert workbench.document.modified


@pytest.mark.parametrize(("answer", "closes"), [(None, False), ("Discard", True), ("Save", True)])
def test_quitting_with_unsaved_edits_asks(user, workbench, open_file, answer, closes):
    path = open_file()
    user.press("Space")
    user.answers.append(answer)
    assert workbench.window.close() == closes
    assert (path.read_text() == EDITED) == (answer == "Save")


def test_saving_to_close_asks_if_the_format_cannot_hold_everything(user, workbench, open_file):
    open_file()
    user.trigger("file.import_features", [_gff(workbench.document.path)])
    user.wait_for_jobs()
    user.trigger("file.close", "Save", None)
    assert "lacks 1 annotation (box)" in user.questions[-1]
    assert workbench.has_document()


def test_a_change_on_disk_is_noticed_and_can_be_reloaded(user, workbench, open_file):
    path = open_file()
    for text in (">c\nTT\n", ">d\nGGG\n"):
        write_atomic(path, text.encode())
        user.wait_until(lambda: user.notices == ["family.fasta was changed by another program."])
        workbench.window.notices.notices[0].buttons["Reload"].click()
        user.wait_for_jobs()
        assert user.rows == text.split()[1:]
    user.trigger("edit.undo")
    assert user.rows == ["TT"]


def test_saving_over_a_changed_file_asks(user, open_file, tmp_path):
    path = open_file()
    path.write_text(">theirs\nAC\n")
    user.trigger("file.save", "Save As…", (tmp_path / "mine.fa", "FASTA"))
    assert path.read_text() == ">theirs\nAC\n"
    assert (tmp_path / "mine.fa").exists()


def test_a_removed_file_leaves_unsaved_work(user, workbench, open_file):
    open_file().unlink()
    user.wait_until(lambda: user.notices)
    assert workbench.document.modified


def test_overriding_the_alphabet_is_one_undo_step(user, workbench, open_file):
    open_file()
    user.trigger("alphabet.protein")
    assert workbench.document.alignment.alphabet is Alphabet.PROTEIN
    user.trigger("edit.undo")
    assert workbench.document.alignment.alphabet is Alphabet.DNA


def test_features_are_imported_once(user, workbench, open_file):
    gff = _gff(open_file())
    for _ in range(2):
        user.trigger("file.import_features", [gff])
        user.wait_for_jobs()
    assert [feature.name for feature in workbench.document.alignment.features] == ["box"]


def test_slow_work_shows_a_dialog_that_can_cancel_it(workbench):
    def endless(task):
        while not threading.Event().wait(0.01):
            task.report(0.5)

    QTimer.singleShot(0, lambda: QApplication.activeModalWidget().findChild(QPushButton).click())
    with pytest.raises(Cancelled):
        wait_for(workbench.window, "Saving", endless)


def _gff(beside):
    path = beside.with_suffix(".gff")
    path.write_text("a\t.\tbox\t1\t2\t.\t+\t.\t.\n")
    return path
