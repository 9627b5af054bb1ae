"""Draw an alignment as SVG, PDF or PNG."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.flags import add_options
from aligndesk.app.cli.page_flags import add_page_options, chosen_page
from aligndesk.app.cli.streams import add_alphabet
from aligndesk.app.rendering import HIDDEN_KINDS, RenderOptions, render_with_task
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.options import options_of
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    parser.add_argument("-o", "--output", required=True, metavar="OUT.svg|pdf|png")
    parser.add_argument(
        "--hide",
        choices=HIDDEN_KINDS,
        action="append",
        default=[],
        help="Leave out the columns that are over half gaps, the insertions against --reference, "
        "or the columns that do not vary. May be repeated.",
    )
    add_options(parser, RenderOptions)
    size = parser.add_argument_group("size", "With any of these, the lines wrap to fit the width.")
    add_page_options(size)
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    given = {o.name: getattr(args, o.name) for o in options_of(RenderOptions) if o.name in args}
    if "insertions" in args.hide and "reference" not in given:
        args.usage_error("--hide insertions needs --reference")
    alignment = load_alignment(args.alignment, task, args.alphabet)
    render_with_task(alignment, args.output, args.hide, given | chosen_page(args), task)
