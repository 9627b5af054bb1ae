"""A user who does anything that the window allows, in a seeded random order.

Results of jobs land between any two steps, and under dialogs. For a longer search, set
`MONKEY_SEEDS` to a range such as `10:60`.
"""

import dataclasses
import os
import random
from collections.abc import Mapping

import numpy as np
import pytest
from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog

from aligndesk.app.plugins.files import recorder
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.shell.prompts import Prompts
from aligndesk.core.io.project.contents import LIVE_TREE
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.requirements import stray_spans
from aligndesk.core.msa.method import PROGRAM_RANK
from aligndesk.core.msa.registry import available_methods
from aligndesk.core.phylo.tree import Tree
from aligndesk.widgets.common.document import Document

SEEDS = range(*map(int, os.environ.get("MONKEY_SEEDS", "0:3").split(":")))
STEPS = 100
AWKWARD = ['<b>x</b> & "y"', "Ærø 酵母 β", "long " * 20, "a/b:c(d);", "=1+1"]
FAMILIES = [
    ["MKVLAAGIWHDE-KRT", "MKVL--GIWHDEQKRT", "MRVLSAGLW--EQKKT", "-KILAAGVWHNEQ---", "M" * 16],
    ["ATGGCC---AAATTTGGG", "ATGGCCAAGAAATTCGGG", "ATGNCC---AARTTT---", "------------------"],
    ["MKVLAAGIWHDE", "MKVLGIWHDE", "MRVLAAGIWHDEKK"],
    ["ACGUACGU"],
    ["A", "C", "-"],
]
KEYS = ["Left", "Right", "Up", "Down", "Home", "End", "Shift+Right", "Shift+Down", "A", "Ctrl+End"]
KEYS += ["Space", "Space"]
AVOIDED = {"file.quit", "file.print", "help.about"}  # they end the test, or wait in Qt's own code
FAVOURITES = ["align.run", "annotate.mark", "rows.rename", "repeats.mark", "file.save"]
FAVOURITES += ["tree.bootstrap", "tree.root_midpoint", "tree.ladderise", "tree.keep"]


class Monkey:
    def __init__(self, user, monkeypatch, folder, seed):
        self.user, self.workbench, self.folder = user, user.workbench, folder
        self.workspace = self.workbench.service(Workspace)
        self.random = pick = random.Random(seed)
        self.avoided = AVOIDED | {
            f"method.{name}"
            for name, method in available_methods().items()
            if method.rank >= PROGRAM_RANK
        }
        self.avoided |= {name for name in self.workbench.actions.records if "example" in name}
        self.log, self.opened = [], {}
        self.ended, self.overtaken = [], set()  # jobs; the user has moved on from the overtaken
        self.landed = {"between steps": 0, "under a dialog": 0}
        self.workbench.jobs._ended.disconnect()
        self.workbench.jobs._ended.connect(self.ended.append, Qt.ConnectionType.DirectConnection)
        answers = {
            "ask": lambda text, *answers: pick.choice([*answers, None]),
            "text": lambda *_, **__: pick.choice([*AWKWARD, "", "2", "r3", None]),
            "number": lambda title, label, value, low, high: min(high, low + pick.randrange(4)),
            "choice": lambda title, label, choices: pick.randrange(-1, len(choices)),
            "files_to_open": lambda *_, **__: self.saved_files(),
            "file_to_save": lambda title, stem, kinds: self.file_to_save(kinds),
        }
        for prompt, answer in answers.items():
            monkeypatch.setattr(Prompts, prompt, self.prompt(answer))
        monkeypatch.setattr(QDialog, "exec", lambda dialog: self.answer(dialog))

    # Letting results land

    def land(self, share):
        """Hand the window some of the jobs that have ended, in a random order."""
        jobs = self.workbench.jobs
        for thread in list(jobs._threads.values()):
            thread.join()
        for job in [job for job in jobs.running if job in self.ended]:
            if job in self.ended and self.random.random() < share:
                self.ended.remove(job)
                under_dialog = QApplication.activeModalWidget() is not None
                self.landed["under a dialog" if under_dialog else "between steps"] += 1
                current, depth = self.current(), len(self.log)
                jobs._note_end(job)
                if job in self.overtaken and current is not None and depth == len(self.log):
                    assert self.current() is current, f"{job.title} changed the current tab"

    def land_all(self):
        while self.workbench.jobs.running:
            self.land(1)
            self.workbench.jobs._deliver_finished()

    def leave(self):
        """From now on results arrive as usual."""
        self.land_all()
        jobs = self.workbench.jobs
        jobs._ended.disconnect()
        jobs._ended.connect(jobs._note_end, Qt.ConnectionType.QueuedConnection)

    def current(self):
        return self.workbench.document if self.workbench.has_document() else None

    def revisions(self):
        return {document: document.revision for document in self.workbench.documents}

    # Answering dialogs

    def wait_under(self, dialog):
        self.log.append(f"dialog {dialog.windowTitle()}")
        dialog.setModal(True)
        dialog.show()
        before = self.current(), self.revisions()
        self.land(0.8)
        assert (self.current(), self.revisions()) == before, "something changed under a dialog"

    def prompt(self, answer):
        def ask(_prompts, *arguments, **keywords):
            dialog = QDialog(self.workbench.window)
            self.wait_under(dialog)
            dialog.reject()
            dialog.deleteLater()
            return answer(*arguments, **keywords)

        return ask

    def answer(self, dialog):
        self.wait_under(dialog)
        for box in dialog.findChildren(QCheckBox):
            if box.isVisibleTo(dialog) and self.random.random() < 0.3:
                box.toggle()
        (dialog.accept if self.random.random() < 0.8 else dialog.reject)()
        return dialog.result()

    def saved_files(self):
        files = sorted(self.folder.iterdir())
        return self.random.sample(files, min(1, len(files)))

    def file_to_save(self, kinds):
        kind = self.random.choice(list(kinds))
        stem = self.random.choice(["again", len(self.log)])
        return self.folder / f"{stem}.{kinds[kind][0].lstrip('.')}", kind

    # Steps

    def step(self):
        if not self.workbench.has_document():
            self.open()
        moves = {self.trigger: 50, self.favourite: 12, self.drag: 20, self.press: 8, self.undo: 5}
        moves |= {self.open: 2, self.switch: 6, self.close: 1, self.accept_offer: 3}
        self.random.choices(list(moves), list(moves.values()))[0]()
        self.workbench.jobs._deliver_finished()  # as its timer would, but at a seeded moment
        self.land(0.25)
        self.workbench.window.repaint()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def open(self, rows=None):
        rows = rows or self.random.choice(FAMILIES)
        self.log.append(f"open {rows}")
        self.overtaken.update(self.workbench.jobs.running)
        document = self.user.open(
            *rows, names=AWKWARD[: len(rows)], title=self.random.choice(AWKWARD)
        )
        self.opened[document] = list(document.alignment)

    def trigger(self, names=None):
        """Without a refresh, so that an action that wrongly stayed enabled is found."""
        actions = self.workbench.actions
        allowed = [name for name in names or sorted(actions.records) if name not in self.avoided]
        name = self.random.choice([name for name in allowed if actions[name].isEnabled()])
        self.log.append(name)
        self.overtaken.update(self.workbench.jobs.running)
        current, before = self.current(), self.revisions()
        actions[name].trigger()
        changed = [each for each, revision in before.items() if each.revision != revision]
        assert changed in ([], [current]), f"{name} edited another document"

    def favourite(self):
        self.trigger(FAVOURITES)

    def drag(self):
        view = self.workbench.view
        start, end = (
            (
                self.random.randrange(len(view.rows) + 1),
                self.random.randrange(view.across.count + 2),
            )
            for _ in range(2)
        )
        pane = self.random.choice(["canvas", "canvas", "names", "ruler"])
        held = Qt.KeyboardModifier
        modifier = self.random.choice([held.NoModifier] * 3 + [held.ControlModifier])
        self.log.append(f"drag {start} {end} {pane} {modifier.name}")
        self.user.drag(start, end, pane, modifier)

    def press(self):
        self.log.append(self.random.choice(KEYS))
        self.user.refocus()
        self.workbench.editor.setFocus()
        self.user.press(self.log[-1])

    def undo(self):
        self.log.append("undo")
        self.workbench.actions["edit.undo"].trigger()

    def switch(self):
        self.log.append("switch")
        self.workspace.show(self.random.choice(list(self.workspace.entries())))

    def close(self):
        self.log.append("close")
        self.workbench.close([self.random.choice(self.workbench.documents)])

    def accept_offer(self):
        notices = [each for each in self.workbench.window.notices.notices if each.isVisible()]
        if buttons := [button for notice in notices for button in notice.buttons.values()]:
            button = self.random.choice(buttons)
            self.log.append(f"banner {button.text()}")
            button.click()


def out_of_date(actions):
    """The actions whose state is not what their record says now."""
    return [
        name
        for name, record in actions.records.items()
        if actions[name].isEnabled() != record.enabled()
        or (record.checked is not None and actions[name].isChecked() != record.checked())
    ]


def plain(value):
    """Any content as values that compare. What belongs to deleted rows is left out."""
    if isinstance(value, Alignment):
        fields = {name: each for name, each in vars(value).items() if not name.startswith("_")}
        metadata, ids = fields.pop("metadata"), value.row_ids
        fields["attachments"] = [each for each in value.attachments if each.row_id in ids]
        fields["hidden_columns"] = value.hidden_columns.runs
        table = {title: metadata.values(title, ids) for title in metadata.columns}
        return list(value), table, plain(fields)
    if isinstance(value, Tree):  # whose nodes may be numbered anew
        return value.newick(), value.rooted
    if dataclasses.is_dataclass(value):
        return {each.name: plain(getattr(value, each.name)) for each in dataclasses.fields(value)}
    if isinstance(value, Mapping):
        return {key: plain(each) for key, each in value.items()}
    if isinstance(value, np.ndarray | list | tuple):
        return [plain(each) for each in value]
    return f"{value:.6g}" if isinstance(value, float) else value


def contents(entries):
    items = (entry.item() for entry in entries)
    return [
        (item.title, item.method, plain(item.parameters), plain(item.content)) for item in items
    ]


def on_screen(user, entries):
    """Bring each alignment to the front in turn, and note how it and its tree are shown."""
    workbench, seen = user.workbench, []
    trees = workbench.service(TreeController)
    for entry in entries:
        if isinstance(entry.document, Document):
            workbench.service(Workspace).show(entry)
            workbench.activate(workbench.pages.current.editor)  # not a comparison's second view
            trees.reveal_live()
            user.wait_for_jobs()
            state = workbench.pages.current.editor.view.state()
            del state["scroll"]  # it is limited by the room that second views and banners leave
            shown = trees.has_tree() and trees.shown
            tree = shown and (plain(shown.for_export()), plain(shown.style))
            seen.append((state, tree))
    return seen


def unsaved(workspace):
    projects = [project for project in workspace.projects if project.modified]
    entries = [entry for project in projects for entry in project.entries]
    return entries + [entry for entry in workspace.loose.entries if entry.modified]


def tree_work(workspace, entries):
    """The live trees that the user has rooted, styled or bootstrapped."""
    workspace.note_views()
    records = (entry.view.get(LIVE_TREE, {}) for entry in entries)
    return [plain(record) for record in records if record.get("work")]


def run(user, monkeypatch, folder, seed):
    """pytest-qt fails the test for any exception in a slot, a job or a repaint."""
    folder.mkdir()
    monkey = Monkey(user, monkeypatch, folder, seed)
    for rows in reversed(FAMILIES):
        monkey.open(rows)
    user.trigger("rows.hide")
    user.trigger("compare.split")
    try:
        for _ in range(STEPS):
            monkey.step()
            assert not out_of_date(user.workbench.actions)
            for document in user.workbench.documents:
                spans = (span for each in document.alignment.features for span in each.spans)
                assert not stray_spans(document.alignment, spans)
        monkey.leave()
    finally:
        print(*monkey.log, sep="\n")  # shown if it fails
    assert len(set(monkey.log) & set(user.workbench.actions.records)) > 20
    assert all(monkey.landed.values())
    return monkey


@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_raises_goes_astray_or_is_lost(user, monkeypatch, home, tmp_path, seed):
    monkeypatch.setattr(recorder, "_DELAY_MS", 50)
    with monkeypatch.context() as patch:
        monkey = run(user, patch, tmp_path / "files", seed)
    workspace, record = monkey.workspace, user.workbench.service(recorder.Recorder)

    user.wait_until(lambda: record.is_up_to_date)
    left_behind, at_risk = user.copy_recovery_files(home), unsaved(workspace)
    contents_at_risk, trees_at_risk = contents(at_risk), tree_work(workspace, at_risk)

    entries, project = list(workspace.entries()), workspace.new_project()
    for entry in entries:
        workspace.move(entry, project)
    shown = on_screen(user, entries)
    user.trigger("project.save", (tmp_path / "all.aligndesk", "AlignDesk project"))
    expected, tabs = contents(entries), {each.title for each in user.workbench.documents}

    for document, rows in monkey.opened.items():
        document.undo_stack.setIndex(0)
        assert list(document.alignment) == rows

    workbench = user.start()
    workbench.open_requested.emit([tmp_path / "all.aligndesk"])
    user.wait_for_jobs()
    assert contents(workbench.service(Workspace).entries()) == expected
    assert {each.title for each in workbench.documents} >= tabs
    reopened = on_screen(user, list(workbench.service(Workspace).entries()))
    for (view, tree), (view_before, tree_before) in zip(reopened, shown, strict=True):
        assert view == view_before
        assert tree == tree_before

    workbench = user.start_after_crash(home, left_behind)
    if at_risk:
        workbench.window.notices.notices[0].buttons["Restore"].click()
        user.wait_for_jobs()
    workspace = workbench.service(Workspace)
    restored = unsaved(workspace)
    assert contents(restored) == contents_at_risk
    for record, before in zip(tree_work(workspace, restored), trees_at_risk, strict=True):
        keys = ("choice", "style") if before.get("outdated") else before  # that is built anew
        assert {key: record[key] for key in keys} == {key: before[key] for key in keys}
