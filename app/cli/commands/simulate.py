"""Evolve a family of sequences along a tree, and write its true alignment and tree too."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.flags import add_options, chosen_options
from aligndesk.app.cli.streams import add_output, write_alignment, write_text
from aligndesk.core.io.trees.files import read_trees
from aligndesk.core.runtime.task import Task
from aligndesk.core.simulation.families import SimulationOptions, simulate


def configure(parser: argparse.ArgumentParser) -> None:
    add_output(parser)
    add_options(parser, SimulationOptions)
    parser.add_argument(
        "--tree",
        metavar="FILE",
        help="Evolve along this tree, whose lengths are substitutions per site, in place of "
        "--sequences and --distance. (default: a random tree)",
    )
    parser.add_argument("--true-alignment", metavar="FILE", help="Write the true alignment here.")
    parser.add_argument("--true-tree", metavar="FILE", help="Write the true tree here, in Newick.")


def run(args: argparse.Namespace, task: Task) -> None:
    tree = None
    if args.tree is not None:
        if "sequences" in args or "distance" in args:
            args.usage_error("--tree already sets --sequences and --distance")
        tree = read_trees(args.tree)[0]
    family = simulate(chosen_options(args, SimulationOptions), task, tree)
    write_alignment(family.alignment.ungapped(), args.output, args.format, task)
    if args.true_alignment:
        write_alignment(family.alignment, args.true_alignment, None, task)
    if args.true_tree:
        write_text(family.tree.newick() + "\n", args.true_tree)
