"""Superpose structures by an alignment, and print their RMSD and TM-score."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict

from aligndesk.app.cli.flags import add_structures, add_threads
from aligndesk.app.cli.streams import write_text
from aligndesk.core.api.structures import compare_structures
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    add_structures(parser)
    parser.add_argument(
        "--reference",
        metavar="NAME",
        help="The row to lay the others on. (default: the first with a structure)",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT.pml",
        help="Write a PyMOL script, and beside it one for ChimeraX and the superposed files.",
    )
    parser.add_argument(
        "--json",
        action="store_true",
        help="Print JSON, with the transforms and each column's lDDT.",
    )
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    alignment = load_alignment(args.alignment, task)
    found = compare_structures(alignment, args.structures, args.reference, args.output, task)
    if args.json:
        print(json.dumps(asdict(found)))
        return
    lines = zip(found.names, found.aligned, found.rmsd, found.tm_score, strict=True)
    cells = (["" if value is None else value for value in line] for line in lines)
    write_text(to_csv([("name", "aligned", "rmsd", "tm_score"), *cells], "\t"), None)
