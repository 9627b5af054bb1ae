"""A small button without words."""

from __future__ import annotations

from PySide6.QtCore import QEvent, Qt
from PySide6.QtWidgets import QToolButton

from aligndesk.widgets.common.icons import icon
from aligndesk.widgets.common.text import explain


class IconButton(QToolButton):
    """Its icon follows the theme, and a click leaves the focus where it is."""

    def __init__(self, icon_name: str, tip: str) -> None:
        super().__init__(autoRaise=True)
        self._icon_name = icon_name
        self.setIcon(icon(icon_name))
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        explain(self, tip, tip)

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.StyleChange:
            self.setIcon(icon(self._icon_name))
        super().changeEvent(event)
