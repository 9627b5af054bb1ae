"""A window around a picture, such as a tanglegram or a heat map."""

from __future__ import annotations

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QWidget

from aligndesk.widgets.common.icon_button import IconButton
from aligndesk.widgets.common.layouts import flush_column
from aligndesk.widgets.common.text import plain_label, window_title
from aligndesk.widgets.plots.zooming import ZOOM_STEP, ZoomingView


class PictureWindow(QDialog):
    """It stays open beside the main window, with a caption and buttons to zoom and export."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        view: ZoomingView,
        caption: str,
        export: Callable[[], object],
    ) -> None:
        super().__init__(parent)
        self.view = view
        self.setWindowTitle(window_title(title))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setWindowFlag(Qt.WindowType.WindowMaximizeButtonHint)
        self.caption = plain_label(caption, wrap=True, muted=True)
        bar = QHBoxLayout()
        bar.setContentsMargins(12, 8, 12, 8)
        bar.addWidget(self.caption, 1)
        for tip, name, factor in (
            ("Zoom out (−)", "magnify-minus-outline", 1 / ZOOM_STEP),
            ("Zoom in (+)", "magnify-plus-outline", ZOOM_STEP),
            ("Show all (0)", "fit-to-screen-outline", 0.0),
        ):
            zoom = IconButton(name, tip)
            zoom.clicked.connect(lambda _=False, factor=factor: view.zoom_by(factor))
            bar.addWidget(zoom)
        self.export_button = QPushButton("Export…", autoDefault=False)
        self.export_button.setToolTip("Write this to a file")
        self.export_button.clicked.connect(lambda: export())
        bar.addWidget(self.export_button)
        column = flush_column(self)
        column.addWidget(view, 1)
        column.addLayout(bar)
        self.resize(min(940, parent.width()), min(760, parent.height() - 40))
        view.setFocus()
