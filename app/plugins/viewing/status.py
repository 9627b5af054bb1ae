"""The status bar: the cell under the cursor, messages, the size, and the running jobs."""

from __future__ import annotations

from PySide6.QtWidgets import QSizePolicy

from aligndesk.app.services.job_strip import JobStrip
from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.identity import pooled_identity
from aligndesk.core.model.excerpt import selected_part
from aligndesk.core.model.selection import Selection
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed
from aligndesk.widgets.common.text import ElidedLabel, plain_label
from aligndesk.widgets.editor.describe import describe_cell
from aligndesk.widgets.editor.view import View

_WIDEST_PLACE = 640
_MOST_ROWS, _MOST_CELLS = 100, 60_000  # whose identity can be counted between two frames of a drag


def install(workbench: Workbench) -> None:
    place, message, size = ElidedLabel(), ElidedLabel(), plain_label()
    jobs = JobStrip(workbench.jobs)
    for label, name in ((place, "Cursor"), (message, "Message"), (size, "Size")):
        label.setAccessibleName(name)
        label.setContentsMargins(6, 0, 6, 0)
    place.setMaximumWidth(_WIDEST_PLACE)
    message.setObjectName("message")
    message.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
    # Qt's own messages would cover the cursor's position, so they are shown in a label instead.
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
    """The cursor's cell and the size of the selection; for a small block of rows, its identity."""
    alignment, selection = view.alignment, view.selection
    if not selection:
        return describe_cell(view, view.cursor)
    rows, start, stop = selection.hull
    columns = Selection.of(*map(alignment.hidden_columns.to_places, selection.blocks)).column_count
    size = f"{counted(len(rows), 'row')} × {counted(columns, 'column')} selected"
    is_small = 1 < len(rows) <= _MOST_ROWS and len(rows) * (stop - start) <= _MOST_CELLS
    if not is_small or len(selection.blocks) > _MOST_ROWS or alignment.looks_unaligned():
        return f"{describe_cell(view, view.cursor)}   ·   {size}"
    counts = pooled_identity(selected_part(alignment, selection, annotated=False), Task(1))
    return f"{size}   ·   {counts.describe(alignment.alphabet)}"


def _size(view: View) -> str:
    alignment = view.alignment
    numbers = {"row": len(alignment) - len(view.rows), "column": len(alignment.hidden_columns)}
    hidden = [counted(number, noun) for noun, number in numbers.items() if number]
    text = f"{len(alignment):,} × {alignment.width:,} {alignment.alphabet.title}"
    return text + f"; {listed(hidden)} hidden" * bool(hidden)
