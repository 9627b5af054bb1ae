"""Build a tree from an alignment, as Newick, NEXUS or a figure."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace
from pathlib import Path

from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_threads
from aligndesk.app.cli.method_flags import add_method_flags, chosen_parameters
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.app.cli.tree_output import add_strict_quotes, write_tree_text
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.inference.build import run_tree_method
from aligndesk.core.inference.description import methods_text, summary_lines
from aligndesk.core.inference.registry import DEFAULT_METHOD, TreeChoice, tree_methods
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.tables.distances import table_text
from aligndesk.core.model.alignment import Alignment
from aligndesk.core.phylo.distance.matrix import distance_matrix
from aligndesk.core.phylo.distance.options import DistanceOptions
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.errors import AlignDeskError
from aligndesk.core.runtime.options import restored
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.plots.figure_formats import is_figure


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="ALN", help="An alignment, or - for standard input.")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="A figure if it ends in .svg, .pdf or .png; NEXUS if in .nex or .nexus; otherwise "
        "Newick. (default: Newick on standard output)",
    )
    parser.add_argument(
        "--method",
        choices=list(tree_methods()),
        default=DEFAULT_METHOD,
        help=" ".join(f"{m.name}: {m.description}" for m in tree_methods().values()).replace(
            "%", "%%"
        )
        + f" (default: {DEFAULT_METHOD})",
    )
    parser.add_argument(
        "--shape",
        choices=["rectangular", "circular", "unrooted"],
        default="rectangular",
        help="How a figure draws the tree. (default: rectangular)",
    )
    parser.add_argument(
        "--save-distances",
        metavar="FILE",
        help="Also write the distance matrix: as CSV if FILE ends in .csv, otherwise as PHYLIP.",
    )
    parser.add_argument(
        "--ensemble",
        nargs="+",
        metavar="N|ALN",
        help="Give each branch the percentage of alternative alignments whose tree has it: "
        "N new ones, or those in these files, as `align --ensemble` writes them.",
    )
    parser.add_argument(
        "--report", metavar="FILE.json", help="Write the model, the likelihood and a methods text."
    )
    add_strict_quotes(parser)
    add_alphabet(parser)
    add_threads(parser)
    add_method_flags(parser, tree_methods())


def run(args: argparse.Namespace, task: Task) -> None:
    choice = TreeChoice(tree_methods()[args.method], chosen_parameters(args, tree_methods(), task))
    alignment = load_alignment(args.input, task, args.alphabet)
    for target in (args.output, args.report, args.save_distances):  # before a long search
        if target and not Path(target).parent.is_dir():
            raise AlignDeskError(f"Cannot write {target}: its folder does not exist.")
    result = run_tree_method(alignment, choice, task, _ensemble(args, task))
    tree = result.tree
    for line in summary_lines(result):
        say(line)
    if args.report:
        report = {
            "method": args.method,
            **result.report,
            "methods": methods_text(result, alignment),
        }
        write_text(json.dumps(report, indent=2) + "\n", args.report)
    if is_figure(args.output or ""):
        _draw(tree, args.shape, args.output)
    else:
        write_tree_text(tree, args)
    if args.save_distances:
        warned_already = replace(task, on_warning=lambda _: None)
        options = restored(DistanceOptions, choice.stored())
        names, distances = distance_matrix(alignment, options, warned_already)
        write_text(table_text(names, distances, args.save_distances), args.save_distances)


def _ensemble(args: argparse.Namespace, task: Task) -> int | list[Alignment]:
    words = args.ensemble or ["0"]
    if len(words) == 1 and words[0].isdecimal():
        return int(words[0])
    paths = [
        path
        for word in words
        for path in (sorted(Path(word).iterdir(), key=str) if Path(word).is_dir() else [word])
    ]
    return [load_alignment(path, task.quiet(), args.alphabet) for path in paths]


def _draw(tree: Tree, shape: str, path: str) -> None:
    start_for_drawing()
    from aligndesk.core.phylo.layout.arrangement import Arrangement
    from aligndesk.core.phylo.style import TreeStyle
    from aligndesk.widgets.plots.export import export_figure
    from aligndesk.widgets.tree.figure import TreeFigure
    from aligndesk.widgets.tree.scene import Scene

    export_figure(TreeFigure(Scene(Arrangement.of_inferred(tree, TreeStyle(shape=shape)))), path)
