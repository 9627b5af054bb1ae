"""List how sequences differ from a reference."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.flags import add_genetic_code, add_reference, add_threads
from aligndesk.app.cli.streams import write_text
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.task import Task
from aligndesk.widgets.plots.figure_formats import figure_format, is_figure


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="DNA sequences; - is standard input")
    add_reference(parser, required=True)
    add_genetic_code(parser)
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="A .tsv, .csv, .json or .vcf file. (default: TSV on standard output)",
    )
    parser.add_argument(
        "--figure", metavar="FILE", help="Draw the variable sites into an .svg, .pdf or .png file."
    )
    parser.add_argument("--width", default="180mm", help="The figure's width. (default: 180mm)")
    parser.add_argument("--json", action="store_true", help="Print the result as JSON.")
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> int:
    from aligndesk.core.api.dna import mutation_table
    from aligndesk.core.io.mutations import render_mutations, write_mutations

    if args.figure:
        figure_format(args.figure)
    sequences = load_alignment(args.input, task)
    table = mutation_table(sequences, args.reference, args.annotation, args.genetic_code, task)
    if figure := args.figure or (args.output if is_figure(args.output or "") else None):
        from aligndesk.app.api import draw_sites

        draw_sites(table, figure, {"width": args.width}, task)
    if args.output not in (None, "-", figure):
        write_mutations(table, args.output)
    if args.json or args.output == "-" or not (args.output or figure):
        write_text(render_mutations(table, "json" if args.json else "tsv"), None)
    return 0
