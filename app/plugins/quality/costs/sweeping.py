"""A parameter sweep: running it in the background, and opening the alignments that it makes."""

from __future__ import annotations

from dataclasses import asdict

from PySide6.QtCore import QObject

from aligndesk.app.plugins.quality.costs.tracker import CostTrackers
from aligndesk.app.services.choices import remembered
from aligndesk.app.services.jobs import Job
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.msa.dca.method import DCA
from aligndesk.core.msa.dca.options import DcaOptions
from aligndesk.core.msa.dca.sweep import Run, SweepOptions, sweep
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.aligning.sweep_dialog import SweepDialog
from aligndesk.widgets.aligning.sweep_plot import label_of
from aligndesk.widgets.common.document import Document

_KEY = "sweep"


class Sweeping(QObject):
    """One sweep window, for the sequences and costs of the document it was opened on."""

    def __init__(self, workbench: Workbench) -> None:
        document, options = workbench.document, workbench.settings.options(_KEY, SweepOptions)
        self._dialog = dialog = SweepDialog(workbench.window, document.title, options)
        super().__init__(dialog)
        self._workbench, self._title = workbench, document.title
        self._sequences = document.alignment.copy()
        self._costs = workbench.service(CostTrackers).of(document).options
        self._job: Job | None = None
        self._closed = False
        self._opened: dict[str, Document] = {}
        dialog.start_requested.connect(self._start)
        dialog.stop_requested.connect(self._stop)
        dialog.run_chosen.connect(self._open)
        dialog.finished.connect(self._close)
        workbench.jobs.changed.connect(self._follow_job)
        dialog.show()

    def _start(self) -> None:
        workbench, dialog, options = self._workbench, self._dialog, self._dialog.form.values()
        base = remembered(workbench, DCA)
        assert isinstance(base, DcaOptions)
        try:
            grid = options.grid(self._costs, base)
        except AlignDeskError as error:
            dialog.note.setText(str(error))
            return
        workbench.settings.set_options(_KEY, options)
        dialog.clear()
        self._opened.clear()
        dialog.note.setText(
            f"Click a point to open its alignment. All are scored with λ = "
            f"{self._costs.weighting:g}, so that they can be compared."
        )

        def work(task: Task) -> None:
            for run in sweep(self._sequences, self._costs, grid, task):
                dialog.run_finished.emit(run)

        self._job = workbench.jobs.start("Parameter sweep", work, lambda _: None)
        self._follow_job()

    def _stop(self) -> None:
        if self._job is not None:
            self._job.cancel()

    def _close(self) -> None:
        self._closed = True
        self._stop()
        self._follow_job()

    def _follow_job(self) -> None:
        """The dialog outlives the worker, which emits its signal."""
        running = self._job in self._workbench.jobs.running
        self._dialog.set_running(running)
        if self._closed and not running:
            self._dialog.deleteLater()

    def _open(self, run: Run) -> None:
        workbench, label = self._workbench, label_of(run)
        if self._opened.get(label) in workbench.documents:
            workbench.show(self._opened[label])
            return
        self._opened[label] = workbench.show_result(
            run.result.alignment.copy(), f"{self._title} ({label})", DCA.name, asdict(run.options)
        )
        workbench.status(run.result.summary, seconds=20)
