"""The windows for a distance matrix and for two trees, which other features open too."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from aligndesk.app.services.workbench import Workbench
from aligndesk.core.io.tables.distances import table_text
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.widgets.plots.heat_map import HeatMap, HeatMapView
from aligndesk.widgets.plots.window import PictureWindow
from aligndesk.widgets.tree.tanglegram import Tanglegram, TanglegramView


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
