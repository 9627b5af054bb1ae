"""The reliability scheme and track, computed in the background while they are shown."""

from __future__ import annotations

from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtCore import QObject, QTimer

from aligndesk.app.services.waiting import wait_for
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.reliability import Assessor, Reliability
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.runtime.errors import AlignDeskError, Cancelled
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.compare.scales import RELIABILITY, ScaleScheme, ScaleTrack
from aligndesk.widgets.editor.schemes import Scheme
from aligndesk.widgets.editor.view import View

_TITLE = "Assessing reliability"
_PAUSE_MS = 80  # a burst of keystrokes makes one job


class LiveReliability(QObject):
    """One document's reliability. The old values are shown until new ones are ready."""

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
        workbench.appearance.changed.connect(self.release_unseen)

    def of(self, view: View) -> Reliability | None:
        if view.document not in self._workbench.documents:  # a closed tab may be painted once more
            return None
        return self._live(view.document).wanted()

    def _finish(self, view: View) -> bool:
        return not _uses(view) or self._live(view.document).finish()

    def _live(self, document: Document) -> LiveReliability:
        if document not in self._lives:
            self._lives[document] = LiveReliability(self._workbench, document)
        return self._lives[document]

    def _release(self, document: Document) -> None:
        if live := self._lives.pop(document, None):
            live.stop()
            live.deleteLater()

    def release_unseen(self) -> None:
        for document in list(self._lives):
            if not any(view.document is document and _uses(view) for view in self._workbench.views):
                self._release(document)


def _uses(view: View) -> bool:
    return RELIABILITY.name in (view.scheme.name, *(track.name for track in view.tracks))


def install(workbench: Workbench) -> None:
    """Reliability takes time to compute, so it is shown only in the tab where it is asked for."""
    assessments = Assessments(workbench)
    scheme, track = (
        ScaleScheme(RELIABILITY, assessments.of),
        ScaleTrack(RELIABILITY, assessments.of),
    )
    workbench.appearance.costly_schemes[scheme.name] = scheme  # for the structures
    replaced: WeakKeyDictionary[View, Scheme | None] = WeakKeyDictionary()

    def is_coloured() -> bool:
        return workbench.has_document() and workbench.view.scheme is scheme

    def has_track() -> bool:
        return workbench.has_document() and track in workbench.view.own_tracks

    def show(*, colours: bool, with_track: bool) -> None:
        page = workbench.pages.current
        for view in page.findChildren(View) if page else ():  # both halves of a split tab
            tracks = [each for each in view.own_tracks if each is not track] + [track] * with_track
            if colours and view.own_scheme is not scheme:
                replaced[view] = view.own_scheme
                view.restyle(own_scheme=scheme)
            elif not colours and view.own_scheme is scheme:  # back to a comparison's colours
                view.restyle(own_scheme=replaced.get(view) if view.compared else None)
            view.restyle(own_tracks=tracks)
        assessments.release_unseen()

    action = partial(Action, enabled=workbench.has_document)
    workbench.actions.add(
        action(
            "scheme.reliability",
            "Reliability",
            lambda: show(colours=True, with_track=has_track()),
            menu="View/Colours",
            order=209,
            tip="Colour each residue by how far its place can be trusted",
            checked=is_coloured,
            one_of=True,
        ),
        action(
            "track.reliability",
            "Reliability",
            lambda: show(colours=is_coloured(), with_track=not has_track()),
            menu="View/Tracks",
            order=249,
            tip="Show how far each column can be trusted",
            checked=has_track,
        ),
        action(
            "reliability.show",
            "Show &Reliability",
            lambda: show(colours=not is_coloured(), with_track=not is_coloured()),
            menu="Analyse",
            order=200,
            tip="Colour each residue by how far its place can be trusted, and add a track",
            shortcut="Ctrl+Shift+Y",
            icon="shield-check-outline",
            checked=is_coloured,
        ),
    )
