"""Showing trees and distance matrices, for any plug-in that makes one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal

from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.tables.distances import table_text
from aligndesk.core.phylo.registry import TreeChoice
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.widgets.plots.heat_map import HeatMap, HeatMapView
from aligndesk.widgets.plots.window import PictureWindow
from aligndesk.widgets.tree.tanglegram import Tanglegram, TanglegramView


class Trees(QObject):
    """The tree panel as other plug-ins see it, and the options for building trees."""

    show_requested = Signal(Tree, str)

    def __init__(self, workbench: Workbench) -> None:
        super().__init__(workbench)
        self._settings = workbench.settings

    def show(self, tree: Tree, title: str = "") -> None:
        """Show a tree in the panel. Its leaves find their rows by name."""
        self.show_requested.emit(tree, title)

    @property
    def choice(self) -> TreeChoice:
        """The tree method that the user chose last, with its parameters."""
        return TreeChoice.restored(self.parameters)

    @choice.setter
    def choice(self, choice: TreeChoice) -> None:
        self._settings.set("tree/options", self.parameters | choice.stored())

    @property
    def parameters(self) -> dict[str, Any]:
        """The last value of every method's parameters. Methods share those of the same name."""
        return self._settings.get("tree/options", {})


def show_distances(
    workbench: Workbench, names: Sequence[str], distances: F64x2, title: str, caption: str
) -> None:
    heat_map, stem = HeatMap(names, distances), f"{Path(title).stem}-distances"
    kinds, as_text = (
        {"CSV": ["csv"], "PHYLIP": ["dist", "phy"]},
        partial(table_text, names, distances),
    )
    export = partial(workbench.prompts.export, "Export Distances", stem, heat_map, kinds, as_text)
    view = HeatMapView(heat_map)
    PictureWindow(workbench.window, f"Distances: {title}", view, caption, export).show()


def show_tanglegram(
    workbench: Workbench, first: Tree, second: Tree, titles: tuple[str, str]
) -> None:
    tanglegram = Tanglegram(first, second, titles)
    export = partial(workbench.prompts.export, "Export Tanglegram", "tanglegram", tanglegram)
    view, title = TanglegramView(tanglegram), " beside ".join(titles)
    PictureWindow(workbench.window, title, view, tanglegram.summary(), export).show()
