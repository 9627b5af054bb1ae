"""The dialog that asks what to type, with which tables and at which costs."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from PySide6.QtWidgets import QGridLayout, QPlainTextEdit, QPushButton, QRadioButton, QWidget

from aligndesk.core.repeats.study import StudyOptions
from aligndesk.core.runtime.wording import listed
from aligndesk.widgets.common.fonts import letter_font
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.text import ElidedLabel, explain

Kind = Literal["document", "files", "text"]

_TIPS: dict[Kind, str] = {
    "document": "Use the DNA that is open",
    "files": "Use what is in one or more files",
    "text": "Use what you write or paste here",
}
_PLACEHOLDER = (
    "FASTA, cells from a spreadsheet, or one isolate a line:\n"
    "ward3  YGFMBQBLPO\nward7  11-12-21-17-34-22-33-25\nward9  t036"
)


class Request(NamedTuple):
    """Which of the inputs to use, and what the user last gave for each."""

    kind: Kind = "text"
    files: tuple[Path, ...] = ()
    text: str = ""


class StudyDialog(OptionsDialog[StudyOptions]):
    def __init__(
        self,
        parent: QWidget,
        options: StudyOptions,
        request: Request,
        document: str | None,
        browse: Callable[[], list[Path]],
    ) -> None:
        """`document` is the title of the open DNA, if there is any."""
        intro = "Give DNA, Kreiswirth letters, Ridom successions or type names, in any mixture."
        super().__init__(parent, "Tandem Repeats", options, intro=intro, verb="Type and Compare")
        self._files, self._browse = request.files, browse
        self.kinds: dict[Kind, QRadioButton] = {
            "document": QRadioButton("&Current tab"),
            "files": QRadioButton("&Files"),
            "text": QRadioButton("&Text"),
        }
        for kind, tip in _TIPS.items():
            self.kinds[kind].setToolTip(tip)
        self.kinds["document"].setEnabled(document is not None)
        title, self._file_names = ElidedLabel(document or ""), ElidedLabel()
        self.browse_button = QPushButton("Choose…", autoDefault=False)
        self.browse_button.setToolTip("Choose the files")
        self.editor = QPlainTextEdit(placeholderText=_PLACEHOLDER)
        explain(self.editor, "Isolates", _PLACEHOLDER)
        self.editor.setFont(letter_font(12))
        self.editor.setTabChangesFocus(True)
        self.editor.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.editor.setPlainText(request.text)
        self.editor.setFixedHeight(110)

        grid = QGridLayout()
        for row, button in enumerate(self.kinds.values()):
            grid.addWidget(button, row, 0)
            button.toggled.connect(self._update)
        grid.addWidget(title, 0, 1, 1, 2)
        grid.addWidget(self.browse_button, 1, 1)
        grid.addWidget(self._file_names, 1, 2)
        grid.addWidget(self.editor, 2, 1, 2, 2)
        grid.setColumnStretch(2, 1)
        grid.setRowStretch(3, 1)
        self.body.insertLayout(1, grid)

        self.browse_button.clicked.connect(self._choose_files)
        self.editor.textChanged.connect(self._choose_text)
        usable = request.kind != "document" or document is not None
        self.kinds[request.kind if usable else "text"].setChecked(True)
        self.editor.setFocus()

    @property
    def request(self) -> Request:
        kind = next(kind for kind, button in self.kinds.items() if button.isChecked())
        return Request(kind, self._files, self.editor.toPlainText())

    def _choose_files(self) -> None:
        if files := self._browse():
            self._files = tuple(files)
            self.kinds["files"].setChecked(True)
            self._update()

    def _choose_text(self) -> None:
        self.kinds["text"].setChecked(True)
        self._update()

    def _update(self) -> None:
        kind, files, text = self.request
        self._file_names.setText(listed([path.name for path in files]))
        ready = {"document": True, "files": bool(files), "text": bool(text.strip())}[kind]
        self.buttons.button(self.buttons.StandardButton.Ok).setEnabled(ready)
