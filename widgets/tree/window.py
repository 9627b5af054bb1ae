"""A window around a tanglegram, a heat map or a tree."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from aligndesk.widgets.icon_button import IconButton
from aligndesk.widgets.text import plain_label
from aligndesk.widgets.tree.zooming import ZOOM_STEP, ZoomingView


class PictureWindow(QDialog):
    """It stays open beside the main window, with a caption, zoom buttons and other `commands`."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        view: ZoomingView,
        caption: str,
        commands: Mapping[str, Callable[[], object]],
    ) -> None:
        super().__init__(parent)
        self.view = view
        self.setWindowTitle(title.replace("[*]", "[*][*]"))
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
            zoom.clicked.connect(partial(_run, partial(view.zoom_by, factor)))
            bar.addWidget(zoom)
        self.buttons = {text: QPushButton(text, autoDefault=False) for text in commands}
        for text, button in self.buttons.items():
            button.setToolTip("Write this to a file")
            button.clicked.connect(partial(_run, commands[text]))
            bar.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(view, 1)
        column.addLayout(bar)
        self.resize(min(940, parent.width()), min(760, parent.height() - 40))
        view.setFocus()


def _run(command: Callable[[], object], _checked: bool = False) -> None:
    command()
