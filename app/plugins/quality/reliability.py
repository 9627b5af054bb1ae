"""The reliability scheme and track, computed in the background for whatever is painted in them."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject, QTimer

from aligndesk.app.services.appearance import scheme_action, track_action
from aligndesk.app.services.waiting import wait_for
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.reliability import Assessor, Reliability
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.compare.scales import RELIABILITY, add_reliability
from aligndesk.widgets.editor.appearance import Appearance
from aligndesk.widgets.editor.view import View

_TITLE = "Assessing reliability"
_PAUSE_MS = 80  # a burst of keystrokes makes one job


class LiveReliability(QObject):
    """One document's reliability. It stays as it was until a newer one has been computed."""

    def __init__(self, workbench: Workbench, document: Document) -> None:
        super().__init__(workbench)
        self._workbench, self._document = workbench, document
        self._assessor = Assessor()
        self._found: Reliability | None = None
        self._revision = -1  # of the document, when `_found` was asked for
        self._asked = False  # since the last edit
        self._only_gaps_moved = False  # since the last result, so that the next will be quick
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self._assess)
        document.changed.connect(self._follow)

    def wanted(self) -> Reliability | None:
        if not self._asked:
            self._asked = True
            self._soon.start()
        return self._found

    def finish(self) -> bool:
        """Wait for the reliability of the alignment as it is now. False if the user gives up."""
        while self._revision != self._document.revision:  # a job may land during the wait
            self.stop()
            self._asked = False
            assess = partial(Assessor().assess, self._document.alignment.copy())
            revision = self._document.revision
            try:
                found = wait_for(self._workbench.window, _TITLE, assess)
            except Cancelled:
                return False
            except AlignDeskError as error:
                self._explain(error)
            else:
                if revision == self._document.revision:
                    self._show(revision, found)
        return True

    def stop(self) -> None:
        self._soon.stop()
        self._workbench.jobs.cancel(self)

    def _follow(self, change: Change) -> None:
        if change.cells:
            self.stop()
            self._asked = False
            self._only_gaps_moved &= not change.residues
            if change.reshaped:
                self._found = None

    def _assess(self) -> None:
        self._workbench.jobs.start(
            _TITLE,
            partial(self._assessor.assess, self._document.alignment.copy()),
            partial(self._show, self._document.revision),
            failed=self._explain,
            key=self,
            quiet=self._only_gaps_moved,
        )

    def _show(self, revision: int, found: Reliability | None) -> None:
        if found is not None and found.sampled and not self._only_gaps_moved:
            self._workbench.status(f"Reliability is estimated from {found.pairs:,} pairs of rows.")
        self._found, self._only_gaps_moved = found, found is not None
        self._revision = revision
        for view in self._workbench.views:
            if view.document is self._document:
                view.restyle()

    def _explain(self, error: AlignDeskError) -> None:
        self._show(self._document.revision, None)
        self._workbench.status(f"No reliability to show. {error}")


class Assessments(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self._lives: dict[Document, LiveReliability] = {}
        workbench.closed.connect(self._release)
        workbench.figure_guards.append(self._finish)
        workbench.appearance.changed.connect(self._release_unseen)

    def of(self, view: View) -> Reliability | None:
        if view.document not in self._workbench.documents:  # a closed tab's last repaint
            return None
        return self._live(view.document).wanted()

    def _finish(self, view: View) -> bool:
        shown = (view.scheme.name, *(track.name for track in view.tracks))
        return RELIABILITY.name not in shown or self._live(view.document).finish()

    def _live(self, document: Document) -> LiveReliability:
        if document not in self._lives:
            self._lives[document] = LiveReliability(self._workbench, document)
        return self._lives[document]

    def _release(self, document: Document) -> None:
        if live := self._lives.pop(document, None):
            live.stop()
            live.deleteLater()

    def _release_unseen(self) -> None:
        appearance = self._workbench.appearance
        if RELIABILITY.name not in (*appearance.chosen_schemes.values(), *appearance.shown_tracks):
            for document in list(self._lives):
                self._release(document)


def install(workbench: Workbench) -> None:
    appearance = workbench.appearance
    scheme, track = add_reliability(appearance, Assessments(workbench).of)
    colour = scheme_action(workbench, scheme, 209)
    usual = Appearance().chosen_schemes  # what to go back to

    def shown() -> bool:
        return workbench.has_document() and workbench.view.scheme is scheme

    def toggle() -> None:
        if shown():
            appearance.shown_tracks.discard(track.name)
            for family, name in appearance.chosen_schemes.items():
                appearance.chosen_schemes[family] = usual[family] if name == scheme.name else name
            appearance.changed.emit()
        else:
            usual.update((f, n) for f, n in appearance.chosen_schemes.items() if n != scheme.name)
            appearance.shown_tracks.add(track.name)
            colour.run()

    workbench.actions.add(
        colour,
        track_action(workbench, track, 249),
        Action(
            "reliability.show",
            "Show &Reliability",
            toggle,
            menu="Analyse",
            order=200,
            tip="Colour each residue by how far its place can be trusted, and add a track",
            shortcut="Ctrl+Shift+Y",
            icon="shield-check-outline",
            enabled=workbench.has_document,
            checked=shown,
        ),
    )
