"""Measure the Robinson–Foulds distance between two trees."""

from __future__ import annotations

import argparse
import json

from aligndesk.app.cli.tree_output import TREE_HELP
from aligndesk.core.api.tree_tools import as_tree, robinson_foulds
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("first", metavar="TREE", help=TREE_HELP)
    parser.add_argument("second", metavar="OTHER", help="The tree to compare it with.")
    parser.add_argument(
        "--json", action="store_true", help="Print distance, most, fraction and shared_leaves."
    )


def run(args: argparse.Namespace, task: Task) -> None:
    trees = [as_tree(path, task) for path in (args.first, args.second)]
    found = robinson_foulds(*trees)
    if unshared := sum(len(tree.leaves) - found.shared_leaves for tree in trees):
        task.warn(f"Leaves that are in only one of the trees were left out: {unshared:,}.")
    keys = ("distance", "most", "fraction", "shared_leaves")
    print(json.dumps({key: getattr(found, key) for key in keys}) if args.json else found)
