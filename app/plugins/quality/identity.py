"""The Summary panel, which follows the selection, and the matrix of identities."""

from __future__ import annotations

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt, QTimer

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.identity import DENOMINATORS, IdentityOptions, identity_matrix
from aligndesk.core.analysis.summary import Summary
from aligndesk.core.io.tables.distances import percent_table
from aligndesk.core.model.excerpt import selected_part
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.editor.summary_panel import SummaryPanel
from aligndesk.widgets.plots.heat_map import HeatMap, HeatMapView
from aligndesk.widgets.plots.window import PictureWindow

_PAUSE_MS = 150  # a drag or a burst of keystrokes makes one job


class LiveSummary(QObject):
    """Computes only while the panel can be seen."""

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.panel = SummaryPanel(workbench.actions["identity.matrix"])
        area = Qt.DockWidgetArea.RightDockWidgetArea
        self.dock = workbench.add_dock(
            "summary", "Summary", self.panel, area, icon="percent-outline"
        )
        self._shown: object = None  # what the figures are, or will be, those of
        self._soon = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._soon.timeout.connect(self._compute)
        for signal in (
            workbench.current_changed,
            workbench.selection_changed,
            self.dock.visibilityChanged,
        ):
            signal.connect(self._schedule)

    def open(self) -> None:
        self.dock.reveal()
        if not self.dock.is_tabbed():
            self.dock.take_whole_height()

    def _schedule(self) -> None:
        if self.dock.isVisible():
            self._soon.start()

    def _compute(self) -> None:
        workbench = self._workbench
        if not workbench.has_document():
            workbench.jobs.cancel(self)
            self._shown = None
            self.panel.text.clear()
            return
        view = workbench.view
        subject = (view.document, view.document.revision, view.selection or None)
        if subject == self._shown:
            return
        self._shown, selected = subject, bool(view.selection)
        part = (
            selected_part(view.alignment, view.selection, annotated=False)
            if selected
            else view.alignment.copy()
        )
        work = partial(Summary.of, part, is_aligned=not view.alignment.looks_unaligned())
        show = partial(self.panel.show_summary, selected=selected)
        workbench.jobs.start("Summing up", work, show, key=self, quiet=True)


def _show_matrix(workbench: Workbench) -> None:
    view, title = workbench.view, workbench.document.title
    require_aligned(view.alignment)
    if len(view.selection.rows) > 1:
        rows, part = (
            view.selection.rows,
            selected_part(view.alignment, view.selection, annotated=False),
        )
        subject = f"{counted(len(rows), 'selected row')} in {counted(part.width, 'column')}"
    else:
        rows, part = view.rows, view.alignment.take(view.rows)
        subject = counted(len(rows), "row")
    part.names, part.unaligned = [view.labels[row] for row in rows], False
    intro = f"Compare every two of the {subject}. N and X count as gaps."
    options = workbench.prompts.options(
        "Identity Matrix", IdentityOptions, "identity", intro=intro, verb="Show"
    )
    if options is None:
        return
    measure = "similarity" if options.similarity else "identity"

    def show(shares: F64x2) -> None:
        heat_map = HeatMap(part.names, 100 * shares, percent_of=measure)
        caption = f"Percent {measure} of {subject}, out of the {DENOMINATORS[options.denominator]}."
        kinds, as_text = (
            {"CSV": ["csv"], "TSV": ["tsv"]},
            partial(percent_table, part.names, shares),
        )
        stem = f"{Path(title).stem}-{measure}"
        export = partial(workbench.prompts.export, "Export Matrix", stem, heat_map, kinds, as_text)
        heading = f"{measure.capitalize()}: {title}"
        PictureWindow(workbench.window, heading, HeatMapView(heat_map), caption, export).show()

    workbench.jobs.start(
        "Comparing rows",
        partial(identity_matrix, part, options),
        lambda shares: workbench.when_welcome(
            f"The {measure} matrix of {title} is ready.", "Show", partial(show, shares)
        ),
    )


def install(workbench: Workbench) -> None:
    workbench.actions.add(
        Action(
            "identity.matrix",
            "&Identity Matrix…",
            partial(_show_matrix, workbench),
            menu="Analyse",
            order=51,
            tip="Show the percent identity or similarity of every two rows",
            icon="grid",
            enabled=workbench.has_several_rows,
        ),
        Action(
            "summary.show",
            "&Summary",
            lambda: workbench.service(LiveSummary).open(),
            menu="Analyse",
            order=50,
            tip="Show identity, lengths, variable sites and composition, for the selection or all",
            shortcut="Ctrl+Shift+I",
            icon="percent-outline",
            enabled=workbench.has_document,
            context=("names", "cells"),
        ),
    )
    workbench.service(LiveSummary)
