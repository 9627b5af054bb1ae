"""Trees and distances into and out of the panel: files, the project, and other windows."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from itertools import count

from PySide6.QtWidgets import QApplication, QMenu

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.plugins.trees.styling import file_stem
from aligndesk.app.services.trees import Trees, show_distances, show_tanglegram, trees_to_show
from aligndesk.app.shell.actions import Action, Submenu
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.trees.files import (
    NEWICK_EXTENSIONS,
    NEXUS_EXTENSIONS,
    TREE_EXTENSIONS,
    tree_text,
)
from aligndesk.core.io.trees.styles import annotated_tree
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.phylo.distance.corrections import chosen_correction
from aligndesk.core.phylo.distance.matrix import distance_matrix
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.widgets.common.text import abridged, without_mnemonic

_STRICT = "Newick with underscores in quotes"
_TREE_FILES = {
    "Newick": NEWICK_EXTENSIONS,
    _STRICT: NEWICK_EXTENSIONS,
    "NEXUS with annotations": NEXUS_EXTENSIONS,
}
_MOST_HEAT_MAP_ROWS = 5000


def actions(controller: TreeController) -> list[Action | Submenu]:
    return [
        Action(
            "tree.distances",
            "Distance Matrix",
            partial(_measure, controller),
            menu="Tree/Distance",
            order=160,
            tip="Show the distances as a heat map, to read or export",
            icon="grid",
            enabled=controller.workbench.has_several_rows,
        ),
        Submenu("Show Beside", partial(_list_partners, controller), menu="Tree", order=310),
        Action(
            "tree.keep",
            "Keep Tree in Project",
            partial(_keep, controller),
            menu="Tree/Open and Save",
            order=400,
            tip="Keep the tree as it is now, to return to or compare with",
            icon="pin-outline",
            enabled=partial(_is_unkept, controller),
        ),
        Action(
            "tree.close",
            "Close This Tree",
            partial(_close, controller),
            menu="Tree/Open and Save",
            order=401,
            tip="Return to the live tree. A tree that is in a project stays there",
            enabled=lambda: controller.other is not None,
        ),
        Action(
            "tree.import",
            "Import Trees…",
            partial(_import, controller),
            menu="Tree/Open and Save",
            order=410,
            tip="Read trees from Newick, NEXUS, PhyloXML or Auspice JSON",
        ),
        Action(
            "tree.export",
            "Export Tree File…",
            partial(_export, controller),
            menu="Tree/Open and Save",
            order=411,
            tip="Write the tree as Newick, or as NEXUS with its metadata and colours",
            icon="export-variant",
            enabled=controller.has_tree,
        ),
        Action(
            "tree.copy",
            "Copy as Newick",
            partial(_copy, controller),
            menu="Tree/Open and Save",
            order=412,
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
    labelled = alignment.copy()
    labelled.names = list(workbench.view.labels)
    workbench.jobs.start(
        "Distances",
        partial(distance_matrix, labelled, options, columns=live.columns),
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
    """The live tree is copied, with its style and metadata. Any other moves into the project."""
    workspace = controller.workspace
    if controller.other is not None:
        project = workspace.current_project or workspace.new_project()
        workspace.move(workspace.entry_of(controller.other), project)
        controller.workbench.status(f"{controller.title} is now in {project.title}.")
        return
    _tell_of_stale_supports(controller)
    taken, live = {other.title for other in controller.trees_not_shown()}, controller.live
    numbered = (f"{controller.title} {number}" for number in count(1))
    title = next(title for title in numbered if title not in taken)
    kept = controller.shown.detached(title, controller.alignment)
    report = dict(live.result.report if live.result else {})
    workspace.keep(Item(title, kept, live.choice.method.name, report))


def _is_unkept(controller: TreeController) -> bool:
    loose = [entry.document for entry in controller.workspace.loose.entries]
    return controller.has_tree() and controller.other in (None, *loose)


def _close(controller: TreeController) -> None:
    if controller.other is not None:
        controller.workspace.close([controller.other])


def _import(controller: TreeController) -> None:
    workbench = controller.workbench
    kinds = {"Trees": [*TREE_EXTENSIONS, *NEXUS_EXTENSIONS, "xml", "json"]}
    for path in workbench.prompts.files_to_open("Import Trees", kinds, many=True):
        show = partial(workbench.service(Trees).show_file, path)
        workbench.jobs.start(f"Reading {path.name}", partial(trees_to_show, path), show)


def _export(controller: TreeController) -> None:
    workbench, stem = controller.workbench, file_stem(controller)
    tree = replace(annotated_tree(controller.shown, controller.alignment), title=controller.title)
    _tell_of_stale_supports(controller)
    if chosen := workbench.prompts.file_to_save("Export Tree", stem, _TREE_FILES):
        path, kind = chosen
        write_atomic(path, tree_text(tree, path.name, strict=kind == _STRICT).encode())
        workbench.status(f"Exported {path.name}.")


def _copy(controller: TreeController) -> None:
    _tell_of_stale_supports(controller)
    QApplication.clipboard().setText(controller.shown.for_export().newick())


def _tell_of_stale_supports(controller: TreeController) -> None:
    if controller.shown.stale:
        controller.workbench.notify(
            "The supports are from before the last edits, so they are left out.",
            {"Bootstrap Again…": controller.workbench.actions["tree.bootstrap"].trigger},
            lasts=lambda: controller.has_tree() and controller.shown.stale,
        )
