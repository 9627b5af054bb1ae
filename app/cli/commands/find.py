"""Find a motif or a primer in every sequence, on both strands and with mismatches."""

from __future__ import annotations

import argparse
import json

import numpy as np

from aligndesk.app.cli.console import say
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.core.analysis.search import Query, find, hits_of
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.tables.hits import hits_table
from aligndesk.core.runtime.task import Task
from aligndesk.core.runtime.wording import counted, listed


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "input", metavar="IN", help="sequences, aligned or not; - is standard input"
    )
    parser.add_argument("motif", metavar="MOTIF", help="letters, which may be ambiguity codes")
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument(
        "--mismatches",
        type=int,
        default=0,
        metavar="N",
        help="How many residues of a match may differ from the motif. (default: 0)",
    )
    kind.add_argument("--regex", action="store_true", help="MOTIF is a regular expression.")
    parser.add_argument(
        "--forward-only", action="store_true", help="Leave out the reverse strand of nucleotides."
    )
    parser.add_argument(
        "--json", action="store_true", help="Print name, start, end, strand and mismatches as JSON."
    )
    add_alphabet(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    sequences = load_alignment(args.input, task, args.alphabet)
    query = Query(
        args.motif, "regex" if args.regex else "motif", not args.forward_only, args.mismatches
    )
    found = find(sequences, query, np.arange(len(sequences)), task)
    if args.json:
        write_text(json.dumps([hit._asdict() for hit in hits_of(sequences, found)]) + "\n", None)
        return
    write_text(hits_table(sequences, query, found, "\t"), None)
    lacking = [sequences.names[row] for row in found.unmatched]
    matched = f"{len(sequences) - len(lacking):,} of {counted(len(sequences), 'sequence')}"
    say(f"{counted(len(found.strands), 'match', 'matches')} in {matched}.")
    if 0 < len(lacking) < len(sequences):
        say(f"No match in {listed(lacking, 20)}.")
