"""The flags of the commands that write a tree as text, and the writing itself."""

from __future__ import annotations

import argparse

from aligndesk.app.cli.streams import write_text
from aligndesk.core.io.trees.files import tree_text
from aligndesk.core.phylo.tree import Tree

TREE_HELP = "A tree in Newick, NEXUS, PhyloXML or Auspice JSON; - is standard input."


def add_tree_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="NEXUS, with annotations, if it ends in .nex or .nexus; otherwise Newick. "
        "(default: Newick on standard output)",
    )
    add_strict_quotes(parser)


def add_strict_quotes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--strict-quotes",
        action="store_true",
        help="Quote every name that is more than letters, digits and dots, for programs that turn "
        "a bare underscore into a space. IQ-TREE and FastTree refuse such names.",
    )


def write_tree_text(tree: Tree, args: argparse.Namespace) -> None:
    write_text(tree_text(tree, args.output or "", strict=args.strict_quotes), args.output)
