"""The substitution models of a maximum-likelihood tree, and those that they were chosen from."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QLineEdit,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.inference.description import MODEL_HEADINGS, model_rows
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.text import explain, plain_label

_COMPARED = (
    "These models were compared on the starting tree. The one with the lowest Bayesian "
    "information criterion (BIC) was chosen."
)


class ModelDialog(QDialog):
    def __init__(self, parent: QWidget, report: Mapping[str, Any]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Substitution Model")
        self._partitions = report["partitions"]
        self.chooser, self.values, self.table = QComboBox(), QLineEdit(), QTreeWidget()
        self._summary, self._note = (
            plain_label("", wrap=True),
            plain_label("", wrap=True, muted=True),
        )
        self.chooser.addItems([f"{each['name']}: {each['model']}" for each in self._partitions])
        self.values.setReadOnly(True)
        self.table.setHeaderLabels(MODEL_HEADINGS)
        self.table.setRootIsDecorated(False)
        self.table.header().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self._align(self.table.headerItem())
        explain(self.chooser, "Partition", "The partition whose model is shown")
        explain(self.values, "Fitted model", "The model with its values, as IQ-TREE reads it")
        explain(self.table, "Models", "The models that were fitted, best first")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        for widget in (self.chooser, self._summary, self.values, self._note, self.table, buttons):
            layout.addWidget(widget)
        self.chooser.setVisible(len(self._partitions) > 1)
        self.chooser.currentIndexChanged.connect(self._show)
        self._show(0)
        self.resize(720, 440 if any(each["models"] for each in self._partitions) else 0)

    def _show(self, index: int) -> None:
        partition = self._partitions[index]
        rate = f", at {partition['rate']:.3g} times the mean rate" * (len(self._partitions) > 1)
        columns = counted(partition["columns"], "column")
        self._summary.setText(f"{partition['model']}, fitted to {columns}{rate}:")
        self.values.setText(partition["fitted_model"])
        self.values.setCursorPosition(0)
        self._note.setText(_COMPARED if partition["models"] else "This model was given by name.")
        self.table.clear()
        self.table.setVisible(bool(partition["models"]))
        for row in model_rows(partition):
            self._align(QTreeWidgetItem(self.table, row))

    @staticmethod
    def _align(item: QTreeWidgetItem) -> None:
        for column in range(1, len(MODEL_HEADINGS)):
            item.setTextAlignment(
                column, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            )
