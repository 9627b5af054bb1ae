"""The tree that follows one document."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer, Signal

from aligndesk.app.services.jobs import Job, Jobs
from aligndesk.core.inference.incremental import IncrementalTree, Rebuilt, too_large_to_follow
from aligndesk.core.inference.registry import TreeChoice
from aligndesk.core.io.trees.records import arrangement_of, arrangement_record, tree_of, tree_record
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.phylo.distance.options import DistanceOptions
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.method import TreeMethod, TreeResult
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import restored
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.document import Document

_cached_record = lru_cache(maxsize=8)(arrangement_record)  # recovery asks after every edit
_MOST_STORED_LEAVES = 1000


class LiveTree(QObject):
    """While it is watched and not paused, each edit is passed to a worker, which rebuilds the tree.

    Otherwise an edit costs nothing but a note that the tree is `outdated`.
    """

    changed = Signal()
    _improved = Signal(object, int, TreeResult)  # from a search's thread: its token and version

    def __init__(
        self, document: Document, jobs: Jobs, choice: TreeChoice, style: TreeStyle
    ) -> None:
        super().__init__()
        self.undo_stack = document.undo_stack  # for the steps that arrange or style the tree
        self._first_style, self._arranged = style, False
        self.document, self._jobs, self._wanted = document, jobs, choice
        self.columns: I64x1 | None = None
        self.shown: Arrangement | None = None
        self.result: TreeResult | None = None
        self.warnings: list[str] = []
        self.problem = ""  # why there can be no tree
        self._live: bool | None = None  # None leaves it to the size of the alignment
        self._watched = False
        self._version, self._built_version = 0, -1  # of the cells, the names and the options
        self._names = list(document.alignment.names)
        self._incremental: IncrementalTree | None = None
        self._fingerprint = b""
        self._bootstrapped: Rebuilt | None = None
        self.gain = 0.0  # in log-likelihood, by the last edit
        self._search: Job | None = None
        self._token = object()  # of the search whose previews count
        self._resumable: TreeResult | None = None  # the last result of the chosen method
        document.changed.connect(self._follow)
        self._improved.connect(self._take_preview, Qt.ConnectionType.QueuedConnection)
        jobs.changed.connect(self._note_end_of_search)

    @property
    def choice(self) -> TreeChoice:
        return self._wanted.suited_to(self.document.alignment.alphabet)

    @property
    def method(self) -> TreeMethod[Any]:
        return self._wanted.method

    @property
    def distance_options(self) -> DistanceOptions:
        """The distances that the method uses, or the default ones if it uses none."""
        chosen = restored(DistanceOptions, self._wanted.stored())
        return chosen.suited_to(self.document.alignment.alphabet)

    @property
    def title(self) -> str:
        parts = [self.result.summary if self.result else self.choice.method.title]
        if self.columns is not None:
            parts.append(counted(len(self.columns), "column"))
        return ", ".join(parts)

    @property
    def too_large(self) -> bool:
        return self._live is None and too_large_to_follow(self.document.alignment, self._wanted)

    @property
    def paused(self) -> bool:
        method = self._wanted.method
        waiting = method.resume is not None and self._resumable is None and not self.searching
        return self._live is False or self.too_large or not method.live or waiting

    @property
    def searching(self) -> bool:
        """Whether a method that takes its time is at work. Edits wait for its result."""
        return self._search is not None

    @property
    def published(self) -> TreeResult | None:
        """The result to describe in a paper: that with supports, as long as they hold."""
        fresh = self._bootstrapped and self.shown and not self.shown.stale
        return self._bootstrapped.result if self._bootstrapped and fresh else self.result

    @property
    def outdated(self) -> bool:
        return self._built_version != self._version

    def watch(self, watched: bool) -> None:
        if watched != self._watched:
            self._watched = watched
            self._catch_up()

    def set_paused(self, paused: bool) -> None:
        self._live = not paused
        self._catch_up()

    def configure(self, choice: TreeChoice, columns: I64x1 | None) -> None:
        if self.method.is_slow or choice.method != self._wanted.method:
            self._cancel_jobs()
        self._wanted, self.columns = choice, columns
        self._resumable, self.gain = None, 0.0
        self._version += 1
        self._incremental = None
        self._catch_up()

    def build(self, choice: TreeChoice, ensemble: int = 0) -> None:
        """Build the tree once, paused or not, as a job that shows its progress.

        A search resumes from its last tree, unless it is to give supports.
        """
        supports = bool(ensemble) or choice != choice.without_supports()
        incremental = self._new_incremental(choice, None if supports else self._resumable)
        searches = choice.method.is_slow
        if searches:
            self._jobs.cancel(self)
            self._token, self._incremental, self.gain = object(), None, 0.0
        preview = partial(self._improved.emit, self._token, self._version)
        job = self._jobs.start(
            choice.method.title if searches else "Bootstrap" if supports else "Tree",
            partial(incremental.rebuild, last_use=True, preview=preview, ensemble=ensemble),
            partial(self._take_supports if supports else self._take_result, self._version),
            key=(self, supports and not searches),
        )
        if searches:
            self._search = job
            self.changed.emit()

    def stop(self) -> None:
        """End the search. The best tree so far stays."""
        if self._search is not None:
            self._search = None
            self._jobs.cancel((self, False))
            self._catch_up()

    def require_possible(self) -> None:
        require_two(len(self.document.alignment), "A tree")
        require_aligned(self.document.alignment)

    def close(self) -> None:
        self.document.changed.disconnect(self._follow)
        self._jobs.changed.disconnect(self._note_end_of_search)
        self._cancel_jobs()

    def _cancel_jobs(self) -> None:
        self._search, self._token = None, object()
        for key in (self, (self, False), (self, True)):
            self._jobs.cancel(key)

    # What undo and projects keep

    def exchange(self, shown: Arrangement) -> Arrangement:
        assert self.shown is not None
        former, self.shown, self._arranged = self.shown, shown.applied_to(self.shown), True
        self.changed.emit()
        self.document.status_changed.emit()
        return former

    def record(self) -> dict[str, Any]:
        """As JSON. Even a quick tree is stored, as its root, order and model depend on its history.

        A large one that can be built again is left out, to save time.
        """
        record: dict[str, Any] = {
            "choice": self._wanted.stored(),
            "columns": None if self.columns is None else self.columns.tolist(),
            "live": self._live,
            "style": asdict(self.shown.style if self.shown else self._first_style),
            "work": self._is_work(),
        }
        rebuilt = not (record["work"] or self.paused)
        if self.shown is None or self.result is None:
            return record
        if rebuilt and len(self.document.alignment) > _MOST_STORED_LEAVES:
            return record
        result, supported, rates = self.result, self._bootstrapped, self.result.column_rates
        return record | {
            "arrangement": _cached_record(self.shown),
            "outdated": self.outdated,
            "warnings": self.warnings,
            "resumable": self._resumable is not None,
            "fingerprint": self._fingerprint.hex(),
            "result": [result.summary, dict(result.report), result.procedure],
            "rates": None if rates is None else [None if r != r else r for r in rates.tolist()],
            "supported": supported
            and [tree_record(supported.result.tree), supported.fingerprint.hex()],
        }

    def restore(self, record: Any) -> None:
        """Raises `ValueError` for a malformed record."""
        try:
            self._wanted, self._live = TreeChoice.restored(record["choice"]), record["live"]
            self._first_style = restored(TreeStyle, record["style"])
            if record["columns"] is not None:
                self.columns = np.array(record["columns"], np.int64).clip(min=0)
            if "arrangement" not in record:
                return
            shown, (summary, report, procedure) = (
                arrangement_of(record["arrangement"]),
                record["result"],
            )
            rates = None if record["rates"] is None else np.array(record["rates"], float)
            result = TreeResult(shown.source, str(summary), dict(report), str(procedure), rates)
            self._fingerprint = bytes.fromhex(record["fingerprint"])
            self.warnings = list(map(str, record.get("warnings", ())))
            if supported := record["supported"]:
                supports = replace(result, tree=tree_of(supported[0]))
                self._bootstrapped = Rebuilt(supports, [], bytes.fromhex(supported[1]))
            self._built_version = self._version - bool(record["outdated"])
            self.shown, self.result, self._arranged = shown, result, bool(record["work"])
            self._resumable = result if record.get("resumable") else None
        except (KeyError, TypeError, AttributeError, IndexError, OverflowError) as error:
            raise ValueError(error) from None

    def _is_work(self) -> bool:
        slow = self.shown is not None and self.method.is_slow
        return self._arranged or self._bootstrapped is not None or slow

    # Following the alignment

    def _follow(self, change: Change) -> None:
        names = self.document.alignment.names
        if change.only_reordered:  # leaves find their rows by id, so the tree and its supports hold
            self._names, self._incremental = list(names), None
            return
        renamed = change.relabelled and names != self._names
        if not change.cells and not renamed:
            return
        self._version += 1
        if renamed:
            self._names = list(names)
        if change.reshaped or renamed or self.paused or not self._watched:
            self._incremental = None
        elif self._incremental is not None:
            self._incremental.post(change.patches)
        self._catch_up()

    def _catch_up(self) -> None:
        if self._watched and self.outdated and not self.paused and not self.searching:
            self._request()
        elif self._watched:
            self._mark_supports()
            self.changed.emit()

    def _request(self) -> None:
        """A rebuild under way is left to finish, so that the tree moves during a long drag."""
        continued = self._incremental is not None
        try:
            require_aligned(self.document.alignment)
            if self._incremental is None:
                self._incremental = self._new_incremental(self.choice, self._resumable)
        except AlignDeskError as error:
            self._jobs.cancel(self)
            self._fail(error)
            return
        self._jobs.start(
            "Tree",
            self._incremental.rebuild,
            partial(self._take, self._version),
            failed=self._fail,
            key=self,
            let_finish=continued,
            quiet=True,
        )
        if self.shown is None or self.problem:
            self.problem = ""
            self.changed.emit()

    def _new_incremental(self, choice: TreeChoice, previous: TreeResult | None) -> IncrementalTree:
        self.require_possible()
        return IncrementalTree(self.document.alignment.copy(), choice, self.columns, previous)

    def _take(self, version: int, rebuilt: Rebuilt) -> None:
        if version > self._built_version or (
            version == self._built_version and self.method.is_slow
        ):
            self._note_gain(version, rebuilt.result)
            if self.shown is None:
                self.shown = Arrangement.of_inferred(rebuilt.result.tree, self._first_style)
            else:
                self.shown = self.shown.following(rebuilt.result.tree)
            self._built_version, self._fingerprint = version, rebuilt.fingerprint
            self.result, self.warnings, self.problem = rebuilt.result, rebuilt.warnings, ""
        self._mark_supports()
        self.changed.emit()

    def _note_gain(self, version: int, result: TreeResult) -> None:
        if self.method.resume is not None:
            before, self._resumable = self._resumable, result
            values = [each and each.report.get("log_likelihood") for each in (before, result)]
            if version > self._built_version and not self.searching and None not in values:
                self.gain = values[1] - values[0]  # type: ignore[operator]

    def _take_preview(self, token: object, version: int, best: TreeResult) -> None:
        if token is self._token:
            self._take_result(version, Rebuilt(best, [], b""))

    def _note_end_of_search(self) -> None:
        if self._search is not None and not any(j.key == (self, False) for j in self._jobs.running):
            self._search = None
            QTimer.singleShot(0, self, self._catch_up)  # once its result has been delivered

    def _take_result(self, version: int, rebuilt: Rebuilt) -> None:
        """A tree that the user asked for is unsaved work, unless it comes back by itself."""
        self._take(version, rebuilt)
        if self._is_work():
            self.document.mark_unsaved()
            self.document.status_changed.emit()

    def _take_supports(self, version: int, rebuilt: Rebuilt) -> None:
        self._bootstrapped = rebuilt
        self._take_result(version, rebuilt)

    def _mark_supports(self) -> None:
        """Supports are fresh again when an undo restores what they were computed from."""
        if self.shown is not None and self._bootstrapped is not None:
            stale = self.outdated or self._fingerprint != self._bootstrapped.fingerprint
            self.shown = self.shown.with_supports(self._bootstrapped.result.tree, stale=stale)

    def _fail(self, error: AlignDeskError) -> None:
        self.problem, self._incremental = str(error), None
        self.changed.emit()
