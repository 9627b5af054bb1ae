"""Root a tree at its midpoint or on an outgroup."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.tree_output import TREE_HELP, add_tree_output, write_tree_text
from aligndesk.core.api.tree_tools import as_tree
from aligndesk.core.phylo.rooting import rooted_as_named
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="TREE", help=TREE_HELP)
    parser.add_argument(
        "--root",
        metavar="midpoint|NAME,…",
        default="midpoint",
        help="The midpoint, or the names of the outgroup. (default: midpoint)",
    )
    add_tree_output(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    write_tree_text(rooted_as_named(as_tree(args.input, task), args.root, task), args)
