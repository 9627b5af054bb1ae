"""The dialog that asks for a dataclass of options."""

from __future__ import annotations

import itertools
from typing import Generic

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Chosen
from aligndesk.widgets.common.layouts import within_screen
from aligndesk.widgets.common.options_form import OptionsForm
from aligndesk.widgets.common.text import plain_label
from aligndesk.widgets.common.theme import current_theme


class FormArea(QScrollArea):
    """Holds a form, and scrolls only if it would not fit a small screen."""

    _WIDTH, _TALLEST = 760, 520

    def __init__(self) -> None:
        super().__init__(widgetResizable=True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def sizeHint(self) -> QSize:
        form = self.widget()
        if form is None or not form.hasHeightForWidth():
            return QSize(480, form.sizeHint().height() + 4 if form else 0)
        needed = form.heightForWidth(self._WIDTH - 24)
        return QSize(self._WIDTH, min(needed + 4, self._TALLEST))


class OptionsDialog(QDialog, Generic[Chosen]):
    """Asks for options. Subclasses may add to `body`, above the buttons.

    Automatic values show what they will be for the sequences in `subject`.
    """

    def __init__(
        self,
        parent: QWidget,
        title: str,
        values: Chosen,
        *,
        intro: str = "",
        verb: str = "OK",
        explained: bool = True,
        subject: Alignment | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._explained, self._subject = explained, subject
        self.leading: list[QWidget] = []  # controls that Tab reaches before the form
        self.intro = plain_label(intro, wrap=True)
        self.intro.setHidden(not intro)
        self.area = FormArea()
        self._problem = plain_label(wrap=True)
        self._problem.setStyleSheet(f"color: {current_theme().warning}")
        self._problem.hide()
        button = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(button.Ok | button.Cancel | button.RestoreDefaults)
        self.buttons.button(button.Ok).setText(verb)
        restore = self.buttons.button(button.RestoreDefaults)
        restore.setToolTip("Go back to the default values")
        restore.setVisible(explained)
        restore.clicked.connect(self.restore_defaults)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        self.body.setSpacing(12)
        self.body.addWidget(self.intro)
        self.body.addWidget(self.area, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        layout.addLayout(self.body)
        layout.addWidget(self._problem)
        layout.addWidget(self.buttons)
        self.show_options(values)

    def show_options(self, values: Chosen) -> None:
        self.form = OptionsForm(values, explained=self._explained, subject=self._subject)
        self.area.setWidget(self.form)
        self.area.updateGeometry()

    def fit(self) -> None:
        """Take the size that the form needs; Qt would allow only two thirds of the screen."""
        self.form.show()
        self.body.invalidate()
        order = [*self.leading, *(field.widget for field in self.form.fields.values())]
        for first, second in itertools.pairwise([*order, *self.buttons.buttons()]):
            self.setTabOrder(first, second)
        size = self.sizeHint()
        width = within_screen(self, size).width()  # on a narrow screen the text wraps more
        height = self.heightForWidth(width)  # −1 if no text wraps outside the form
        self.resize(within_screen(self, QSize(width, height if height > 0 else size.height())))
        if self.isVisible():  # a larger form must not push the buttons off the screen
            screen, frame = self.screen().availableGeometry(), self.frameGeometry()
            left = max(screen.left(), min(frame.left(), screen.right() - frame.width()))
            top = max(screen.top(), min(frame.top(), screen.bottom() - frame.height()))
            self.move(left, top)

    def check(self) -> None:
        """Raise `AlignDeskError` if the dialog cannot be accepted as it is."""
        self.form.values()

    def accept(self) -> None:
        try:
            self.check()
        except AlignDeskError as error:
            self._problem.setText(str(error))
            self._problem.show()
        else:
            super().accept()

    def ask(self) -> Chosen | None:
        """Show the dialog; None if it was cancelled."""
        self.fit()
        for first in [*self.leading, *(field.widget for field in self.form.fields.values())][:1]:
            first.setFocus(Qt.FocusReason.TabFocusReason)
        chosen = self.form.values() if self.exec() else None
        self.deleteLater()
        return chosen

    def restore_defaults(self) -> None:
        self.form.restore_defaults()
