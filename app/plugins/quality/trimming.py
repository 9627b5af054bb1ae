"""Trimming, with a preview of the columns that would go."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QRectF
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QDialogButtonBox, QWidget

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.shell.actions import Action
from aligndesk.core.analysis.trimming import Trimmer, TrimOptions
from aligndesk.core.inference.description import TRIMMING
from aligndesk.core.model.edits.residues import delete_columns
from aligndesk.core.model.selection import Selection
from aligndesk.core.runtime.arrays import I64x1
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.theme import current_theme, mix
from aligndesk.widgets.editor.grid import draw_indexed

_KEY = "trim"
_LEVELS, _MOST_BINS = 16, 1000


class ColumnStrip(QWidget):
    """A strip that stands for the whole alignment, with some columns marked."""

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(22)
        self.setAccessibleName("Marked columns")
        self._shares = np.zeros(1)

    def mark(self, columns: I64x1, width: int) -> None:
        bins = max(1, min(width, _MOST_BINS))
        marked = np.bincount(columns * bins // max(1, width), minlength=bins)
        self._shares = np.minimum(marked / max(1, width // bins), 1)
        self.update()

    def paintEvent(self, event: QPaintEvent) -> None:
        theme = current_theme()
        colours = [mix(theme.line, theme.warning, n / _LEVELS).rgb() for n in range(_LEVELS + 1)]
        levels = np.ceil(self._shares * _LEVELS).astype(np.uint8)
        with QPainter(self) as painter:
            draw_indexed(painter, QRectF(self.rect()), levels[None], colours)


class TrimDialog(OptionsDialog[TrimOptions]):
    """Selects the failing columns in the editor behind it, and shows them along a strip."""

    def __init__(self, workbench: Workbench) -> None:
        self._workbench, self._view = workbench, workbench.view
        self._trimmer = Trimmer(self._view.alignment.copy())
        options = workbench.settings.options(_KEY, TrimOptions)
        has_codons = workbench.has_nucleotides()
        options = replace(options, codons=options.codons and has_codons)
        super().__init__(workbench.window, "Trim Columns", options, intro=" ", verb="Trim")
        if not has_codons:
            self.form.hide_option("codons")
        self.failing: I64x1 = np.empty(0, np.int64)
        self._strip = ColumnStrip()
        self.body.insertWidget(1, self._strip)
        self._confirm = self.buttons.button(QDialogButtonBox.StandardButton.Ok)
        self.form.changed.connect(self._preview)
        self._preview()

    def fit(self) -> None:
        """Move to the bottom of the window, so that the ruler and the first rows stay in sight."""
        super().fit()
        window = self._workbench.window.geometry()
        self.move(window.center().x() - self.width() // 2, window.bottom() - self.height() - 60)

    def _preview(self) -> None:
        self._confirm.setEnabled(False)
        work = partial(self._trimmer.failing_columns, self.form.values())
        self._workbench.jobs.start("Scoring columns", work, self._show, key=_KEY)

    def _show(self, failing: I64x1) -> None:
        view, self.failing = self._view, failing
        width = view.alignment.width
        view.select(Selection.of_columns(view.rows, failing))
        self._strip.mark(failing, width)
        self.intro.setText(
            f"This removes {len(failing):,} of {counted(width, 'column')}, marked below and "
            "selected in the editor."
        )
        self._confirm.setEnabled(0 < len(failing) < width)


def install(workbench: Workbench) -> None:
    def trim() -> None:
        view = workbench.view
        selection, dialog = view.selection, TrimDialog(workbench)
        options = dialog.ask()
        workbench.jobs.cancel(_KEY)
        view.select(selection if options is None else Selection())
        if options is not None:
            workbench.settings.set_options(_KEY, options)
            document, rows = view.document, view.alignment
            earlier = document.parameters.get(TRIMMING, "")
            lines = f"{earlier}\n{options.described(len(dialog.failing), rows.width)}".strip()
            made_by = document.method, document.parameters | {TRIMMING: lines}
            document.apply("Trim", delete_columns(rows, dialog.failing), made_by=made_by)

    workbench.actions.add(
        Action(
            "edit.trim",
            "Tri&m Columns…",
            trim,
            menu="Edit",
            order=503,
            tip="Remove gappy, variable or unreliable columns, after a preview",
            icon="crop",
            enabled=workbench.has_document,
            context=("ruler",),
        )
    )
