"""The strip under a second view: what the comparison found, and its commands."""

from __future__ import annotations

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QHBoxLayout, QToolButton, QWidget

from aligndesk.core.analysis.comparison.agreement import Agreement
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.text import ElidedLabel, plain_tooltip


def figures_text(agreement: Agreement) -> str:
    """Such as `SP 0.912   TC 0.780   overlap 0.905   3 differences`."""
    found, count = agreement.comparison, len(agreement.differences)
    if found is None:
        return "No pair of residues to compare"
    named = (("SP", found.sp), ("TC", found.tc), ("overlap", found.overlap))
    # Only complete agreement may read 1.000.
    parts = [f"{name} {value if value == 1 else min(value, 0.999):.3f}" for name, value in named]
    return "   ".join([*parts, counted(count, "difference") if count else "no difference"])


class ComparisonBar(QWidget):
    def __init__(self, actions: Iterable[QAction]) -> None:
        super().__init__()
        self.figures, self.details = ElidedLabel(), ElidedLabel(muted=True)
        self.figures.setAccessibleName("Agreement")
        self.details.setAccessibleName("Costs")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 1, 4, 1)
        row.setSpacing(1)
        row.addWidget(self.figures)
        row.addSpacing(14)
        row.addWidget(self.details, 1)
        for action in actions:
            button = QToolButton(autoRaise=True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)  # they act on the view with the focus
            button.setDefaultAction(action)
            row.addWidget(button)

    def show_figures(self, text: str, explanation: str) -> None:
        self.figures.setText(text)
        self.figures.setToolTip(plain_tooltip(explanation))

    def show_details(self, text: str, explanation: str) -> None:
        self.details.setText(text)
        self.details.setToolTip(plain_tooltip(explanation))
