"""The commands that root, order, prune and collapse a tree, and that find their way in it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.project.contents import Item
from aligndesk.core.model.edits.changes import ReorderRows
from aligndesk.core.phylo import rooting
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.ordering import row_order
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import Options, option
from aligndesk.widgets.plots.zooming import ZOOM_STEP


@dataclass(frozen=True, kw_only=True)
class ContractOptions(Options):
    least: float = option(
        70.0, "Least support", "70 equals 0.7; 0 brings all branches back.", minimum=0, maximum=100
    )


def actions(controller: TreeController) -> list[Action]:
    return [*_arranging(controller), *_rooting(controller), *_looking(controller)]


def _step(
    controller: TreeController,
    name: str,
    title: str,
    change: Callable[[Arrangement], Arrangement],
    place: tuple[str, int],
    tip: str,
    enabled: Callable[[Arrangement], object] = lambda _: True,
) -> Action:
    """An action that changes the shown tree as one undo step."""
    return Action(
        f"tree.{name}",
        title,
        partial(controller.arrange, title.capitalize(), change),
        menu=f"Tree/{place[0]}",
        order=place[1],
        tip=tip,
        enabled=lambda: controller.has_tree() and bool(enabled(controller.shown)),
    )


def _arranging(controller: TreeController) -> list[Action]:
    view, step = controller.view, partial(_step, controller)

    def is_fork(shown: Arrangement) -> bool:
        node = view.selected_node()
        return node is not None and int(shown.tree.ends[node]) > node + 1

    def selected() -> int:
        return int(view.selected_leaves().sum())

    return [
        step(
            "flip",
            "Flip Clade",
            lambda shown: shown.flipped(view.selected_node() or 0),
            ("Arrange", 240),
            "Reverse the order of the selected clade's branches",
            is_fork,
        ),
        step(
            "ladderise",
            "Ladderise",
            Arrangement.ladderised,
            ("Arrange", 241),
            "Put small clades first; once more, large ones",
        ),
        step(
            "collapse",
            "Collapse or Expand Clade",
            lambda shown: shown.toggled(view.selected_node() or 0),
            ("Arrange", 250),
            "Draw the selected clade as a wedge, or in full again (double click)",
            lambda shown: is_fork(shown) and view.selected_node() != 0,
        ),
        step(
            "expand_all",
            "Expand All",
            Arrangement.expanded,
            ("Arrange", 251),
            "Draw every collapsed clade in full",
            lambda shown: any(mark.collapsed for mark in shown.marks),
        ),
        Action(
            "tree.contract",
            "Collapse Weak Branches…",
            partial(_contract, controller),
            menu="Tree/Arrange",
            order=252,
            tip="Make polytomies of the branches whose support is below a threshold",
            enabled=lambda: controller.has_tree() and bool(controller.shown.source.named_supports),
        ),
        step(
            "prune",
            "Prune Selected Leaves",
            lambda shown: shown.without(view.selected_leaves()),
            ("Arrange", 260),
            "Leave these out of the tree; the alignment keeps their rows",
            lambda shown: 0 < selected() < len(shown.tree.leaves) - 1,
        ),
        step(
            "unprune",
            "Restore Pruned Leaves",
            Arrangement.with_all_leaves,
            ("Arrange", 261),
            "Bring back every leaf that was pruned",
            lambda shown: shown.pruned,
        ),
        Action(
            "tree.extract",
            "Extract Subtree",
            partial(_extract, controller),
            menu="Tree/Arrange",
            order=262,
            tip="Make a new tree of the selected leaves",
            enabled=lambda: selected() >= 2,
        ),
        Action(
            "tree.sort_rows",
            "Sort Rows by Tree",
            partial(_sort_rows, controller),
            menu="Tree",
            order=290,
            tip="Put the rows of the alignment in the order of the leaves",
            enabled=lambda: controller.has_tree() and controller.workbench.has_document(),
            context=("names",),
        ),
    ]


def _rooting(controller: TreeController) -> list[Action]:
    view, step = controller.view, partial(_step, controller)

    def on_outgroup(shown: Arrangement) -> Arrangement:
        tree, is_clade = rooting.outgroup_rooted(shown.tree, view.selected_leaves())
        if not is_clade:
            controller.workbench.notify(rooting.NOT_A_CLADE)
        return shown.rooted(tree)

    return [
        step(
            "root_branch",
            "Root on This Branch",
            lambda shown: shown.rooted(rooting.rooted_at(shown.tree, view.selected_node() or 0)),
            ("Root", 270),
            "Put the root on the branch above the selected clade",
            lambda _: view.selected_node(),
        ),
        step(
            "root_outgroup",
            "Root on Selected Outgroup",
            on_outgroup,
            ("Root", 271),
            "Put the root between the selected sequences and all others",
            lambda _: view.selected_leaves().any() and not view.selected_leaves().all(),
        ),
        step(
            "root_midpoint",
            "Root at Midpoint",
            lambda shown: shown.rooted(rooting.midpoint_rooted(shown.tree)),
            ("Root", 272),
            "Put the root halfway between the two most distant leaves",
        ),
    ]


def _looking(controller: TreeController) -> list[Action]:
    def find() -> None:
        controller.dock.reveal()
        controller.panel.start_finding()

    zoom = controller.view.zoom_by
    entries: list[tuple[str, str, Callable[[], object], str]] = [
        ("find", "Find Leaf…", find, "Select leaves by a part of their name, or by a value"),
        ("zoom_in", "Zoom In", partial(zoom, ZOOM_STEP), "Enlarge the tree (Ctrl+wheel over it)"),
        (
            "zoom_out",
            "Zoom Out",
            partial(zoom, 1 / ZOOM_STEP),
            "Shrink the tree (Ctrl+wheel over it)",
        ),
        ("zoom_fit", "Show Whole Tree", partial(zoom, 0.0), "Fit the tree into its panel"),
    ]
    return [
        Action(
            f"tree.{name}",
            title,
            run,
            menu="Tree/Navigate",
            order=280 + place,
            tip=tip,
            enabled=controller.has_tree,
        )
        for place, (name, title, run, tip) in enumerate(entries)
    ]


def _contract(controller: TreeController) -> None:
    arrange, name = controller.editing(), controller.shown.source.support_name
    intro = f"Branches whose {name.replace('Support', 'support')} is lower are drawn as polytomies."
    prompts, title = controller.workbench.prompts, "Collapse Weak Branches"
    if chosen := prompts.options(title, ContractOptions, "tree/contract", intro=intro):
        arrange(title.capitalize(), lambda shown: shown.contracted(chosen.least))


def _extract(controller: TreeController) -> None:
    leaves, workspace = controller.view.selected_leaves(), controller.workspace
    title = f"{controller.title}: {controller.shown.mark_on(leaves).name or 'subtree'}"
    whole = controller.shown.detached(title, controller.alignment)
    part = whole.without(~leaves).detached(title)
    marks = tuple(mark for mark in part.marks if len(mark.leaves) < leaves.sum())
    workspace.show(workspace.add_result(Item(title, replace(part, marks=marks))))


def _sort_rows(controller: TreeController) -> None:
    tree, workbench = controller.shown.tree, controller.workbench
    if (leaf_rows(tree, workbench.document.alignment) < 0).all():
        raise AlignDeskError("No leaf of this tree has the name of a row.")
    workbench.edit(
        workbench.document,
        "Sort rows by tree",
        lambda alignment: ReorderRows(row_order(tree, alignment)),
    )
