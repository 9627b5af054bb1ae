"""Score an alignment against a reference, or compare several and find their consensus."""

from __future__ import annotations

import argparse
import json
from dataclasses import asdict

from aligndesk.app.cli.console import say
from aligndesk.app.cli.streams import write_alignment
from aligndesk.core.analysis.comparison.multiple import MultipleComparison, compare_multiple
from aligndesk.core.analysis.comparison.scores import compare_alignments
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("test", metavar="TEST", help="an alignment; - is standard input")
    parser.add_argument("reference", metavar="REF", help="the alignment that is taken as right")
    parser.add_argument(
        "more", nargs="*", metavar="ALN", help="more alignments; then each is compared with each"
    )
    parser.add_argument(
        "--core", action="store_true", help="Count only the upper-case columns of the reference."
    )
    parser.add_argument(
        "--consensus", metavar="OUT", help="Write the alignment that agrees best with them all."
    )
    parser.add_argument("--json", action="store_true", help="Print sp, tc and overlap as JSON.")


def run(args: argparse.Namespace, task: Task) -> None:
    names = [args.test, args.reference, *args.more]
    if names.count("-") > 1:
        args.usage_error("only one of TEST and REF can be standard input")
    if args.core and (args.more or args.consensus):
        args.usage_error("--core takes two alignments, and no --consensus")
    if args.consensus == "-" and args.json:
        args.usage_error("--json and --consensus cannot both use standard output")
    alignments = [load_alignment(name, task) for name in names]
    if args.more or args.consensus:
        _report_multiple(compare_multiple(alignments, names, task), args, task)
        return
    found = compare_alignments(*alignments, core=args.core, task=task)
    if args.json:
        print(json.dumps(asdict(found)))
    else:
        print(f"SP       {found.sp:.4f}\nTC       {found.tc:.4f}\noverlap  {found.overlap:.4f}")


def _report_multiple(found: MultipleComparison, args: argparse.Namespace, task: Task) -> None:
    if args.consensus:
        write_alignment(found.consensus, args.consensus, None, task)
    names = [*found.names, "consensus"]
    if args.json:
        keys = ("sp", "tc", "overlap", "support")
        figures = {key: getattr(found, key).round(6).tolist() for key in keys}
        print(json.dumps({"names": names, **figures, "agreed_regions": found.agreed_regions}))
        return
    if args.consensus != "-":
        labels = [f"{number}  {name}" for number, name in enumerate(names, 1)]
        room = max(map(len, labels))
        print("overlap".ljust(room), *(f"{number + 1:6}" for number in range(len(names))))
        for label, row in zip(labels, found.overlap, strict=True):
            print(label.ljust(room), *(f"{value:6.3f}" for value in row))
    say(found.summary)
