"""The tree panel and the Tree menu."""

from __future__ import annotations

from PySide6.QtCore import Qt

from aligndesk.app.plugins.trees import arranging, building, exchange, results, styling
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.workbench import Workbench

_WIDEST_AT_START = 0.7  # of the window


def install(workbench: Workbench) -> None:
    controller = workbench.service(TreeController)
    for part in (building, results, styling, arranging, exchange):
        workbench.actions.add(*part.actions(controller))
    controller.equip_panel()

    def leave_room_for_the_editor() -> None:
        """The last window may have closed while a tree alone took most of it."""
        window = workbench.window
        if controller.other is None and controller.dock.width() > _WIDEST_AT_START * window.width():
            window.resizeDocks([controller.dock], [window.width() // 4], Qt.Orientation.Horizontal)

    workbench.started.connect(leave_room_for_the_editor)
