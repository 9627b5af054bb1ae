"""A whole window, with a stand-in for the user at its modal dialogs."""

import math
import shutil
import threading

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtGui import QKeySequence
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QProgressDialog

from aligndesk.app.services import jobs
from aligndesk.app.shell.prompts import Prompts
from aligndesk.app.startup.assembly import assemble
from aligndesk.core.model.alignment import Alignment
from aligndesk.widgets.common.document import Document

PATIENCE = 120_000  # milliseconds; a job may have to compile its kernels first


class User:
    """Drives a window by key and mouse, and answers its prompts from the lists below."""

    def __init__(self, qtbot, monkeypatch):
        self.qtbot = qtbot
        self.errors, self.questions, self.answers = [], [], []
        monkeypatch.setattr(Prompts, "error", lambda _, text, details="": self.errors.append(text))
        for prompt in ("ask", "text", "number", "choice", "files_to_open", "file_to_save"):
            monkeypatch.setattr(Prompts, prompt, self._answer)
        monkeypatch.setattr(jobs, "LATE_AFTER", math.inf)  # a slow machine makes no result late
        self.workbench = None

    def _answer(self, question, *_, **__):
        self.questions.append(question)
        assert self.answers, f"unexpected prompt: {question}"
        return self.answers.pop(0)

    def start(self):
        """Open a window, closing the present one first."""
        self.quit()
        self.workbench = assemble()
        window = self.workbench.window
        window.resize(1280, 720)
        with self.qtbot.waitActive(window):
            window.show()
            window.activateWindow()
        self.workbench.started.emit()
        return self.workbench

    def quit(self):
        if self.workbench is not None:
            self.workbench.quit_guards.clear()
            self.workbench.window.close()
            self.workbench.window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
            self.workbench = None

    def copy_recovery_files(self, home):
        """The recovery files as a crash at this moment would leave them."""
        (home / "recovery").mkdir(exist_ok=True)
        ignored = shutil.ignore_patterns("lock", "*.tmp")
        return shutil.copytree(home / "recovery", home / "kept", ignore=ignored)

    def start_after_crash(self, home, files=None):
        files = files or self.copy_recovery_files(home)
        self.quit()
        shutil.copytree(files, home / "recovery", dirs_exist_ok=True)
        return self.start()

    def open(self, *rows, names=None, title="test"):
        document = Document(Alignment.from_sequences(rows, names), title)
        self.workbench.show(document)
        QApplication.processEvents()
        return document

    @property
    def rows(self):
        return list(self.workbench.document.alignment)

    @property
    def status(self):
        return self.workbench.window.statusBar().currentMessage()

    @property
    def notices(self):
        return [notice.text for notice in self.workbench.window.notices.notices]

    def trigger(self, action_id, *answers):
        """Choose a menu entry, with the answers to the prompts that it will show."""
        self.answers += answers
        self.workbench.actions.refresh()
        action = self.workbench.actions[action_id]
        assert action.isEnabled(), f"{action_id} is disabled"
        action.trigger()

    def in_dialog(self, fill=lambda dialog: None):
        """Call `fill` with the next modal dialog that asks something, then accept it."""

        def act():
            dialog = QApplication.activeModalWidget()
            if dialog is None or isinstance(dialog, QProgressDialog):
                QTimer.singleShot(5, self.workbench, act)
                return
            try:
                fill(dialog)
                dialog.accept()
            finally:
                if dialog.isVisible():
                    dialog.reject()

        QTimer.singleShot(0, self.workbench, act)

    def press(self, *shortcuts):
        """Press keys such as `Ctrl+Right` wherever the focus is."""
        self.refocus()
        for shortcut in shortcuts:
            keys = QKeySequence(shortcut)[0]
            QTest.keyClick(QApplication.focusWidget(), keys.key(), keys.keyboardModifiers())

    def refocus(self):
        """After a dialog, do what a window manager would."""
        window = self.workbench.window
        QApplication.processEvents()
        if QApplication.activeWindow() is not window:
            window.activateWindow()
            self.wait_until(lambda: QApplication.activeWindow() is window)

    def drag(self, start, end, pane="canvas", modifiers=Qt.KeyboardModifier.NoModifier):
        """Drag from one (line, shown column) to another, on a pane of the current editor."""
        editor = self.workbench.editor
        widget, view = getattr(editor, pane), editor.view
        middle = QPoint(int(view.across.size / 2), int(view.down.size / 2))
        first, last = (view.viewport.corner(*cell).toPoint() + middle for cell in (start, end))
        QTest.mousePress(widget, Qt.MouseButton.LeftButton, modifiers, first)
        for step in (0.5, 1):
            QTest.mouseMove(widget, first + (last - first) * step)
        QTest.mouseRelease(widget, Qt.MouseButton.LeftButton, modifiers, last)

    def click(self, cell, pane="canvas", modifiers=Qt.KeyboardModifier.NoModifier):
        self.drag(cell, cell, pane, modifiers)

    def wait_until(self, condition):
        self.qtbot.waitUntil(lambda: bool(condition()), timeout=PATIENCE)

    def wait_for_jobs(self):
        self.wait_until(lambda: not self.workbench.jobs.running)


@pytest.fixture
def user(qtbot, monkeypatch):
    """Fails the test if it leaves a thread running, or an answer unused."""
    threads = set(threading.enumerate())
    user = User(qtbot, monkeypatch)
    user.start()
    yield user
    user.quit()
    assert not user.answers
    assert set(threading.enumerate()) <= threads


@pytest.fixture
def workbench(user):
    return user.workbench
