"""The match probabilities of a pair as a table."""

from __future__ import annotations

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtWidgets import QHeaderView, QTableView

from aligndesk.core.pairwise.proba.findings import Findings
from aligndesk.widgets.common.text import explain

_Index = QModelIndex | QPersistentModelIndex
_ROOT = QModelIndex()
_Role = Qt.ItemDataRole


class PairTableModel(QAbstractTableModel):
    """The base of tables of numbers about a pair. A subclass gives `headings` and `cells`."""

    headings: tuple[str, ...]
    findings: Findings | None = None

    def count(self, findings: Findings) -> int:
        raise NotImplementedError

    def cells(self, findings: Findings, row: int) -> tuple[str, ...]:
        raise NotImplementedError

    def replace(self, findings: Findings | None) -> None:
        self.beginResetModel()
        self.findings = findings
        self.endResetModel()

    def rowCount(self, parent: _Index = _ROOT) -> int:
        return self.count(self.findings) if self.findings and not parent.isValid() else 0

    def columnCount(self, parent: _Index = _ROOT) -> int:
        return len(self.headings)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> object:
        is_heading = orientation is Qt.Orientation.Horizontal and role == _Role.DisplayRole
        return self.headings[section] if is_heading else None

    def data(self, index: _Index, role: int = 0) -> object:
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if role != _Role.DisplayRole or self.findings is None:
            return None
        return self.cells(self.findings, index.row())[index.column()]


class PairTable(QTableView):
    def __init__(self, model: PairTableModel) -> None:
        super().__init__(showGrid=False)
        model.setParent(self)
        self.setModel(model)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.horizontalHeader().setHighlightSections(False)


class _MatchModel(PairTableModel):
    headings = ("First", "Second", "Probability", "In optimum")

    def count(self, findings: Findings) -> int:
        return len(findings.matches[0])

    def cells(self, findings: Findings, row: int) -> tuple[str, ...]:
        (match,) = findings.match_rows(slice(row, row + 1))
        return (
            f"{match.first_residue} {match.first_position:,}",
            f"{match.second_residue} {match.second_position:,}",
            f"{match.probability:.3f}",
            "yes" if match.in_optimum else "",
        )


class MatchTable(PairTable):
    picked = Signal(int, int)  # a residue of each sequence, counting from 0

    def __init__(self) -> None:
        self._matches = _MatchModel()
        super().__init__(self._matches)
        explain(self, "Match probabilities", "Click a match to find its residues in the editor")
        self.clicked.connect(self._pick)
        self.activated.connect(self._pick)

    def show_findings(self, findings: Findings | None) -> None:
        last = self._matches.findings
        if not (findings and last and findings.matches is last.matches):
            self._matches.replace(findings)

    def _pick(self, index: QModelIndex) -> None:
        if findings := self._matches.findings:
            self.picked.emit(*(int(side[index.row()]) for side in findings.matches[:2]))
