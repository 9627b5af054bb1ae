"""Print an alignment's sum-of-pairs cost and the lower bound of that cost."""

from __future__ import annotations

import argparse
import json

from aligndesk.app.cli.flags import add_options, add_threads, chosen_options
from aligndesk.app.cli.streams import add_alphabet
from aligndesk.core.io.alignments.files import load_alignment
from aligndesk.core.model.requirements import require_aligned, require_two
from aligndesk.core.msa.objective import score
from aligndesk.core.runtime.files.decoding import origin_of
from aligndesk.core.runtime.task import Task
from aligndesk.core.scoring.cost import CostOptions


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("alignment", metavar="ALN", help="an alignment, or - for standard input")
    add_options(parser, CostOptions)
    parser.add_argument(
        "--no-bound",
        dest="bound",
        action="store_false",
        help="Leave out the lower bound, which aligns all pairs and is slow for large inputs.",
    )
    parser.add_argument("--json", action="store_true", help="Print cost and lower_bound as JSON.")
    add_alphabet(parser)
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    options = chosen_options(args, CostOptions)
    alignment = load_alignment(args.alignment, task, args.alphabet)
    require_two(len(alignment), "A cost")
    require_aligned(alignment, origin_of(args.alignment))
    result = score(alignment, options, task, bound=args.bound)
    figures = result.report()
    if args.json:
        print(json.dumps(figures))
        return
    print(f"cost         {figures['cost']}")
    if result.lower_bound is not None:
        print(f"lower bound  {figures['lower_bound']}")
    if result.excess is not None:
        print(f"above bound  {100 * result.excess:.2f} %")
