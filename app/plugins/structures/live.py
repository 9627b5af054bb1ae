"""Each document's structures, superposed and scored in the background after every edit."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, QTimer

from aligndesk.app.services.waiting import wait_for
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.arrays import Boolx1, F64x1, I64x1
from aligndesk.core.runtime.errors import Cancelled
from aligndesk.core.runtime.task import Task
from aligndesk.core.structure.chain import Chain
from aligndesk.core.structure.mapping import PlacedChain, placed_chains
from aligndesk.core.structure.scores import Superposed, column_lddt, superpose
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.tracks import Track
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.structure.tracks import AgreementTrack, ConfidenceTrack, SecondaryTrack

TRACKS = {
    SecondaryTrack.name: "Secondary Structure",
    ConfidenceTrack.name: "pLDDT or B-Factors",
    AgreementTrack.name: "Structural Agreement",
}

_TITLE = "Superposing"
_HIDDEN_TRACKS = "structures/hidden_tracks"
_MOST_SECONDARY_TRACKS, _MOST_PLDDT_TRACKS = 5, 3


class Superposition(NamedTuple):
    """What was computed for one state of a document."""

    state: object
    reference: Chain
    scores: dict[tuple[int, Chain], Superposed]  # by row id and chain
    agreement: F64x1
    unaligned: bool


class DocumentStructures(QObject):
    """The structures of a document's shown rows, and the user's choices about them.

    The choices are kept among the view's extras, by row id, so that projects keep them.
    """

    def __init__(self, workbench: Workbench, view: View) -> None:
        super().__init__(view)
        self._workbench, self._view, self._document = workbench, view, view.document
        self._chains: list[PlacedChain] = []
        self._placed_at = -1  # the document's revision
        self._found: Superposition | None = None
        self._asked: object = None
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._compute)

    @property
    def chains(self) -> list[PlacedChain]:
        if self._placed_at != self._document.revision:
            self._placed_at, alignment = self._document.revision, self._document.alignment
            chains = placed_chains(alignment)
            self._chains = [each for each in chains if self.id_of(each) not in alignment.hidden]
        return self._chains

    @property
    def reference(self) -> PlacedChain:
        chosen = self._choices.get("reference")
        return next((each for each in self.chains if self.id_of(each) == chosen), self.chains[0])

    def id_of(self, placed: PlacedChain) -> int:
        return int(self._document.alignment.row_ids[placed.row])

    def is_shown(self, placed: PlacedChain) -> bool:
        return self.id_of(placed) not in self._numbers("unticked")

    def toggle(self, placed: PlacedChain) -> None:
        self._choose(unticked=sorted({*self._numbers("unticked")} ^ {self.id_of(placed)}))

    def show_only(self, rows: Container[int]) -> None:
        self._choose(unticked=[self.id_of(each) for each in self.chains if each.row not in rows])

    def superpose_on(self, placed: PlacedChain, columns: I64x1 | None = None) -> None:
        """Make `placed` the reference, and fit by its residues in `columns`, or else by all."""
        residues = [] if columns is None else placed.residues[columns].tolist()
        self._choose(reference=self.id_of(placed), part=[each for each in residues if each >= 0])

    def fitted_columns(self) -> Boolx1 | None:
        """The columns by which the structures are fitted, unless all count."""
        part, reference = self._numbers("part"), self.reference
        if not part or self._choices.get("reference") != self.id_of(reference):
            return None
        return np.isin(reference.residues, part)

    def superposition(self) -> Superposition | None:
        """The latest result. If that is out of date, the views are restyled when the next is in."""
        if self._asked != self._state():
            self._soon.start()
        return self._found

    def agreement(self) -> F64x1 | None:
        found = self.superposition()
        return None if found is None else found.agreement

    def finish(self) -> bool:
        """Wait for the result for the document as it is now. False if the user gives up."""
        while self.chains and (self._found is None or self._found.state != self._state()):
            try:
                self._show(wait_for(self._workbench.window, _TITLE, self._work()))
            except Cancelled:
                return False
        return True

    def stop(self) -> None:
        self._soon.stop()
        self._workbench.jobs.cancel(self)

    @property
    def _choices(self) -> dict[str, Any]:
        stored = self._view.extras.get("structures")
        return stored if isinstance(stored, dict) else {}

    def _numbers(self, key: str) -> list[int]:
        stored = self._choices.get(key)
        return [n for n in stored if isinstance(n, int)] if isinstance(stored, list) else []

    def _choose(self, **choices: object) -> None:
        self._view.extras["structures"] = self._choices | choices
        self._restyle()

    def _state(self) -> object:
        return self._document.revision, self._choices.get("reference"), self._numbers("part")

    def _work(self) -> Callable[[Task], Superposition]:
        self._asked, reference = self._state(), self.reference
        index = [each.row for each in self.chains].index(reference.row)
        keys = [(self.id_of(each), each.chain) for each in self.chains]
        state, chains, columns = self._asked, self.chains, self.fitted_columns()
        unaligned = self._document.alignment.looks_unaligned()

        def work(task: Task) -> Superposition:
            scores = dict(zip(keys, superpose(chains, index, task, columns), strict=True))
            agreement = column_lddt(chains, task)
            return Superposition(state, reference.chain, scores, agreement, unaligned)

        return work

    def _compute(self) -> None:
        """A running job may finish, so that the structures move during a drag."""
        if self.chains and self._asked != self._state():
            jobs = self._workbench.jobs
            jobs.start(_TITLE, self._work(), self._show, key=self, let_finish=True, quiet=True)

    def _show(self, found: Superposition) -> None:
        if self._found is None or self._found.state != self._state():
            self._found = found
            self._restyle()

    def _restyle(self) -> None:
        for view in self._workbench.views:
            if view.document is self._document:
                view.restyle()


class LiveStructures(QObject):
    """Finds each open document's structures, and supplies their tracks."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self._known: dict[Document, DocumentStructures] = {}
        self._hidden_tracks = set(map(str, workbench.settings.get(_HIDDEN_TRACKS, [""])))
        workbench.appearance.track_sources.append(self._tracks)
        workbench.figure_guards.append(self._finish)
        workbench.closed.connect(self._release)

    def of(self, document: Document) -> DocumentStructures | None:
        """None unless the document is open and has a structure on a shown row."""
        if not document.alignment.attachments:
            return None
        if document not in self._known and (page := self._workbench.pages.of(document)):
            self._known[document] = DocumentStructures(self._workbench, page.editor.view)
        known = self._known.get(document)
        return known if known and known.chains else None

    def shows_track(self, name: str) -> bool:
        return name not in self._hidden_tracks

    def toggle_track(self, name: str) -> None:
        self._hidden_tracks ^= {name}
        self._workbench.settings.set(_HIDDEN_TRACKS, sorted(self._hidden_tracks))
        self._workbench.appearance.changed.emit()

    def _tracks(self, alignment: Alignment) -> Iterator[Track]:
        for document in self._workbench.documents if alignment.attachments else ():
            if document.alignment is alignment and (structures := self.of(document)):
                tracks = _tracks_of(structures, alignment.names)
                yield from (track for track in tracks if self.shows_track(track.name))

    def _finish(self, view: View) -> bool:
        structures = self.of(view.document)
        return structures is None or structures.finish()

    def _release(self, document: Document) -> None:
        if known := self._known.pop(document, None):
            known.stop()


def _tracks_of(structures: DocumentStructures, names: list[str]) -> Iterator[Track]:
    """Tracks for the first few ticked structures, with the reference first."""
    ticked = [each for each in structures.chains if structures.is_shown(each)]
    reference = structures.reference
    ticked.sort(key=lambda each: each is not reference)
    for each in ticked[:_MOST_SECONDARY_TRACKS]:
        yield SecondaryTrack(each, names[each.row])
    predicted = [each for each in ticked if each.chain.predicted][:_MOST_PLDDT_TRACKS]
    measured = [
        each for each in ticked if not each.chain.predicted and np.ptp(each.chain.b_factors)
    ]
    for each in predicted + measured[:1]:
        yield ConfidenceTrack(each, names[each.row])
    if len(structures.chains) > 1:
        yield AgreementTrack(structures.agreement)
