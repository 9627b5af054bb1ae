"""The list of the rows that a comparison renamed or left out."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from aligndesk.core.analysis.comparison.matching import RowMatch
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.text import explain


def list_rows(parent: QWidget, match: RowMatch, titles: tuple[str, str]) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle("Rows of the Comparison")
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    lines = [f"Compared {counted(len(match), 'row')}.", *match.remarks(titles, most=None)]
    text = QPlainTextEdit("\n\n".join(lines), readOnly=True, tabChangesFocus=True)
    explain(text, "Rows", "The rows that were renamed or left out, and why")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(text)
    column.addWidget(buttons)
    dialog.resize(600, 360)
    dialog.show()
