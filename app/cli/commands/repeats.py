"""Find repeats, and write the table that align --repeats reads."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.annotations.repeats import render_repeats
from aligndesk.core.msa.repeat_aware.copies import describe_copies
from aligndesk.core.msa.repeat_aware.finder.search import find_repeats
from aligndesk.core.msa.repeat_aware.options import FinderOptions
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="sequences; - is standard input")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="With commas if it ends in .csv, or else with tabs. (default: standard output)",
    )
    add_options(parser, FinderOptions)
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options = chosen_options(args, FinderOptions)
    sequences = load_alignment(args.input, task, args.alphabet)
    copies = find_repeats(sequences, options, task)
    write_text(render_repeats(copies, sequences, args.output or ""), args.output)
    say(f"Found {describe_copies(copies) if copies else 'no repeats'}.")
