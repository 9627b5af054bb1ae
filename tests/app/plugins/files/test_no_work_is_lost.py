"""Each way in which saving, closing or quitting could lose work asks first, or keeps it."""

import json
import threading
import zipfile
from dataclasses import dataclass

import pytest

from aligndesk.app.services.workspace import DocumentKind, Workspace
from aligndesk.app.shell.prompts import Prompts
from aligndesk.core.io.project.archive import Codec, codecs
from aligndesk.core.io.project.contents import MANIFEST, Item, Unreadable
from aligndesk.core.io.project.reader import item_titles, read_project
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Assign
from aligndesk.core.model.features import Feature, Span
from aligndesk.core.model.metadata import Metadata
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.document import BaseDocument

KIND = "AlignDesk project"
STOCKHOLM = "# STOCKHOLM 1.0\n#=GF ID x\na ACGT\nb AC-T\n//\n"


@pytest.fixture
def project(user, open_file, tmp_path):
    open_file()
    user.trigger("project.add")
    user.trigger("project.keep_copy", "copy")
    user.trigger("file.save", (tmp_path / "study.aligndesk", KIND))
    return tmp_path / "study.aligndesk"


def test_save_as_onto_the_projects_own_file_keeps_its_other_items(user, project):
    user.press("Space")
    user.trigger("file.save_as", (project, KIND))
    edited, copy = read_project(project, Task())
    assert (edited.content.text(0), copy.title) == ("-ACGT", "copy")
    assert not user.workbench.document.modified


def test_save_as_onto_another_open_project_adds_to_it(user, project, open_file):
    open_file("other.fa")
    user.trigger("file.save_as", (project, KIND), "Add and Save")
    assert item_titles(project) == ["family.fasta", "copy", "other.fa"]


def test_save_as_onto_a_closed_project_names_what_would_be_lost(user, project, open_file):
    user.trigger("project.close")
    open_file("other.fa")
    user.trigger("file.save_as", (project, KIND), None)
    assert "loses what else it holds: family.fasta" in user.questions[-1]
    assert item_titles(project) == ["family.fasta", "copy"]


def test_save_as_onto_another_tabs_file_is_refused(user, open_file):
    first, _ = open_file(), open_file("other.fa", ">x\nTT\n")
    user.trigger("file.save_as", (first, "FASTA"))
    assert "family.fasta is open in AlignDesk" in user.errors[0]
    assert first.read_text().startswith(">a")


def test_an_item_is_not_saved_over_its_source_unasked(user, open_file):
    source = open_file("family.sto", STOCKHOLM)
    user.trigger("project.add")
    user.trigger("file.save_as", (source.with_suffix(".txt"), "FASTA"))
    source.with_suffix(".txt").write_text(STOCKHOLM)
    user.trigger("file.save_as", (source.with_suffix(".txt"), "FASTA"), None)
    assert "Stockholm markup" in user.questions[-1]
    assert source.with_suffix(".txt").read_text() == STOCKHOLM


@pytest.mark.parametrize(
    ("edit", "named"),
    [
        (Assign("features", (Feature("box", (Span(0, 0, 2),)),)), "1 annotation (box)"),
        (Assign("metadata", Metadata({"host": {0: "cat"}})), "metadata"),
    ],
)
def test_what_fasta_cannot_hold_stays_unsaved(user, workbench, open_file, tmp_path, edit, named):
    open_file()
    document = workbench.document
    document.apply("Annotate", edit)
    user.trigger("file.save")
    assert document.modified
    assert list(workbench.window.notices.notices[0].buttons) == ["Save as Project…"]
    user.trigger("file.close", "Save as Project…", (tmp_path / "all.aligndesk", KIND))
    assert named in user.questions[-2]
    (item,) = read_project(tmp_path / "all.aligndesk", Task())
    assert getattr(item.content, edit.attribute) == edit.value


def test_converting_a_saved_file_leaves_nothing_unsaved(user, workbench, open_file, tmp_path):
    open_file(text=">a the first\nACGT\n>b\nAC-T\n")
    user.trigger("file.save_as", (tmp_path / "out.aln", "Clustal"))
    assert "no place for descriptions" in user.notices[0]
    assert not workbench.document.modified


@pytest.mark.parametrize(("answer", "closes"), [(None, False), ("Stop and Quit", True)])
def test_quitting_with_a_job_running_asks(user, workbench, answer, closes):
    def endless(task):
        while not threading.Event().wait(0.005):
            task.check()

    workbench.jobs.start("Align (dca)", endless, print)
    user.answers.append(answer)
    assert workbench.window.close() == closes
    assert "Align (dca)" in user.questions[0]


def test_a_result_that_opens_during_the_questions_is_asked_about_too(user, workbench, monkeypatch):
    def ask(_, question, *answers):
        user.questions.append(question)
        if len(user.questions) == 1:
            workbench.show_result(Alignment.from_sequences(["AC"]), "late")
        return "Discard"

    workbench.show_result(Alignment.from_sequences(["AC"]), "first")
    user.wait_for_jobs()
    monkeypatch.setattr(Prompts, "ask", ask)
    assert workbench.window.close()
    assert user.questions == ["Save the changes to first?", "Save the changes to late?"]


def test_a_project_with_a_damaged_item_opens_and_keeps_it(user, project, tmp_path):
    path = tmp_path / "damaged.aligndesk"
    with zipfile.ZipFile(project) as old, zipfile.ZipFile(path, "w") as new:
        for name in old.namelist():
            new.writestr(name, b"{" if name == "1.json" else old.read(name))
    workbench = user.start()
    workbench.open_requested.emit([path])
    user.wait_for_jobs()
    assert workbench.document.title == "copy"
    assert user.notices[0].startswith("family.fasta in damaged.aligndesk is damaged")
    user.press("Space", "Ctrl+S")
    damaged, copy = read_project(path, Task(on_warning=len))
    assert isinstance(damaged.content, Unreadable)
    assert (damaged.content.members["1.fasta"][:7], copy.content.text(0)) == (b">a\nACGT", "-ACGT")


@dataclass(frozen=True)
class Memo:
    text: str


class MemoDocument(BaseDocument):
    def __init__(self, item):
        super().__init__(item.title)
        self.memo = item.content

    def snapshot(self):
        return self.memo

    def describe(self):
        return "file-outline", self.memo.text

    def write(self, text):
        self.memo = Memo(text)
        self.mark_unsaved()
        self.note_revision()


def test_a_new_kind_of_document_is_saved_and_recorded(user, project, home, monkeypatch):
    codec = Codec("memo", Memo, lambda memo, *_: vars(memo), lambda r, *_: Memo(r["text"]))
    monkeypatch.setitem(codecs(), "memo", codec)
    workspace = user.workbench.service(Workspace)
    workspace.register(DocumentKind(Memo, MemoDocument, lambda *_: None))
    entry = workspace.keep(Item("note", Memo("first")))
    user.trigger("project.save")

    def recorded():
        try:
            (index,) = home.glob("recovery/*/index.json")
            stem = json.loads(index.read_text())[0]["records"][-1]["stem"]
            with zipfile.ZipFile(index.with_name(f"{stem}.aligndesk")) as copy:
                return json.loads(copy.read(MANIFEST))["items"][0]["text"]
        except (ValueError, OSError):  # while files are being replaced
            return None

    for text in ("second", "third"):
        entry.document.write(text)
        assert workspace.current_project.modified
        user.wait_until(lambda: recorded() == text)  # noqa: B023
    user.trigger("project.close", "Save")
    assert read_project(project, Task())[-1].content == Memo("third")


def test_a_tree_that_is_open_by_itself_can_be_saved(user, open_file, tmp_path):
    open_file("my.nwk", "((a:1,b:1):1,(c:1,d:9):1);")
    user.trigger("tree.root_midpoint")
    user.trigger("file.save", (tmp_path / "tree.aligndesk", KIND))
    assert item_titles(tmp_path / "tree.aligndesk") == ["my.nwk"]
    assert user.workbench.window.close()
