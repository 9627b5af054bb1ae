"""Align alignments with each other, keeping the columns of each together."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.flags import add_threads
from aligndesk.app.cli.streams import add_alphabet, add_output, write_alignment
from aligndesk.core.api.aligning import merge_all
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="ALN", help="an alignment; - is standard input")
    parser.add_argument("others", nargs="+", metavar="ALN", help="those to merge into it, in turn")
    add_output(parser)
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    parts = [
        load_alignment(path, task, args.alphabet, rewriting=True)
        for path in (args.first, *args.others)
    ]
    write_alignment(merge_all(parts, task), args.output, args.format, task)
