"""Type tandem repeats, such as spa, and print the duplication-aware distances.

IN may hold DNA, Kreiswirth letters, Ridom successions or type names, as FASTA, a list or a table.
"""

from __future__ import annotations

import argparse

from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import write_text
from aligndesk.app.startup.qt_start import start_for_drawing
from aligndesk.core.repeats import report
from aligndesk.core.repeats.study import RepeatStudy, StudyOptions, run_study
from aligndesk.core.repeats.typing.sources import read_sources
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.plots.figure_formats import is_figure

_PARTS = {
    "types": "The types as .csv, .tsv or text; the figure shows coloured blocks.",
    "distances": "The matrix as .csv, .tsv, .phy or text.",
    "tree": "The neighbour-joining tree as Newick.",
    "pair": "What --pair prints.",
}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "inputs", nargs="+", metavar="IN", help="the isolates, or - for standard input"
    )
    add_options(parser, StudyOptions)
    parser.add_argument(
        "--json", action="store_true", help="Print names, types, distances and exact as JSON."
    )
    parser.add_argument(
        "--pair",
        nargs=2,
        metavar="NAME",
        help="Print the alignment of two isolates and the events that explain it.",
    )
    files = parser.add_argument_group("files; each is a figure if it ends in .svg, .pdf or .png")
    for part, text in _PARTS.items():
        files.add_argument(f"--{part}-out", metavar="OUT", help=text)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    if args.pair_out and not args.pair:
        args.usage_error("--pair-out needs --pair")
    if args.pair and args.json and not args.pair_out:
        args.usage_error("--pair with --json needs --pair-out")
    options = chosen_options(args, StudyOptions)
    study = run_study(read_sources(args.inputs, task), options, task)
    pair = (study.index(args.pair[0]), study.index(args.pair[1])) if args.pair else (0, 0)
    paths = {part: path for part in _PARTS if (path := getattr(args, f"{part}_out"))}
    for part, path in paths.items():
        _write(study, part, pair, path, task)
    if "-" in paths.values():
        return
    if args.json:
        print(report.to_json(study))
    elif args.pair:
        print(report.history_text(study, *pair), end="")
    else:
        print(report.types_table(study))
        if study.pairs:
            print(report.distances_table(study))
        print(report.summary(study))
        if options.type_table is None:
            task.warn(f"{report.NO_TYPE_TABLE} Give it with --type-table.")


def _write(study: RepeatStudy, part: str, pair: tuple[int, int], path: str, task: Task) -> None:
    if is_figure(path):
        _draw(study, part, pair, path, task)
    elif part == "tree":
        write_text(study.tree(task).newick() + "\n", path)
    else:
        write_text(report.part_text(study, part, pair, path), path)


def _draw(study: RepeatStudy, part: str, pair: tuple[int, int], path: str, task: Task) -> None:
    start_for_drawing()
    from aligndesk.widgets.plots.export import export_figure
    from aligndesk.widgets.repeats.figures import part_figure, tree_figure

    figure = tree_figure(study.tree(task)) if part == "tree" else part_figure(study, part, pair)
    export_figure(figure, path)
