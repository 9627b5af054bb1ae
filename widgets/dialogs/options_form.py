"""A form and a dialog generated from a dataclass of options."""

from __future__ import annotations

import itertools
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Generic

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QGridLayout,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Chosen, options_of
from aligndesk.widgets.dialogs.fields import field_for
from aligndesk.widgets.text import explain, plain_label
from aligndesk.widgets.theme import current_theme

_FIELD_WIDTH, _ARROWS = 190, 36


class OptionsForm(QWidget, Generic[Chosen]):
    """A row for each option: its label, its control and, if `explained`, its help."""

    changed = Signal()

    def __init__(self, values: Chosen, *, explained: bool = True) -> None:
        super().__init__()
        self._class = type(values)
        self.fields = {}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(14)
        grid.setVerticalSpacing(8)
        for row, option in enumerate(options_of(self._class)):
            field = self.fields[option.name] = field_for(option, self._announce)
            field.widget.setObjectName(option.name)
            explain(field.widget, option.meaning.label, option.meaning.help)
            label = plain_label(option.meaning.label)
            label.setBuddy(field.widget)
            grid.addWidget(label, row, 0)
            grid.addWidget(field.widget, row, 1)
            if explained:
                grid.addWidget(plain_label(option.meaning.help, wrap=True, muted=True), row, 2)
        if explained:
            self._even_out()
        grid.setColumnStretch(2 if explained else 1, 1)
        grid.setRowStretch(len(self.fields), 1)
        self.set_values(asdict(values))

    def values(self) -> Chosen:
        """What the controls show. Raises `AlignDeskError` if the options do not go together."""
        return self._class(**{name: field.get() for name, field in self.fields.items()})

    def set_values(self, values: Mapping[str, Any]) -> None:
        self.blockSignals(True)
        for name, value in values.items():
            self.fields[name].set(value)
        self.blockSignals(False)
        self.changed.emit()

    def restore_defaults(self) -> None:
        self.set_values(asdict(self._class()))

    def _even_out(self) -> None:
        """Give all controls one width, with room for the words that stand for no value."""
        words = [option.meaning.unset for option in options_of(self._class) if option.optional]
        needed = max(map(self.fontMetrics().horizontalAdvance, words), default=0) + _ARROWS
        for field in self.fields.values():
            field.widget.setFixedWidth(max(_FIELD_WIDTH, needed))

    def _announce(self) -> None:
        self.changed.emit()


class FormArea(QScrollArea):
    """Holds a form, and scrolls only if it would not fit a small screen."""

    _WIDTH, _TALLEST = 860, 460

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
    """Asks for options. Subclasses may add to `body`, above the buttons."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        values: Chosen,
        *,
        intro: str = "",
        verb: str = "OK",
        explained: bool = True,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self._explained = explained
        self.leading: list[QWidget] = []  # controls that Tab reaches before the form
        self.intro = plain_label(intro, wrap=True)
        self.intro.setHidden(not intro)
        self._area = FormArea()
        self._problem = plain_label(wrap=True)
        self._problem.setStyleSheet(f"color: {current_theme().warning}")
        self._problem.hide()
        button = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(button.Ok | button.Cancel | button.RestoreDefaults)
        self.buttons.button(button.Ok).setText(verb)
        restore = self.buttons.button(button.RestoreDefaults)
        restore.setToolTip("Go back to the values that AlignDesk comes with")
        restore.setVisible(explained)
        restore.clicked.connect(self._restore_defaults)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self.body = QVBoxLayout()
        self.body.setSpacing(12)
        self.body.addWidget(self.intro)
        self.body.addWidget(self._area, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(16, 16, 16, 12)
        layout.addLayout(self.body)
        layout.addWidget(self._problem)
        layout.addWidget(self.buttons)
        self.show_options(values)

    def show_options(self, values: Chosen) -> None:
        self.form = OptionsForm(values, explained=self._explained)
        self._area.setWidget(self.form)
        self._area.updateGeometry()

    def fit(self) -> None:
        """Take the size that the form needs. Left to Qt, a dialog gets two thirds of the screen."""
        self.form.show()
        self.body.invalidate()
        order = [*self.leading, *(field.widget for field in self.form.fields.values())]
        for first, second in itertools.pairwise([*order, *self.buttons.buttons()]):
            self.setTabOrder(first, second)
        size = self.sizeHint()
        height = self.heightForWidth(size.width())  # −1 if no text wraps outside the form
        self.resize(size.width(), height if height > 0 else size.height())

    def accept(self) -> None:
        try:
            self.form.values()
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

    def _restore_defaults(self) -> None:
        self.form.restore_defaults()
