"""Write sequences or an alignment in another format.

The input's format is detected from its content. Whatever the output cannot hold is reported.
"""

from __future__ import annotations

import argparse

from aligndesk.app.cli.streams import add_alphabet, add_output, write_rendered
from aligndesk.core.io.alignments.files import convert
from aligndesk.core.io.alignments.registry import format_for
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file in any format, or - for standard input")
    add_output(parser)
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    format = args.format or format_for(args.output or "-")
    written = convert(args.input, format, args.alphabet and Alphabet(args.alphabet), task)
    write_rendered(written, args.output, task)
