"""Trees and distances into and out of the panel: files, the project, and other windows."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import count
from pathlib import Path

from PySide6.QtWidgets import QApplication, QMenu

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.trees import show_distances, show_tanglegram
from aligndesk.app.services.workspace import Workspace
from aligndesk.app.shell.actions import Action, Submenu
from aligndesk.core.io.trees.files import (
    NEWICK_EXTENSIONS,
    NEXUS_EXTENSIONS,
    read_trees,
    tree_text,
)
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.phylo.distance.corrections import chosen_correction
from aligndesk.core.phylo.distance.matrix import distance_matrix
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.common.text import abridged, without_mnemonic

_MOST_IMPORTED = 100
_MOST_HEAT_MAP_ROWS = 5000


def actions(controller: TreeController) -> list[Action | Submenu]:
    return [
        Action(
            "tree.distances",
            "Distance Matrix",
            partial(_measure, controller),
            menu="Tree",
            order=300,
            tip="Show the distances as a heat map, to read or export",
            icon="grid",
            enabled=controller.workbench.has_several_rows,
        ),
        Submenu("Show Beside", partial(_list_partners, controller), menu="Tree", order=310),
        Action(
            "tree.keep",
            "Keep Tree in Project",
            partial(_keep, controller),
            menu="Tree",
            order=320,
            tip="Keep the tree as it is now, to return to or compare with",
            icon="pin-outline",
            enabled=controller.has_tree,
        ),
        Action(
            "tree.close",
            "Close This Tree",
            controller.close_other,
            menu="Tree",
            order=330,
            tip="Take this tree off the panel's list, and return to the live tree",
            enabled=lambda: controller.other is not None,
        ),
        Action(
            "tree.import",
            "Import Trees…",
            partial(_import, controller),
            menu="Tree",
            order=400,
            tip="Read trees from a Newick or NEXUS file",
        ),
        Action(
            "tree.export",
            "Export Tree…",
            partial(_export, controller),
            menu="Tree",
            order=410,
            tip="Write the tree as Newick, NEXUS, SVG, PDF or PNG",
            icon="export-variant",
            enabled=controller.has_tree,
        ),
        Action(
            "tree.copy",
            "Copy as Newick",
            lambda: QApplication.clipboard().setText(_for_files(controller).newick()),
            menu="Tree",
            order=420,
            tip="Put the tree on the clipboard",
            enabled=controller.has_tree,
        ),
    ]


def _measure(controller: TreeController) -> None:
    live, workbench = controller.live, controller.workbench
    alignment = live.document.alignment
    require_aligned(alignment)
    if len(alignment) > _MOST_HEAT_MAP_ROWS:
        raise AlignDeskError(
            f"The heat map takes up to {_MOST_HEAT_MAP_ROWS:,} rows; `aligndesk tree "
            "--save-distances` writes the matrix of a larger alignment."
        )
    title, options = live.document.title, live.distance_options
    caption = chosen_correction(options.distance, alignment.alphabet).title
    workbench.jobs.start(
        "Distances",
        partial(distance_matrix, alignment.copy(), options, columns=live.columns),
        lambda matrix: show_distances(workbench, *matrix, title, caption),
    )


def _list_partners(controller: TreeController, menu: QMenu) -> None:
    for tree in controller.trees_not_shown() if controller.has_tree() else ():
        menu.addAction(
            without_mnemonic(abridged(tree.title)), partial(_show_beside, controller, tree)
        )
    if menu.isEmpty():
        menu.addAction("Keep or import another tree first").setEnabled(False)


def _show_beside(controller: TreeController, other: Tree) -> None:
    try:
        show_tanglegram(
            controller.workbench,
            controller.shown.for_export(),
            other,
            (controller.title, other.title),
        )
    except AlignDeskError as error:
        controller.workbench.prompts.error(str(error))


def _keep(controller: TreeController) -> None:
    tree, workspace = _for_files(controller), controller.workbench.service(Workspace)
    if controller.other is not None:
        workspace.keep_tree(tree)
        return
    taken, live = {other.title for other in controller.trees_not_shown()}, controller.live
    numbered = (f"{tree.title} {number}" for number in count(1))
    tree = replace(tree, title=next(title for title in numbered if title not in taken))
    workspace.keep_tree(
        tree, live.choice.method.name, dict(live.result.report if live.result else {})
    )
    controller.add(tree)


def _import(controller: TreeController) -> None:
    workbench = controller.workbench

    def take(path: Path, trees: list[Tree]) -> None:
        titled = [
            replace(tree, title=f"{path.name}: {tree.title or number}" if trees[1:] else path.name)
            for number, tree in enumerate(trees[:_MOST_IMPORTED], 1)
        ]
        for tree in titled:
            controller.add(tree)
        controller.show(titled[0])
        if len(trees) > _MOST_IMPORTED:
            workbench.notify(
                f"{path.name} holds {len(trees):,} trees; the first {_MOST_IMPORTED} are listed."
            )

    kinds = {"Trees": [*NEWICK_EXTENSIONS, *NEXUS_EXTENSIONS]}
    for path in workbench.prompts.files_to_open("Import Trees", kinds, many=True):
        workbench.jobs.start(f"Reading {path.name}", partial(_read, path), partial(take, path))


def _read(path: Path, _task: Task) -> list[Tree]:
    return read_trees(path)


def _export(controller: TreeController) -> None:
    path = controller.workbench.prompts.export(
        "Export Tree",
        Path(controller.title if controller.other else controller.live.document.title).stem,
        controller.view.figure(),
        {"Newick": NEWICK_EXTENSIONS, "NEXUS": NEXUS_EXTENSIONS},
        lambda name: tree_text(_for_files(controller), name),
    )
    if path:
        controller.workbench.status(f"Exported {path.name}.")


def _for_files(controller: TreeController) -> Tree:
    if controller.shown.stale:
        controller.workbench.notify(
            "The supports are stale, so they were left out; bootstrap again."
        )
    return replace(controller.shown.for_export(), title=controller.title)
