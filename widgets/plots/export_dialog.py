"""The dialog that sets a figure's size, and shows it as it will be written."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import asdict
from typing import Any

from PySide6.QtCore import QRectF, QSize, QSizeF, Qt, QTimer
from PySide6.QtGui import QImage, QPainter, QPixmap, QResizeEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import options_of
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.common.fields import Field, field_for
from aligndesk.widgets.common.text import explain, plain_label
from aligndesk.widgets.common.theme import current_theme
from aligndesk.widgets.plots.export import PER_MM, Printout, draw_on_white
from aligndesk.widgets.plots.figure_formats import JOURNAL_WIDTHS, PageOptions

_WIDTH_TITLES = ("One column", "One and a half columns", "Two columns")
_UNITS = {"width": " mm", "height": " mm", "font_size": " pt", "dpi": " dpi"}
_ZOOMS = {"Whole page": 0.0, "Print size": 1.0, "Twice print size": 2.0}
_LONGEST_PREVIEW = 6000  # pixels
_PAUSE_MS = 150


class ExportDialog(QDialog):
    """`values` may be of a subclass of `PageOptions`, whose other fields get controls too."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        values: PageOptions,
        lay_out: Callable[[Any], Printout],
        *,
        with_height: bool = True,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self._class, self._lay_out = type(values), lay_out
        self.printout: Printout | None = None
        self._laid_out: PageOptions | None = None
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.refresh)

        self.fields: dict[str, Field] = {}
        self._preset = QComboBox()
        form = self._form(with_height)
        self.remarks = plain_label(wrap=True)
        self.remarks.setStyleSheet(f"color: {current_theme().warning}")
        self.remarks.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.remarks.setFixedWidth(290)
        button = QDialogButtonBox.StandardButton
        self.buttons = QDialogButtonBox(button.Ok | button.Cancel)
        self.buttons.button(button.Ok).setText("Export…")
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        side = QVBoxLayout()
        side.addLayout(form)
        side.addSpacing(8)
        side.addWidget(self.remarks, 1)
        side.addWidget(self.buttons)
        layout = QHBoxLayout(self)
        layout.setSpacing(14)
        layout.addLayout(self._preview(), 1)
        layout.addLayout(side)
        for name, value in asdict(values).items():
            self.fields[name].set(value)
        self.resize(min(1040, parent.width() - 40), min(780, parent.height() - 30))

    def _form(self, with_height: bool) -> QFormLayout:
        form = QFormLayout()
        explain(self._preset, "Journal width", "The usual widths of figures in journals")
        for name, width in zip(_WIDTH_TITLES, JOURNAL_WIDTHS.values(), strict=True):
            self._preset.addItem(name, width)
        self._preset.addItem("Other", None)
        self._preset.activated.connect(self._take_preset)
        form.addRow("Size", self._preset)
        for option in options_of(self._class):
            field = self.fields[option.name] = field_for(option, self._timer.start)
            explain(field.widget, option.meaning.label, option.meaning.help)
            if isinstance(field.widget, QSpinBox | QDoubleSpinBox):
                field.widget.setSuffix(_UNITS.get(option.name, ""))
            if isinstance(field.widget, QCheckBox):
                field.widget.setText(option.meaning.label)
            form.addRow("" if option.kind is bool else option.meaning.label, field.widget)
        form.setRowVisible(self.fields["height"].widget, with_height)
        return form

    def _preview(self) -> QVBoxLayout:
        self.picture = QLabel(alignment=Qt.AlignmentFlag.AlignCenter, margin=10)
        self._area = QScrollArea(widgetResizable=True)
        self._area.setWidget(self.picture)
        explain(self._area, "Preview", "The figure as it will be written")
        self.picture.setStyleSheet("background: #8a909b")
        self.summary = plain_label(muted=True)
        self.page = QSpinBox(minimum=1, prefix="Page ")
        explain(self.page, "Page", "The page to preview")
        self.zoom = QComboBox()
        explain(self.zoom, "Zoom", "How large the preview is")
        self.zoom.addItems(list(_ZOOMS))
        for signal in (self.page.valueChanged, self.zoom.currentIndexChanged):
            signal.connect(lambda _: self._timer.start())
        bar = QHBoxLayout()
        bar.addWidget(self.summary, 1)
        bar.addWidget(self.page)
        bar.addWidget(self.zoom)
        column = QVBoxLayout()
        column.addWidget(self._area, 1)
        column.addLayout(bar)
        return column

    def values(self) -> PageOptions:
        return self._class(**{name: field.get() for name, field in self.fields.items()})

    def ask(self) -> tuple[PageOptions, Printout] | None:
        accepted = self.exec()
        self._timer.stop()
        self.deleteLater()
        return (self.values(), self.printout) if accepted and self.printout else None

    def accept(self) -> None:
        self._update_printout()
        if self.printout is not None:
            super().accept()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._timer.start()

    def refresh(self) -> None:
        self._update_printout()
        if self.printout is None:
            self.picture.clear()
            return
        page = self.printout.pages[self.page.value() - 1]
        size, room = page.size(), QSizeF(self._area.maximumViewportSize() - QSize(22, 22))
        scale = _ZOOMS[self.zoom.currentText()] * self.physicalDpiX() / 96
        if not scale:  # of a very long page, the width
            whole = size.height() < 2.5 * size.width()
            scale = min(
                (room.width() - 20 * (not whole)) / size.width(),
                room.height() / size.height() if whole else 9,
            )
        shown = (size * scale).boundedTo(QSizeF(_LONGEST_PREVIEW, _LONGEST_PREVIEW))
        ratio = self.devicePixelRatioF()
        image = QImage((shown * ratio).toSize().expandedTo(QSize(1, 1)), QImage.Format.Format_RGB32)
        image.setDevicePixelRatio(ratio)
        with QPainter(image) as painter:
            painter.fillRect(
                QRectF(0, 0, shown.width() + 1, shown.height() + 1), Qt.GlobalColor.white
            )
            painter.scale(scale, scale)
            draw_on_white(page, painter)
        self.picture.setPixmap(QPixmap.fromImage(image))
        pages = counted(len(self.printout.pages), "page")
        cut = "; the preview shows a part" * (shown != size * scale)
        self.summary.setText(
            f"{pages} of {size.width() / PER_MM:,.0f} × {size.height() / PER_MM:,.0f} mm{cut}"
        )

    def _update_printout(self) -> None:
        try:
            values = self.values()
            if values == self._laid_out:
                return
            self._laid_out, self.printout = values, self._lay_out(values)
        except AlignDeskError as error:
            self._laid_out = self.printout = None
            self.remarks.setText(str(error))
            return
        self.remarks.setText("\n\n".join(self.printout.remarks))
        self.page.setMaximum(len(self.printout.pages))
        self.page.setVisible(len(self.printout.pages) > 1)
        self._preset.setCurrentIndex(self._preset.findData(values.width) % self._preset.count())

    def _take_preset(self) -> None:
        if width := self._preset.currentData():
            self.fields["width"].set(width)
