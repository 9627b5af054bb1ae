"""Run DCA over a grid of its parameters, and print each run's cost and time."""

from __future__ import annotations

import argparse
import json

from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import add_alphabet, write_alignment, write_text
from aligndesk.core.api.aligning import sweep_runs
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.msa.dca.sweep import SweepOptions
from aligndesk.core.runtime.files.spreadsheets import to_csv
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.cost import CostOptions

_HEADER = ("stop_size", "window", "weighting", "cost", "seconds")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="sequences; - is standard input")
    parser.add_argument("--best", metavar="OUT", help="Write the alignment of the least cost here.")
    parser.add_argument("--json", action="store_true", help="Print the runs as JSON.")
    add_options(parser, SweepOptions)
    add_options(parser.add_argument_group("the cost by which every run is scored"), CostOptions)
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    grid, costs = chosen_options(args, SweepOptions), chosen_options(args, CostOptions)
    runs = sweep_runs(load_alignment(args.input, task, args.alphabet), grid, costs, task)
    rows = [(*run[:3], round(run.cost, 6), round(run.seconds, 3)) for run in runs]
    if args.json:
        print(json.dumps([dict(zip(_HEADER, row, strict=True)) for row in rows]))
    else:
        write_text(to_csv([_HEADER, *rows], "\t"), None)
    if args.best:
        write_alignment(min(runs, key=lambda run: run.cost).alignment, args.best, None, task)
