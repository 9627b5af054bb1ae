"""Noticing that another program changed or removed an open file."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QFileSystemWatcher, QObject, QTimer
from PySide6.QtGui import QGuiApplication

from aligndesk.app.plugins.files.opening import Opener
from aligndesk.app.plugins.files.saving import Saver
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Project, Stamp, Workspace, stamp_of
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.common.notices import Notice, Offers

_SETTLE_MS = 300  # many programs remove a file and then write it anew


class Watcher(QObject):
    def __init__(
        self, workbench: Workbench, workspace: Workspace, opener: Opener, saver: Saver
    ) -> None:
        super().__init__(workbench)
        self._workbench, self._workspace, self._opener = workbench, workspace, opener
        self._saver = saver
        self._files = QFileSystemWatcher(self)
        self._told: dict[Entry | Project, tuple[Stamp, Notice]] = {}
        self._timer = QTimer(self, singleShot=True, interval=_SETTLE_MS)
        self._timer.timeout.connect(self._check)
        self._files.fileChanged.connect(self._check_soon)
        workspace.changed.connect(self._check_soon)
        # Network drives report no changes, so check whenever the user returns to the window too.
        application = QGuiApplication.instance()
        if isinstance(application, QGuiApplication):
            application.applicationStateChanged.connect(self._check_soon)

    def _check_soon(self) -> None:
        self._timer.start()

    def _check(self) -> None:
        if QGuiApplication.modalWindow() is not None:  # we may be in the middle of saving
            self._check_soon()
            return
        paths = self._open_files()
        stamps = {subject: stamp_of(path) for subject, path in paths.items()}
        for subject, (stamp, notice) in list(self._told.items()):
            if stamps.get(subject) != stamp or stamp == subject.stamp:
                self._workbench.window.notices.remove(notice)
                del self._told[subject]
        for subject, stamp in stamps.items():
            if stamp != subject.stamp and subject not in self._told:
                self._told[subject] = stamp, self._tell(subject, paths[subject], bool(stamp))
        # A file that was replaced, as by any safe save, has to be watched anew.
        if watched := self._files.files():
            self._files.removePaths(watched)
        if present := [str(paths[subject]) for subject, stamp in stamps.items() if stamp]:
            self._files.addPaths(present)

    def _open_files(self) -> dict[Entry | Project, Path]:
        paths: dict[Entry | Project, Path] = {p: p.path for p in self._workspace.projects if p.path}
        for entry in self._workspace.loose.entries:
            if entry.stamp and entry.document.path:
                paths[entry] = entry.document.path
        return paths

    def _tell(self, subject: Entry | Project, path: Path, exists: bool) -> Notice:
        offers: Offers
        if exists:
            text = f"{path.name} was changed by another program."
            offers = {"Reload": partial(self._reload, subject, path)}
        else:
            self._mark_unsaved(subject)
            text = f"{path.name} is no longer on disk. Save it to keep it."
            offers = {"Save": partial(self._save, subject)}
        if isinstance(subject, Entry) and isinstance(subject.document, Document):
            return self._workbench.notify(text, offers, about=subject.document)
        return self._workbench.notify_all(text, offers)

    def _save(self, subject: Entry | Project) -> None:
        if isinstance(subject, Entry):
            self._saver.save(subject.document)
        else:
            self._saver.save_project(subject)

    def _reload(self, subject: Entry | Project, path: Path) -> None:
        if isinstance(subject, Entry):
            self._opener.reload(subject)
        else:
            self._reopen(subject, path)

    def _mark_unsaved(self, subject: Entry | Project) -> None:
        if isinstance(subject, Project):
            subject.rearranged = True
        else:
            subject.document.mark_unsaved()
        self._workspace.changed.emit()

    def _reopen(self, project: Project, path: Path) -> None:
        """Open the version on disk. Unsaved work stays beside it, as a project with no file."""
        if project.modified:
            project.path, project.title = None, f"{project.title} (your version)"
            project.rearranged = True
        elif project in self._workspace.projects:
            self._workspace.close_project(project)
        self._opener.open_all([path])
