"""Remove the rows of an alignment that are copies, pieces or near copies of others."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.console import say
from aligndesk.app.cli.streams import add_alphabet, add_output, write_alignment
from aligndesk.core.api.quality import without_redundant_rows
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    add_output(parser)
    parser.add_argument(
        "--identity",
        type=float,
        default=1.0,
        metavar="X",
        help="Remove a row if a row that is kept has this share of its residues, from 0 to 1, in "
        "the same columns. Longer rows are kept first. (default: 1)",
    )
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    alignment = load_alignment(args.alignment, task, args.alphabet, rewriting=True)
    kept = without_redundant_rows(alignment, args.identity, task)
    write_alignment(kept, args.output, args.format, task)
    say(f"Kept {len(kept):,} of {counted(len(alignment), 'row')}.")
