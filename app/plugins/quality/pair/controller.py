"""Keeping the pair panel in step with two rows of the current document."""

from __future__ import annotations

from dataclasses import asdict, replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Qt, QTimer

from aligndesk.app.services.jobs import Job
from aligndesk.app.services.workbench import Workbench
from aligndesk.core.model.edits.changes import Change
from aligndesk.core.pairwise.proba.findings import Findings, PairAnalyser
from aligndesk.core.pairwise.proba.scoring import DEFAULT_SERIES, PairOptions
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.common.document import Document
from aligndesk.widgets.editor.view import Cell, View
from aligndesk.widgets.pair.figure import PairFigure
from aligndesk.widgets.pair.panel import PairPanel

_KEY = "pair"
_AREA = Qt.DockWidgetArea.RightDockWidgetArea
_QUIET_CELLS = 1_000_000  # a smaller pair is done before a progress bar could be read


def two_rows(view: View) -> I64x1:
    """The first and the last selected row, or the cursor's row and its neighbour."""
    rows = view.selection.rows
    if len(rows) < 2:
        line = max(0, min(view.line_of(view.cursor.row), len(view.rows) - 2))
        rows = view.rows[line : line + 2]
    return rows[[0, -1]]


class PairController(QObject):
    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._workbench = workbench
        self.panel = panel = PairPanel(workbench.settings.options(_KEY, PairOptions))
        self.dock = workbench.add_dock("pair", "Pair", panel, _AREA, icon="chart-scatter-plot")
        self._examiner = PairAnalyser()
        self._row_ids: dict[Document, list[int]] = {}
        self._job: Job | None = None
        self._in_sight = False
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._examine)

        self.dock.visibilityChanged.connect(self._follow_visibility)
        workbench.current_changed.connect(self._show_rows)
        workbench.edited.connect(self._follow_edit)
        workbench.selection_changed.connect(self._remove_highlight)
        workbench.jobs.changed.connect(self._follow_jobs)
        workbench.closed.connect(self._forget)
        panel.rows_chosen.connect(self._follow_choosers)
        panel.options_changed.connect(self._follow_options)
        panel.samples.activated.connect(self.open_alignment)
        panel.view.picked.connect(self._go_to)
        panel.matches.picked.connect(self._go_to)

    def has_plot(self) -> bool:
        return self._in_sight and self.panel.view.plot is not None

    def examine_selected(self) -> None:
        view = self._workbench.view
        self._row_ids[view.document] = [view.alignment.row_ids[row] for row in two_rows(view)]
        self.dock.reveal()
        self._show_rows()

    def open_alignment(self) -> None:
        plot = self.panel.view.plot
        if plot is None:
            return
        findings, optimum = plot.findings, plot.findings.study.optimum
        parameters = asdict(replace(optimum.options, temperature=findings.study.temperature))
        which = "optimal"
        if plot.sample is not None:
            which = f"sample {plot.sample + 1:,}"
            parameters |= {"seed": findings.sampling.seed, "sample": plot.sample + 1}
        alignment = optimum.aligned(plot.path)
        alignment.hidden, alignment.features = frozenset(), ()
        alignment.row_ids = [0, 1]
        title = f"{' and '.join(alignment.names)} ({which})"
        self._workbench.show_result(alignment, title, "pair", parameters)

    def export(self) -> None:
        if plot := self.panel.view.plot:
            figure = PairFigure(plot.findings, plot.sample, self.panel.view.shown)
            stem = "-".join(plot.findings.study.optimum.pair.names)
            self._workbench.prompts.export(
                "Export Match Probabilities",
                stem,
                figure,
                {"Table of matches (TSV)": [".tsv"], "Table of matches (CSV)": [".csv"]},
                plot.findings.match_table,
            )

    def _rows(self) -> list[int]:
        """The chosen rows of the current document. If one is gone, the first two rows."""
        alignment = self._workbench.document.alignment
        rows, chosen = alignment.rows_by_id(), self._row_ids.get(self._workbench.document, [])
        if chosen and all(row_id in rows for row_id in chosen):
            return [rows[row_id] for row_id in chosen]
        return [0, min(1, len(alignment) - 1)]

    def _show_rows(self) -> None:
        if not self._in_sight:
            return
        if self._workbench.has_document():
            alignment, rows = self._workbench.document.alignment, self._rows()
            self._row_ids[self._workbench.document] = [alignment.row_ids[row] for row in rows]
            self.panel.show_rows(alignment.names, rows)
        else:
            self.panel.show_rows([], [-1, -1])
        self._soon.start()

    def _examine(self) -> None:
        workbench, panel = self._workbench, self.panel
        if not workbench.has_document() or len(workbench.document.alignment) < 2:
            self._stop("Open two sequences or more to see how probable their matches are.")
            return
        alignment, options = workbench.document.alignment, panel.form.values()
        pair, aligned = alignment.take(self._rows()), not alignment.looks_unaligned()
        panel.form.fields["matrix"].widget.setEnabled(not alignment.alphabet.is_nucleotide)
        if alignment.alphabet.is_nucleotide:
            options = replace(options, matrix=DEFAULT_SERIES)
        shown = panel.view.plot and panel.view.plot.findings.study.optimum
        if not shown or shown.pair.ungapped() != pair.ungapped():
            self._stop("Weighing all alignments…")
        self._job = None
        sampling, quick = panel.sampling(), np.prod(pair.lengths()) <= _QUIET_CELLS
        self._job = workbench.jobs.start(
            "Weighing the pair",
            partial(
                self._examiner.examine,
                pair,
                options,
                sampling,
                aligned=aligned,
                shuffled=panel.shuffled.isChecked(),
            ),
            self._show,
            failed=self._explain,
            key=_KEY,
            let_finish=bool(quick),
            quiet=bool(quick and shown and sampling.samples <= 10_000),
        )

    def _show(self, findings: Findings) -> None:
        self.panel.show_findings(findings)
        self._workbench.actions.refresh()

    def _explain(self, error: AlignDeskError) -> None:
        self.panel.show_message(str(error))
        self._workbench.actions.refresh()

    def _stop(self, message: str) -> None:
        self._job = None
        self._workbench.jobs.cancel(_KEY)
        self.panel.show_message(message)
        self._workbench.actions.refresh()

    def _go_to(self, first: int, second: int) -> None:
        """Put the cursor on the first of two residues, and highlight both."""
        view, rows = self._workbench.view, self._rows()
        places = [
            view.alignment.columns_of(row)[k : k + 1]
            for row, k in zip(rows, (first, second), strict=True)
        ]
        if all(map(len, places)):
            cells = [Cell(row, int(place[0])) for row, place in zip(rows, places, strict=True)]
            view.go_to(cells[0])
            view.highlight(_KEY, np.array([(row, column, column + 1) for row, column in cells]))

    def _remove_highlight(self) -> None:
        self._workbench.view.remove_highlight(_KEY)

    def _follow_visibility(self, visible: bool) -> None:
        if visible != self._in_sight:
            self._in_sight = visible
            if not visible:
                self._job = None
                self._soon.stop()
                self._workbench.jobs.cancel(_KEY)
                if not self._workbench.has_document():
                    self.panel.show_message("")
            elif not self.dock.is_tabbed():
                QTimer.singleShot(0, self, self.dock.take_whole_height)
            self._show_rows()
            self._workbench.actions.refresh()

    def _follow_jobs(self) -> None:
        if self._job is not None and self._job.task.cancelled and self._in_sight:
            self._stop("Stopped. Change a setting, or choose Examine Two Rows, to start again.")

    def _follow_edit(self, change: Change) -> None:
        if change.reshaped or change.relabelled:
            self._show_rows()
        elif self._in_sight:
            rows = self._rows()
            if any(np.isin(rows, patch.rows).any() for patch in change.patches):
                self._soon.start()

    def _follow_choosers(self) -> None:
        if not self._in_sight:  # behind another panel, the lists may be those of another tab
            return
        document = self._workbench.document
        rows = (chooser.currentIndex() for chooser in self.panel.choosers)
        self._row_ids[document] = [document.alignment.row_ids[row] for row in rows]
        self._soon.start()

    def _follow_options(self) -> None:
        self._workbench.settings.set_options(_KEY, self.panel.form.values())
        self._soon.start()

    def _forget(self, document: Document) -> None:
        self._row_ids.pop(document, None)
