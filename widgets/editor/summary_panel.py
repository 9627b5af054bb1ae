"""The Summary panel: identity, lengths, sites and composition of a selection or an alignment."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np
from PySide6.QtCore import QSize
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFrame, QPushButton, QTextBrowser, QWidget

from aligndesk.core.analysis.identity import DENOMINATORS, PairCounts, percent
from aligndesk.core.analysis.summary import Summary
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import explain
from aligndesk.widgets.common.theme import current_theme

_NUMBER_WIDTH = 66  # pixels


class SummaryPanel(QWidget):
    """Its text holds only numbers and our own words, so it can be HTML."""

    def __init__(self, matrix: QAction) -> None:
        super().__init__()
        self.text = QTextBrowser()
        self.text.setTabChangesFocus(True)
        self.text.setFrameShape(QFrame.Shape.NoFrame)
        self.text.document().setDocumentMargin(10)
        explain(self.text, "Summary", "Figures for the selection, or for the whole alignment")
        button = QPushButton("Identity Matrix…")
        button.setEnabled(matrix.isEnabled())
        button.setToolTip(matrix.toolTip())
        button.clicked.connect(matrix.trigger)
        matrix.enabledChanged.connect(button.setEnabled)
        column = flush_column(self)
        column.addWidget(self.text, 1)
        column.addWidget(button)

    def sizeHint(self) -> QSize:
        return QSize(350, 520)

    def show_summary(self, summary: Summary, *, selected: bool) -> None:
        scrolled = self.text.verticalScrollBar().value()
        self.text.setHtml("".join(_sections(summary, selected)))
        self.text.verticalScrollBar().setValue(scrolled)


def _sections(summary: Summary, selected: bool) -> Iterator[str]:
    lengths, residues = summary.lengths, int(summary.lengths.sum())
    shortest, longest = int(lengths.min()), int(lengths.max())
    size = [("Rows", f"{len(lengths):,}"), ("Length", f"{shortest:,}")]
    if shortest < longest:
        size[1:] = [
            ("Lengths", f"{shortest:,}–{longest:,}"),
            ("Median length", f"{np.median(lengths):,.0f}"),
        ]
    if summary.is_aligned:
        size.insert(1, ("Columns", f"{summary.width:,}"))
        size.append(("Gaps", _share(summary.gaps, summary.gaps + residues)))
    yield _table("Selection" if selected else "All rows and columns", size)
    if summary.identity is not None:
        yield _identity(summary.identity, len(lengths), summary.alphabet.is_nucleotide)
        sites = {
            "Constant": summary.width - summary.variable - summary.sparse,
            "Variable": summary.variable,
            "&nbsp;&nbsp;parsimony-informative": summary.informative,
            "&nbsp;&nbsp;singleton": summary.variable - summary.informative,
            "Under two residues": summary.sparse,
            "Without gaps": summary.gapless,
        }
        yield _table(
            "Sites", [(name, f"{n:,}", _share(n, summary.width)) for name, n in sites.items()]
        )
    lines = [(s, f"{n:,}", _share(n, residues)) for s, n in summary.composition.items() if n]
    if (gc := summary.gc_content) is not None:
        lines.insert(0, ("G + C", "", percent(gc)))
    yield _table("Composition", lines)


def _identity(counts: PairCounts, rows: int, nucleotides: bool) -> str:
    title = "Identity" if rows == 2 else f"Identity over all {counted(math.comb(rows, 2), 'pair')}"
    lines: list[tuple[str, ...]] = [] if nucleotides else [("", "identical", "similar")]
    for name, meaning in DENOMINATORS.items():
        total = getattr(counts, name)
        shares = _share(counts.identical, total), _share(counts.similar, total)
        label = f"Of the {f'{total:,} ' * (rows == 2)}{meaning}"
        lines.append((label, *shares[: 1 if nucleotides else 2]))
    return _table(title, lines)


def _share(part: int, whole: int) -> str:
    return percent(part / whole) if whole else "–"


def _table(title: str, lines: Sequence[tuple[str, ...]]) -> str:
    muted = current_theme().muted
    rows = (
        f"<tr><td style='color:{muted}'>{label}</td>"
        + "".join(
            f"<td align='right' width='{_NUMBER_WIDTH}'>{value.replace(' ', '&nbsp;')}</td>"
            for value in values
        )
        + "</tr>"
        for label, *values in lines
    )
    table = f"<table width='100%' cellspacing='0' cellpadding='1'>{''.join(rows)}</table>"
    return f"<p style='margin-top:10px; margin-bottom:2px'><b>{title}</b></p>{table}"
