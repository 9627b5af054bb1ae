"""The tree panel and the Tree menu."""

from __future__ import annotations

from aligndesk.app.plugins.trees import arranging, building, exchange, results, styling
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    controller = workbench.service(TreeController)
    for part in (building, results, styling, arranging, exchange):
        workbench.actions.add(*part.actions(controller))
    controller.equip_panel()
