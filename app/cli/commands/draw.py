"""Draw a tree, with its metadata or its alignment, as SVG, PDF or PNG."""

from __future__ import annotations

import argparse

from aligndesk.app.api import ArrangeOptions, DrawOptions, draw_with_task
from aligndesk.app.cli.flags import add_options
from aligndesk.app.cli.page_flags import add_page_options
from aligndesk.app.cli.streams import add_alphabet
from aligndesk.app.cli.tree_output import TREE_HELP
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.phylo.style import TreeStyle
from aligndesk.core.runtime.options import options_of
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="TREE", help=TREE_HELP)
    parser.add_argument("-o", "--output", required=True, metavar="OUT.svg|pdf|png")
    parser.add_argument(
        "--metadata",
        metavar="TABLE",
        action="append",
        default=[],
        help="A CSV, TSV or xlsx file with a column of the leaves' names. May be repeated.",
    )
    parser.add_argument("--alignment", metavar="ALN", help="Show it beside the leaves.")
    parser.add_argument(
        "--style", metavar="FILE", help="A style that the window saved; flags override it."
    )
    add_alphabet(parser)
    add_options(parser.add_argument_group("arranging"), ArrangeOptions)
    add_options(parser.add_argument_group("style"), TreeStyle)
    add_page_options(parser.add_argument_group("size"), with_height=True)


def run(args: argparse.Namespace, task: Task) -> None:
    given = {o.name: getattr(args, o.name, None) for o in options_of(DrawOptions)}
    alignment = load_alignment(args.alignment, task, args.alphabet) if args.alignment else None
    draw_with_task(args.input, args.output, args.metadata, alignment, args.style, given, task)
