"""Aligning, anchors and simulated families."""

from aligndesk.app.plugins.aligning import anchors, menu, simulating
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    for part in (menu, anchors, simulating):
        part.install(workbench)
