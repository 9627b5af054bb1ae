"""The tree panel and the Tree menu."""

from __future__ import annotations

from aligndesk.app.plugins.trees import arranging, building, exchange
from aligndesk.app.plugins.trees.controller import TreeDesk
from aligndesk.app.services.workbench import Workbench


def install(workbench: Workbench) -> None:
    desk = TreeDesk(workbench)
    for part in (building, arranging, exchange):
        workbench.actions.add(*part.actions(desk))
    desk.equip_panel()


def trees_of(workbench: Workbench) -> TreeDesk:
    """For other features: `trees_of(workbench).show(tree, title)` puts a tree in the panel."""
    desk = workbench.findChild(TreeDesk)
    assert desk is not None
    return desk
