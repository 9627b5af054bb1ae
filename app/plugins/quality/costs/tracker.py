"""A document's cost, kept up to date in the background."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal

from aligndesk.app.services.jobs import Jobs
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.msa.objective import Objective, Score, format_cost
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import restored
from aligndesk.core.runtime.task import Task
from aligndesk.core.sanger.trace import is_set_of_traces
from aligndesk.core.scoring.cost import CostOptions
from aligndesk.widgets.common.document import Document

_MOST_CELLS = 10_000_000  # every edit copies and scores the whole alignment
_MOST_PAIR_CELLS = 4_000_000_000  # a few seconds of pairwise alignment
_MOST_PAIRED_ROWS = 2000


class _Basis(NamedTuple):
    """An objective, and the order of the rows for which it was made."""

    objective: Objective
    row_ids: list[int]


class CostTracker(QObject):
    """Follows one document. Show `text` and `details` whenever `changed` is emitted.

    The bound is computed once for each set of residues, after a first cost has been shown. Until
    `set_options` says otherwise, the costs are those with which the document was last aligned.
    """

    changed = Signal()

    def __init__(self, jobs: Jobs, document: Document) -> None:
        super().__init__(document)
        self._jobs, self._document = jobs, document
        self._preparing, self._scoring = object(), object()  # the keys of the two kinds of job
        self._parameters = document.parameters
        self.options = _options_of(document) or CostOptions()
        self.score: Score | None = None
        self.text = self.details = ""
        self._basis: _Basis | None = None
        self._prepared = False  # whether a basis for these residues has been asked for
        self._previous: float | None = None
        self._step = self._scored_step = 0  # counts changes; all moves of a drag are one
        self._gesture: object = None
        document.changed.connect(self._follow)
        self._refresh()

    def set_options(self, options: CostOptions) -> None:
        self.options, self.score, self._previous = options, None, None
        self._forget_basis()
        self._refresh()

    def close(self) -> None:
        self._document.changed.disconnect(self._follow)
        self._forget_basis()
        self.setParent(None)

    def _follow(self, change: Change) -> None:
        gesture = self._document.gesture
        self._step += change.cells and (gesture is None or gesture is not self._gesture)
        self._gesture = gesture
        realigned = self._parameters is not self._document.parameters
        self._parameters = self._document.parameters
        if realigned and (options := _options_of(self._document)) and options != self.options:
            self.set_options(options)
        elif change.cells:
            if change.residues:
                self._forget_basis()
            self._refresh()

    def _forget_basis(self) -> None:
        self._jobs.cancel(self._preparing)
        self._jobs.cancel(self._scoring)
        self._basis, self._prepared = None, False

    def _refresh(self) -> None:
        alignment = self._document.alignment
        if len(alignment) * alignment.width > _MOST_CELLS:
            self._pause("cost paused", "The alignment is too large to score after every edit.")
        elif len(alignment) < 2 or alignment.looks_unaligned() or is_set_of_traces(alignment):
            self._pause("", "")
        elif self._basis is not None:
            work = partial(_score, self._basis, alignment.copy())
            done = partial(self._show, self._basis.objective, self._step)
            self._jobs.start("Scoring", work, done, key=self._scoring, quiet=True)
        elif not self._prepared:
            self._prepare(replace(self.options, weighting=0), bound=False)

    def _prepare(self, options: CostOptions, *, bound: bool) -> None:
        snapshot = self._document.alignment.copy()
        self._prepared = True
        self._jobs.start(
            "Preparing the cost",
            lambda task: Objective.of(snapshot, options, task.serial(), bound=bound),
            lambda objective: self._adopt(_Basis(objective, snapshot.row_ids)),
            failed=self._fail,
            key=self._preparing,
            quiet=True,
        )

    def _adopt(self, basis: _Basis) -> None:
        objective = basis.objective
        goes_on = objective.lower_bound is None and _can_align_all_pairs(objective)
        if goes_on:
            self._prepare(self.options, bound=True)
        if objective.model.weighting == self.options.weighting:
            self._basis = basis
            self._refresh()
        elif goes_on:
            self._tell("cost …", "Aligning all pairs, for their weights.")
        else:
            self._pause(
                "cost paused", "There are too many residues to weigh the pairs; set λ to 0."
            )

    def _show(self, objective: Objective, step: int, score: Score) -> None:
        if step != self._scored_step:
            self._previous = None if self.score is None else self.score.cost
        self.score, self._scored_step = score, step
        if score.lower_bound is not None:
            bound = (
                f"No alignment of these sequences costs less than {format_cost(score.lower_bound)}."
            )
        elif _can_align_all_pairs(objective):
            bound = "The lower bound is being computed."
        else:
            bound = "The lower bound would take too long here; `aligndesk score` computes it."
        self._tell(score.describe(self._previous), f"Sum of pairs: {objective.model}.\n{bound}")

    def _fail(self, error: AlignDeskError) -> None:
        self._pause("no cost", str(error))

    def _pause(self, text: str, reason: str) -> None:
        self._jobs.cancel(self._scoring)
        self.score = None
        self._tell(text, reason)

    def _tell(self, text: str, details: str) -> None:
        self.text, self.details = text, details
        self.changed.emit()


class CostTrackers:
    """One tracker for each open document, which all its views share."""

    def __init__(self, workbench: Workbench) -> None:
        self._jobs = workbench.jobs
        self._trackers: dict[Document, CostTracker] = {}

    def of(self, document: Document) -> CostTracker:
        if document not in self._trackers:
            self._trackers[document] = CostTracker(self._jobs, document)
        return self._trackers[document]

    def release(self, document: Document) -> None:
        if tracker := self._trackers.pop(document, None):
            tracker.close()


def _options_of(document: Document) -> CostOptions | None:
    """The costs that the document's method minimised, or None if it uses no such costs."""
    if "free_shift" not in document.parameters:
        return None
    return restored(CostOptions, document.parameters)


def _can_align_all_pairs(objective: Objective) -> bool:
    lengths = objective.family.lengths
    pair_cells = (int(lengths.sum()) ** 2 - int(lengths @ lengths)) // 2
    return len(lengths) <= _MOST_PAIRED_ROWS and pair_cells <= _MOST_PAIR_CELLS


def _score(basis: _Basis, snapshot: Alignment, task: Task) -> Score:
    if snapshot.row_ids != basis.row_ids:
        rows = snapshot.rows_by_id()
        snapshot = snapshot.take([rows[row_id] for row_id in basis.row_ids])
    return basis.objective.score(snapshot, task)
