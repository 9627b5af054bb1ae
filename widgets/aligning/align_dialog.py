"""Choosing a method and its parameters."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QSlider, QWidget

from aligndesk.core.model.alignment import Alignment
from aligndesk.core.msa.method import Method
from aligndesk.core.runtime.options import Options
from aligndesk.widgets.common.options_dialog import OptionsDialog
from aligndesk.widgets.common.text import explain, plain_label


class AlignDialog(OptionsDialog[Options]):
    """Built from the method records. `remembered` gives the parameters last used for a method."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        methods: Sequence[Method[Any]],
        first: Method[Any],
        remembered: Callable[[Method[Any]], Options],
        subject: Alignment,
    ) -> None:
        super().__init__(
            parent, title, remembered(first), intro=first.description, verb="Align", subject=subject
        )
        self._methods, self._remembered = methods, remembered
        self.choice = QComboBox()
        explain(self.choice, "Method", "How to align; each method keeps its own parameters")
        self.choice.addItems([method.title for method in methods])
        self.choice.setCurrentIndex(methods.index(first))
        self.choice.currentIndexChanged.connect(self._show_method)
        self.codons = QCheckBox("By translation")
        self.codons.setToolTip("Align coding DNA as protein, so that gaps fall between codons")
        top = QHBoxLayout()
        top.addWidget(plain_label("Method"))
        top.addWidget(self.choice, 1)
        top.addWidget(self.codons)
        self.body.insertLayout(0, top)

        self.quality = QSlider(Qt.Orientation.Horizontal)
        self.quality.setPageStep(1)
        explain(
            self.quality,
            "Quality against time",
            "Sets the parameters below, trading time for a better alignment",
        )
        self.quality.setTickPosition(QSlider.TickPosition.TicksBelow)
        self.quality.valueChanged.connect(self._apply_preset)
        self._preset_name = plain_label()
        self._preset_name.setMinimumWidth(110)
        self._presets = QWidget()
        line = QHBoxLayout(self._presets)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(plain_label("Faster", muted=True))
        line.addWidget(self.quality, 1)
        line.addWidget(plain_label("Better", muted=True))
        line.addSpacing(16)
        line.addWidget(self._preset_name)
        self.body.insertWidget(2, self._presets)
        self.leading += [self.choice, self.codons, self.quality]
        self._show_method()

    @property
    def method(self) -> Method[Any]:
        return self._methods[self.choice.currentIndex()]

    def _show_method(self) -> None:
        method = self.method
        self.intro.setText(method.description)
        self.show_options(self._remembered(method))
        self._presets.setVisible(bool(method.presets))
        with QSignalBlocker(self.quality):
            self.quality.setRange(0, max(0, len(method.presets) - 1))
        self.form.changed.connect(self._name_preset)
        self._name_preset()
        self.fit()

    def _apply_preset(self, index: int) -> None:
        self.form.set_values(list(self.method.presets.values())[index])

    def _name_preset(self) -> None:
        self._preset_name.setText("Custom")
        for index, (title, values) in enumerate(self.method.presets.items()):
            if all(self.form.fields[name].get() == value for name, value in values.items()):
                self._preset_name.setText(title)
                with QSignalBlocker(self.quality):
                    self.quality.setValue(index)
