"""A form generated from a dataclass of options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any, Generic

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import (
    QGridLayout,
    QWidget,
)

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Automatic, Chosen, options_of
from aligndesk.widgets.common.fields import field_for
from aligndesk.widgets.common.text import explain, plain_label

_FIELD_WIDTH, _ARROWS = 200, 36


class OptionsForm(QWidget, Generic[Chosen]):
    """A row for each option: its label, its control and, if `explained`, its help."""

    changed = Signal()

    def __init__(
        self, values: Chosen, *, explained: bool = True, subject: Alignment | None = None
    ) -> None:
        super().__init__()
        self._class, self._subject = type(values), subject
        self.fields = {}
        grid = self._grid = QGridLayout(self)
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
        self.changed.connect(self._settle_automatic)
        self.set_values(asdict(values))

    def values(self) -> Chosen:
        """What the controls show. Raises `AlignDeskError` if the options do not go together."""
        return self._class(**{name: field.get() for name, field in self.fields.items()})

    def set_values(self, values: Mapping[str, Any]) -> None:
        with QSignalBlocker(self):
            for name, value in values.items():
                self.fields[name].set(value)
        self.changed.emit()

    def hide_option(self, name: str) -> None:
        """For an option that makes no sense for the input. It keeps its value."""
        row = list(self.fields).index(name)
        for column in range(self._grid.columnCount()):
            if (item := self._grid.itemAtPosition(row, column)) and (widget := item.widget()):
                widget.hide()

    def restore_defaults(self) -> None:
        self.set_values(asdict(self._class()))

    def show_automatic(self, values: Mapping[str, Automatic]) -> None:
        for option in options_of(self._class):
            if option.optional:
                self.fields[option.name].show_automatic(values.get(option.name))

    def _settle_automatic(self) -> None:
        try:
            self.show_automatic(self.values().automatic_values(self._subject))
        except AlignDeskError:  # the dialog says what is wrong when it is accepted
            self.show_automatic({})

    def _even_out(self) -> None:
        """Give all controls one width, with room for the words that stand for no value."""
        words = [option.meaning.unset for option in options_of(self._class) if option.optional]
        needed = max(map(self.fontMetrics().horizontalAdvance, words), default=0) + _ARROWS
        for field in self.fields.values():
            field.widget.setFixedWidth(max(_FIELD_WIDTH, needed))

    def _announce(self) -> None:
        self.changed.emit()
