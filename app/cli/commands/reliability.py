"""Print how far each column of an alignment can be trusted, from 0 to 1."""

from __future__ import annotations

import argparse
import json

from aligndesk.app.cli.console import say
from aligndesk.app.cli.flags import add_threads
from aligndesk.app.cli.streams import add_alphabet, write_text
from aligndesk.core.analysis.columns import NO_VALUE
from aligndesk.core.analysis.reliability import Assessor, Reliability
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment; - is standard input")
    parser.add_argument(
        "--residues", action="store_true", help="Also print the reliability of every residue."
    )
    parser.add_argument(
        "--json", action="store_true", help="Print columns, and any residues, as JSON."
    )
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    alignment = load_alignment(args.alignment, task, args.alphabet)
    found = Assessor().assess(alignment, task)
    if found.sampled:
        say(f"Estimated from a sample of {found.pairs:,} pairs of sequences.")
    columns = found.columns.round(4).tolist()
    names, rows = (alignment.names, _residues(found)) if args.residues else ([], [])
    if args.json:
        details = {"names": names, "residues": rows} if args.residues else {}
        print(json.dumps({"columns": columns} | details))
        return
    cells = (["" if value is None else value for value in row] for row in rows)
    lines = zip(range(1, len(columns) + 1), columns, *cells, strict=True)
    write_text(to_csv([("column", "reliability", *names), *lines], "\t"), None)


def _residues(found: Reliability) -> list[list[float | None]]:
    shares = [None if percent == NO_VALUE else percent / 100 for percent in range(256)]
    return [[shares[percent] for percent in row.tobytes()] for row in found.percentages]
