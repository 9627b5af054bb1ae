"""The control that edits one option."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QLocale, QTimer
from PySide6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from aligndesk.core.runtime.options import Automatic, Option

_UNBOUNDED = 2_000_000_000


class Field(NamedTuple):
    widget: QWidget
    get: Callable[[], Any]
    set: Callable[[Any], object]
    show_automatic: Callable[[Automatic | None], object] = lambda _: None
    """Say what the value is while the option is None."""


def field_for(option: Option, changed: Callable[[], object]) -> Field:
    """A control for `option` that calls `changed` whenever its value does."""
    if option.kind is bool:
        box = QCheckBox()
        box.toggled.connect(changed)
        return Field(box, box.isChecked, box.setChecked)
    if option.meaning.choices or option.meaning.file:
        choice = _Choice(option)
        choice.currentIndexChanged.connect(changed)
        return Field(choice, choice.currentData, choice.choose, choice.show_automatic)
    if option.kind is str:
        line = QLineEdit(placeholderText=option.meaning.unset if option.optional else "")
        line.textChanged.connect(changed)
        return Field(line, lambda: line.text() or (None if option.optional else ""), line.setText)
    return _number_field(option, changed)


def _number_field(option: Option, changed: Callable[[], object]) -> Field:
    low, high = option.meaning.minimum, option.meaning.maximum
    low = -_UNBOUNDED if low is None else low
    high = _UNBOUNDED if high is None else min(high, _UNBOUNDED)
    step = 1 if option.kind is int or high - low > 10 else 0.05
    spin: Any = _WholeSpinBox() if option.kind is int else _DecimalSpinBox()
    # One step below its range, the spin box of an optional number stands for None.
    spin.setRange(option.kind(low - step if option.optional else low), option.kind(high))
    spin.setSingleStep(step)
    spin.setSpecialValueText(option.meaning.unset if option.optional else "")
    spin.lineEdit().cursorPositionChanged.connect(partial(_select_special_text, spin))
    spin.valueChanged.connect(changed)

    def show_automatic(automatic: Automatic | None) -> None:
        spin.automatic = automatic and automatic.value
        spin.setSpecialValueText(_unset_text(option, automatic))

    return Field(
        spin,
        lambda: None if option.optional and spin.value() < low else spin.value(),
        lambda value: spin.setValue(spin.minimum() if value is None else value),
        show_automatic,
    )


def _unset_text(option: Option, automatic: Automatic | None) -> str:
    if automatic is None:
        return option.meaning.unset
    value, reason = automatic
    return f"{value if isinstance(value, str) else format(value, 'g')} ({reason})"


def _leave_automatic(spin: Any) -> None:
    """Let the arrows go on from the automatic value that is shown, and not from the least."""
    if spin.automatic is not None and spin.value() == spin.minimum():
        spin.setValue(spin.automatic)


def _select_special_text(spin: QAbstractSpinBox, *_: int) -> None:
    """Let typing replace a text such as `automatic`, into which no digit would go."""
    line = spin.findChild(QLineEdit)
    if line and spin.hasFocus() and line.selectedText() != line.text() == spin.specialValueText():
        QTimer.singleShot(0, spin, spin.selectAll)


class _WholeSpinBox(QSpinBox):
    automatic: int | None = None

    def stepBy(self, steps: int) -> None:
        _leave_automatic(self)
        super().stepBy(steps)


class _DecimalSpinBox(QDoubleSpinBox):
    """Shows 0.5 rather than 0.500000."""

    automatic: float | None = None

    def __init__(self) -> None:
        super().__init__(decimals=6)

    def stepBy(self, steps: int) -> None:
        _leave_automatic(self)
        super().stepBy(steps)

    def textFromValue(self, value: float) -> str:
        locale = self.locale()
        locale.setNumberOptions(QLocale.NumberOption.OmitGroupSeparator)
        return locale.toString(
            value, "f", QLocale.FloatingPointPrecisionOption.FloatingPointShortest
        )


class _Choice(QComboBox):
    """A list of choices that may end in `From a file…`."""

    def __init__(self, option: Option) -> None:
        super().__init__()
        self._option = option
        self._previous = 0
        self._takes_file = option.meaning.file
        if option.optional:
            self.addItem(option.meaning.unset, None)
        for value, title in option.meaning.choices.items():
            self.addItem(title, value)
        if self._takes_file:
            self.addItem("From a file…", None)
            self.activated.connect(self._browse)

    def choose(self, value: str | None) -> None:
        if value and self.findData(value) < 0:
            self.insertItem(self.count() - self._takes_file, Path(value).name, value)
        self._previous = self.findData(value) if value else 0
        self.setCurrentIndex(self._previous)

    def show_automatic(self, automatic: Automatic | None) -> None:
        self.setItemText(0, _unset_text(self._option, automatic))

    def _browse(self, index: int) -> None:
        if index < self.count() - 1:
            self._previous = index
            return
        path, _ = QFileDialog.getOpenFileName(self, self._option.meaning.label)
        self.choose(path or self.itemData(self._previous))
