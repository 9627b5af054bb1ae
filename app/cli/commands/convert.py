"""Write sequences or an alignment in another format.

The input's format is told from its content. Whatever the output cannot hold is reported.
"""

from __future__ import annotations

import argparse

from aligndesk.app.cli.streams import add_alphabet, add_output, write_alignment
from aligndesk.core.io.alignments.files import load
from aligndesk.core.model.alphabet import Alphabet
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import listed


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a file in any format, or - for standard input")
    add_output(parser)
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    loaded = load(args.input, alphabet=args.alphabet and Alphabet(args.alphabet), task=task)
    for warning in loaded.warnings:
        task.warn(warning)
    write_alignment(loaded.alignment, args.output, args.format, task)
    if loaded.dropped:
        task.warn(f"Not carried over: {listed(loaded.dropped)}.")
