"""Score an alignment against a reference: SP, TC and overlap."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict

from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("test", metavar="TEST", help="an alignment; - is standard input")
    parser.add_argument("reference", metavar="REF", help="the alignment that is taken as right")
    parser.add_argument(
        "--core", action="store_true", help="Count only the upper-case columns of the reference."
    )
    parser.add_argument("--json", action="store_true", help="Print sp, tc and overlap as JSON.")


def run(args: argparse.Namespace, task: Task) -> None:
    if args.test == args.reference == "-":
        args.usage_error("only one of TEST and REF can be standard input")
    test, reference = load_alignment(args.test, task), load_alignment(args.reference, task)
    found = compare_alignments(test, reference, core=args.core, task=task)
    if args.json:
        print(json.dumps(asdict(found)))
    else:
        print(f"SP       {found.sp:.4f}\nTC       {found.tc:.4f}\noverlap  {found.overlap:.4f}")
