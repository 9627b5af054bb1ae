"""Remove the columns of an alignment that are too gappy, too variable or unreliable."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_options, chosen_options
from aligndesk.app.cli.streams import add_alphabet, add_output, write_alignment
from aligndesk.core.analysis.trimming import TrimOptions
from aligndesk.core.api.quality import trim_columns
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    add_output(parser)
    add_options(parser, TrimOptions)
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options = chosen_options(args, TrimOptions)
    alignment = load_alignment(args.alignment, task, args.alphabet, rewriting=True)
    width = alignment.width
    trim_columns(alignment, options, task)
    write_alignment(alignment, args.output, args.format, task)
    say(f"Kept {alignment.width:,} of {counted(width, 'column')}.")
