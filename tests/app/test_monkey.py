"""A user who does anything that the window allows, in a seeded random order."""

import random

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QApplication, QCheckBox, QDialog

from aligndesk.app.shell.prompts import Prompts
from aligndesk.core.msa.method import PROGRAM_RANK
from aligndesk.core.msa.registry import available_methods

AWKWARD = ['<b>x</b> & "y"', "Ærø 酵母 β", "long " * 20, "a/b:c(d);", "=1+1"]
FAMILIES = [
    ["MKVLAAGIWHDE-KRT", "MKVL--GIWHDEQKRT", "MRVLSAGLW--EQKKT", "-KILAAGVWHNEQ---", "M" * 16],
    ["ATGGCC---AAATTTGGG", "ATGGCCAAGAAATTCGGG", "ATGNCC---AARTTT---", "------------------"],
    ["MKVLAAGIWHDE", "MKVLGIWHDE", "MRVLAAGIWHDEKK"],
    ["ACGUACGU"],
    ["A", "C", "-"],
]
KEYS = ["Left", "Right", "Up", "Down", "Home", "End", "Shift+Right", "Shift+Down", "A", "Ctrl+End"]
AVOIDED = {"file.quit", "file.print", "help.about"}  # they end the test, or wait in Qt's own code
AVOIDED |= {"example.globins", "example.kinases", "example.made1"}  # they take long to align


class Monkey:
    def __init__(self, user, monkeypatch, folder, seed):
        self.user, self.workbench, self.folder = user, user.workbench, folder
        self.random = pick = random.Random(seed)
        self.avoided = AVOIDED | {
            f"method.{name}"
            for name, method in available_methods().items()
            if method.rank >= PROGRAM_RANK
        }
        self.log, self.opened = [], {}
        answers = {
            "ask": lambda _, text, *answers: pick.choice([*answers, None]),
            "text": lambda *_, **__: pick.choice([*AWKWARD, "", "2", "r3", None]),
            "number": lambda _, title, label, value, low, high: min(high, low + pick.randrange(4)),
            "choice": lambda _, title, label, choices: pick.randrange(-1, len(choices)),
            "files_to_open": lambda *_, **__: self.saved_files(),
            "file_to_save": lambda _, title, stem, kinds: self.new_file(kinds),
        }
        for prompt, answer in answers.items():
            monkeypatch.setattr(Prompts, prompt, answer)
        monkeypatch.setattr(QDialog, "exec", lambda dialog: self.answer(dialog))

    def saved_files(self):
        files = sorted(self.folder.iterdir())
        return self.random.sample(files, min(1, len(files)))

    def new_file(self, kinds):
        kind = self.random.choice(list(kinds))
        return self.folder / f"{len(self.log)}.{kinds[kind][0].lstrip('.')}", kind

    def answer(self, dialog):
        for box in dialog.findChildren(QCheckBox):
            if box.isVisibleTo(dialog) and self.random.random() < 0.3:
                box.toggle()
        (dialog.accept if self.random.random() < 0.8 else dialog.reject)()
        return dialog.result()

    def step(self):
        if not self.workbench.has_document():
            self.open()
        moves = [self.trigger, self.drag, self.press, self.undo, self.open, self.switch, self.close]
        self.random.choices(moves, [60, 20, 6, 8, 2, 3, 1])[0]()
        self.workbench.window.repaint()
        QApplication.processEvents()
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)

    def open(self, rows=None):
        rows = rows or self.random.choice(FAMILIES)
        self.log.append(f"open {rows}")
        document = self.user.open(
            *rows, names=AWKWARD[: len(rows)], title=self.random.choice(AWKWARD)
        )
        self.opened[document] = list(document.alignment)

    def trigger(self):
        """Without a refresh, so that an action that wrongly stayed enabled is found."""
        actions = self.workbench.actions
        enabled = [name for name in actions.records if actions[name].isEnabled()]
        name = self.random.choice([name for name in enabled if name not in self.avoided])
        self.log.append(name)
        actions[name].trigger()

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
        self.workbench.show(self.random.choice(self.workbench.documents))

    def close(self):
        self.log.append("close")
        self.workbench.close([self.random.choice(self.workbench.documents)])


def out_of_date(actions):
    """The actions whose state is not what their record says now."""
    return [
        name
        for name, record in actions.records.items()
        if actions[name].isEnabled() != record.enabled()
        or (record.checked is not None and actions[name].isChecked() != record.checked())
    ]


def test_actions_stay_up_to_date_and_none_raises(user, monkeypatch, tmp_path):
    """pytest-qt fails the test for any exception in a slot, a job or a repaint."""
    monkey = Monkey(user, monkeypatch, tmp_path, seed=0)
    for rows in reversed(FAMILIES):
        monkey.open(rows)
    user.trigger("rows.hide")
    user.trigger("compare.split")
    for _ in range(110):
        monkey.step()
        user.wait_for_jobs()
        print(monkey.log[-1])  # shown if it fails
        assert not out_of_date(user.workbench.actions)
    for document in user.workbench.documents:
        document.undo_stack.setIndex(0)
        if document in monkey.opened:
            assert list(document.alignment) == monkey.opened[document]
    assert len(set(monkey.log) & set(user.workbench.actions.records)) > 25
