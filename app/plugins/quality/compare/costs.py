"""The costs of two compared alignments, on the rows that they share."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import QObject

from aligndesk.app.plugins.quality.compare.session import Session
from aligndesk.app.plugins.quality.costs.tracker import CostTrackers
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.objective import Objective, format_cost
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.cost import CostOptions
from aligndesk.widgets.compare.bar import ComparisonBar


class ComparisonCosts(QObject):
    """Both are counted by the cost model of the upper one, so that they can be compared."""

    def __init__(self, workbench: Workbench, session: Session, bar: ComparisonBar) -> None:
        super().__init__(session)
        self._workbench, self._session, self._bar = workbench, session, bar
        self._known: tuple[RowMatch, CostOptions, Objective] | None = None  # used only by the job
        self._tracker = workbench.service(CostTrackers).of(session.documents[0])
        self._options = self._tracker.options
        self._tracker.changed.connect(self._follow_options)
        session.changed.connect(self._refresh)

    def close(self) -> None:
        self._tracker.changed.disconnect(self._follow_options)
        self._workbench.jobs.cancel(self)

    def _follow_options(self) -> None:
        if self._tracker.options != self._options:
            self._options = self._tracker.options
            self._session.refresh()

    def _refresh(self) -> None:
        match = self._session.agreement.match
        if len(match) < 2:
            self._workbench.jobs.cancel(self)
            self._bar.show_details("", "")
            return
        work = partial(self._describe, self._session.paired(), match, self._options)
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
