"""Count or list the fullerenes with a number of atoms, or draw one of them."""

from __future__ import annotations

import argparse
import json
import sys

from aligndesk.app.cli.flags import add_threads
from aligndesk.app.cli.streams import write_text
from aligndesk.core.fullerenes.isomers import Fullerenes
from aligndesk.core.runtime.files.names import extension_of
from aligndesk.core.runtime.task import Task


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("atoms", type=int, metavar="N", help="an even number from 20 to 250")
    parser.add_argument(
        "--ipr", action="store_true", help="Take only the isomers whose pentagons are isolated."
    )
    parser.add_argument(
        "--mirrors", action="store_true", help="Count an isomer and its mirror image as two."
    )
    parser.add_argument(
        "--isomer", type=int, metavar="K", help="Take only the K-th in the order of the spirals."
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="All isomers, as planar_code if OUT ends in .pc and otherwise as face spirals; - is "
        "standard output. With --isomer, a Schlegel diagram (.svg) or coordinates (.xyz).",
    )
    parser.add_argument(
        "--json",
        action="store_true",
        help="Print count, or the isomer's spiral and symmetry, as JSON.",
    )
    add_threads(parser)


def run(args: argparse.Namespace, task: Task) -> None:
    extension = extension_of(args.output or "")
    if args.output and (args.isomer is not None) != (extension in (".svg", ".xyz")):
        args.usage_error("--isomer writes .svg or .xyz, and these need --isomer")
    if args.json and args.output == "-":
        args.usage_error("--json and -o - both need standard output")
    isomers = Fullerenes(args.atoms, args.ipr, args.mirrors, task)
    if args.isomer is not None:
        isomer = isomers.isomer(args.isomer)
        if args.output:
            write_text(isomer.svg() if extension == ".svg" else isomer.xyz(), args.output)
        figures = {"spiral": isomer.spiral, "symmetry": isomer.symmetry, "chiral": isomer.chiral}
        print(json.dumps(figures) if args.json else isomer)
    elif args.output == "-":
        isomers.write_spirals(sys.stdout.buffer)
    else:
        count = isomers.write(args.output) if args.output else isomers.count
        print(json.dumps({"count": count}) if args.json else count)
