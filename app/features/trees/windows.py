"""The windows for a distance matrix and for two trees, which other features open too."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from pathlib import Path

from aligndesk.app.workbench import Workbench
from aligndesk.core.phylo.tables import table_text
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.atomic import write_atomic
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.widgets.figures.export import FIGURE_FORMATS, export_figure
from aligndesk.widgets.pictures.heat_map import HeatMap, HeatMapView
from aligndesk.widgets.pictures.window import PictureWindow
from aligndesk.widgets.pictures.zooming import ZoomingView
from aligndesk.widgets.tree.tanglegram import Tanglegram, TanglegramView


def show_distances(
    workbench: Workbench, names: Sequence[str], distances: F64x2, title: str, caption: str
) -> PictureWindow:
    heat_map = HeatMap(names, distances)

    def export() -> None:
        kinds = {"CSV": ["csv"], "PHYLIP": ["dist", "phy"]}
        kinds |= {name: [extension] for extension, name in FIGURE_FORMATS.items()}
        stem = f"{Path(title).stem}-distances"
        if chosen := workbench.prompts.file_to_save("Export Distances", stem, kinds):
            path = chosen[0]
            if path.suffix.lower()[1:] in FIGURE_FORMATS:
                export_figure(heat_map, path)
            else:
                write_atomic(path, table_text(names, distances, path.name).encode())

    return _open(workbench, f"Distances: {title}", HeatMapView(heat_map), caption, export)


def show_tanglegram(
    workbench: Workbench, first: Tree, second: Tree, titles: tuple[str, str]
) -> PictureWindow:
    tanglegram = Tanglegram(first, second, titles)

    def export() -> None:
        workbench.prompts.export_figure("Export Tanglegram", "tanglegram", tanglegram)

    view = TanglegramView(tanglegram)
    return _open(workbench, " beside ".join(titles), view, tanglegram.summary(), export)


def _open(
    workbench: Workbench, title: str, view: ZoomingView, caption: str, export: Callable[[], None]
) -> PictureWindow:
    def export_or_explain() -> None:
        try:
            export()
        except AlignDeskError as error:
            workbench.prompts.error(str(error))

    window = PictureWindow(workbench.window, title, view, caption, export_or_explain)
    window.show()
    return window
