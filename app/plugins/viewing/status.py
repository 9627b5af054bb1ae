"""The status bar: the cell under the cursor, messages, the size, and the running jobs."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy

from aligndesk.app.services.job_strip import JobStrip
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.text import ElidedLabel, plain_label
from aligndesk.widgets.editor.describe import describe_cell
from aligndesk.widgets.editor.view import View

_WIDEST_PLACE = 520


def install(workbench: Workbench) -> None:
    place, message, size = ElidedLabel(), ElidedLabel(), plain_label()
    jobs = JobStrip(workbench.jobs)
    for label, name in ((place, "Cursor"), (message, "Message"), (size, "Size")):
        label.setAccessibleName(name)
        label.setContentsMargins(6, 0, 6, 0)
    place.setMaximumWidth(_WIDEST_PLACE)
    message.setObjectName("message")
    message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    # Qt would draw a message over all but the permanent widgets. These leave it no room.
    bar = workbench.window.statusBar()
    for index, widget in enumerate((place, message, jobs, size)):
        bar.insertPermanentWidget(index, widget, int(widget is message))
    bar.messageChanged.connect(message.setText)

    def refresh() -> None:
        place.setText(_place(workbench.view) if workbench.has_document() else "")
        place.setVisible(workbench.has_document())
        size.setText(_size(workbench.view) if workbench.has_document() else "")

    workbench.current_changed.connect(refresh)
    workbench.selection_changed.connect(refresh)
    workbench.selection_changed.connect(bar.clearMessage)
    jobs.toggled.connect(workbench.actions.refresh)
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
            enabled=lambda: bool(workbench.jobs.visible),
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
