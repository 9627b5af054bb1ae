"""The status bar: the cell under the cursor, the alignment's size, and the running jobs."""

from __future__ import annotations

from aligndesk.app.actions import Action
from aligndesk.app.job_strip import JobStrip
from aligndesk.app.workbench import Workbench
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.editor.describe import describe_cell
from aligndesk.widgets.editor.view import View
from aligndesk.widgets.text import ElidedLabel, plain_label


def install(workbench: Workbench) -> None:
    place, size, jobs = ElidedLabel(), plain_label(), JobStrip(workbench.jobs)
    place.setAccessibleName("Cursor")
    size.setAccessibleName("Size")
    for label in (place, size):
        label.setContentsMargins(6, 0, 6, 0)
    bar = workbench.window.statusBar()
    bar.addWidget(place, 1)
    bar.insertPermanentWidget(1, jobs)
    bar.insertPermanentWidget(2, size)

    def refresh() -> None:
        place.setText(_place(workbench.view) if workbench.has_document() else "")
        size.setText(_size(workbench.view) if workbench.has_document() else "")

    workbench.current_changed.connect(refresh)
    workbench.selection_changed.connect(refresh)
    workbench.selection_changed.connect(bar.clearMessage)
    workbench.jobs.changed.connect(workbench.actions.refresh)
    workbench.actions.add(
        Action(
            "job.cancel",
            "&Cancel Job",
            jobs.cancel_newest,
            menu="Align",
            order=900,
            tip="Stop the newest running job",
            shortcut="Ctrl+.",
            icon="stop-circle-outline",
            enabled=lambda: bool(jobs.shown_jobs()),
        )
    )


def _place(view: View) -> str:
    text = describe_cell(view, view.cursor)
    if view.selection:
        rows, columns = len(view.selection.rows), view.selection.column_count
        text += f"   ·   {counted(rows, 'row')} × {counted(columns, 'column')} selected"
    return text


def _size(view: View) -> str:
    alignment = view.alignment
    hidden = len(alignment) - len(view.rows)
    text = f"{len(alignment):,} × {alignment.width:,} {alignment.alphabet.title}"
    return text + f", {hidden:,} hidden" * bool(hidden)
