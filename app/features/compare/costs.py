"""The costs of two compared alignments, on the rows that they share."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject

from aligndesk.app.features.compare.session import Session
from aligndesk.app.workbench import Workbench
from aligndesk.core.align.cost import CostOptions
from aligndesk.core.align.objective import Objective, format_cost
from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.compare.bar import Bar


class Costs(QObject):
    def __init__(self, workbench: Workbench, session: Session, bar: Bar) -> None:
        super().__init__(session)
        self._workbench, self._session, self._bar = workbench, session, bar
        self._known: tuple[RowMatch, CostOptions, Objective] | None = None  # the worker's own
        session.changed.connect(self._refresh)

    def stop(self) -> None:
        self._workbench.jobs.cancel(self)

    def _refresh(self) -> None:
        match = self._session.agreement.match
        if len(match) < 2:
            self.stop()
            self._bar.show_details("", "")
            return
        options = self._workbench.settings.options("cost", CostOptions)
        work = partial(self._describe, self._session.paired(), match, options)
        self._workbench.jobs.start(
            "Scoring", work, self._show, failed=self._explain, key=self, quiet=True
        )

    def _describe(
        self, both: tuple[Alignment, Alignment], match: RowMatch, options: CostOptions, task: Task
    ) -> tuple[str, str]:
        if self._known is None or self._known[:2] != (match, options):
            self._known = match, options, Objective.of(both[0], options, task, bound=False)
        objective = self._known[2]
        upper, lower = (format_cost(objective.score(each, task).cost) for each in both)
        explanation = f"Of the rows that both have; less is better. {objective.model}."
        return f"cost ▲ {upper}  ▼ {lower}", explanation

    def _show(self, texts: tuple[str, str]) -> None:
        self._bar.show_details(*texts)

    def _explain(self, error: AlignDeskError) -> None:
        self._bar.show_details("no costs", str(error))
