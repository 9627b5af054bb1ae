"""A window of plain text, for a list that is too long for a banner."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from aligndesk.widgets.common.text import explain


def show_report(parent: QWidget, title: str, paragraphs: Iterable[str]) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    text = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
    text.setPlainText("\n\n".join(paragraphs))
    explain(text, title, "Select any of this text to copy it")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(text)
    column.addWidget(buttons)
    dialog.resize(600, 360)
    dialog.show()
