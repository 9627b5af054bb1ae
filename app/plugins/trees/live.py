"""The tree that follows one document."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import lru_cache, partial
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal

from aligndesk.app.services.jobs import Jobs
from aligndesk.core.io.trees.records import arrangement_of, arrangement_record, tree_of, tree_record
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.phylo.distance.options import DistanceOptions
from aligndesk.core.phylo.incremental import IncrementalTree, Rebuilt, too_large_to_follow
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.method import TreeResult
from aligndesk.core.phylo.registry import TreeChoice
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import restored
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.document import Document

_cached_record = lru_cache(maxsize=8)(arrangement_record)  # recovery asks after every edit


class LiveTree(QObject):
    """While it is watched and not paused, each edit is passed to a worker, which rebuilds the tree.

    Otherwise an edit costs nothing but a note that the tree is `outdated`.
    """

    changed = Signal()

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
        document.changed.connect(self._follow)

    @property
    def choice(self) -> TreeChoice:
        return self._wanted.suited_to(self.document.alignment.alphabet)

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
        return self._live is None and too_large_to_follow(self.document.alignment)

    @property
    def paused(self) -> bool:
        return self._live is False or self.too_large or not self.choice.method.live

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
        self._wanted, self.columns = choice, columns
        self._version += 1
        self._incremental = None
        self._catch_up()

    def build(self, choice: TreeChoice) -> None:
        """Build the tree once, paused or not, as a job that shows its progress."""
        incremental = self._new_incremental(choice)
        supports = choice != choice.without_supports()
        done = self._take_supports if supports else self._take_result
        self._jobs.start(
            "Bootstrap" if supports else "Tree",
            partial(incremental.rebuild, last_use=True),
            partial(done, self._version),
            key=(self, supports),
        )

    def require_possible(self) -> None:
        require_two(len(self.document.alignment), "A tree")
        require_aligned(self.document.alignment)

    def close(self) -> None:
        self.document.changed.disconnect(self._follow)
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
        """As JSON. A tree that would be built again just the same is left out."""
        record: dict[str, Any] = {
            "choice": self._wanted.stored(),
            "columns": None if self.columns is None else self.columns.tolist(),
            "live": self._live,
            "style": asdict(self.shown.style if self.shown else self._first_style),
            "work": self._is_work(),
        }
        if self.shown is None or self.result is None or not (record["work"] or self.paused):
            return record
        result, supported, rates = self.result, self._bootstrapped, self.result.column_rates
        return record | {
            "arrangement": _cached_record(self.shown),
            "outdated": self.outdated,
            "fingerprint": self._fingerprint.hex(),
            "result": [result.summary, dict(result.report), result.procedure],
            "rates": None if rates is None else rates.tolist(),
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
            if supported := record["supported"]:
                supports = replace(result, tree=tree_of(supported[0]))
                self._bootstrapped = Rebuilt(supports, [], bytes.fromhex(supported[1]))
            self._built_version = self._version - bool(record["outdated"])
            self.shown, self.result, self._arranged = shown, result, bool(record["work"])
        except (KeyError, TypeError, AttributeError, IndexError, OverflowError) as error:
            raise ValueError(error) from None

    def _is_work(self) -> bool:
        slow = self.shown is not None and not self.choice.method.live
        return self._arranged or self._bootstrapped is not None or slow

    # Following the alignment

    def _follow(self, change: Change) -> None:
        names = self.document.alignment.names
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
        if self._watched and self.outdated and not self.paused:
            self._request()
        elif self._watched:
            self._mark_supports()
            self.changed.emit()

    def _request(self) -> None:
        """A rebuild under way is left to finish, so that the tree moves during a long drag."""
        continued = self._incremental is not None
        try:
            require_aligned(self.document.alignment)
            self._incremental = self._incremental or self._new_incremental(self.choice)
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

    def _new_incremental(self, choice: TreeChoice) -> IncrementalTree:
        self.require_possible()
        return IncrementalTree(self.document.alignment.copy(), choice, self.columns, self.result)

    def _take(self, version: int, rebuilt: Rebuilt) -> None:
        if version > self._built_version:
            if self.shown is None:
                self.shown = Arrangement.of_inferred(rebuilt.result.tree, self._first_style)
            else:
                self.shown = self.shown.following(rebuilt.result.tree)
            self._built_version, self._fingerprint = version, rebuilt.fingerprint
            self.result, self.warnings, self.problem = rebuilt.result, rebuilt.warnings, ""
        self._mark_supports()
        self.changed.emit()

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
