"""Summarise many trees as their majority-rule consensus."""

from __future__ import annotations

import argparse
import sys

from aligndesk.app.cli.tree_output import add_tree_output, write_tree_text
from aligndesk.core.api.tree_tools import consensus_tree
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="TREES", help="A file of trees; - is standard input.")
    parser.add_argument(
        "--burnin",
        type=float,
        metavar="X",
        help="The share of trees to leave out at the start. (default: 0.25 for a chain from "
        "MrBayes, 0.1 for one from BEAST, otherwise 0)",
    )
    parser.add_argument(
        "--threshold",
        type=float,
        metavar="X",
        default=0.5,
        help="A branch must be in more than this share of the trees; 1 asks for all. "
        "(default: 0.5)",
    )
    add_tree_output(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    tree = consensus_tree(args.input, burnin=args.burnin, threshold=args.threshold)
    write_tree_text(tree, args)
    print(f"The {tree.title}.", file=sys.stderr)
