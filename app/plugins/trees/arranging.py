"""The commands that change how a tree is drawn, and not what it says."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from aligndesk.app.plugins.trees.controller import STYLE_KEY, TreeController
from aligndesk.app.shell.actions import Action
from aligndesk.core.model.edits.changes import ReorderRows
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.layout.ordering import row_order
from aligndesk.core.phylo.splits import leaf_rows
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import options_of
from aligndesk.widgets.plots.zooming import ZOOM_STEP
from aligndesk.widgets.tree.scene import SHAPES, TreeStyle


def actions(controller: TreeController) -> list[Action]:
    return [
        *_drawing(controller),
        *_zooming(controller),
        *_ordering(controller),
        *_rooting(controller),
    ]


def _drawing(controller: TreeController) -> list[Action]:
    view = controller.view

    def restyle(**fields: Any) -> None:
        view.set_style(replace(view.tree_style, **fields))
        controller.workbench.settings.set_options(STYLE_KEY, view.tree_style)

    def shape(name: str, order: int) -> Action:
        return Action(
            f"tree.shape.{name}",
            SHAPES[name],
            partial(restyle, shape=name),
            menu="Tree/Drawing",
            order=order,
            tip=f"Draw the tree in the {name} shape",
            checked=lambda: view.tree_style.shape == name,
            one_of=True,
        )

    def switch(name: str, title: str, tip: str, order: int) -> Action:
        return Action(
            f"tree.{name}",
            title,
            lambda: restyle(**{name: not getattr(view.tree_style, name)}),
            menu="Tree/Drawing",
            order=order,
            tip=tip.rstrip("."),
            checked=lambda: getattr(view.tree_style, name),
        )

    switches = [each for each in options_of(TreeStyle) if each.kind is bool]
    return [shape(name, 200 + place) for place, name in enumerate(SHAPES)] + [
        switch(each.name, each.meaning.label, each.meaning.help, 210 + place)
        for place, each in enumerate(switches)
    ]


def _zooming(controller: TreeController) -> list[Action]:
    steps = (
        ("in", "Zoom In", "Enlarge the tree (Ctrl+wheel over it)", ZOOM_STEP),
        ("out", "Zoom Out", "Shrink the tree (Ctrl+wheel over it)", 1 / ZOOM_STEP),
        ("fit", "Show Whole Tree", "Fit the tree into its panel", 0.0),
    )
    return [
        Action(
            f"tree.zoom_{name}",
            title,
            partial(controller.view.zoom_by, factor),
            menu="Tree/Drawing",
            order=220 + place,
            tip=tip,
            enabled=controller.has_tree,
        )
        for place, (name, title, tip, factor) in enumerate(steps)
    ]


def _ordering(controller: TreeController) -> list[Action]:
    view = controller.view

    def fork_selected() -> bool:
        node = view.selected_node()
        return node is not None and int(controller.shown.tree.ends[node]) > node + 1

    return [
        Action(
            "tree.flip",
            "Flip Clade",
            partial(_on_selected_node, controller, Arrangement.flip),
            menu="Tree/Arrange",
            order=230,
            tip="Reverse the order of the selected clade's branches",
            icon="swap-vertical",
            enabled=fork_selected,
        ),
        Action(
            "tree.ladderise",
            "Ladderise",
            partial(view.rearrange, Arrangement.ladderise),
            menu="Tree/Arrange",
            order=231,
            tip="Put small clades first; once more, large ones",
            icon="sort-ascending",
            enabled=controller.has_tree,
        ),
        Action(
            "tree.collapse",
            "Collapse or Expand Clade",
            partial(_on_selected_node, controller, Arrangement.toggle_collapsed),
            menu="Tree/Arrange",
            order=240,
            tip="Draw the selected clade as a wedge, or in full again (double click)",
            enabled=lambda: fork_selected() and view.selected_node() != 0,
        ),
        Action(
            "tree.expand_all",
            "Expand All",
            partial(view.rearrange, Arrangement.expand_all),
            menu="Tree/Arrange",
            order=241,
            tip="Draw every collapsed clade in full",
            enabled=lambda: view.scene is not None and bool(view.scene.collapsed.any()),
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
    view = controller.view
    return [
        Action(
            "tree.root_branch",
            "Root on This Branch",
            partial(_on_selected_node, controller, Arrangement.root_on_branch),
            menu="Tree/Root",
            order=250,
            tip="Put the root on the branch above the selected clade",
            enabled=lambda: bool(view.selected_node()),
        ),
        Action(
            "tree.root_outgroup",
            "Root on Selected Outgroup",
            partial(_root_on_outgroup, controller),
            menu="Tree/Root",
            order=251,
            tip="Put the root between the selected sequences and all others",
            enabled=lambda: bool(view.selected_leaves().any() and not view.selected_leaves().all()),
        ),
        Action(
            "tree.root_midpoint",
            "Root at Midpoint",
            partial(view.rearrange, Arrangement.root_at_midpoint),
            menu="Tree/Root",
            order=252,
            tip="Put the root halfway between the two most distant leaves",
            enabled=controller.has_tree,
        ),
    ]


def _on_selected_node(
    controller: TreeController, change: Callable[[Arrangement, int], object]
) -> None:
    if (node := controller.view.selected_node()) is not None:
        controller.view.rearrange(lambda shown: change(shown, node))


def _root_on_outgroup(controller: TreeController) -> None:
    clean = controller.shown.root_on_outgroup(controller.view.selected_leaves())
    controller.view.present(controller.shown)
    if not clean:
        controller.workbench.notify(
            "No branch parts the outgroup from the other sequences, so the root is on the branch "
            "that comes closest."
        )


def _sort_rows(controller: TreeController) -> None:
    tree, workbench = controller.shown.tree, controller.workbench
    if (leaf_rows(tree, workbench.document.alignment) < 0).all():
        raise AlignDeskError("No leaf of this tree has the name of a row.")
    workbench.edit(
        workbench.document,
        "Sort rows by tree",
        lambda alignment: ReorderRows(row_order(tree, alignment)),
    )
