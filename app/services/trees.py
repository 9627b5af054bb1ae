"""Showing trees and distance matrices, for any plug-in that makes one."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

from aligndesk.app.services.workbench import Workbench
from aligndesk.app.services.workspace import Entry, Workspace
from aligndesk.core.inference.registry import TreeChoice
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.tables.distances import table_text
from aligndesk.core.io.trees.files import one_tree, read_trees
from aligndesk.core.io.trees.styles import with_figtree_marks
from aligndesk.core.phylo.consensus import is_sample
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x2
from aligndesk.core.runtime.options import restored
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.plots.heat_map import HeatMap, HeatMapView
from aligndesk.widgets.plots.window import PictureWindow
from aligndesk.widgets.tree.document import TreeDocument
from aligndesk.widgets.tree.tanglegram import Tanglegram, TanglegramView

_MOST_LISTED = 20  # trees of one file
_REMEMBERED = ("shape", "cladogram", "aligned", "font", "line_width", "supports")


class Trees:
    """Opening trees in the panel, and the options and the style that a new tree starts with."""

    def __init__(self, workbench: Workbench) -> None:
        self._settings, self._workspace = workbench.settings, workbench.service(Workspace)

    def show(self, tree: Tree, title: str = "") -> None:
        """Show a tree that could be made again. It replaces an unchanged one of the same title."""
        for old in list(self._workspace.loose.entries):
            if (
                isinstance(old.document, TreeDocument)
                and old.document.title == title
                and not old.modified
            ):
                self._workspace.remove(old)
        self._workspace.show(self._add(tree, title or tree.title or "Tree"))

    def show_file(self, path: Path, trees: Sequence[Tree]) -> None:
        """List the trees that `trees_to_show` gave, and show the first."""
        titles = [f"{path.name}: {tree.title or n}" for n, tree in enumerate(trees, 1)]
        if len(trees) == 1 and "consensus of" not in trees[0].title:
            titles = [path.name]
        first, *_ = map(self._add, trees, titles)
        self._workspace.show(first)

    def _add(self, tree: Tree, title: str) -> Entry:
        shown = with_figtree_marks(tree, self.style).detached(title)
        entry = self._workspace.entry_for(Item(title, shown))
        self._workspace.add(entry, self._workspace.loose)
        return entry

    @property
    def style(self) -> TreeStyle:
        """The part of the last style that suits any tree."""
        stored = self._settings.get("tree/style", dict[str, Any]())
        if stored.get("supports") is False:  # as release 1.0 stored it
            stored = stored | {"supports": "none"}
        return restored(TreeStyle, stored)

    @style.setter
    def style(self, style: TreeStyle) -> None:
        self._settings.set("tree/style", {name: getattr(style, name) for name in _REMEMBERED})

    @property
    def choice(self) -> TreeChoice:
        """The quick tree method that the user chose last, with its parameters."""
        return TreeChoice.restored(self.parameters)

    @choice.setter
    def choice(self, choice: TreeChoice) -> None:
        stored = choice.stored()
        if choice.method.is_slow:  # not to start with every alignment
            own = ("method", "partitions", "start", "fixed_topology", "fixed_lengths")
            stored = {name: value for name, value in stored.items() if name not in own}
        self._settings.set("tree/options", self.parameters | stored)

    @property
    def parameters(self) -> dict[str, Any]:
        """The last value of every method's parameters. Methods share those of the same name."""
        return self._settings.get("tree/options", {})


def trees_to_show(path: Path, task: Task) -> tuple[Tree, ...]:
    """The consensus of a sample of trees, or else a file's first trees."""
    trees = read_trees(path)
    if is_sample(trees):
        return (one_tree(trees, path.name, task),)
    if len(trees) > _MOST_LISTED:
        task.warn(f"{path.name} holds {len(trees):,} trees; the first {_MOST_LISTED} are listed.")
    return tuple(trees[:_MOST_LISTED])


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
