"""The commands that style a tree, mark its leaves, give it metadata and export it as a figure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from aligndesk import resources
from aligndesk.app.plugins.trees.controller import TreeController
from aligndesk.app.services.figures import export_with_preview
from aligndesk.app.shell.actions import Action
from aligndesk.core.io.project.contents import Item
from aligndesk.core.io.tables.metadata import TABLE_EXTENSIONS, MatchedTable, read_metadata
from aligndesk.core.io.trees.files import read_trees
from aligndesk.core.io.trees.styles import STYLE_EXTENSION, style_text, with_style_text
from aligndesk.core.model.edits.changes import Assign
from aligndesk.core.phylo.layout.arrangement import Arrangement
from aligndesk.core.phylo.style import SHAPES
from aligndesk.core.runtime.files.atomic import write_atomic
from aligndesk.core.runtime.files.decoding import read_text
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted
from aligndesk.widgets.plots.figure_formats import PageOptions
from aligndesk.widgets.tree.figure import print_tree
from aligndesk.widgets.tree.mark_dialog import MarkDialog
from aligndesk.widgets.tree.table_dialog import LeafTableDialog

_STYLE_FILES = {"Tree style": [STYLE_EXTENSION]}
_TABLE_FILES = {"Tables": TABLE_EXTENSIONS}


def actions(controller: TreeController) -> list[Action]:
    view, has_tree = controller.view, controller.has_tree

    def action(
        name: str, title: str, run: Callable[[TreeController], object], order: int, tip: str
    ) -> Action:
        run_it = partial(run, controller)
        return Action(
            f"tree.{name}", title, run_it, menu="Tree/Style", order=order, tip=tip, enabled=has_tree
        )

    def shape(name: str, order: int) -> Action:
        return replace(
            action(
                f"shape.{name}",
                SHAPES[name],
                lambda _: controller.restyle(replace(controller.shown.style, shape=name)),
                order,
                f"Draw the tree in the {name} shape",
            ),
            checked=lambda: has_tree() and controller.shown.style.shape == name,
            one_of=True,
        )

    def has_marks() -> bool:
        chosen, marks = view.selected_leaves(), controller.shown.marks if has_tree() else ()
        return any((controller.shown.leaves_of(mark) & chosen).any() for mark in marks)

    return [
        Action(
            "tree.style",
            "Show Style Controls",
            controller.toggle_style_pane,
            menu="Tree/Style",
            order=200,
            tip="Shape, colours, strips, names, supports and the time axis",
            icon="palette-outline",
            checked=lambda: not controller.panel.style_pane.isHidden(),
        ),
        action(
            "metadata",
            "Import Metadata…",
            _import_metadata,
            201,
            "Read a table about the leaves, to colour the tree by",
        ),
        replace(
            action(
                "table",
                "Edit Metadata…",
                _edit_table,
                202,
                "See and change the table of a tree that is not the live one",
            ),
            enabled=lambda: controller.other is not None,
        ),
        *(shape(name, 210 + place) for place, name in enumerate(SHAPES)),
        replace(
            action(
                "mark",
                "Mark Selected Leaves…",
                _mark,
                220,
                "Name, colour or shade the selected clade",
            ),
            enabled=lambda: bool(view.selected_leaves().any()),
        ),
        replace(
            action(
                "unmark",
                "Remove Marks",
                _unmark,
                221,
                "Take the names and colours off the selected leaves",
            ),
            enabled=has_marks,
        ),
        action(
            "save_style",
            "Save Style…",
            _save_style,
            230,
            "Write the style to a file, for other trees or for aligndesk draw",
        ),
        action("load_style", "Load Style…", _load_style, 231, "Apply a style that was saved"),
        Action(
            "example.outbreak",
            "Outbreak Tree",
            partial(_open_example, controller),
            menu="File/Open Example",
            order=159,
            tip="Open a simulated dated tree with a table of metadata",
            icon="file-tree-outline",
        ),
        Action(
            "tree.export_figure",
            "Export Tree Figure…",
            partial(_export_figure, controller),
            menu="Tree",
            order=405,
            tip="Preview the tree at its printed size, and write it as PDF, SVG or PNG",
            icon="image-outline",
            enabled=has_tree,
        ),
    ]


def file_stem(controller: TreeController) -> str:
    return Path(controller.title if controller.other else controller.live.document.title).stem


def _open_example(controller: TreeController) -> None:
    folder, workspace = resources.FOLDER / "examples", controller.workspace
    (tree,), style = read_trees(folder / "outbreak.nex"), folder / "outbreak-style.json"
    table = read_metadata(folder / "outbreak.csv", tree.names).metadata
    shown = with_style_text(
        replace(Arrangement.of(tree), table=table), read_text(style), style.name
    )
    workspace.add(entry := workspace.entry_for(Item("outbreak", shown)), workspace.loose)
    workspace.show(entry)


def _mark(controller: TreeController) -> None:
    shown, arrange = controller.shown, controller.editing()
    former = shown.mark_on(controller.view.selected_leaves())
    if mark := MarkDialog(controller.workbench.window, former, len(shown.marks)).ask():
        arrange("Mark leaves", lambda shown: shown.marked(mark))


def _unmark(controller: TreeController) -> None:
    leaves = controller.view.selected_leaves()
    controller.arrange("Remove marks", lambda shown: shown.unmarked(leaves))


def _import_metadata(controller: TreeController) -> None:
    """The live tree's table is the alignment's, and any other tree has its own."""
    workbench, arrange = controller.workbench, controller.editing()
    document = None if controller.other else workbench.document
    names, descriptions, ids = controller.shown.source.names, list[str](), list[int]()
    if document is not None:
        rows = document.alignment
        names, descriptions, ids = list(rows.names), list(rows.descriptions), list(rows.row_ids)

    def read(path: Path, _task: Task) -> MatchedTable:
        return read_metadata(path, names, descriptions)

    def take(path: Path, found: MatchedTable) -> None:
        if document is None:
            arrange(
                "Import metadata", lambda old: replace(old, table=old.table.updated(found.metadata))
            )
        elif document in workbench.documents:
            table = document.alignment.metadata.updated(
                found.metadata.renumbered(dict(enumerate(ids)))
            )
            document.apply("Import metadata", Assign("metadata", table))
        if found.warnings:
            workbench.notify(" ".join(found.warnings))
        columns = counted(len(found.metadata.columns), "column")
        workbench.status(
            f"{path.name} gave {columns} for {found.matched:,} of {len(names):,} leaves."
        )
        if controller.panel.style_pane.isHidden() and not workbench.is_late:
            controller.toggle_style_pane()

    for path in workbench.prompts.files_to_open("Import Metadata", _TABLE_FILES, many=True):
        workbench.jobs.start(f"Reading {path.name}", partial(read, path), partial(take, path))


def _edit_table(controller: TreeController) -> None:
    shown, arrange = controller.shown, controller.editing()
    table = LeafTableDialog(controller.workbench.window, shown.source.names, shown.table).ask()
    if table is not None and table != shown.table:
        arrange("Edit metadata", lambda old: replace(old, table=table))


def _save_style(controller: TreeController) -> None:
    text, stem = style_text(controller.shown), f"{file_stem(controller)}-style"
    if chosen := controller.workbench.prompts.file_to_save("Save Style", stem, _STYLE_FILES):
        write_atomic(chosen[0], text.encode())
        controller.workbench.status(f"Saved {chosen[0].name}.")


def _load_style(controller: TreeController) -> None:
    arrange = controller.editing()
    for path in controller.workbench.prompts.files_to_open("Load Style", _STYLE_FILES):
        arrange("Load style", partial(with_style_text, text=read_text(path), origin=path.name))


def _export_figure(controller: TreeController) -> None:
    """What is shown, without the selection and the changes of the last edit."""
    lay_out = partial(print_tree, controller.scene(controller.shown))
    export_with_preview(
        controller.workbench,
        "Export Tree Figure",
        file_stem(controller) + "-tree" * (controller.other is None),
        PageOptions,
        "tree/figure",
        lay_out,
        with_height=controller.shown.style.shape == "rectangular",
    )
