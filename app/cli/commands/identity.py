"""Give the percent identity of every two rows of an alignment."""

from __future__ import annotations

import argparse
import json
from dataclasses import replace

from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.core.analysis.identity import DENOMINATORS, IdentityOptions, identity_matrix
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.io.tables.distances import percent_table
from aligndesk.core.model.requirements import require_aligned
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    parser.add_argument(
        "-o", "--output", metavar="OUT", help="A table; .csv has commas. (default: standard output)"
    )
    add_options(parser, IdentityOptions)
    parser.add_argument(
        "--json", action="store_true", help="Print names and identity, from 0 to 1, as JSON."
    )
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options = chosen_options(args, IdentityOptions)
    alignment = load_alignment(args.alignment, task, args.alphabet)
    require_aligned(alignment, args.alignment)
    shares = identity_matrix(alignment, options, task)
    measure = "similarity" if options.similarity else "identity"
    if not args.json:
        write_text(percent_table(alignment.names, shares, args.output or ""), args.output)
        say(f"Percent {measure}, of the {DENOMINATORS[options.denominator]}.")
        return
    found = {"names": alignment.names, measure: shares.tolist()}
    if options.similarity:
        silent = replace(task, on_warning=lambda _: None)
        identical = identity_matrix(alignment, replace(options, similarity=False), silent)
        found["identity"] = identical.tolist()
    write_text(json.dumps(found) + "\n", args.output)
